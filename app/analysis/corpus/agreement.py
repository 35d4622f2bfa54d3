"""How far two annotations of the same recordings agree, in their labels and in their times."""

from __future__ import annotations

import statistics
import unicodedata
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from pathlib import Path
from typing import Literal

from app.formats.exchange.listing import ListedAnnotation

Problem = Literal["value", "boundary", "only_first", "only_second"]


@dataclass(frozen=True)
class Criteria:
    min_overlap: float = 0.6  # of the longer annotation, for two to be linked
    tolerance_ms: int = 100  # a boundary further off is a disagreement


@dataclass(frozen=True)
class Comparison:
    """The two sides for one tier of one recording."""

    first: Sequence[ListedAnnotation]
    second: Sequence[ListedAnnotation]
    path: Path | None = None


@dataclass(frozen=True)
class Disagreement:
    problem: Problem
    first: ListedAnnotation | None
    second: ListedAnnotation | None
    path: Path | None

    @property
    def span(self) -> tuple[int, int]:
        entries = [entry for entry in (self.first, self.second) if entry]
        return min(entry.start for entry in entries), max(entry.end for entry in entries)


@dataclass(frozen=True)
class BoundaryDifferences:
    """In milliseconds, second minus first."""

    values: list[int]
    mean: float | None
    median_absolute: float | None
    within_tolerance: float | None

    @classmethod
    def of(cls, values: list[int], tolerance_ms: int) -> BoundaryDifferences:
        if not values:
            return cls([], None, None, None)
        close = sum(abs(value) <= tolerance_ms for value in values) / len(values)
        return cls(values, statistics.fmean(values), statistics.median(map(abs, values)), close)


@dataclass
class Agreement:
    """A measure is None where it is undefined."""

    criteria: Criteria
    links: list[tuple[ListedAnnotation, ListedAnnotation]] = field(default_factory=list)
    disagreements: list[Disagreement] = field(default_factory=list)
    first_count: int = 0
    second_count: int = 0
    time_in_both: int = 0
    time_in_either: int = 0
    compares_values: bool = True  # not when a side has none, as with proposed signs

    @property
    def linked_share(self) -> float | None:
        return _ratio(2 * len(self.links), self.first_count + self.second_count)

    @property
    def same_value_share(self) -> float | None:
        labels = self._linked_labels()
        return _ratio(sum(first == second for first, second in labels), len(labels))

    @property
    def kappa(self) -> float | None:
        return cohen_kappa(self._linked_labels())

    @property
    def kappa_with_unlinked(self) -> float | None:
        """Kappa when an annotation without a partner is paired with a category of its own, “none”."""
        lone = [(_label(d.first), _label(d.second)) for d in self.disagreements if not (d.first and d.second)]
        return cohen_kappa([*self._linked_labels(), *lone]) if self.compares_values else None

    @property
    def time_overlap(self) -> float | None:
        return _ratio(self.time_in_both, self.time_in_either)

    @property
    def linked_overlap(self) -> float | None:
        """The mean, over linked pairs, of their intersection over their union."""
        unions = (max(a.end, b.end) - min(a.start, b.start) for a, b in self.links)
        return _ratio(
            sum(_common(*link) / union for link, union in zip(self.links, unions, strict=True)), len(self.links)
        )

    @property
    def starts(self) -> BoundaryDifferences:
        return BoundaryDifferences.of([b.start - a.start for a, b in self.links], self.criteria.tolerance_ms)

    @property
    def ends(self) -> BoundaryDifferences:
        return BoundaryDifferences.of([b.end - a.end for a, b in self.links], self.criteria.tolerance_ms)

    def _linked_labels(self) -> list[tuple[str | None, str | None]]:
        return [(_label(first), _label(second)) for first, second in self.links] if self.compares_values else []


def cohen_kappa(pairs: Sequence[tuple[str | None, str | None]]) -> float | None:
    """None when chance alone would give full agreement."""
    firsts, seconds = Counter(first for first, _ in pairs), Counter(second for _, second in pairs)
    by_chance = sum(count * seconds[label] for label, count in firsts.items())
    observed = len(pairs) * sum(first == second for first, second in pairs)
    return _ratio(observed - by_chance, len(pairs) ** 2 - by_chance)


def link(first: Sequence[ListedAnnotation], second: Sequence[ListedAnnotation], min_overlap: float) -> dict[int, int]:
    """Pairs indices one to one, best overlap first. `second` is in order of start."""
    starts, reach = [entry.start for entry in second], list(accumulate((entry.end for entry in second), max))
    candidates = []
    for i, entry in enumerate(first):
        for j in range(bisect_right(reach, entry.start), bisect_left(starts, entry.end)):
            if (common := _common(entry, second[j])) > 0:
                overlap = common / max(entry.end - entry.start, second[j].end - second[j].start)
                candidates.append((-overlap, _label(entry) != _label(second[j]), i, j))
    links: dict[int, int] = {}
    taken = set()
    for negative_overlap, _, i, j in sorted(candidates):
        if -negative_overlap >= min_overlap and i not in links and j not in taken:
            links[i] = j
            taken.add(j)
    return links


def measure_agreement(comparisons: Sequence[Comparison], criteria: Criteria) -> Agreement:
    """The measures pooled over all comparisons."""
    agreement = Agreement(criteria)
    agreement.compares_values = any(e.value.strip() for c in comparisons for e in c.first) and any(
        e.value.strip() for c in comparisons for e in c.second
    )
    for comparison in comparisons:
        first, second = (sorted(side, key=lambda e: (e.start, e.end)) for side in (comparison.first, comparison.second))
        links = link(first, second, criteria.min_overlap)
        linked, path = set(links.values()), comparison.path
        found = [Disagreement("only_first", entry, None, path) for i, entry in enumerate(first) if i not in links]
        found += [Disagreement("only_second", None, entry, path) for j, entry in enumerate(second) if j not in linked]
        for a, b in ((first[i], second[j]) for i, j in sorted(links.items())):
            agreement.links.append((a, b))
            if agreement.compares_values and _label(a) != _label(b):
                found.append(Disagreement("value", a, b, path))
            elif max(abs(a.start - b.start), abs(a.end - b.end)) > criteria.tolerance_ms:
                found.append(Disagreement("boundary", a, b, path))
        agreement.disagreements += sorted(found, key=lambda disagreement: disagreement.span)
        agreement.first_count += len(first)
        agreement.second_count += len(second)
        either = _covered([*first, *second])
        agreement.time_in_either += either
        agreement.time_in_both += _covered(first) + _covered(second) - either
    return agreement


def _covered(entries: Iterable[ListedAnnotation]) -> int:
    total, reached = 0, -(1 << 62)
    for start, end in sorted((entry.start, entry.end) for entry in entries):
        total += max(end - max(start, reached), 0)
        reached = max(reached, end)
    return total


def _common(first: ListedAnnotation, second: ListedAnnotation) -> int:
    return min(first.end, second.end) - max(first.start, second.start)


def _label(entry: ListedAnnotation | None) -> str | None:
    return None if entry is None else unicodedata.normalize("NFC", entry.value.strip())


def _ratio(part: float, whole: float) -> float | None:
    return part / whole if whole else None
