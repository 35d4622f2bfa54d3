"""Timed items in order, with range queries that do not slow down as the list grows."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterable
from operator import attrgetter
from typing import Generic, TypeVar

from app.document.records import Annotation, Proposal

Item = TypeVar("Item", Annotation, Proposal)

in_time_order = attrgetter("start", "end", "id")
_start = attrgetter("start")

# Longer items are also listed apart, so that one annotation over the whole recording does not widen every search.
_SHORT_MS = 4000


def overlap(item: Annotation | Proposal, start: int, end: int) -> int:
    """Milliseconds in common; zero or less when there are none."""
    return min(item.end, end) - max(item.start, start)


def in_chain_order(siblings: list[Annotation]) -> list[Annotation]:
    """The parts of a symbolic subdivision, each after its `previous`; as given if they are not one chain."""
    following = {sibling.previous: sibling for sibling in siblings}
    chain: list[Annotation] = []
    while (part := following.pop(chain[-1].id if chain else None, None)) is not None:
        chain.append(part)
    return chain if len(chain) == len(siblings) else siblings


class Intervals(Generic[Item]):
    def __init__(self, items: Iterable[Item] = ()) -> None:
        self.items: list[Item] = sorted(items, key=in_time_order)
        self._long: list[Item] = [item for item in self.items if item.end - item.start > _SHORT_MS]
        self._longest = max((item.end - item.start for item in self._long), default=0)

    def add(self, item: Item) -> None:
        insort(self.items, item, key=in_time_order)
        if item.end - item.start > _SHORT_MS:
            insort(self._long, item, key=in_time_order)
            self._longest = max(self._longest, item.end - item.start)

    def remove(self, item: Item) -> None:
        del self.items[self.position(item)]
        if item.end - item.start > _SHORT_MS:
            del self._long[bisect_left(self._long, in_time_order(item), key=in_time_order)]

    @property
    def end(self) -> int:
        """The latest end, which among overlapping items need not be that of the last."""
        if not self.items:
            return 0
        last: Item = self.items[-1]
        return max([last.end, *(item.end for item in self.between(last.start, last.start + 1))])

    def position(self, item: Item) -> int:
        return bisect_left(self.items, in_time_order(item), key=in_time_order)

    def between(self, start: float, end: float) -> list[Item]:
        """The items that overlap [start, end), and those of no length that lie in it, by start."""
        horizon = start - _SHORT_MS
        first, inside, stop = (bisect_left(self.items, time, key=_start) for time in (horizon, start, end))
        first_long, stop_long = (bisect_left(self._long, time, key=_start) for time in (start - self._longest, horizon))
        earlier = self._long[first_long:stop_long] + self.items[first : min(inside, stop)]
        return [item for item in earlier if item.end > start] + self.items[inside:stop]

    def after(self, mark: Item | int) -> Item | None:
        """The item that follows another, or the first that starts at or after a time."""
        if isinstance(mark, Annotation | Proposal):
            index = bisect_right(self.items, in_time_order(mark), key=in_time_order)
        else:
            index = bisect_left(self.items, mark, key=_start)
        return self.items[index] if index < len(self.items) else None

    def before(self, mark: Item | int) -> Item | None:
        """The item that precedes another, or the last that starts before a time."""
        is_item = isinstance(mark, Annotation | Proposal)
        index = bisect_left(self.items, in_time_order(mark) if is_item else (mark,), key=in_time_order)
        return self.items[index - 1] if index else None
