"""Reads delimited tables whatever their separator, decimal mark, title rows and empty rows."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Literal

from app.document.vocabulary import fold
from app.formats.exchange.text_numbers import (
    MAX_TIME_MS,
    MISSING,
    decimal_mark,
    parse_clock,
    parse_number,
    reads_either_way,
)
from app.formats.io.text import AmbiguousInput, file_error, located
from resources.messages import UserError, tr

TimeUnit = Literal["ms", "s"]
Row = tuple[int, list[str]]
"""A row's line number and its cells."""

DELIMITERS = (",", ";", "\t", "|")
HEADER_SEARCH_LINES = 50
_UNIT_WORDS: dict[str, TimeUnit] = {
    **dict.fromkeys(("ms", "msec", "msecs", "millis", "milliseconds", "millisecondes"), "ms"),
    **dict.fromkeys(("s", "ss", "sec", "secs", "seconds", "secondes"), "s"),
}


def column_key(heading: str) -> str:
    """A heading in the form that readers look for: “Début (ms)” and “debutMs” give debut_ms."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)
    return "_".join(re.findall(r"[a-z0-9]+", fold(spaced)))


def split_unit(key: str) -> tuple[str, TimeUnit | None]:
    """A column key without its unit, and that unit: start_ms gives start and ms."""
    words = key.split("_")
    units = [_UNIT_WORDS[word] for word in words[1:] if word in _UNIT_WORDS]
    name = [words[0], *(word for word in words[1:] if word not in _UNIT_WORDS and word not in ("hh", "mm", "in", "en"))]
    return "_".join(name), units[0] if units else None


@dataclass
class Table:
    path: Path
    keys: list[str]  # the headings, as `column_key` gives them
    rows: list[Row]  # each at least as long as the keys
    headings: list[str] = field(default_factory=list)
    mark: str | None = None  # the decimal mark, once numbers have shown it

    def cells(self, column: int) -> list[str]:
        return [cells[column] for _, cells in self.rows]

    def learn_decimal_mark(self, columns: Iterable[int]) -> None:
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
        if max(numbers) > 24 * 3600:
            return "ms"
        if any(number % 1 for number in numbers):
            return "s"
        line, value = next((line, cell) for line, cell in plain if parse_number(cell, self.mark))
        doubt = located(self.path, tr("“{value}” could be seconds or milliseconds", value=value.strip()), line)
        raise AmbiguousInput(doubt, tr("End the heading with _s or _ms, or give export its --time-unit."), "time_unit")

    def _time(self, cell: str, line: int, column: int, unit: TimeUnit | None) -> int:
        if ":" in cell:
            if (time_ms := parse_clock(cell)) is None:
                cause = tr("“{value}” is not a time such as 00:01:02.500", value=cell[:40])
                raise file_error(self.path, cause, line)
            return time_ms
        if unit == "ms" and self.mark is None and reads_either_way(cell):
            cause = tr("the mark in “{value}” could be decimal or separate thousands; remove it", value=cell)
            raise file_error(self.path, cause, line)
        exact = self._number(cell, line, column) * (1 if unit == "ms" else 1000)
        if abs(exact) > MAX_TIME_MS:
            raise file_error(self.path, tr("the time “{value}” is beyond 1,000 hours", value=cell[:40]), line)
        return round(exact)

    def _number(self, cell: str, line: int, column: int) -> float:
        if (number := parse_number(cell, self.mark)) is not None:
            return number
        if not cell.strip():
            raise file_error(self.path, tr("the column {column} is empty", column=self.keys[column]), line)
        cause = tr("“{value}” in the column {column} is not a number", value=cell[:40], column=self.keys[column])
        raise file_error(self.path, cause, line)


def split_rows(text: str, delimiter: str, path: Path, first_line: int = 1) -> Iterator[Row]:
    """The rows that hold anything. Unlike `csv`, this trims bare cells and keeps quoted ones exactly."""
    separator = re.escape(delimiter)
    cell_pattern = re.compile(rf' *"((?:[^"]++|"")*+)" *(?={separator}|\n|\Z)|[^{separator}\n]*')
    start, line = 0, first_line
    while start < len(text):
        if (end := text.find("\n", start)) < 0:
            end = len(text)
        if text.find('"', start, end) < 0:
            cells = [cell.strip() for cell in text[start:end].split(delimiter)]
        else:
            cells, end = [], start - 1
            while end < start or text[end : end + 1] == delimiter:
                match = cell_pattern.match(text, end + 1)
                assert match
                # ELAN does not quote its tab-delimited values, so there a stray mark is just text.
                if match[1] is None and delimiter != "\t" and match[0].lstrip().startswith('"'):
                    raise file_error(path, tr("a quotation mark is not closed, or is followed by more text"), line)
                cells.append(match[0].strip() if match[1] is None else match[1].replace('""', '"'))
                end = match.end()
        if any(cells):
            yield line, cells
        line += text.count("\n", start, end) + 1
        start = end + 1


def find_tables(
    text: str, path: Path, is_header: Callable[[list[str]], bool], block_rows: int | None = None
) -> Iterator[Table] | None:
    """The table under the first row whose keys satisfy `is_header`, in blocks of rows. None without such a row."""
    offset = 0
    for number, line in enumerate(text[:1_000_000].split("\n")[:HEADER_SEARCH_LINES], 1):
        offset += len(line) + 1
        for delimiter in DELIMITERS:
            cells = next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True), [])
            keys = [column_key(cell) for cell in cells]
            if is_header(keys):
                rows = _checked(split_rows(text[offset:], delimiter, path, number + 1), keys, path)
                return _blocks(Table(path, keys, [], [cell.strip() for cell in cells]), rows, block_rows)
    return None


def find_table(text: str, path: Path, is_header: Callable[[list[str]], bool]) -> Table | None:
    tables = find_tables(text, path, is_header)
    return next(tables) if tables else None


def _checked(rows: Iterator[Row], keys: list[str], path: Path) -> Iterator[Row]:
    for line, cells in rows:
        if any(cell.strip() for cell in cells[len(keys) :]):
            raise _too_many_cells(path, line)
        repeats_header = column_key(cells[0]) == keys[0] and [column_key(cell) for cell in cells] == keys
        is_comment = cells[0].startswith("#") and not any(cells[1:])
        if not repeats_header and not is_comment:
            yield line, cells + [""] * (len(keys) - len(cells))


def _too_many_cells(path: Path, line: int) -> UserError:
    cause = tr("the row has more cells than the header; a value that holds the separator needs quotation marks")
    return file_error(path, cause, line)


def _blocks(header: Table, rows: Iterator[Row], block_rows: int | None) -> Iterator[Table]:
    table = replace(header, rows=list(islice(rows, block_rows)))
    yield table
    while block := list(islice(rows, block_rows)):
        table = replace(table, rows=block)
        yield table
