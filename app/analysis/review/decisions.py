"""Accepting, rejecting and restoring, each with all that follows from it, as one undo step."""

from collections.abc import Sequence
from typing import NamedTuple

from app.analysis.review.items import Item, is_pending
from app.analysis.space.building import apply_proposal, retract_proposals
from app.document import Annotation, Document, Proposal
from app.document.edits.annotations import delete_annotations
from app.document.edits.review import accept_proposal, reject_proposal, reopen_proposal
from app.document.intervals import overlap
from resources.messages import UserError, tr


class Acceptance(NamedTuple):
    annotations: list[Annotation]
    refusals: list[UserError]  # one for each proposal left pending


def accept(document: Document, proposal_id: str, tier: str | None = None, value: str | None = None) -> Annotation:
    """Make it an annotation. A spatial proposal also changes the signing space."""
    with document.edit(tr("Accept proposal")):
        annotation = accept_proposal(document, proposal_id, tier, value)
        apply_proposal(document, document.proposal(proposal_id))
    return annotation


def accept_all(document: Document, proposals: Sequence[Proposal], tier: str | None = None) -> Acceptance:
    """Those that do not fit stay pending. If none fits, the first one's refusal is raised."""
    annotations, refusals = [], []
    with document.edit(tr("Accept proposal") if len(proposals) == 1 else tr("Accept proposals")):
        for proposal in proposals:
            try:
                annotations.append(accept(document, proposal.id, tier))
            except UserError as refusal:
                refusals.append(refusal)
    if refusals and not annotations:
        raise refusals[0]
    return Acceptance(annotations, refusals)


def reject(document: Document, items: Sequence[Item]) -> None:
    """Reject the proposals and delete the annotations, with what those had built in the signing space."""
    annotations = [item.id for item in items if isinstance(item, Annotation)]
    if annotations:
        label = tr("Delete annotation") if len(items) == 1 else tr("Delete annotations")
    else:
        label = tr("Reject proposal") if len(items) == 1 else tr("Reject proposals")
    with document.edit(label):
        for item in filter(is_pending, items):
            reject_proposal(document, item.id)
        if annotations:
            delete_annotations(document, annotations)
            retract_proposals(document)


def restore(document: Document, proposals: Sequence[Proposal]) -> None:
    """Make decided proposals pending again."""
    with document.edit(tr("Restore proposal")):
        for proposal in proposals:
            reopen_proposal(document, proposal.id)
        retract_proposals(document)


def other_hand(document: Document, item: Item | None) -> Proposal | None:
    """The other hand's pending half of a two-handed sign."""
    if not isinstance(item, Proposal) or not is_pending(item) or not item.details.get("two_handed"):
        return None
    output = item.source.rpartition("/")[0]  # the source without its hand
    others = [
        other
        for other in document.proposals_between(None, item.start, item.end)
        if other.source != item.source and other.source.rpartition("/")[0] == output and other.details.get("two_handed")
    ]
    return max(others, key=lambda other: overlap(other, item.start, item.end), default=None)
