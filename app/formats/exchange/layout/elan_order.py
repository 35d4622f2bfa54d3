"""Roles from the cells alone, as in ELAN's tab-delimited text, whose user chooses the times and their forms."""

from contextlib import suppress
from dataclasses import replace
from itertools import chain, product

from app.formats.exchange.layout.layout import SAMPLE_ROWS, TableLayout, is_time, role_doubt
from app.formats.exchange.layout.order_doubts import (
    ROUNDING_MS,
    Order,
    misplaced_texts,
    misplaced_times,
    names_documents,
)
from app.formats.exchange.layout.roles import Role
from app.formats.exchange.table import TextTable
from app.formats.exchange.text_numbers import parse_number
from app.formats.exchange.time_units import NTSC, PAL, PAL_50, TimeUnit, is_timecode
from resources.messages import UserError, tr

MOST_COLUMNS = 16  # three labels, three times in four forms, and the value
FRAME_MS = 45  # a timecode is cut to its frame


class Fit:
    """The order that the times of some rows fit, if any. Rows that lack a time are left for the reader to refuse."""

    def __init__(self, table: TextTable, frame_rate: float | None) -> None:
        rows = table.rows[:SAMPLE_ROWS]
        columns = [
            column
            for column in range(min(len(table.keys), MOST_COLUMNS))
            if rows and 2 * sum(_is_plausible_time(cells[column]) for _, cells in rows) >= len(rows)
        ]
        whole = [row for row in rows if all(_is_plausible_time(row[1][column]) for column in columns)]
        self.sample = replace(table, rows=whole)
        self.order: Order | None = None
        self.times: dict[int, list[int]] = {}
        self.units = {column: _unit(self.sample, column) for column in columns if whole}
        self.timecodes = {column for column in self.units if is_timecode(whole[0][1][column])}
        for rate in [frame_rate] if frame_rate or not self.timecodes else [PAL, NTSC, PAL_50]:
            self.sample.frame_rate, self.times = rate, {}
            for column, unit in self.units.items():
                with suppress(UserError):
                    self.times[column] = self.sample.times(column, unit)
            self.order = self._best_order(has_end=True) or self._best_order(has_end=False)
            if self.order:
                break

    def _best_order(self, has_end: bool) -> Order | None:
        choices = product((2, 1, 3, 0), (4, 3, 2, 1), (3, 2) if has_end else (2,))
        clocks = [column for column in self.units if ":" in self.sample.rows[0][1][column]]
        orders = (Order(*choice, has_end) for choice in choices)
        fitting = [order for order in orders if self._fits(order) and all(map(order.holds_time, clocks))]
        width = len(self.sample.keys)
        return max(
            fitting, key=lambda order: (order.forms * order.quantities, order.value_column < width), default=None
        )

    def _fits(self, order: Order) -> bool:
        columns = range(order.labels, order.value_column)
        if not all(column in self.times for column in columns):
            return False
        slack = FRAME_MS if self.timecodes else ROUNDING_MS
        for row in zip(*(self.times[column] for column in columns), strict=True):
            start, end, *duration = quantities = row[:: order.forms]
            if any(abs(time - quantities[index // order.forms]) > slack for index, time in enumerate(row)):
                return False
            if duration and abs(end - start - duration[0]) > 2 * slack:
                return False
        spans = order.spans(self.times)
        return 2 * sum(end > start for start, end in spans) >= len(spans)

    def place_times(self, layout: TableLayout) -> None:
        order = self.order
        assert order is not None
        start, second = order.labels, order.labels + order.forms
        layout.roles[start], layout.roles[second] = Role.START, Role.END if order.has_end else Role.DURATION
        if not order.has_end:
            names = {"start": layout.table.name(start), "duration": layout.table.name(second)}
            note = tr("The columns {start} and {duration} were read as the start and the duration.", **names)
            layout.guesses.append((note, "column"))

    def place_texts(self, layout: TableLayout) -> None:
        """Tier, participant, times, value, document; the text columns get no role if something speaks against that."""
        order, table = self.order, layout.table
        assert order is not None
        # A file whose values are all empty may have lost their column.
        sample = replace(self.sample, keys=[*table.keys, ""], rows=[(n, [*row, ""]) for n, row in self.sample.rows])
        doubts = chain(misplaced_times(order, self.times), misplaced_texts(sample, order, order.spans(self.times)))
        if doubt := next(doubts, None):
            cause = tr("it has no header, and its columns are not in ELAN's order: {doubt}", doubt=doubt)
            layout.doubt = role_doubt(table, cause)
            return
        for column, role in list(enumerate((Role.TIER, Role.PARTICIPANT)))[: order.labels]:
            layout.roles[column] = role
        rest = range(order.value_column, len(table.keys))
        documents = [column for column in rest if names_documents(table.cells(column))]
        if rest:
            layout.roles[rest[0]] = Role.VALUE
        if documents := [column for column in documents if column != rest[0]]:
            layout.roles[max(documents, key=lambda column: len(set(table.cells(column))))] = Role.RECORDING


def _is_plausible_time(cell: str) -> bool:
    return is_time(cell) and abs(parse_number(cell) or 0) < 1e9


def _unit(table: TextTable, column: int) -> TimeUnit:
    """As in ELAN, bare integers are milliseconds. But a spreadsheet saves 2.0 as 2, which a neighbour then shows."""
    marked = (cell for cell in table.cells(column) if "." in cell or "," in cell)
    if any("e" not in cell.lower() or (parse_number(cell) or 0) % 1 for cell in marked):  # 1.25E+03 is an integer
        return "s"
    last = table.rows[-1][1]
    number = parse_number(last[column]) or 0
    for neighbour in last[max(column - 1, 0) : column + 2]:
        if (seconds := parse_number(neighbour)) and seconds % 1 and number < 30 * seconds:
            return "s"
    return "ms"
