"""What a person does with proposals. Each of these is an undo step, and no re-run takes it back."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from app.document.annotations import checked_times, overlapping
from app.document.cutting import check_cut, joined_values
from app.document.proposals import ProposalKeeping
from app.document.records import Annotation, Constraint, EditRefused, Proposal, Status, storable
from app.document.state import Table
from app.document.tier import Tier
from resources.messages import tr


class Review(ProposalKeeping):
    def accept(
        self, proposal_id: str, tier: str | None = None, value: str | None = None, cve_ref: str | None = None
    ) -> Annotation:
        """Make it an annotation, trimmed to its neighbours and parent if that leaves at least half of it."""
        proposal = self._undecided(proposal_id, Status.REJECTED)
        target = self.tier(tier or proposal.tier)
        with self.edit(tr("Accept proposal")):
            if value is not None:
                proposal = self._corrected(proposal, value=storable(value))
            start, end = (proposal.start, proposal.end) if target.is_symbolic else self._room_for(proposal, target)
            annotation = self._blank_association(target, start, end)
            if annotation:
                annotation = self.set_value(annotation.id, proposal.value, cve_ref)
            else:
                annotation = self.add_annotation(target.name, start, end, proposal.value, cve_ref)
            accepted = replace(proposal, status=Status.ACCEPTED, tier=target.name, annotation_id=annotation.id)
            self._put(Table.PROPOSAL, proposal_id, accepted)
        return annotation

    def accept_all(self, proposal_ids: Iterable[str], tier: str | None = None) -> list[Annotation]:
        """Accept in one step those that fit; the others stay pending."""
        accepted = []
        with self.edit(tr("Accept proposals")):
            for proposal_id in list(proposal_ids):
                try:
                    accepted.append(self.accept(proposal_id, tier))
                except EditRefused:
                    continue
        return accepted

    def reject(self, proposal_id: str) -> None:
        with self.edit(tr("Reject proposal")):
            rejected = replace(self._undecided(proposal_id, Status.REJECTED), status=Status.REJECTED)
            self._put(Table.PROPOSAL, proposal_id, rejected)

    def reopen(self, proposal_id: str) -> Proposal:
        """Make a decided proposal pending again. The annotation that an accepted one became is deleted."""
        proposal = self.proposal(proposal_id)
        with self.edit(tr("Reopen proposal")):
            if proposal.annotation_id in self._annotations:
                self.delete_annotation(proposal.annotation_id)
            if proposal.tier not in self._tiers:
                self.add_tier(proposal.tier)
            self._put(Table.PROPOSAL, proposal_id, replace(proposal, status=Status.PENDING, annotation_id=None))
        return self._proposals[proposal_id]

    def set_proposal_times(self, proposal_id: str, start: int, end: int) -> Proposal:
        start, end = checked_times(start, end)
        with self.edit(tr("Change times")):
            return self._corrected(self._undecided(proposal_id), start=start, end=end)

    def set_proposal_value(self, proposal_id: str, value: str) -> Proposal:
        with self.edit(tr("Change value")):
            return self._corrected(self._undecided(proposal_id), value=storable(value))

    def split_proposal(self, proposal_id: str, time: float) -> tuple[Proposal, Proposal]:
        proposal, time = self._undecided(proposal_id), round(time)
        check_cut(proposal.start, time, proposal.end)
        with self.edit(tr("Split proposal")):
            first = self._corrected(proposal, end=time)
            return first, self._corrected(proposal, id=self._new_proposal_id(), start=time)

    def merge_proposals(self, proposal_id: str, other_id: str | None = None) -> Proposal:
        """Join a pending proposal with another of its tier, by default the next."""
        first = self._undecided(proposal_id)
        second = self._undecided(other_id) if other_id else self.next_pending(first, [first.tier])
        if second is None or second is first:
            raise EditRefused(tr("There is nothing after this to merge it with."))
        if second.tier != first.tier:
            raise EditRefused(tr("Only neighbours on one tier, under the same parent, can be merged."))
        if second.start < first.start:
            first, second = second, first
        if first.end < second.start and not self.tier(first.tier).is_symbolic:
            between = self.tier(first.tier).between(first.end, second.start)
            if not all(self._is_filler(annotation) for annotation in between):
                raise overlapping(first.tier)
        with self.edit(tr("Merge proposals")):
            self._put(Table.PROPOSAL, second.id, None)
            return self._corrected(
                replace(first, edited=True),
                end=max(first.end, second.end),
                value=joined_values(first.value, second.value),
                confidence=max(first.confidence, second.confidence),
                original_start=min(first.original_start, second.original_start),
                original_end=max(first.original_end, second.original_end),
            )

    def redirect_proposals(self, source: str, tier: str) -> None:
        """Send a source's pending and future proposals to another tier."""
        self.tier(tier)
        with self.edit(tr("Redirect proposals")):
            self._put(Table.ROUTE, source, tier)
            for proposal in self.proposals(source=source):
                if proposal.status is not Status.ACCEPTED:
                    self._put(Table.PROPOSAL, proposal.id, replace(proposal, tier=tier))

    def rename_source(self, source: str, new_source: str) -> None:
        """Hand a source's proposals, decided or not, and its redirection over to another."""
        with self.edit(tr("Redirect proposals")):
            route = self._routes.get(source)
            self._put(Table.ROUTE, source, None)
            self._put(Table.ROUTE, new_source, route)
            for proposal in self.proposals(source=source):
                self._put(Table.PROPOSAL, proposal.id, replace(proposal, source=new_source))

    def _undecided(self, proposal_id: str, also: Status = Status.PENDING) -> Proposal:
        proposal = self.proposal(proposal_id)
        if proposal.status not in (Status.PENDING, also):
            raise EditRefused(tr("This proposal has already been reviewed."))
        return proposal

    def _corrected(self, proposal: Proposal, **changes: Any) -> Proposal:
        corrected = replace(proposal, **changes)
        if corrected != proposal:
            corrected = replace(corrected, edited=True)
        self._put(Table.PROPOSAL, corrected.id, corrected)
        return corrected

    def _blank_association(self, tier: Tier, start: int, end: int) -> Annotation | None:
        if tier.constraint is not Constraint.SYMBOLIC_ASSOCIATION:
            return None
        children = self.children(self._parent_under(tier, start, end).id, tier.name)
        return next((child for child in children if not child.value), None)

    def _room_for(self, proposal: Proposal, tier: Tier) -> tuple[int, int]:
        start, end = proposal.start, proposal.end
        if tier.parent is not None:
            parent = self._parent_under(tier, start, end)
            start, end = max(start, parent.start), min(end, parent.end)
            if 2 * (end - start) < proposal.end - proposal.start:
                return proposal.start, proposal.end  # left for add_annotation to clip or refuse, with its reason
        gaps = []
        for neighbour in tier.between(start, end):
            if not self._is_filler(neighbour):
                gaps.append((start, neighbour.start))
                start = max(start, neighbour.end)
        start, end = max([*gaps, (start, end)], key=lambda gap: gap[1] - gap[0])
        if 2 * (end - start) < proposal.end - proposal.start:
            raise overlapping(tier.name)
        return start, end
