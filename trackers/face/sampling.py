"""Running a costly measure on as few frames as show what it measures."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Sample = TypeVar("Sample")
Result = TypeVar("Result")

_LONGEST_GAP_MS = 85


def sampled(
    samples: Iterable[tuple[int, Sample]],
    measure: Callable[[Sample], Result],
    is_steady: Callable[[Result, Result], bool],
    blend: Callable[[Result, Result, float], Result],
) -> Iterator[tuple[Sample, Result]]:
    """Give a result to each of consecutive samples, which come with their times in milliseconds.

    The samples between two measured ones are blended from them if those are steady. If not, the middle one is measured
    too, and so on: `measure` may be asked for a sample a little before the last.
    """

    def between(before: Result, skipped: list[Sample], after: Result) -> list[Result]:
        if not skipped or is_steady(before, after):
            return [blend(before, after, (index + 1) / (len(skipped) + 1)) for index in range(len(skipped))]
        middle = (len(skipped) - 1) // 2
        result = measure(skipped[middle])
        return [*between(before, skipped[:middle], result), result, *between(result, skipped[middle + 1 :], after)]

    results: list[Result] = []
    for group in _groups(samples):
        last = measure(group[-1])
        results = [*between(results[-1], group[:-1], last), last] if results else [last]
        yield from zip(group, results, strict=True)


def _groups(samples: Iterable[tuple[int, Sample]]) -> Iterator[list[Sample]]:
    """The first sample alone, then runs that each end within the longest gap after the one before."""
    group: list[Sample] = []
    measured_ms = latest_ms = -float("inf")
    for time_ms, sample in samples:
        if group and time_ms - measured_ms > _LONGEST_GAP_MS:
            yield group
            group, measured_ms = [], latest_ms
        group.append(sample)
        latest_ms = time_ms
    if group:
        yield group
