"""What a person does with proposals. Each of these is an undo step, and no re-run takes it back."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from app.document.document import Document
from app.document.edits.annotations import (
    add_annotation,
    checked_times,
    delete_annotation,
    is_filler,
    overlapping,
    parent_under,
    set_value,
)
from app.document.edits.cutting import check_cut, joined_values
from app.document.edits.delivery import new_proposal_id
from app.document.edits.fitting import fitting_value, in_gap
from app.document.edits.provisional import drop_unused_tiers
from app.document.edits.tiers import add_provisional_tier
from app.document.records import Annotation, Constraint, EditRefused, Proposal, Status, storable
from app.document.store import Table
from app.document.tier import Tier
from resources.messages import tr


def accept_proposal(
    document: Document, proposal_id: str, tier: str | None = None, value: str | None = None, cve_ref: str | None = None
) -> Annotation:
    """Make it an annotation, trimmed to its neighbours and parent if that leaves at least half of it."""
    proposal = _undecided(document, proposal_id, Status.REJECTED)
    target = document.tier(tier or proposal.tier)
    with document.edit(tr("Accept proposal")):
        if value is not None:
            proposal = _corrected(document, proposal, value=storable(value))
        start, end = (proposal.start, proposal.end) if target.is_symbolic else _room_for(document, proposal, target)
        is_typed = value is not None or proposal.value != proposal.original_value
        value = proposal.value if is_typed else fitting_value(document, target.name, proposal.value)
        annotation = _blank_association(document, target, start, end)
        if annotation:
            annotation = set_value(document, annotation.id, value, cve_ref)
        else:
            annotation = add_annotation(document, target.name, start, end, value, cve_ref)
        accepted = replace(proposal, status=Status.ACCEPTED, tier=target.name, annotation_id=annotation.id)
        document.put(Table.PROPOSAL, proposal_id, accepted)
    return annotation


def reject_proposal(document: Document, proposal_id: str) -> None:
    with document.edit(tr("Reject proposal")):
        rejected = replace(_undecided(document, proposal_id, Status.REJECTED), status=Status.REJECTED)
        document.put(Table.PROPOSAL, proposal_id, rejected)


def reopen_proposal(document: Document, proposal_id: str) -> Proposal:
    """Make a decided proposal pending again. The annotation that an accepted one became is deleted."""
    proposal = document.proposal(proposal_id)
    with document.edit(tr("Reopen proposal")):
        if proposal.annotation_id in document.store.annotations:
            delete_annotation(document, proposal.annotation_id)
        if proposal.tier not in document.store.tiers:
            add_provisional_tier(document, proposal.tier)
        document.put(Table.PROPOSAL, proposal_id, replace(proposal, status=Status.PENDING, annotation_id=None))
    return document.store.proposals[proposal_id]


def set_proposal_times(document: Document, proposal_id: str, start: int, end: int) -> Proposal:
    start, end = checked_times(start, end)
    with document.edit(tr("Change times")):
        return _corrected(document, _undecided(document, proposal_id), start=start, end=end)


def set_proposal_value(document: Document, proposal_id: str, value: str) -> Proposal:
    with document.edit(tr("Change value")):
        return _corrected(document, _undecided(document, proposal_id), value=storable(value))


def revise_proposal(document: Document, proposal_id: str, **changes: Any) -> Proposal:
    """Inside an edit. Even with no change it becomes a person's, which no later analysis replaces."""
    return _corrected(document, replace(_undecided(document, proposal_id), edited=True), **changes)


def split_proposal(document: Document, proposal_id: str, time: float) -> tuple[Proposal, Proposal]:
    proposal, time = _undecided(document, proposal_id), round(time)
    check_cut(proposal.start, time, proposal.end)
    with document.edit(tr("Split proposal")):
        first = _corrected(document, proposal, end=time)
        return first, _corrected(document, proposal, id=new_proposal_id(document), start=time)


