"""Signs that the columns of a table without a header are not in ELAN's order, although its times fit."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby, pairwise

from app.formats.exchange.table import TextTable
from resources.messages import tr

ROUNDING_MS = 10
LEAST_ROWS = 6  # with fewer, neither variety nor overlaps say anything


@dataclass(frozen=True)
class Order:
    """Labels (tier, participant), then start, end and perhaps duration, each in several forms, then the value."""

    labels: int
    forms: int
    quantities: int
    has_end: bool = True  # otherwise the second quantity is the duration

    @property
    def value_column(self) -> int:
        return self.labels + self.forms * self.quantities

    def spans(self, times: dict[int, list[int]]) -> list[tuple[int, int]]:
        pairs = zip(times[self.labels], times[self.labels + self.forms], strict=True)
        return [(start, second if self.has_end else start + second) for start, second in pairs]

    def holds_time(self, column: int) -> bool:
        return self.labels <= column < self.value_column


def misplaced_times(order: Order, times: dict[int, list[int]]) -> Iterator[str]:
    """`times` has every column that can be read as times. One that goes with the start and end is no label or value."""
    spans = order.spans(times)
    sums = [start + end for start, end in spans]  # the true end, if what passes for the end is a duration
    copies = [[start for start, _ in spans], [end for _, end in spans], [end - start for start, end in spans]]
    for column, found in times.items():
        # After the value, a copy of a time is harmless.
        suspects = [*copies, sums] if column <= order.value_column else [sums] if any(copies[0]) else []
        if not order.has_end:  # the true start or duration, if what passes for the start is the end
            suspects = [*suspects, [2 * start - end for start, end in spans]]
        if not order.holds_time(column) and any(_are_alike(found, suspect) for suspect in suspects):
            yield tr("column {column} holds times", column=column + 1)


def misplaced_texts(table: TextTable, order: Order, spans: list[tuple[int, int]]) -> Iterator[str]:
    """An export of several documents, which names them in a column, may mix participants on a tier."""
    columns = {column: table.cells(column) for column in range(len(table.keys)) if not order.holds_time(column)}
    files = [column for column, cells in columns.items() if names_documents(cells)]
    tiers, values = columns[0] if order.labels else [""] * len(spans), columns[order.value_column]
    for column in range(1, 0 if files else order.labels):
        if not _follows(columns[column], tiers):
            yield tr("column {column} changes within a tier, so it is not the participant", column=column + 1)
    for column, cells in columns.items():
        if column > order.value_column and column not in files and any(map(_has_letters, cells)):
            is_a_label = any(values) and _follows(values, tiers) and not _follows(cells, tiers)
            if is_a_label or not order.labels:
                yield tr("column {column} would be left out", column=column + 1)
    digits = [cell.replace(",", "").replace(".", "") for cell in values]
    if any(cell != text for cell, text in zip(digits, values, strict=True)) and digits == [
        str(e - s) for s, e in spans
    ]:
        yield tr("column {column} holds times", column=order.value_column + 1)  # durations, with thousands marks
    if not order.has_end and not files and _overlaps(tiers, spans):
        yield tr("the second time is neither an end nor a duration")
    others = [cells for column, cells in columns.items() if column and all(cells) and column not in files]
    # Start + duration = end, so sums cannot tell the start from the duration. Overlaps can.
    exchanged = [(end - start, end) for start, end in spans]
    for other in others or [[""] * len(spans)]:
        if _are_values(tiers, other) and 0 in (_overlaps(other, spans), _overlaps(other, exchanged)):
            yield tr("column 1 looks like values, not tiers")
    if not files and len(spans) >= LEAST_ROWS and 3 * _overlaps(tiers, spans) > len(spans):
        groupings = [tiers, *(other for other in others if 3 * len(set(other)) <= len(spans))]
        if any(_overlaps(names, times) == 0 for names in groupings for times in (spans, exchanged)):
            yield tr("many annotations would overlap, and in another order none does")


def names_documents(cells: list[str]) -> bool:
    return any(cells) and all(cell.lower().endswith(".eaf") for cell in cells if cell)


def _has_letters(cell: str) -> bool:
    return any(map(str.isalpha, cell))


def _are_alike(times: list[int], others: list[int]) -> bool:
    is_telling = max(times) > 4 * ROUNDING_MS  # a participant may be called 01
    return is_telling and all(abs(time - other) <= 2 * ROUNDING_MS for time, other in zip(times, others, strict=True))


def _follows(cells: list[str], tiers: list[str]) -> bool:
    """Whether each tier has one text, empty cells aside."""
    pairs = {(tier, cell) for tier, cell in zip(tiers, cells, strict=True) if cell}
    return len(pairs) == len({tier for tier, _ in pairs})


def _are_values(names: list[str], tiers: list[str]) -> bool:
    """Whether `names` are many and scattered, while `tiers` are few."""
    count = len(set(names))
    is_scattered = 2 * count > len(names) or sum(1 for _ in groupby(names)) > count
    return is_scattered and count >= max(LEAST_ROWS, 3 * len(set(tiers)))


def _overlaps(tiers: list[str], spans: list[tuple[int, int]]) -> int:
    """How many annotations overlap the next on their tier."""
    rows = sorted(zip(tiers, spans, strict=True))
    return sum(tier == next_tier and span[1] > next_span[0] for (tier, span), (next_tier, next_span) in pairwise(rows))
