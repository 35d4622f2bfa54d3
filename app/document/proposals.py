"""Proposals: what detectors deliver, and finding them again."""

from collections.abc import Iterable
from dataclasses import replace

from app.document.intervals import Intervals, in_time_order, overlap
from app.document.records import MAX_TIME, EditRefused, LinguisticType, Proposal, Status, storable
from app.document.state import Table
from app.document.structure import StructureEditing
from resources.messages import tr


def _repeats(new: Proposal, known: Proposal) -> bool:
    """Whether a fresh proposal is about the same stretch as one already there."""
    length = new.end - new.start
    # A short false alarm that was rejected must not hide a longer event around it.
    if known.status is not Status.REJECTED:
        length = min(length, known.end - known.start)
    return 2 * overlap(known, new.start, new.end) >= length


class ProposalKeeping(StructureEditing):
    def has_proposal(self, proposal_id: str | None) -> bool:
        return proposal_id in self._proposals

    def proposal(self, proposal_id: str) -> Proposal:
        if proposal_id not in self._proposals:
            raise EditRefused(tr("This proposal no longer exists."))
        return self._proposals[proposal_id]

    def proposals(
        self, tier: str | None = None, status: Status | None = None, source: str | None = None
    ) -> list[Proposal]:
        """By start."""
        found = [proposal for index in self._indexes(tier, status) for proposal in index.items]
        return sorted((item for item in found if source in (None, item.source)), key=in_time_order)

    def proposals_between(
        self, tier: str | None, start: float, end: float, status: Status | None = Status.PENDING
    ) -> list[Proposal]:
        found = [index.between(start, end) for index in self._indexes(tier, status)]
        return found[0] if len(found) == 1 else sorted((item for each in found for item in each), key=in_time_order)

    def count_proposals(self, tier: str | None = None, status: Status | None = None) -> int:
        return sum(len(index.items) for index in self._indexes(tier, status))

    def next_pending(
        self, mark: Proposal | int = 0, tiers: Iterable[str] | None = None, *, backwards: bool = False
    ) -> Proposal | None:
        """The pending proposal after or before another, which may be gone or decided, or a time."""
        names: Iterable[str | None] = [None] if tiers is None else tiers
        indexes = [index for name in names for index in self._indexes(name, Status.PENDING)]
        nearest = [found for index in indexes if (found := index.before(mark) if backwards else index.after(mark))]
        return (max if backwards else min)(nearest, key=in_time_order, default=None)

    @property
    def sources(self) -> list[str]:
        return sorted(source for source, ids in self._by_source.items() if ids)

    def sources_by_tier(self) -> dict[str, set[str]]:
        """For the tiers that hold proposals. It takes no longer when there are many."""
        sources: dict[str, set[str]] = {}
        for tier, source in +self._placements:
            sources.setdefault(tier, set()).add(source)
        return sources

    def tier_of_source(self, source: str) -> str | None:
        """The tier that holds a source's latest proposal."""
        known = [self._proposals[each] for each in self._by_source[source]]
        latest = max((item for item in known if item.tier in self._tiers), key=in_time_order, default=None)
        return latest.tier if latest else None

    def redirection(self, source: str) -> str | None:
        """The tier that a person chose for a source's proposals, if any."""
        return self._routes.get(source)

    def replace_proposals(
        self,
        source: str,
        proposals: Iterable[Proposal],
        span: tuple[int, int] | None = None,
        *,
        participant: str | None = None,
    ) -> list[Proposal]:
        """Deliver a detector's findings in place of its untouched ones, or of those that start within `span`.

        This is not an undo step. What a person decided or annotated stays, and is not proposed again. A proposal
        found again at the same times keeps its id. A missing tier is made, for `participant`.
        Returns the proposals that were kept.
        """
        low, high = span or (0, MAX_TIME)
        proposals = list(proposals)
        reach = max([high, *(found.end for found in proposals)])
        known = [self._proposals[each] for each in self._by_source[source]]
        near = [item for item in known if item.end > low and item.start < reach]
        stale = {item.id: item for item in near if item.is_untouched and low <= item.start < high}
        # What is untouched beyond the span is older than these findings, and gives way to them.
        beyond = Intervals(item for item in near if item.is_untouched and item.start >= high)
        standing = [item for item in near if not item.is_untouched or item.start < low]
        as_proposed = [replace(item, start=item.original_start, end=item.original_end) for item in known if item.edited]
        taken = Intervals(standing + as_proposed)
        same_times = {(item.start, item.end, item.kind): item.id for item in stale.values()}
        kept = []
        with self.edit(tr("Deliver proposals"), undoable=False):
            for found in proposals:
                new = self._as_delivered(found, source)
                if new.end <= new.start or self._is_annotated(new):
                    continue
                if any(_repeats(new, other) for other in taken.between(new.start, new.end)):
                    continue
                stale |= {other.id: other for other in beyond.between(new.start, new.end) if _repeats(new, other)}
                new = replace(new, id=same_times.pop((new.start, new.end, new.kind), "") or self._new_proposal_id())
                stale.pop(new.id, None)
                if new.tier not in self._tiers:
                    self.add_tier(new.tier, participant=participant)
                self._put(Table.PROPOSAL, new.id, new)
                kept.append(new)
            for proposal_id in stale:
                self._put(Table.PROPOSAL, proposal_id, None)
        return kept

    def _as_delivered(self, found: Proposal, source: str) -> Proposal:
        start, end, value = max(int(found.start), 0), min(int(found.end), MAX_TIME), storable(found.value)
        return replace(
            found,
            source=source,
            tier=self._routes.get(source) or self._tier_name(found.tier),
            start=start,
            end=end,
            value=value,
            confidence=float(found.confidence),
            status=Status.PENDING,
            annotation_id=None,
            edited=False,
            original_start=start,
            original_end=end,
            original_value=value,
        )

    def _tier_name(self, name: str) -> str:
        return name if name in self._tiers else " ".join(storable(name).split())

    def _is_annotated(self, proposal: Proposal) -> bool:
        tier = self._tiers.get(proposal.tier)
        if tier is None or tier.is_symbolic:
            return False
        covering = [item for item in tier.between(proposal.start, proposal.end) if not self._is_filler(item)]
        return 2 * sum(overlap(item, proposal.start, proposal.end) for item in covering) > proposal.end - proposal.start

    def _new_proposal_id(self) -> str:
        self._last_proposal_number += 1
        return f"p{self._last_proposal_number}"

    def _indexes(self, tier: str | None, status: Status | None) -> list[Intervals[Proposal]]:
        if tier is not None and status is not None:
            return [self._proposal_index[tier, status]]
        indexes = self._proposal_index.items()
        return [index for (name, state), index in indexes if tier in (None, name) and status in (None, state)]

    def _reconcile(self, restored_proposals: set[str]) -> None:
        for restored in [self._proposals[each] for each in restored_proposals]:
            for other in self.proposals_between(None, restored.start, restored.end):
                is_newer = other.source == restored.source and other.id not in restored_proposals
                if is_newer and other.is_untouched and _repeats(other, restored):
                    self._put(Table.PROPOSAL, other.id, None)
        for tier in self.tiers if self._change.structure else ():
            if tier.parent is None and tier.spec.linguistic_type not in self._types:
                self._put(Table.TYPE, tier.spec.linguistic_type, LinguisticType(tier.spec.linguistic_type))
        for (name, status), index in list(self._proposal_index.items()):
            if status is Status.PENDING and index.items and name not in self._tiers:
                self.add_tier(name)
