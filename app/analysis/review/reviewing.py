"""What the review keys do: decide on the selected proposals, and move on through the queue."""

from collections.abc import Sequence

from app.analysis.review import decisions, listening
from app.analysis.review.cursor import Cursor
from app.analysis.review.decisions import Acceptance
from app.analysis.review.hands import signs_among
from app.analysis.review.items import Item, is_pending
from app.analysis.review.queue import first_scope_with_work
from app.document import Annotation, Proposal, Status
from app.document.intervals import in_time_order
from resources.messages import tr


def start(cursor: Cursor) -> None:
    """Go to the current pending proposal, or else to the nearest."""
    listening.sweep(cursor)
    cursor.choose_queue(cursor.queue.scope)
    if (current := cursor.current) and is_pending(current):
        cursor.go_to(current)
    else:
        step(cursor)


def step(cursor: Cursor, backwards: bool = False) -> None:
    document, current = cursor.document, cursor.current
    mark = current if isinstance(current, Proposal) else cursor.playhead
    if cursor.queue.following(document, 0) is None and (scope := first_scope_with_work(document)):
        cursor.choose_queue(scope)
        mark = 0 if scope.signer_key else mark  # the playhead is where the last signer's queue ended
    if following := cursor.queue.following(document, mark, backwards):
        cursor.go_to(following)


def accept(cursor: Cursor, tier: str | None = None) -> Acceptance:
    """With no proposal selected, go to the first one to decide on."""
    document, chosen = cursor.document, _selected_proposals(cursor)
    if not chosen:
        start(cursor)
        return Acceptance([], [])
    signs = signs_among(document, chosen)
    with document.edit(tr("Accept proposal") if len(signs) == 1 else tr("Accept proposals")):
        acceptance = decisions.accept_all(document, chosen, tier)
        _listen(cursor, signs)
    if any(proposal.kind == "sign" for proposal in chosen):
        cursor.last_accepted_id = max(acceptance.annotations, key=in_time_order).id
    _move_on(cursor, signs, acceptance.annotations)
    return acceptance


def reject(cursor: Cursor) -> None:
    """Selected annotations are deleted by the same key."""
    chosen = cursor.selected_items()
    signs = signs_among(cursor.document, filter(is_pending, chosen))
    cursor.select(())
    with cursor.document.edit(decisions.rejecting_label(chosen)):
        decisions.reject(cursor.document, chosen)
        _listen(cursor, signs)
    if signs:
        _move_on(cursor, signs, [])


def restore(cursor: Cursor) -> None:
    if chosen := [proposal for proposal in _selected_proposals(cursor) if proposal.status is Status.REJECTED]:
        decisions.restore(cursor.document, chosen)
        cursor.choose_queue(cursor.queue.scope)
        cursor.go_to(cursor.document.proposal(chosen[-1].id))


def _selected_proposals(cursor: Cursor) -> list[Proposal]:
    return [item for item in cursor.selected_items() if isinstance(item, Proposal)]


def _listen(cursor: Cursor, decided: Sequence[Sequence[Item]]) -> None:
    """Of many signs decided at once, those left as proposed change nothing for their neighbours."""
    if not decided:
        return
    last = _last_of(decided)
    for hands in decided:
        if hands[0] is last or any(isinstance(hand, Proposal) and hand.edited for hand in hands):
            listening.listen(cursor, hands)
    if listening.decoded_signer(cursor, last) and cursor.queue.is_last(cursor.document, last):
        listening.sweep(cursor)


def _last_of(signs: Sequence[Sequence[Item]]) -> Item:
    return max((hands[0] for hands in signs), key=in_time_order)


def _move_on(cursor: Cursor, decided: Sequence[Sequence[Item]], accepted: list[Annotation]) -> None:
    cursor.choose_queue(*cursor.queue)
    if following := cursor.queue.following(cursor.document, _last_of(decided)):
        cursor.go_to(following)
    elif accepted:
        cursor.select_item(accepted[-1])
    else:
        cursor.set_range(None)
