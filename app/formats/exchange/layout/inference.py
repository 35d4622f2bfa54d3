"""Finds the table among the rows of a file, and gives each column its likeliest role."""

from statistics import median
from urllib.parse import unquote

from app.formats.exchange.cells.delimited import Row
from app.formats.exchange.cells.files import Cells
from app.formats.exchange.layout.elan_order import Fit
from app.formats.exchange.layout.headings import find_header, meaning_of, name_texts, name_times, text_role
from app.formats.exchange.layout.layout import TableLayout, blank_layout, is_time, role_doubt
from app.formats.exchange.layout.roles import Role, displaces
from app.formats.exchange.listing import ReadOptions
from app.formats.exchange.table import column_key, is_comment, repeats_header
from app.formats.exchange.table_writing import are_guarded
from app.formats.exchange.time_units import PAL, frame_rate_in
from app.formats.io.text import file_error
from resources.messages import tr

LEAST_USUAL_MS = 150  # a median duration under this may as well be seconds or frames


def table_merit(rows: list[Row]) -> int:
    """For choosing a separator or a sheet: a header is surer than rows that hold times."""
    return 2 if find_header(rows) is not None else int(2 * sum(map(_has_times, rows)) >= max(len(rows), 1))


def infer_layout(cells: Cells, options: ReadOptions) -> TableLayout:
    rows, index = cells.rows, None
    if options.header_row is None:
        index = find_header(rows)
    elif options.header_row:
        index = next((index for index, (line, _) in enumerate(rows) if line == options.header_row), None)
        if index is None:
            raise file_error(cells.path, tr("it is empty, so it cannot be the header"), options.header_row)
    if index is None:
        return _without_known_header(cells, options)
    layout = _under_header(cells, index)
    if find_header(rows[index : index + 2]) == 0:
        name_texts(layout, name_times(layout))
    else:
        _by_content(layout, options)
    return layout


def _has_times(row: Row) -> bool:
    return sum(map(is_time, row[1])) >= 2


def _is_title(cells: list[str]) -> bool:
    return is_comment(cells) or _is_document_title(cells)


def _is_document_title(cells: list[str]) -> bool:
    return cells[0].lstrip('"').startswith("file:") and not any(cells[1:])


def _under_header(cells: Cells, index: int) -> TableLayout:
    header = cells.rows[index]
    keys = [column_key(heading) for heading in header[1]]
    layout = _layout_of(cells, [row for row in cells.rows[index + 1 :] if not repeats_header(row[1], keys)], header)
    layout.skipped += [line for line, _ in cells.rows[:index]]
    return layout


def _layout_of(cells: Cells, rows: list[Row], header: Row | None) -> TableLayout:
    """ELAN puts the name of each document above its rows. Several such titles become a last column."""
    layout = blank_layout(cells, [row for row in rows if not _is_title(row[1])], header)
    layout.skipped = [line for line, row in rows if is_comment(row)]
    if sum(_is_document_title(row) for _, row in rows) > 1:
        table, document, names = layout.table, "", {}
        for line, row in rows:
            document = names[line] = unquote(row[0].strip('"')) if _is_document_title(row) else document
        for line, row in table.rows:
            row.append(names[line])
        table.keys.append("")
        table.headings.append("")
        layout.roles.append(Role.RECORDING)
    return layout


def _without_known_header(cells: Cells, options: ReadOptions) -> TableLayout:
    """The rows above the first with two times are titles, a header in other words, or annotations that lack a time."""
    rows = cells.rows
    first = next((index for index, row in enumerate(rows) if _has_times(row)), 0)
    table = blank_layout(cells, [row for row in rows[first:] if not _is_title(row[1])]).table
    order = Fit(table, options.frame_rate).order
    tiers = set(table.cells(0)) if table.rows and (order is None or order.labels) else set()
    times = [order.labels, order.labels + order.forms] if order else []
    if not order and table.rows:
        times = [column for column, cell in enumerate(table.rows[0][1]) if is_time(cell)]

    def cells_at_times(row: list[str]) -> list[str]:
        return [row[column] if column < len(row) else "" for column in times]

    def is_annotation(row: list[str]) -> bool:
        return sum(map(bool, row)) > 2 and (row[0] in tiers or any(map(is_time, cells_at_times(row))))

    first = next((index for index in range(first) if is_annotation(rows[index][1])), first)
    if first and options.header_row is None and all(cells_at_times(rows[first - 1][1])):
        layout = _under_header(cells, first - 1)
    else:
        titles = [row for row in rows[:first] if _is_document_title(row[1])]
        layout = _layout_of(cells, titles + rows[first:], None)
        layout.skipped += [row[0] for row in rows[:first] if row not in titles]
        layout.is_guarded = are_guarded(cell for _, row in layout.table.rows for cell in row)
    _by_content(layout, options)
    return layout


def _by_content(layout: TableLayout, options: ReadOptions) -> None:
    table = layout.table
    fit = Fit(table, options.frame_rate)
    if (order := fit.order) is None:
        cause = tr(
            "it has neither a header with a start and an end, such as tier,start_ms,end_ms,value, nor ELAN's layout"
        )
        layout.doubt = role_doubt(table, cause)
        return
    fit.place_times(layout)
    times = set(range(order.labels, order.value_column))
    texts = [column for column, heading in enumerate(table.headings) if heading and column not in times]
    named = {column: role for column in texts if (role := text_role(table, column))}
    is_from_elan = " - " in table.headings[order.labels]
    if (texts and not order.labels and (is_from_elan or len(texts) > 1)) or {Role.TIER, Role.VALUE} <= {
        *named.values()
    }:
        name_texts(layout, times)
    else:
        fit.place_texts(layout)
        for column, role in reversed(named.items()):
            layout.roles = [Role.IGNORE if displaces(role, other) else other for other in layout.roles]
            layout.roles[column] = role
    _take_elan_units(layout, fit, options)


def _take_elan_units(layout: TableLayout, fit: Fit, options: ReadOptions) -> None:
    """Under headings that are not understood, whole numbers are milliseconds only if they look it."""
    table, columns = layout.table, layout.time_columns()
    assert fit.order is not None
    spans = fit.order.spans(fit.times)
    length = median(end - start for start, end in spans)
    is_usual = length >= LEAST_USUAL_MS
    # Some programs write 1250 as 1250.0, which is also how ELAN writes seconds.
    may_be_ms = length >= 1000 * LEAST_USUAL_MS and not any(time % 1000 for span in spans for time in span)
    if columns[0] in fit.timecodes and not options.frame_rate and not frame_rate_in(table.keys[columns[0]]):
        table.frame_rate = PAL if fit.sample.frame_rate == PAL else None
    for column in columns:
        unit = fit.units[column]
        if meaning_of(table.keys[column])[1] or ":" in fit.sample.rows[0][1][column]:
            continue
        if options.time_unit:
            layout.units[column] = (
                "s" if (unit, options.time_unit, may_be_ms) == ("s", "ms", False) else options.time_unit
            )
        elif unit == "s" and may_be_ms:
            continue
        elif not layout.header_row or (unit == "ms" and is_usual and fit.order.labels):
            layout.units[column] = unit
            if layout.header_row or not is_usual:
                layout.assumed.add(column)
