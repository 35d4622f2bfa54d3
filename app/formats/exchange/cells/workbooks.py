"""Excel's and LibreOffice's workbooks as rows of text. Formulas give their stored results; nothing is run."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from app.formats.exchange.cells.delimited import Row
from app.formats.exchange.cells.ods_merges import Merge, merges_in
from app.formats.exchange.text_numbers import format_clock
from app.formats.io.text import composed, file_error
from resources.messages import UserError, tr

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
MAX_UNPACKED_MB = 500
MAX_CELLS = 20_000_000  # the library holds a sheet as a full grid, and aborts the process if that does not fit

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')
_FAILED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*\bt="e"|</(?:\w+:)?f>(?:<v ?/>|<v></v>)?</(?:\w+:)?c>|value-type="error"')
_LONG_TIME = re.compile(r"PT(\d{1,6})H(\d\d)M(\d\d(?:\.\d+)?)S")  # from 24 hours on, the library leaves an .ods time so
_DAY_ZERO = dt.datetime(1899, 12, 31)


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((_ZIP, _COMPOUND_FILE))


class Workbook:
    def __init__(self, raw: bytes, path: Path) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self.path = path
        self._ods_merges: dict[str, list[Merge]] = {}
        with self._explained():
            self._has_failed_cells = raw.startswith(_ZIP) and self._inspect(raw)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
            sheets = [sheet for sheet in self._book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}

    def error(self, cause: str) -> UserError:
        return file_error(self.path, cause)

    def rows(self, name: str, most: int | None = None, notes: list[str] | None = None) -> list[Row]:
        """Numbers have a decimal point, and times are clock times. Cells merged down a column repeat their text."""
        with self._explained():
            sheet = self._book.get_sheet_by_name(name)
            first_row = sheet.start[0] if sheet.start else 0
            grid = sheet.to_python(skip_empty_area=False, nrows=most and first_row + most)
            merged = sheet.merged_cell_ranges or self._ods_merges.get(name, [])
        for (top, left), (bottom, _) in merged:
            for values in grid[top + 1 : bottom + 1]:
                if left < len(values) and any(value != "" for value in values):
                    values[left] = grid[top][left]
        if notes is not None:
            dated = (line for line, values in enumerate(grid, 1) if any(map(_is_date, values)))
            if lines := ", ".join(map(str, islice(dated, 5))):
                text = tr(
                    "Some cells are dates, which a spreadsheet also makes of texts such as 1-2: see line {lines}."
                )
                notes.append(text.format(lines=lines))
            if self._has_failed_cells:
                notes.append(tr("Some formulas of the workbook have no result or an error, and give no value."))
        rows = ((line, [_text(value) for value in values]) for line, values in enumerate(grid, 1))
        return [(line, cells) for line, cells in rows if any(cells)]

    def _inspect(self, raw: bytes) -> bool:
        """Refuse what is too large to open, and tell whether any formula failed: the library reads those as empty."""
        has_failed_cells = False
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_MB * 1_000_000:
                raise self.error(tr("it is larger than the limit of {limit} MB", limit=MAX_UNPACKED_MB))
            for name in archive.namelist():
                if name.endswith(".xml") and name.startswith(("xl/worksheets/", "content")):
                    content = archive.read(name)
                    has_failed_cells = has_failed_cells or bool(_FAILED_CELL.search(content))
                    if _extent(content) > MAX_CELLS:
                        raise self.error(tr("a sheet spreads over more than {limit} cells", limit=MAX_CELLS))
                    if name == "content.xml":
                        self._ods_merges = merges_in(content)
        return has_failed_cells

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (UserError, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic of the library's Rust is no Exception
            raise self.error(tr("the workbook is damaged or has a password, or it is not a workbook")) from error


def _extent(sheet_xml: bytes) -> int:
    columns, height = set(), 0
    for match in _FILLED_CELL.finditer(sheet_xml):
        columns.add(match[1])
        height = max(height, int(match[2]))
    numbers = (sum((letter - 64) * 26**power for power, letter in enumerate(name[::-1])) for name in columns)
    return height * max(numbers, default=0)


def _is_date(value: object) -> bool:
    """A time of 24 hours or more comes as a day at the start of the spreadsheets' calendar."""
    return isinstance(value, dt.date) and value.year > 1900


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.15g}"  # all that a spreadsheet shows, without the noise of its sums
    if isinstance(value, str) and (long := _LONG_TIME.fullmatch(value)):
        value = dt.timedelta(hours=int(long[1]), minutes=int(long[2]), seconds=float(long[3]))
    if isinstance(value, dt.time):
        value = dt.datetime.combine(_DAY_ZERO, value)
    if isinstance(value, dt.datetime) and not _is_date(value):
        value = value - min(_DAY_ZERO, dt.datetime.combine(value, dt.time()))
    if isinstance(value, dt.timedelta):
        return format_clock(round(value.total_seconds() * 1000))
    return composed(str(value).strip())
