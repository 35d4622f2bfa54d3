"""What the review keys do: decide on the selected proposals, and move on through the queue."""

from collections.abc import Sequence

from app.analysis.review import decisions
from app.analysis.review.cursor import Cursor
from app.analysis.review.decisions import Acceptance
from app.analysis.review.items import Item, is_pending
from app.analysis.review.queue import first_scope_with_work
from app.document import Annotation, Proposal, Status
from app.document.edits.review import set_proposal_value
from app.document.intervals import in_time_order
from resources.messages import tr


def start(cursor: Cursor) -> None:
    """Go to the current pending proposal, or else to the nearest."""
    cursor.choose_queue(cursor.queue.scope)
    if (current := cursor.current) and is_pending(current):
        cursor.go_to(current)
    else:
        step(cursor)


def step(cursor: Cursor, backwards: bool = False) -> None:
    document, current = cursor.document, cursor.current
    if cursor.queue.following(document, 0) is None and (scope := first_scope_with_work(document)):
        cursor.choose_queue(scope)
    mark = current if isinstance(current, Proposal) else cursor.playhead
    if following := cursor.queue.following(document, mark, backwards):
        cursor.go_to(following)


def accept(cursor: Cursor, tier: str | None = None) -> Acceptance:
    """With no proposal selected, go to the first one to decide on."""
    chosen = _selected_proposals(cursor)
    acceptance = decisions.accept_all(cursor.document, chosen, tier)
    if chosen:
        _move_on(cursor, chosen, acceptance.annotations)
    else:
        start(cursor)
    return acceptance


def accept_both_hands(cursor: Cursor) -> Acceptance:
    """The other hand's half takes the gloss too, unless it has one."""
    document, current = cursor.document, cursor.current
    if not isinstance(current, Proposal) or (other := decisions.other_hand(document, current)) is None:
        return Acceptance([], [])
    with document.edit(tr("Accept proposals")):
        set_proposal_value(document, other.id, other.value or current.value)
        acceptance = decisions.accept_all(document, [current, other])
    _move_on(cursor, [current], acceptance.annotations)
    return acceptance


def reject(cursor: Cursor) -> None:
    """Selected annotations are deleted by the same key."""
    chosen = cursor.selected_items()
    cursor.select(())
    decisions.reject(cursor.document, chosen)
    if rejected := list(filter(is_pending, chosen)):
        _move_on(cursor, rejected, [])


def restore(cursor: Cursor) -> None:
    if chosen := [proposal for proposal in _selected_proposals(cursor) if proposal.status is Status.REJECTED]:
        decisions.restore(cursor.document, chosen)
        cursor.choose_queue(cursor.queue.scope)
        cursor.go_to(cursor.document.proposal(chosen[-1].id))


def _selected_proposals(cursor: Cursor) -> list[Proposal]:
    return [item for item in cursor.selected_items() if isinstance(item, Proposal)]


def _move_on(cursor: Cursor, decided: Sequence[Item], accepted: list[Annotation]) -> None:
    cursor.choose_queue(*cursor.queue)
    if following := cursor.queue.following(cursor.document, max(decided, key=in_time_order)):
        cursor.go_to(following)
    elif accepted:
        cursor.select_item(accepted[-1])
    else:
        cursor.set_range(None)
