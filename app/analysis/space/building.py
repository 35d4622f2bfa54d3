"""What an accepted spatial proposal builds in the signing space, and how that is taken back."""

from contextlib import suppress
from dataclasses import replace

from app.analysis.space.choosing import STEP, choice_of, step_of
from app.analysis.space.store import edit_space, load_space, store_space
from app.document import Document, Proposal, Status
from resources.messages import tr
from signing_space.accepting import perform
from signing_space.editing import Editor, Moment
from signing_space.operations import SpaceRefused

__all__ = ["STEP", "apply_proposal", "retract_proposals"]


def apply_proposal(document: Document, proposal: Proposal) -> str | None:
    """Returns the entity concerned."""
    if STEP not in proposal.details:
        return None
    step = step_of(proposal)

    def build(editor: Editor) -> str:
        count = len(editor.space.operations)
        entity = perform(editor, step, choice_of(proposal, step))
        added = editor.space.operations[count:]
        editor.space = editor.space.changing(*(replace(op, proposal=proposal.id) for op in added))
        return entity

    return edit_space(document, Moment(proposal.start, proposal.end, step.signer), tr("Accept proposal"), build)


def retract_proposals(document: Document) -> None:
    """Take away what was built by proposals that have been reopened, or whose annotation was deleted."""
    with suppress(SpaceRefused):  # a space that cannot be read is left alone
        space = load_space(document)
        if retracted := [op for op in space.operations if op.proposal and _is_retracted(document, op.proposal)]:
            store_space(document, space.without(retracted), "")


def _is_retracted(document: Document, proposal_id: str) -> bool:
    if not document.has_proposal(proposal_id):
        return False  # deleting a whole tier takes its proposals with it, and leaves the space as it is
    proposal = document.proposal(proposal_id)
    middle = (proposal.start + proposal.end) // 2
    was_merged = document.has_tier(proposal.tier) and document.tier(proposal.tier).between(middle, middle + 1)
    return proposal.status is not Status.ACCEPTED or not (document.has_annotation(proposal.annotation_id) or was_merged)
