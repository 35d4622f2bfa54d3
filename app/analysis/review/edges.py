"""The edges of the current sign: where they are likely, and putting them there. It serves any item."""

from dataclasses import dataclass

from app.analysis.review.cursor import Cursor
from app.analysis.review.hands import first_hand
from app.analysis.review.items import Item, Span, set_times
from app.analysis.review.known import KnownSigns
from app.analysis.review.listening import decoded_signer
from app.document import Annotation
from app.document.edits.annotations import drag_limits, is_filler
from app.document.records import MAX_TIME
from trackers.segmentation.likely_edges import EdgeLikelihood, next_place


@dataclass(frozen=True)
class Edges:
    """Where an item's edges can go. It changes nothing, so it also tells where a key would send one."""

    cursor: Cursor
    room: Span  # between the annotations on either side
    starts: EdgeLikelihood | None = None  # None for what is not a sign, and until the signer's decoder is ready
    ends: EdgeLikelihood | None = None

    def likely(self, span: Span, is_start: bool, direction: int) -> Span:
        """With one edge at its next likely place: later for 1, earlier for -1."""
        return self.placed(span, is_start, self._next(span[not is_start], is_start, direction))

    def placed(self, span: Span, is_start: bool, time_ms: int) -> Span:
        """An edge stops at an annotation. When it passes the other edge, that one goes on to its next likely place."""
        (low, high), (start, end) = self.room, span
        time_ms = min(max(time_ms, low), high)
        if is_start:
            start, end = time_ms, end if time_ms < end else min(self._next(time_ms, False, 1), high)
        else:
            start, end = start if start < time_ms else max(self._next(time_ms, True, -1), low), time_ms
        return (start, end) if start < end else span

    def _next(self, time_ms: int, is_start: bool, direction: int) -> int:
        place = next_place(self.starts if is_start else self.ends, time_ms, direction)
        place = self.cursor.nearest_frame_time(max(place, 0))
        return place if (place - time_ms) * direction > 0 else self.cursor.frames_from(time_ms, direction)


def edges_of(cursor: Cursor, item: Item) -> Edges:
    document, key = cursor.document, decoded_signer(cursor, item)
    if isinstance(item, Annotation):
        low, high = drag_limits(document, item.id)
    else:
        # A held hand lasts through the other one's signs.
        tiers = [item.tier] if key is None or first_hand(document, item) else KnownSigns(document, key).tiers
        low, high, middle = 0, MAX_TIME, (item.start + item.end) // 2
        for tier in map(document.tier, filter(document.has_tier, tiers)):  # a rejected proposal outlives its tier
            before, after = tier.before(middle), tier.after(middle)
            if before and before.end <= middle and not is_filler(document, before):
                low = max(low, before.end)
            if after and not is_filler(document, after):
                high = min(high, after.start)
    room = min(low, item.start), max(high, item.end)
    return Edges(cursor, room, cursor.decoders[key].starts, cursor.decoders[key].ends) if key else Edges(cursor, room)


def put_edge_at(cursor: Cursor, is_start: bool, time_ms: int) -> None:
    item = cursor.require_current()
    _move(cursor, item, is_start, edges_of(cursor, item).placed((item.start, item.end), is_start, time_ms))


def to_likely_place(cursor: Cursor, is_start: bool, direction: int) -> None:
    item = cursor.require_current()
    _move(cursor, item, is_start, edges_of(cursor, item).likely((item.start, item.end), is_start, direction))


def _move(cursor: Cursor, item: Item, is_start: bool, span: Span) -> None:
    """The playhead goes to the frame just inside the edge."""
    set_times(cursor.document, item, *span)
    cursor.seek(span[0] if is_start else span[1] - 1)
