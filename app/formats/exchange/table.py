"""A table's columns as numbers and times, and the search for its header in delimited text."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from app.document.vocabulary import fold
from app.formats.exchange.cells.delimited import DELIMITERS, Row, split_rows
from app.formats.exchange.text_numbers import (
    MAX_TIME_MS,
    MISSING,
    decimal_mark,
    parse_clock,
    parse_number,
    reads_either_way,
)
from app.formats.exchange.time_units import MS_PER_UNIT, TimeUnit, is_timecode, parse_minutes_seconds, parse_timecode
from app.formats.io.text import AmbiguousInput, file_error, located
from resources.messages import UserError, tr

HEADER_SEARCH_LINES = 50
DAY_S = 24 * 3600


def column_key(heading: str) -> str:
    """A heading in the form that readers look for: “Début (ms)” and “debutMs” give debut_ms."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    return "_".join(re.findall(r"[a-z0-9]+", fold(spaced).replace("μ", "u")))


@dataclass
class TextTable:
    path: Path
    keys: list[str]  # the headings, as `column_key` gives them
    rows: list[Row]  # each at least as long as the keys
    headings: list[str] = field(default_factory=list)
    mark: str | None = None  # the decimal mark, once numbers have shown it
    has_typed_numbers: bool = False  # a workbook's numbers have points, which say nothing of the marks in its texts
    frame_rate: float | None = None

    def cells(self, column: int) -> list[str]:
        return [cells[column] for _, cells in self.rows]

    def learn_decimal_mark(self, columns: Iterable[int]) -> None:
        if not self.has_typed_numbers:
            self.mark = self.mark or decimal_mark(cell for column in columns for cell in self.cells(column))

    def numbers(self, column: int) -> list[float]:
        """A column of measures, NaN where one is missing."""
        if self.mark != ",":
            try:
                return [float(cell or "nan") for cell in self.cells(column)]
            except ValueError:
                pass
        return [
            math.nan if cells[column].strip().lower() in MISSING else self._number(cells[column], line, column)
            for line, cells in self.rows
        ]

    def times(self, column: int, unit: TimeUnit | None) -> list[int]:
        """A column of clock times, or of numbers in `unit`, as milliseconds."""
        return [self._time(cells[column].strip(), line, column, unit) for line, cells in self.rows]

    def guess_time_unit(self, columns: Sequence[int]) -> TimeUnit:
        """The unit of time columns whose headings give none: fractions mean seconds, large numbers milliseconds."""
        plain = [(line, cells[c]) for line, cells in self.rows for c in columns if ":" not in cells[c]]
        numbers = [number for _, cell in plain if (number := parse_number(cell, self.mark)) is not None]
        if not any(numbers):
            return "s"
        if max(numbers) > DAY_S:
            return "ms"
        if any(number % 1 for number in numbers):
            return "s"
        line, value = next((line, cell) for line, cell in plain if parse_number(cell, self.mark))
        doubt = located(self.path, tr("“{value}” could be seconds or milliseconds", value=value.strip()), line)
        raise AmbiguousInput(doubt, tr("End the heading with _s or _ms, or give export its --time-unit."), "time_unit")

    def _time(self, cell: str, line: int, column: int, unit: TimeUnit | None) -> int:
        if is_timecode(cell):
            return self._parsed(parse_timecode(cell, self._known_frame_rate(cell, line)), cell, line)
        if ":" in cell:
            time_ms = self._parsed(parse_clock(cell), cell, line)
            return round(time_ms / 60) if unit == "mm:ss" and cell.count(":") == 2 else time_ms
        if unit in ("mm.ss", "mm:ss") and cell:
            if (typed := parse_minutes_seconds(cell)) is None:
                cause = tr("“{value}” is not minutes and seconds such as 1.05", value=cell[:40])
                raise file_error(self.path, cause, line)
            return typed
        is_typed = self.has_typed_numbers and "." in cell
        if unit in ("ms", "us", "frames") and self.mark is None and not is_typed and reads_either_way(cell):
            cause = tr("the mark in “{value}” could be decimal or separate thousands; remove it", value=cell)
            raise file_error(self.path, cause, line)
        number = self._number(cell, line, column)
        exact = number * (1000 / self._known_frame_rate(cell, line) if unit == "frames" else MS_PER_UNIT[unit or "s"])
        if abs(exact) > MAX_TIME_MS:
            raise file_error(self.path, tr("the time “{value}” is beyond 1,000 hours", value=cell[:40]), line)
        return round(exact)

    def _parsed(self, time_ms: int | None, cell: str, line: int) -> int:
        if time_ms is None:
            raise file_error(self.path, tr("“{value}” is not a time such as 00:01:02.500", value=cell[:40]), line)
        return time_ms

    def _known_frame_rate(self, cell: str, line: int) -> float:
        if self.frame_rate is None:
            cause = tr("“{value}” counts frames, so it is not a time without a frame rate", value=cell[:40])
            remedy = tr("Put it in the heading, as in “25 fps”, or give export its --frame-rate.")
            raise AmbiguousInput(located(self.path, cause, line), remedy, "frame_rate")
        return self.frame_rate

    def _number(self, cell: str, line: int, column: int) -> float:
        if (number := parse_number(cell, self.mark)) is not None:
            return number
        name = self.name(column)
        if not cell.strip():
            raise file_error(self.path, tr("the column {column} is empty", column=name), line)
        cause = tr("“{value}” in the column {column} is not a number", value=cell[:40], column=name)
        raise file_error(self.path, cause, line)

    def name(self, column: int) -> str:
        """For messages: the heading, or else the number."""
        return (self.headings[column][:60] if self.headings else "") or str(column + 1)


def find_tables(
    text: str, path: Path, is_header: Callable[[list[str]], bool], block_rows: int | None = None
) -> Iterator[TextTable] | None:
    """The table under the first row whose keys satisfy `is_header`, in blocks of rows. None without such a row."""
    offset = 0
    for number, line in enumerate(text[:1_000_000].split("\n")[:HEADER_SEARCH_LINES], 1):
        offset += len(line) + 1
        for delimiter in DELIMITERS:
            cells = next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True), [])
            keys = [column_key(cell) for cell in cells]
            if is_header(keys):
                rows = _checked(split_rows(text[offset:], delimiter, path, number + 1), keys, path)
                return _blocks(TextTable(path, keys, [], [cell.strip() for cell in cells]), rows, block_rows)
    return None


def _checked(rows: Iterator[Row], keys: list[str], path: Path) -> Iterator[Row]:
    for line, cells in rows:
        if any(cell.strip() for cell in cells[len(keys) :]):
            raise too_many_cells(path, line)
        if not repeats_header(cells, keys) and not is_comment(cells):
            yield line, cells + [""] * (len(keys) - len(cells))


def repeats_header(cells: list[str], keys: list[str]) -> bool:
    return column_key(cells[0]) == keys[0] and [column_key(cell) for cell in cells] == keys


def is_comment(cells: list[str]) -> bool:
    return cells[0].startswith(("#", '"#')) and not any(cells[1:])


def too_many_cells(path: Path, line: int) -> UserError:
    cause = tr("the row has more cells than the header; a value that holds the separator needs quotation marks")
    return file_error(path, cause, line)


def _blocks(header: TextTable, rows: Iterator[Row], block_rows: int | None) -> Iterator[TextTable]:
    table = replace(header, rows=list(islice(rows, block_rows)))
    yield table
    while block := list(islice(rows, block_rows)):
        table = replace(table, rows=block)
        yield table
