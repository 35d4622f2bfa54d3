"""Running a costly measure on as few frames as show what it measures."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from numpy.typing import NDArray

Sample = TypeVar("Sample")
Result = TypeVar("Result")

_LONGEST_GAP_MS = 85  # about the shortest blink, so that hardly any falls between two measured frames


def sampled(
    samples: Iterable[tuple[int, Sample]],
    time_ms: NDArray[Any],
    measure: Callable[[int, Sample], Result],
    is_steady: Callable[[Result, Result], bool],
    blend: Callable[[Result, Result, float], Result],
) -> Iterator[tuple[int, Sample, Result]]:
    """Add a result to each of consecutive rows.

    The rows between two measured ones are blended from them if those are steady. If not, the middle one is measured
    too, and so on: `measure` may be asked for a row a little before the last.
    """
    waiting: dict[int, Sample] = {}
    known: tuple[int, Result] | None = None

    def between(first: int, before: Result, last: int, after: Result) -> list[Result]:
        if last - first < 2:
            return []
        if is_steady(before, after):
            return [blend(before, after, (row - first) / (last - first)) for row in range(first + 1, last)]
        middle = (first + last) // 2
        result = measure(middle, waiting[middle])
        return [*between(first, before, middle, result), result, *between(middle, result, last, after)]

    def settle(row: int) -> Iterator[tuple[int, Sample, Result]]:
        nonlocal known
        result = measure(row, waiting[row])
        results = [*between(*known, row, result), result] if known else [result]
        known = row, result
        yield from zip(waiting, waiting.values(), results, strict=True)
        waiting.clear()

    for row, sample in samples:
        waiting[row] = sample
        if known is None or time_ms[min(row + 1, len(time_ms) - 1)] - time_ms[known[0]] > _LONGEST_GAP_MS:
            yield from settle(row)
    if waiting:
        yield from settle(max(waiting))
