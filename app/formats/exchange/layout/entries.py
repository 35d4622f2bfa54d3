"""Turns the rows of a table into a listing, as its layout says, and names what that leaves out."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count, product
from pathlib import PureWindowsPath

from app.document.vocabulary import fold
from app.formats.exchange.layout.headings import meaning_of, status_of
from app.formats.exchange.layout.layout import SAMPLE_ROWS, TableLayout, is_time
from app.formats.exchange.layout.roles import Role
from app.formats.exchange.listing import STATUSES, ListedAnnotation, Listing, check_times, some, tier_of, unread_lines
from app.formats.exchange.table import TextTable
from app.formats.exchange.table_writing import unguard
from app.formats.exchange.time_units import NTSC, PAL, PAL_50
from app.formats.io.text import AmbiguousInput, file_error, located
from resources.messages import UserError, tr, tr_count

Span = tuple[int, int]
SAME_TIME_MS = 90  # two forms of one duration, each cut to a frame
_TOTALS = ("total", "totaux", "sum", "somme")


def choose_recording(layout: TableLayout, wanted: str | None) -> None:
    """Keep the rows of one recording. An empty cell stands for the name above it."""
    table, column = layout.table, layout.column(Role.RECORDING)
    if column is None:
        if wanted is not None:
            raise file_error(table.path, tr("no column names the recordings"))
        return
    name, rows = next(filter(None, table.cells(column)), ""), defaultdict(list)
    for row in table.rows:
        rows[name := row[1][column] or name].append(row)
    layout.recordings = list(rows)
    if wanted is None and len(rows) < 2:
        return
    found = [name for name in rows if name == wanted]
    found = found or [name for name in rows if wanted in (PureWindowsPath(name).name, PureWindowsPath(name).stem)]
    if len(found) != 1:
        cause = tr("it holds these recordings, whose times do not go together: {names}", names=some(rows))
        if wanted is not None:
            cause = tr("“{name}” is not one of its recordings: {names}", name=wanted, names=some(rows))
        raise AmbiguousInput(located(table.path, cause), tr("Give export one as its --recording."), "recording")
    layout.recording = found[0]
    if others := len(table.rows) - len(rows[found[0]]):
        note = tr_count(
            "{count} row of another recording was left out.", "{count} rows of other recordings were left out.", others
        )
        layout.guesses.append((note, "recording"))
    table.rows = rows[found[0]]


def listing_from(layout: TableLayout) -> Listing:
    spans = _spans(layout)
    found = list(_entries(layout, spans))
    listing = _by_participant(layout, found)
    if Role.TIER in layout.roles and (lacking := layout.table.cells(layout.roles.index(Role.TIER)).count("")):
        listing.notes.append(
            tr_count(
                "{count} row has no tier, and went on “{tier}”.",
                "{count} rows have no tier, and went on “{tier}”.",
                lacking,
                tier=layout.table.path.stem,
            )
        )
    if alike := _look_alikes(list(listing.participants)):
        listing.notes.append(
            tr("These tiers are kept apart, though their names hardly differ: {tiers}.", tiers=some(alike))
        )
    listing.notes += [note for note, _ in layout.guesses] + unread_lines(layout.skipped)
    listing.remedies += [option for _, option in layout.guesses]
    if unread := [column for column in layout.columns(Role.IGNORE) if _would_be_lost(layout.table, column, spans)]:
        listing.notes.append(
            tr("These columns were not read: {columns}.", columns=some(map(layout.table.name, unread)))
        )
        listing.remedies.append("column")
    return listing


def _spans(layout: TableLayout) -> list[Span]:
    table, columns = layout.table, layout.time_columns()
    has_total = len(table.rows) > 1 and table.rows[-1][1][0].lower() in _TOTALS
    if has_total and not all(is_time(table.rows[-1][1][column]) for column in columns):
        layout.skipped.append(table.rows.pop()[0])
        has_total = False
    starts, seconds = (table.times(column, layout.units.get(column)) for column in columns)
    if has_total and abs(starts[-1] - sum(starts[:-1])) <= len(starts):
        layout.skipped.append(table.rows.pop()[0])
        del starts[-1], seconds[-1]
    has_end = Role.END in layout.roles
    spans = [(start, second if has_end else start + second) for start, second in zip(starts, seconds, strict=True)]
    for (line, _), (start, end) in zip(table.rows, spans, strict=True):
        try:
            check_times(start, end, table.path, line)
        except UserError as error:
            if layout.header_row or not has_end or not 0 <= end < start:
                raise
            remedy = tr("If it is a duration, give export --column {column}=duration.", column=columns[1] + 1)
            raise AmbiguousInput(str(error), remedy, "column") from None
    return spans


def _own_tier_names(layout: TableLayout) -> dict[int, str]:
    names: dict[int, str] = {}
    taken = {layout.table.path.stem} if Role.VALUE in layout.roles and Role.TIER not in layout.roles else set()
    for column in layout.columns(Role.OWN_TIER):
        heading = layout.table.headings[column] or str(column + 1)
        names[column] = _free(heading, taken)
    return names


def _free(name: str, taken: set[str]) -> str:
    """The name, numbered if it is taken; it is then taken too."""
    free = next(free for number in count(1) if (free := name if number == 1 else f"{name}-{number}") not in taken)
    taken.add(free)
    return free


def _entries(layout: TableLayout, spans: list[Span]) -> Iterator[tuple[ListedAnnotation, str]]:
    """Each entry with its participant."""
    table, own_tiers = layout.table, _own_tier_names(layout)
    texts = (Role.TIER, Role.VALUE, Role.PARTICIPANT, Role.STATUS, Role.KIND)
    columns = {role: layout.roles.index(role) for role in texts if role in layout.roles}
    confidence_column = layout.column(Role.CONFIDENCE)
    confidences = [math.nan] * len(spans) if confidence_column is None else table.numbers(confidence_column)
    typed = unguard if layout.is_guarded else str
    for (line, cells), span, confidence in zip(table.rows, spans, confidences, strict=True):
        row = defaultdict(str, {role: typed(cells[column]) for role, column in columns.items()})
        if (status := status_of(row[Role.STATUS])) is None:
            cause = tr(
                "“{value}” is not a status: {statuses}", value=row[Role.STATUS][:40], statuses=", ".join(STATUSES)
            )
            raise file_error(table.path, cause, line)
        values = [(f"{row[Role.TIER]} {name}".strip(), typed(cells[c])) for c, name in own_tiers.items() if cells[c]]
        if Role.VALUE in columns or not own_tiers:
            values.insert(0, (row[Role.TIER] or table.path.stem, row[Role.VALUE]))
        if not values:
            layout.skipped.append(line)
        known = confidence if math.isfinite(confidence) else None
        for tier, value in values:
            yield ListedAnnotation(tier, *span, value, status, row[Role.KIND], known), row[Role.PARTICIPANT]


def _by_participant(layout: TableLayout, found: list[tuple[ListedAnnotation, str]]) -> Listing:
    """A tier has one participant, so one that several people use becomes a tier each."""
    people: dict[str, dict[str, str]] = {}
    if Role.TIER not in layout.roles:
        people = {name: {} for name in _own_tier_names(layout).values()}
    for entry, participant in found:
        people.setdefault(entry.tier, {})[participant] = entry.tier
    listing, taken, shared = Listing(), set(people), []
    for tier, homes in people.items():
        if len(named := list(filter(None, homes))) < 2:
            listing.participants[tier] = "".join(named)
            continue
        shared.append(tier)
        homes |= {participant: _free(tier_of(participant, tier), taken) for participant in named}
        listing.participants |= {home: participant for participant, home in homes.items()}
    for entry, participant in found:
        home = people[entry.tier][participant]
        listing.entries.append(entry if home == entry.tier else replace(entry, tier=home))
    if shared:
        listing.notes.append(tr("Each participant has a tier of their own for: {tiers}.", tiers=some(shared)))
    return listing


def _look_alikes(tiers: list[str]) -> list[str]:
    """Such as MD, md and “MD.”, which in a typed table are most likely slips."""
    keys = [" ".join(fold(tier).split()).rstrip(".") for tier in tiers]
    counts = Counter(keys)
    return [tier for tier, key in zip(tiers, keys, strict=True) if counts[key] > 1]


def _would_be_lost(table: TextTable, column: int, spans: list[Span]) -> bool:
    """Whether a column holds anything but the start, the end or the duration over again."""
    if not any(table.cells(column)):
        return False
    sample, spans = replace(table, rows=table.rows[:SAMPLE_ROWS]), spans[:SAMPLE_ROWS]
    copies = [[start for start, _ in spans], [end for _, end in spans], [end - start for start, end in spans]]
    for unit, sample.frame_rate in product({meaning_of(table.keys[column])[1], "ms", "s"}, (PAL, NTSC, PAL_50)):
        with suppress(UserError):
            times = sample.times(column, unit)
            slack = SAME_TIME_MS if unit == "frames" or sample.rows[0][1][column].count(":") > 2 else 10
            if any(any(copy) and all(abs(a - b) <= slack for a, b in zip(times, copy, strict=True)) for copy in copies):
                return False
    return True
