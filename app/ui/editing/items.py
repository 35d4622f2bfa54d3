"""Annotations and proposals handled alike: an item is either."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from app.document import Annotation, Document, EditRefused, Proposal, Status
from app.document.edits import annotations as annotation_edits
from app.document.edits.bulk import shift_annotations
from app.document.edits.review import reject_proposal, set_proposal_times, set_proposal_value
from app.ui.session import Session
from app.ui.workbench import Workbench
from resources.messages import UserError, tr

Item = Annotation | Proposal


def find_item(document: Document, item_id: str) -> Item | None:
    """None once it is gone. An accepted proposal is gone too: its annotation has taken its place."""
    if document.has_annotation(item_id):
        return document.annotation(item_id)
    if document.has_proposal(item_id) and (proposal := document.proposal(item_id)).status is not Status.ACCEPTED:
        return proposal
    return None


def is_pending(item: Item | None) -> bool:
    return isinstance(item, Proposal) and item.status is Status.PENDING


def time_order(item: Item) -> tuple[int, int, str]:
    return item.start, item.end, item.id


def items_between(document: Document, tier: str, start: float, end: float) -> list[Item]:
    """What a staff shows there: annotations, then pending proposals."""
    return [*document.tier(tier).between(start, end), *document.proposals_between(tier, start, end)]


def neighbour(document: Document, tier: str, mark: Item | int, backwards: bool = False) -> Item | None:
    """The annotation or pending proposal that comes after, or before, an item or a time."""
    staff = document.tier(tier)
    # Both indexes order by the same key, so either kind of item can mark a place in the other.
    annotation = staff.before(mark) if backwards else staff.after(mark)  # type: ignore[arg-type]
    proposal = document.next_pending(mark, [tier], backwards=backwards)  # type: ignore[arg-type]
    found: list[Item] = [item for item in (annotation, proposal) if item]
    return (max if backwards else min)(found, key=time_order, default=None)


def current_item(session: Session) -> Item | None:
    return find_item(session.document, session.selection[-1]) if session.selection else None


def selected_items(session: Session) -> list[Item]:
    return [item for item_id in session.selection if (item := find_item(session.document, item_id))]


def selected_annotations(session: Session) -> list[str]:
    return [item_id for item_id in session.selection if session.document.has_annotation(item_id)]


def select_item(session: Session, item: Item) -> None:
    """As in ELAN, its stretch of time becomes the selection and its tier the active one."""
    session.set_range((item.start, item.end))
    session.select([item.id])
    if session.document.has_tier(item.tier):
        session.set_active_tier(item.tier)


def go_to_item(session: Session, item: Item) -> None:
    select_item(session, item)
    session.show(item.start, item.end)


def set_times(document: Document, item: Item, start: int, end: int) -> None:
    if isinstance(item, Proposal):
        set_proposal_times(document, item.id, start, end)
    else:
        annotation_edits.set_times(document, item.id, start, end)


def set_value(document: Document, item: Item, value: str, cve_ref: str | None = None) -> None:
    if isinstance(item, Proposal):
        set_proposal_value(document, item.id, value)
    else:
        annotation_edits.set_value(document, item.id, value, cve_ref)


def shift(document: Document, items: Sequence[Item], offset: int) -> None:
    with document.edit(tr("Shift annotations")):
        shift_annotations(document, [item.id for item in items if isinstance(item, Annotation)], offset)
        for item in items:
            if isinstance(item, Proposal):
                set_proposal_times(document, item.id, item.start + offset, item.end + offset)


def discard(document: Document, items: Iterable[Item]) -> None:
    """Delete the annotations and reject the proposals, as one step."""
    items = list(items)
    annotations = [item.id for item in items if isinstance(item, Annotation)]
    if annotations:
        label = tr("Delete annotation") if len(items) == 1 else tr("Delete annotations")
    else:
        label = tr("Reject proposal") if len(items) == 1 else tr("Reject proposals")
    with document.edit(label):
        annotation_edits.delete_annotations(document, annotations)
        for item in filter(is_pending, items):
            reject_proposal(document, item.id)


def require_active_tier(session: Session) -> str:
    if session.active_tier is None or not session.document.has_tier(session.active_tier):
        raise EditRefused(tr("Add a tier first, or click the name of one."))
    return session.active_tier


def run_command(workbench: Workbench, action_id: str) -> None:
    """Run an action now: its QAction is only enabled on the next turn of the event loop."""
    with saying_why(workbench):
        workbench.commands.records[action_id].run()


@contextmanager
def saying_why(workbench: Workbench) -> Iterator[None]:
    """Show the reason for a refused edit made outside an action."""
    try:
        yield
    except UserError as error:
        workbench.warn(str(error))
