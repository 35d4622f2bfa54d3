"""Annotations as a table: CSV, ELAN's tab-delimited text and workbooks. A file gives cells, and a layout reads them."""

import re
from dataclasses import dataclass
from pathlib import Path

from app.formats.exchange.cells.delimited import stray_quote, tabs_have_quoting
from app.formats.exchange.cells.files import Cells, read_cells
from app.formats.exchange.layout.entries import choose_recording, listing_from
from app.formats.exchange.layout.inference import infer_layout, table_merit
from app.formats.exchange.layout.layout import TableLayout
from app.formats.exchange.layout.units import settle_units
from app.formats.exchange.listing import Listing, ReadOptions
from app.formats.exchange.table import too_many_cells
from app.formats.exchange.table_writing import are_guarded, render_csv, render_table
from app.formats.exchange.text_numbers import format_clock
from resources.messages import UserError, tr

HEADER = ("tier", "start_ms", "end_ms", "value", "status", "kind", "confidence", "participant")


@dataclass
class TableReading:
    """How far a file was understood: a listing, or the problem and all that was found before it."""

    cells: Cells | None = None
    layout: TableLayout | None = None
    listing: Listing | None = None
    problem: UserError | None = None


def examine_table(path: Path, options: ReadOptions, cells: Cells | None = None) -> TableReading:
    """`cells` saves reading the file again, when its encoding, separator and sheet have not changed."""
    reading = TableReading()
    try:
        reading.cells = cells = cells or read_cells(
            path, options.encoding, options.sheet, options.separator, table_merit
        )
        reading.layout = layout = infer_layout(cells, options)
        layout.obey(options.column)
        _check_rows(cells, layout)
        if layout.doubt:
            raise layout.doubt
        choose_recording(layout, options.recording)
        settle_units(layout, options)
        reading.listing = listing = listing_from(layout)
        listing.notes[:0], listing.remedies[:0] = cells.notes, cells.remedies
    except UserError as problem:
        reading.problem = problem
    return reading


def read_table_annotations(path: Path, options: ReadOptions) -> Listing:
    """Any table, with a header or in ELAN's order: the extension says little about which."""
    reading = examine_table(path, options)
    if reading.problem:
        raise reading.problem
    assert reading.listing is not None
    return reading.listing


def _check_rows(cells: Cells, layout: TableLayout) -> None:
    """Refuse the rows in which a separator or a quotation mark has put text in the wrong cell."""
    lines = {line for line, _ in layout.table.rows}
    if stray := next((line for line in cells.stray_quotes if line in lines), None):
        raise stray_quote(cells.path, stray)
    if cells.separator and layout.header_row:
        width = next(len(row) for line, row in cells.rows if line == layout.header_row)
        if wide := next((line for line, row in cells.rows if line in lines and any(row[width:])), None):
            raise too_many_cells(cells.path, wide)


def render_csv_annotations(listing: Listing, spreadsheet_language: str | None = None) -> bytes:
    rows: list[tuple[object, ...]] = [HEADER]
    for tier, entries in listing.by_tier().items():
        participant = listing.participants.get(tier, "")
        for entry in entries:
            confidence = None if entry.confidence is None else round(entry.confidence, 3)
            rows.append((tier, entry.start, entry.end, entry.value, entry.status, entry.kind, confidence, participant))
    return render_csv(rows, spreadsheet_language)


def render_tab_delimited(listing: Listing, for_spreadsheet: bool = False) -> bytes:
    """ELAN takes each cell as it stands, so cells are guarded or quoted only if they would not read back otherwise."""
    rows = []
    for tier, entries in listing.by_tier().items():
        for entry in entries:
            times = (format_clock(time) for time in (entry.start, entry.end, entry.end - entry.start))
            rows.append((tier, listing.participants.get(tier, ""), *times, entry.value))
    if for_spreadsheet:
        return render_table(rows, "\t").encode("utf-8-sig")
    cells = [cell for row in rows for cell in row]
    bare, guarded = "".join("\t".join(row) + "\n" for row in rows), are_guarded(cells)
    if not (guarded or tabs_have_quoting(bare) or any(re.search(r"[\t\n\r]|^\s|\s$", cell) for cell in cells)):
        return bare.encode()
    listing.notes.append(
        tr(
            "Some values hold line breaks, tabs or marks that this format has to escape, which ELAN does not undo. "
            "An .eaf keeps them as they are."
        )
    )
    return render_table(rows, "\t", guarded=guarded).encode()
