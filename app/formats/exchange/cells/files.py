"""Reads a file into cells, by its content: a workbook, or text with any of the usual separators."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from app.formats.exchange.cells.delimited import DELIMITERS, Row, split_rows, tabs_have_quoting
from app.formats.exchange.cells.workbooks import Workbook, is_workbook
from app.formats.io.text import AmbiguousInput, decode_text, located, read_file
from resources.messages import tr

HEAD_ROWS = 60
Merit = Callable[[list[Row]], int]
"""How much some first rows look like the table that is wanted; 0 for not at all."""


@dataclass
class Cells:
    path: Path
    rows: list[Row]  # those that hold anything, of any length
    notes: list[str] = field(default_factory=list)  # what was guessed or left out
    remedies: list[str] = field(default_factory=list)  # the parameters of `read_cells` that would change that
    separator: str | None = None  # None for a workbook
    stray_quotes: list[int] = field(default_factory=list)  # lines: harmless in a title, damage in the table
    sheet: str | None = None
    sheets: list[str] = field(default_factory=list)


def read_cells(
    path: Path,
    encoding: str | None = None,
    sheet: str | None = None,
    separator: str | None = None,
    merit: Merit = lambda _: 0,
) -> Cells:
    """`merit` chooses the separator or the sheet, where none is given."""
    raw = read_file(path)
    if is_workbook(raw):
        return _sheet_cells(Workbook(raw, path), sheet, merit)
    cells = Cells(path, [])
    text = decode_text(raw, path, encoding, cells.notes)
    cells.remedies += ["encoding"] if cells.notes else []
    if declared := re.match(r'"?sep=([^\n])"?[\t;,|]*(?=\n)', text, re.IGNORECASE):  # Excel's own first line
        text = text[declared.end() :]
    cells.separator = separator or (declared[1] if declared else _likeliest_separator(text[:1_000_000], path, merit))
    cells.rows = list(split_rows(text, cells.separator, path, strays=cells.stray_quotes))
    if cells.separator == "\t" and tabs_have_quoting(text) and not re.search(r'^"[^\n]*\t', text, re.MULTILINE):
        cells.notes.append(tr("The quotation marks around whole cells were taken off."))
    return cells


def _likeliest_separator(text: str, path: Path, merit: Merit) -> str:
    def rank(separator: str) -> tuple[int, int]:
        rows = list(islice(split_rows(text, separator, path, strays=[]), HEAD_ROWS))
        widths = sorted(len(cells) for _, cells in rows) or [0]
        return merit(rows), min(widths[len(widths) // 2], 3)

    return max(DELIMITERS, key=rank)


def _sheet_cells(book: Workbook, wanted: str | None, merit: Merit) -> Cells:
    if wanted is not None and wanted not in book.names:
        if not (wanted.isdecimal() and 1 <= int(wanted) <= len(book.names)):
            cause = tr("it has no sheet “{sheet}”, only {sheets}", sheet=wanted, sheets=", ".join(book.names))
            raise AmbiguousInput(located(book.path, cause), tr("Give export one as its --sheet."), "sheet")
        wanted = book.names[int(wanted) - 1]
    heads = {name: head for name in book.names if (head := book.rows(name, HEAD_ROWS))}
    if not heads:
        raise book.error(tr("the file is empty"))
    name = wanted or max(heads, key=lambda name: (merit(heads[name]), name not in book.hidden))
    cells = Cells(book.path, [], sheet=name, sheets=[each for each in book.names if each in heads or each == name])
    cells.rows = book.rows(name, notes=cells.notes)
    if others := [each for each in heads if each != name]:
        cells.notes.append(tr("The sheet “{sheet}” was read, and not: {sheets}.", sheet=name, sheets=", ".join(others)))
        cells.remedies.append("sheet")
    return cells
