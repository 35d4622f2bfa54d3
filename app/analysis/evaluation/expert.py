"""A simulated expert. It alone knows the true signs, and all that it tells Signloom is which keys it presses."""

from collections.abc import Iterator

from app.analysis.review import keys
from app.analysis.review.cursor import Cursor
from app.analysis.review.edges import Edges, edges_of
from app.analysis.review.items import Span
from app.analysis.review.keys import EDGE_KEYS, EdgeKey, ReviewKey
from app.document import Proposal
from app.document.edits.undo import undo
from app.document.records import MAX_TIME
from resources.messages import UserError
from trackers.segmentation.scoring import EDGE_TOLERANCE_MS, FOUND_OVERLAP, overlap

Key = ReviewKey | EdgeKey
MOST_KEYS = 5000  # for one sign: enough to walk an edge through ten minutes
MOST_DETOURS = 3  # rejections, skips, merges and additions that are weighed together


def keys_for(cursor: Cursor, sign: Span, following: Span | None) -> list[Key] | None:
    """The fewest keys that accept the sign. Where it can be done, they also overlap it and leave room for the next.

    Of equally short ways, it takes the one whose edges are nearest. It tries keys, and takes them back.
    """
    start, end = following or (MAX_TIME, MAX_TIME)
    # Edges within the tolerance could miss a very short sign altogether.
    exacting = start + min(EDGE_TOLERANCE_MS, (end - start) // 2), FOUND_OVERLAP
    searches = (_KeySearch(cursor, sign, *demands) for demands in (exacting, (exacting[0], 0), (MAX_TIME, 0)))
    return next(filter(None, (search.shortest(MOST_KEYS, MOST_DETOURS) for search in searches)), None)


def is_false_alarm(cursor: Cursor, sign: Span) -> bool:
    """Whether the current proposal and the next both end before the sign, so that rejecting needs no thought."""
    current, last = cursor.current, cursor.last_accepted
    if not isinstance(current, Proposal) or (last and current.start < last.start):
        return False
    following = cursor.queue.following(cursor.document, current)
    return following is not None and current.start < following.start and following.end <= sign[0]


class _KeySearch:
    def __init__(self, cursor: Cursor, sign: Span, latest_end: int, least_overlap: float) -> None:
        self._cursor, self._sign, self._latest_end, self._least_overlap = cursor, sign, latest_end, least_overlap

    def shortest(self, most: int, detours: int) -> list[Key] | None:
        """Of `most` keys or fewer."""
        best = self._by_edges(most)
        for key in list(self._detours(is_first=detours == MOST_DETOURS)) if detours else ():
            if (most := len(best) - 1 if best else most) < 2:
                break
            if rest := self._after(key, most - 1, detours - 1):
                best = [key, *rest]
        return best

    def _detours(self, is_first: bool) -> Iterator[ReviewKey]:
        """Rejecting comes before skipping, which would leave the proposal in the queue."""
        current, (start, end) = self._cursor.current, self._sign
        if is_first and (self._cursor.last_accepted or current is None):
            yield keys.ADD_MISSING
        if not isinstance(current, Proposal):
            return
        if current.start < start:
            yield from (keys.REJECT, keys.NEXT)
        elif current.start >= end:
            yield keys.PREVIOUS
        if start < current.end < end:
            yield keys.MERGE

    def _after(self, key: ReviewKey, most: int, detours: int) -> list[Key] | None:
        cursor, history = self._cursor, self._cursor.document.history
        selection, playhead, queue, revision = cursor.selection, cursor.playhead, cursor.queue, history.revision
        try:
            key.run(cursor)
        except UserError:
            return None
        has_edited = history.revision != revision
        rest = self.shortest(most, detours)
        if has_edited:
            undo(cursor.document)
        cursor.select(selection)
        cursor.seek(playhead)
        cursor.choose_queue(*queue)
        return rest

    def _by_edges(self, most: int) -> list[Key] | None:
        if not isinstance(current := self._cursor.current, Proposal):
            return None
        edges, ways = edges_of(self._cursor, current), []
        if not edges.room[0] - EDGE_TOLERANCE_MS <= self._sign[0] < self._sign[1] <= edges.room[1] + EDGE_TOLERANCE_MS:
            return None
        for first in (True, False):
            for span, some in self._walks(edges, (current.start, current.end), first, most - 1, is_last=False):
                for last, more in self._walks(edges, span, not first, most - 1 - len(some), is_last=True):
                    if self._is_right(last, first, is_last=True):
                        ways.append((some + more, abs(last[0] - self._sign[0]) + abs(last[1] - self._sign[1])))
        return [*min(ways, key=lambda way: (len(way[0]), way[1]))[0], keys.ACCEPT] if ways else None

    def _walks(
        self, edges: Edges, span: Span, is_start: bool, most: int, is_last: bool
    ) -> list[tuple[Span, list[Key]]]:
        """The shortest ways to bring one edge near enough, by breadth-first search."""
        moves = [key for key in EDGE_KEYS.values() if key.is_start == is_start]
        came_by: dict[int, tuple[int, EdgeKey] | None] = {span[not is_start]: None}
        frontier = [span]
        for _ in range(most + 1):
            if (arrived := [each for each in frontier if self._is_right(each, is_start, is_last)]) or not frontier:
                return [(each, _way_to(each[not is_start], came_by)) for each in arrived]
            reached = []
            for before in frontier:
                for key in moves:
                    after = self._moved(edges, before, key)
                    if after[not is_start] not in came_by:
                        came_by[after[not is_start]] = before[not is_start], key
                        reached.append(after)
            frontier = reached
        return []

    def _moved(self, edges: Edges, span: Span, key: EdgeKey) -> Span:
        if key.is_likely:
            return edges.likely(span, key.is_start, key.direction)
        time_ms = self._cursor.frames_from(span[not key.is_start], key.direction)
        start, end = (time_ms, span[1]) if key.is_start else (span[0], time_ms)
        return (start, end) if edges.room[0] <= start < end <= edges.room[1] else span

    def _is_right(self, span: Span, is_start: bool, is_last: bool) -> bool:
        """Unless it is the last to be moved, the other edge is taken to be where it belongs."""
        span = span if is_last else (span[0], self._sign[1]) if is_start else (self._sign[0], span[1])
        is_near = abs(span[not is_start] - self._sign[not is_start]) <= EDGE_TOLERANCE_MS
        return (
            is_near and overlap(span, self._sign) >= self._least_overlap and (is_start or span[1] <= self._latest_end)
        )


def _way_to(time_ms: int, came_by: dict[int, tuple[int, EdgeKey] | None]) -> list[Key]:
    way: list[Key] = []
    while step := came_by[time_ms]:
        time_ms = step[0]
        way.append(step[1])
    return way[::-1]