def merge_proposals(document: Document, proposal_id: str, other_id: str | None = None) -> Proposal:
    """Join a pending proposal with another of its tier, by default the next."""
    first = _undecided(document, proposal_id)
    second = _undecided(document, other_id) if other_id else document.next_pending(first, [first.tier])
    if second is None or second is first:
        raise EditRefused(tr("There is nothing after this to merge it with."))
    if second.tier != first.tier:
        raise EditRefused(tr("Only neighbours on one tier, under the same parent, can be merged."))
    if second.start < first.start:
        first, second = second, first
    if first.end < second.start and not document.tier(first.tier).is_symbolic:
        between = document.tier(first.tier).between(first.end, second.start)
        if not all(is_filler(document, annotation) for annotation in between):
            raise overlapping(first.tier)
    with document.edit(tr("Merge proposals")):
        document.put(Table.PROPOSAL, second.id, None)
        return _corrected(
            document,
            replace(first, edited=True),
            end=max(first.end, second.end),
            value=joined_values(first.value, second.value),
            confidence=max(first.confidence, second.confidence),
            original_start=min(first.original_start, second.original_start),
            original_end=max(first.original_end, second.original_end),
        )


def redirect_proposals(
    document: Document, source: str, tier: str, value_of: Callable[[Proposal], str] = lambda proposal: proposal.value
) -> None:
    """Send a source's pending and future proposals to another tier. `value_of` words one for that tier."""
    document.tier(tier)
    with document.edit(tr("Redirect proposals")):
        document.put(Table.ROUTE, source, tier)
        for proposal in document.proposals(source=source):
            if proposal.status is not Status.ACCEPTED:
                move_proposal(document, proposal, tier, value_of(proposal))
        drop_unused_tiers(document)


def move_proposal(document: Document, proposal: Proposal, tier: str, value: str) -> None:
    """Inside an edit. A value that a person typed stays; an untouched proposal gives way to the tier's annotations."""
    moved = replace(proposal, tier=tier)
    if proposal.value == proposal.original_value:
        value = fitting_value(document, tier, value)
        moved = replace(moved, value=value, original_value=value)
    document.put(Table.PROPOSAL, proposal.id, in_gap(document, moved) if moved.is_untouched else moved)


def rename_source(document: Document, source: str, new_source: str) -> None:
    """Hand a source's proposals, decided or not, and its redirection over to another."""
    with document.edit(tr("Redirect proposals")):
        route = document.store.routes.get(source)
        document.put(Table.ROUTE, source, None)
        document.put(Table.ROUTE, new_source, route)
        for proposal in document.proposals(source=source):
            document.put(Table.PROPOSAL, proposal.id, replace(proposal, source=new_source))


def _undecided(document: Document, proposal_id: str, also: Status = Status.PENDING) -> Proposal:
    proposal = document.proposal(proposal_id)
    if proposal.status not in (Status.PENDING, also):
        raise EditRefused(tr("This proposal has already been reviewed."))
    return proposal


def _corrected(document: Document, proposal: Proposal, **changes: Any) -> Proposal:
    corrected = replace(proposal, **changes)
    if corrected != proposal:
        corrected = replace(corrected, edited=True)
    document.put(Table.PROPOSAL, corrected.id, corrected)
    return corrected


def _blank_association(document: Document, tier: Tier, start: int, end: int) -> Annotation | None:
    if tier.constraint is not Constraint.SYMBOLIC_ASSOCIATION:
        return None
    children = document.children(parent_under(document, tier, start, end).id, tier.name)
    return next((child for child in children if not child.value), None)


def _room_for(document: Document, proposal: Proposal, tier: Tier) -> tuple[int, int]:
    start, end = proposal.start, proposal.end
    if tier.parent is not None:
        parent = parent_under(document, tier, start, end)
        start, end = max(start, parent.start), min(end, parent.end)
        if 2 * (end - start) < proposal.end - proposal.start:
            return proposal.start, proposal.end  # left for add_annotation to clip or refuse, with its reason
    gaps = []
    for neighbour in tier.between(start, end):
        if not is_filler(document, neighbour):
            gaps.append((start, neighbour.start))
            start = max(start, neighbour.end)
    start, end = max([*gaps, (start, end)], key=lambda gap: gap[1] - gap[0])
    if 2 * (end - start) < proposal.end - proposal.start:
        raise overlapping(tier.name)
    return start, end
