"""Which rows of a list to replace: filling a thousand anew at each edit would be felt."""

from collections.abc import Iterable, Sequence


def _shared(old: Iterable[object], new: Iterable[object], most: int) -> int:
    return next((count for count, a, b in zip(range(most), old, new, strict=False) if a != b), most)


def changed_rows(old: Sequence[object], new: Sequence[object]) -> tuple[range, range]:
    """The rows of `old` to remove, and those of `new` to put in their place."""
    most = min(len(old), len(new))
    head = _shared(old, new, most)
    tail = _shared(reversed(old), reversed(new), most - head)
    return range(head, len(old) - tail), range(head, len(new) - tail)
