"""Accepting, rejecting and restoring, each for both hands and with all that follows from it, as one undo step."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from app.analysis.review.hands import signs_among
from app.analysis.review.items import Item, is_pending
from app.analysis.space.building import apply_proposal, retract_proposals
from app.document import Annotation, Document, Proposal, Status
from app.document.edits.annotations import delete_annotations
from app.document.edits.review import accept_proposal, reject_proposal, reopen_proposal
from app.document.store import Table
from resources.messages import UserError, tr


class Acceptance(NamedTuple):
    annotations: list[Annotation]  # one for each sign, whatever its hands
    refusals: list[UserError]  # one for each proposal left pending


def accept(document: Document, proposal_id: str, tier: str | None = None, value: str | None = None) -> Annotation:
    """Make this one proposal an annotation. A spatial proposal also changes the signing space."""
    with document.edit(tr("Accept proposal")):
        annotation = accept_proposal(document, proposal_id, tier, value)
        apply_proposal(document, document.proposal(proposal_id))
    return annotation


def accept_all(document: Document, proposals: Sequence[Proposal], tier: str | None = None) -> Acceptance:
    """Those that do not fit stay pending. If none fits, the first one's refusal is raised."""
    annotations: list[Annotation] = []
    refusals: list[UserError] = []
    with document.edit(tr("Accept proposal") if len(proposals) == 1 else tr("Accept proposals")):
        for hands in signs_among(document, proposals):
            made: list[Annotation] = []
            for hand in hands:
                try:
                    made.append(_accept_hand(document, hand, tier, made[0] if made else None))
                except UserError as refusal:
                    refusals.append(refusal)
            annotations += made[:1]
    if refusals and not annotations:
        raise refusals[0]
    return Acceptance(annotations, refusals)


def _accept_hand(document: Document, hand: Proposal, tier: str | None, first: Annotation | None) -> Annotation:
    """`first` is what the sign's other hand has just become. On one tier, it stands for both."""
    if first is None or first.tier != (tier or hand.tier):
        return accept(document, hand.id, tier, first.value if first and first.value and not hand.value else None)
    document.put(Table.PROPOSAL, hand.id, replace(hand, status=Status.ACCEPTED, annotation_id=first.id))
    return first


def reject(document: Document, items: Sequence[Item]) -> None:
    """Reject the proposals and delete the annotations, with what those had built in the signing space."""
    annotations = [item.id for item in items if isinstance(item, Annotation)]
    with document.edit(rejecting_label(items)):
        for hands in signs_among(document, filter(is_pending, items)):
            for hand in hands:
                reject_proposal(document, hand.id)
        if annotations:
            delete_annotations(document, annotations)
            retract_proposals(document)


def rejecting_label(items: Sequence[Item]) -> str:
    if any(isinstance(item, Annotation) for item in items):
        return tr("Delete annotation") if len(items) == 1 else tr("Delete annotations")
    return tr("Reject proposal") if len(items) == 1 else tr("Reject proposals")


def restore(document: Document, proposals: Sequence[Proposal]) -> None:
    """Make decided proposals pending again."""
    with document.edit(tr("Restore proposal")):
        for hands in signs_among(document, proposals):
            for hand in hands:
                reopen_proposal(document, hand.id)
        retract_proposals(document)
