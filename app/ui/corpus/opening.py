"""Going from something in the corpus to its place in the editor."""

from pathlib import Path

from app.document import Annotation, Proposal
from app.ui.workbench import Workbench


def show_in_editor(window: Workbench, path: Path, tier: str, span: tuple[int, int]) -> bool:
    """Opens the document if need be, and selects what is there. False if it was not opened."""
    session = window.session
    if not (session.project and session.project.path == path):
        window.open_requested.emit(path)
    if not (session.project and session.project.path == path):
        return False
    if session.document.has_tier(tier):
        session.set_active_tier(tier)
        there: list[Annotation | Proposal]
        there = [*session.document.tier(tier).between(*span), *session.document.proposals_between(tier, *span)]
        session.select([item.id for item in there if (item.start, item.end) == span][:1])
    session.show(*span)
    return True
