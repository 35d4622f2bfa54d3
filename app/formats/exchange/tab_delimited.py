"""ELAN's tab-delimited text. It has no header, and its user chooses which times it gives and in how many forms."""

from itertools import chain, islice, product
from pathlib import Path

from app.formats.exchange.csv_annotations import parse_headed_table
from app.formats.exchange.listing import Entry, Listing, ReadOptions, check_times
from app.formats.exchange.tab_columns import ROUNDING_MS, Layout, misplaced_texts, misplaced_times
from app.formats.exchange.table import DELIMITERS, Row, Table, TimeUnit, split_rows
from app.formats.exchange.table_writing import render_table, unguard
from app.formats.exchange.text_numbers import format_clock, parse_clock, parse_number
from app.formats.io.text import file_error, read_text
from resources.messages import UserError, tr

SAMPLE_ROWS = 200


def render_tab_delimited(listing: Listing) -> bytes:
    rows = []
    for tier, entries in listing.by_tier().items():
        for entry in entries:
            times = (format_clock(time) for time in (entry.start, entry.end, entry.end - entry.start))
            rows.append((tier, listing.participants.get(tier, ""), *times, entry.value))
    return render_table(rows, "\t").encode()


def read_table_annotations(path: Path, options: ReadOptions) -> Listing:
    """Any delimited text, with a header or in ELAN's layout: the extension says little about which."""
    text = read_text(path, options.encoding)
    if (listing := parse_headed_table(text, path, options)) is not None:
        return listing
    for delimiter in sorted(DELIMITERS, key=lambda delimiter: delimiter != "\t"):
        try:
            lines = list(split_rows(text, delimiter, path))
        except UserError:
            continue
        rows = _without_titles(lines)
        has_titles = any(_is_title(cells) for _, cells in lines)
        if rows and (listing := _parse_rows(rows, path, options, has_titles)) is not None:
            return listing
    cause = tr("it has neither a header with a start and an end, such as tier,start_ms,end_ms,value, nor ELAN's layout")
    raise file_error(path, cause)


def _is_time(cell: str) -> bool:
    return parse_clock(cell) is not None or parse_number(cell) is not None


def _without_titles(rows: list[Row]) -> list[Row]:
    """ELAN may start with the media's names, and puts a document's name above its rows."""
    first = next((index for index, (_, cells) in enumerate(rows) if sum(map(_is_time, cells)) >= 2), len(rows))
    return [(line, cells) for line, cells in rows[first:] if not _is_title(cells)]


def _is_title(cells: list[str]) -> bool:
    return not any(cells[1:]) and cells[0].startswith(("#", "file:"))


def _parse_rows(rows: list[Row], path: Path, options: ReadOptions, has_titles: bool) -> Listing | None:
    width = max(len(cells) for _, cells in rows)
    table = Table(path, [str(n + 1) for n in range(width + 1)], [(n, c + [""] * (width + 1 - len(c))) for n, c in rows])
    sample = Table(path, table.keys, list(islice((row for row in table.rows if any(row[1][1:])), SAMPLE_ROWS)))
    times = {
        column: _times(sample, column, options) for column in range(min(width, 12)) if _holds_times(sample, column)
    }
    layouts = [Layout(*choice) for choice in product((2, 1, 3, 0), (3, 2, 1), (3, 2))]
    clocks = [column for column in times if ":" in sample.rows[0][1][column]]
    fitting = [layout for layout in layouts if _fits(layout, times) and all(map(layout.holds_time, clocks))]
    if not fitting:
        return None
    layout = max(fitting, key=lambda layout: (layout.forms * layout.quantities, layout.value_column < width))
    starts, ends = (_times(table, layout.labels + offset, options) for offset in (0, layout.forms))
    spans = list(zip(starts, ends, strict=True))
    if doubt := next(chain(misplaced_times(layout, times), misplaced_texts(table, layout, spans, has_titles)), None):
        cause = tr(
            "it has no header, and its columns are not in ELAN's order: {doubt}. Add a first row that names them, "
            "such as tier, start_ms, end_ms, value",
            doubt=doubt,
        )
        raise file_error(path, cause)
    listing = Listing()
    for (line, cells), start, end in zip(table.rows, starts, ends, strict=True):
        check_times(start, end, path, line)
        tier = (unguard(cells[0]) if layout.labels else "") or path.stem
        listing.participants.setdefault(tier, unguard(cells[1]) if layout.labels > 1 else "")
        listing.entries.append(Entry(tier, start, end, unguard(cells[layout.value_column])))
    return listing


def _holds_times(table: Table, column: int) -> bool:
    cells = table.cells(column)
    return all(map(_is_time, cells)) and all(abs(parse_number(cell) or 0) < 1e9 for cell in cells)


def _times(table: Table, column: int, options: ReadOptions) -> list[int]:
    """As in ELAN, bare integers are milliseconds, unless another column shows that they are whole seconds."""
    has_fractions = any("." in cell or "," in cell for cell in table.cells(column))
    unit: TimeUnit = "s" if has_fractions else options.time_unit or _unit_of_integers(table, column)
    return table.times(column, unit)


def _unit_of_integers(table: Table, column: int) -> TimeUnit:
    """A spreadsheet saves 2.0 as 2: such a column lies close to a neighbour that is in seconds."""
    last = table.rows[-1][1]
    number = parse_number(last[column]) or 0
    for other in (column - 1, column + 1):
        seconds = parse_number(last[other]) if other >= 0 else None
        if seconds and seconds % 1 and number < 30 * seconds:
            return "s"
    return "ms"


def _fits(layout: Layout, times: dict[int, list[int]]) -> bool:
    columns = range(layout.labels, layout.value_column)
    if not all(column in times for column in columns):
        return False
    for row in zip(*(times[column] for column in columns), strict=True):
        start, end, *duration = quantities = row[:: layout.forms]
        if any(abs(time - quantities[index // layout.forms]) > ROUNDING_MS for index, time in enumerate(row)):
            return False
        if duration and abs(end - start - duration[0]) > 2 * ROUNDING_MS:
            return False
    starts, ends = times[layout.labels], times[layout.labels + layout.forms]
    return 2 * sum(end > start for start, end in zip(starts, ends, strict=True)) >= len(starts)
