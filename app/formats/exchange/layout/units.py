"""Settles the unit of the time columns: given, named by a heading, guessed and said, or asked for."""

from itertools import pairwise
from statistics import median

from app.formats.exchange.layout.headings import meaning_of
from app.formats.exchange.layout.layout import SAMPLE_ROWS, TableLayout
from app.formats.exchange.layout.roles import Role
from app.formats.exchange.listing import ReadOptions
from app.formats.exchange.text_numbers import parse_clock, parse_number
from app.formats.exchange.time_units import MS_PER_UNIT, TimeUnit, frame_rate_in, is_timecode
from app.formats.io.text import AmbiguousInput, located
from resources.messages import tr

# Units differ by a factor of 1,000, far more than a start differs from its end or a duration from the next gap.
ANOTHER_UNIT = 30


def settle_units(layout: TableLayout, options: ReadOptions) -> None:
    table, columns = layout.table, layout.time_columns()
    table.learn_decimal_mark([*columns, *layout.columns(Role.CONFIDENCE)])
    _check_typed_clocks(layout, options)
    numbers = {column: _numbers(layout, column) for column in columns}
    for column in columns:
        if unit := layout.units.get(column) or meaning_of(table.keys[column])[1] or options.time_unit:
            layout.units[column] = unit
    missing = [column for column in columns if column not in layout.units and any(numbers[column])]
    known = [column for column in columns if column in layout.units]
    if missing:
        unit = _beside(layout, missing[0], known[0], numbers) if known else table.guess_time_unit(columns)
        layout.units |= dict.fromkeys(missing, unit)
        layout.assumed |= set(missing)
        if _are_out_of_scale(layout, numbers) and (known or len({_has_fractions(n) for n in numbers.values()}) > 1):
            for column in missing:
                del layout.units[column]
            cause = tr(
                "the column {column} does not seem to be in the unit of its neighbour", column=table.name(missing[-1])
            )
            remedy = tr("End the heading with _s or _ms, or give export its --time-unit.")
            raise AmbiguousInput(located(table.path, cause), remedy, "time_unit")
    for unit in dict.fromkeys(layout.units[column] for column in columns if column in layout.assumed):
        names = ", ".join(table.name(c) for c in columns if c in layout.assumed and layout.units[c] == unit)
        note = tr("No unit is given for {columns}: the times were read in {unit}.", columns=names, unit=unit)
        layout.guesses.append((note, "time_unit"))
    _settle_frame_rate(layout, options)


def counts_frames(layout: TableLayout) -> bool:
    columns = layout.columns(Role.START) + layout.columns(Role.END) + layout.columns(Role.DURATION)
    has_timecodes = any(
        is_timecode(cells[column]) for _, cells in layout.table.rows[:SAMPLE_ROWS] for column in columns
    )
    return has_timecodes or any(layout.units.get(column) == "frames" for column in columns)


def _settle_frame_rate(layout: TableLayout, options: ReadOptions) -> None:
    table = layout.table
    named = next(filter(None, (frame_rate_in(table.keys[column]) for column in layout.time_columns())), None)
    table.frame_rate = options.frame_rate or named or table.frame_rate
    if table.frame_rate and counts_frames(layout):
        note = tr("Frames were counted from 0, at {rate} a second.", rate=f"{table.frame_rate:.5g}")
        layout.guesses.append((note, "frame_rate"))


def _numbers(layout: TableLayout, column: int) -> list[float]:
    numbers = (
        parse_number(cell, layout.table.mark) for cell in layout.table.cells(column)[:SAMPLE_ROWS] if ":" not in cell
    )
    return [number for number in numbers if number is not None]


def _has_fractions(numbers: list[float]) -> bool:
    return any(number % 1 for number in numbers)


def _beside(layout: TableLayout, column: int, other: int, numbers: dict[int, list[float]]) -> TimeUnit:
    """The unit of the other time column, unless this one has fractions where that one counts whole small units."""
    unit = layout.units[other]
    if unit in ("ms", "cs", "us", "frames") and _has_fractions(numbers[column]) and not _has_fractions(numbers[other]):
        is_smaller = sum(numbers[other]) > 10 * sum(numbers[column])
        return "s" if is_smaller or Role.END not in layout.roles else unit
    return unit


def _are_out_of_scale(layout: TableLayout, numbers: dict[int, list[float]]) -> bool:
    """Whether the annotations would last far longer than the time from one to the next."""
    if not all(numbers.values()) or not all(layout.units.get(column) in MS_PER_UNIT for column in numbers):
        return False
    starts, seconds = ([n * MS_PER_UNIT[layout.units[column]] for n in found] for column, found in numbers.items())
    gaps = [later - earlier for earlier, later in pairwise(sorted(set(starts)))]
    length = median(seconds) - (median(starts) if Role.END in layout.roles else 0)
    return bool(gaps) and length > ANOTHER_UNIT * median(gaps)


def _check_typed_clocks(layout: TableLayout, options: ReadOptions) -> None:
    """A spreadsheet takes 1:05 for five past one. Times that are all whole minutes were most likely typed so."""
    table, columns = layout.table, layout.time_columns()
    if not table.has_typed_numbers or options.time_unit or any(column in layout.units for column in columns):
        return
    cells = [(line, row[column]) for line, row in table.rows for column in columns]
    if cells and all(cell.count(":") == 2 and (parse_clock(cell) or 0) % 60_000 == 0 for _, cell in cells):
        line, cell = next((found for found in cells if parse_clock(found[1])), cells[0])
        cause = tr("“{value}” may be minutes and seconds that the spreadsheet took for hours and minutes", value=cell)
        remedy = tr("Give export --time-unit mm:ss if so, or else --time-unit s.")
        raise AmbiguousInput(located(table.path, cause, line), remedy, "time_unit")
