"""What the correcting keys do to the current proposal or annotation: its edges, splitting and merging."""

from app.analysis.review.cursor import Cursor
from app.analysis.review.hand_edits import is_pending_sign, merge_signs, split_sign
from app.analysis.review.hands import signs_among
from app.analysis.review.items import Item, items_between, set_times
from app.document import Document, EditRefused, Proposal
from app.document.edits.cutting import merge_annotations, split_annotation
from app.document.edits.review import merge_proposals
from app.document.intervals import in_time_order
from resources.messages import tr


def fit_to_range(cursor: Cursor) -> None:
    if cursor.range:
        set_times(cursor.document, cursor.require_current(), *cursor.range)


def put_edge(cursor: Cursor, is_start: bool) -> None:
    """At the playhead. With nothing selected, it is the selected stretch that gets the edge."""
    time, span = cursor.playhead, cursor.range
    if item := cursor.current:
        set_times(cursor.document, item, *((time, item.end) if is_start else (item.start, time)))
    elif is_start:
        cursor.set_range((time, span[1] if span and span[1] > time else cursor.stepped(time, 1)))
    elif time > 0:
        cursor.set_range((span[0] if span and span[0] < time else cursor.stepped(time, -1), time))


def nudge(cursor: Cursor, is_start: bool, frames: int) -> None:
    """The playhead goes to the frame just inside the edge."""
    item = cursor.require_current()
    time = cursor.frames_from(item.start if is_start else item.end, frames)
    set_times(cursor.document, item, *((time, item.end) if is_start else (item.start, time)))
    cursor.seek(time if is_start else time - 1)


def split(cursor: Cursor) -> None:
    item, time = cursor.current, cursor.playhead
    if item is None or not item.start < time < item.end:
        under = items_between(cursor.document, cursor.require_active_tier(), time, time + 1)
        item = under[-1] if under else cursor.require_current()
    if isinstance(item, Proposal):
        cursor.select_item(split_sign(cursor.document, item, time))
    else:
        cursor.select_item(split_annotation(cursor.document, item.id, time)[0])


def merge(cursor: Cursor) -> None:
    """The selected items into one, or a lone one with the next."""
    document = cursor.document
    chosen = signs_among(document, cursor.selected_items() or [cursor.require_current()])
    first, *others = sorted((hands[0] for hands in chosen), key=in_time_order)
    if any(type(other) is not type(first) for other in others):
        raise EditRefused(tr("Accept the proposal before merging it with an annotation."))
    with document.edit(tr("Merge proposals") if isinstance(first, Proposal) else tr("Merge annotations")):
        for other in others:
            first = _joined(document, first, other)
        if not others:
            first = _joined(document, first, None)
    cursor.select_item(first)


def _joined(document: Document, first: Item, other: Item | None) -> Item:
    if not isinstance(first, Proposal):
        return merge_annotations(document, first.id, other.id if other else None)
    if is_pending_sign(first):
        return merge_signs(document, first, document.proposal(other.id) if other else None)
    return merge_proposals(document, first.id, other.id if other else None)
