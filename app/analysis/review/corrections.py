"""What the correcting keys do to the current proposal or annotation: its edges, splitting and merging."""

from app.analysis.review.cursor import Cursor
from app.analysis.review.items import Item, items_between, set_times
from app.document import EditRefused, Proposal
from app.document.edits.cutting import merge_annotations, split_annotation
from app.document.edits.review import merge_proposals, split_proposal
from app.document.intervals import in_time_order
from resources.messages import tr


def fit_to_range(cursor: Cursor) -> None:
    if cursor.range:
        set_times(cursor.document, _current(cursor), *cursor.range)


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
    item = _current(cursor)
    edge = item.start if is_start else item.end
    # From between two frames, one step back is the start of the frame that the edge is in.
    frame_start = cursor.stepped(edge, 0)
    time = frame_start if frames < 0 and frame_start < edge else cursor.stepped(edge, frames)
    set_times(cursor.document, item, *((time, item.end) if is_start else (item.start, time)))
    cursor.seek(time if is_start else time - 1)


def split(cursor: Cursor) -> None:
    item, time = cursor.current, cursor.playhead
    if item is None or not item.start < time < item.end:
        under = items_between(cursor.document, cursor.require_active_tier(), time, time + 1)
        item = under[-1] if under else _current(cursor)
    cut = split_proposal if isinstance(item, Proposal) else split_annotation
    cursor.select_item(cut(cursor.document, item.id, time)[0])


def merge(cursor: Cursor) -> None:
    """The selected items into one, or a lone one with the next."""
    document = cursor.document
    first, *others = sorted(cursor.selected_items() or [_current(cursor)], key=in_time_order)
    if any(type(other) is not type(first) for other in others):
        raise EditRefused(tr("Accept the proposal before merging it with an annotation."))
    is_proposal = isinstance(first, Proposal)
    join = merge_proposals if is_proposal else merge_annotations
    with document.edit(tr("Merge proposals") if is_proposal else tr("Merge annotations")):
        for other in others:
            first = join(document, first.id, other.id)
        if not others:
            first = join(document, first.id)
    cursor.select_item(first)


def _current(cursor: Cursor) -> Item:
    if (item := cursor.current) is None:
        raise EditRefused(tr("Select an annotation or a proposal first."))
    return item
