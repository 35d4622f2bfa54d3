"""Annotations as a table with a header: our CSV, other tools', and ELAN's with a column a tier."""

import math
from pathlib import Path

from app.formats.exchange.listing import MANUAL, STATUSES, Entry, Listing, ReadOptions, check_times
from app.formats.exchange.table import Table, find_table, split_unit
from app.formats.exchange.table_writing import render_csv, unguard
from app.formats.io.text import file_error
from resources.messages import tr

HEADER = ("tier", "start_ms", "end_ms", "value", "status", "kind", "confidence", "participant")
_HEADINGS = {
    "start": "start start_time begin begin_time onset tmin xmin debut temps_de_depart temps_de_debut",
    "end": "end end_time stop offset tmax xmax fin temps_de_fin temps_final",
    "duration": "duration duree",
    "tier": "tier tier_name tier_id piste acteur",
    "value": "value annotation gloss label text valeur glose texte",
    "status": "status statut",
    "kind": "kind",
    "confidence": "confidence confiance",
    "participant": "participant speaker signer locuteur signeur",
    "file": "file file_path fichier chemin_du_fichier",
}
_ROLES = {heading: role for role, headings in _HEADINGS.items() for heading in headings.split()}


def render_csv_annotations(listing: Listing, spreadsheet_language: str | None = None) -> bytes:
    rows: list[tuple[object, ...]] = [HEADER]
    for tier, entries in listing.by_tier().items():
        participant = listing.participants.get(tier, "")
        for entry in entries:
            confidence = None if entry.confidence is None else round(entry.confidence, 3)
            rows.append((tier, entry.start, entry.end, entry.value, entry.status, entry.kind, confidence, participant))
    return render_csv(rows, spreadsheet_language)


def _role(key: str) -> str | None:
    return _ROLES.get(split_unit(key)[0].removesuffix("_pal").removesuffix("_ntsc"))


def _is_header(keys: list[str]) -> bool:
    roles = set(map(_role, keys))
    return "start" in roles and bool(roles & {"end", "duration"})


def parse_headed_table(text: str, path: Path, options: ReadOptions) -> Listing | None:
    """None if no row is a header with a start, and an end or a duration."""
    if (table := find_table(text, path, _is_header)) is None:
        return None
    column: dict[str, int] = {}
    for index, key in enumerate(table.keys):
        if role := _role(key):
            if table.keys.count(key) > 1 and role not in ("start", "end", "duration"):
                raise file_error(path, tr("the column {column} appears twice", column=key))
            column.setdefault(role, index)
    spans = _spans(table, column, options)
    if _ends_with_totals(table, spans):
        del table.rows[-1], spans[-1]
    if "tier" in column or ("value" in column and not _is_from_elan(table)):
        return _entry_a_row(table, column, spans)
    others = [i for i, key in enumerate(table.keys) if key and _role(key) not in ("start", "end", "duration", "file")]
    if "kind" in column or "confidence" in column or not others:
        return _entry_a_row(table, column, spans)
    return _tier_a_column(table, others, spans)


def _ends_with_totals(table: Table, spans: list[tuple[int, int]]) -> bool:
    if len(spans) < 2 or table.rows[-1][1][0].lower() not in ("total", "totaux", "sum", "somme"):
        return False
    return abs(spans[-1][0] - sum(start for start, _ in spans[:-1])) <= len(spans)


def _is_from_elan(table: Table) -> bool:
    return any(" - " in heading and _role(key) for heading, key in zip(table.headings, table.keys, strict=True))


def _spans(table: Table, column: dict[str, int], options: ReadOptions) -> list[tuple[int, int]]:
    columns = [column["start"], column["end"] if "end" in column else column["duration"]]
    table.learn_decimal_mark([*columns, column.get("confidence", columns[0])])
    units = [split_unit(table.keys[index])[1] for index in columns]
    fallback = units[0] or units[1] or options.time_unit or table.guess_time_unit(columns)
    starts, ends = (table.times(index, unit or fallback) for index, unit in zip(columns, units, strict=True))
    spans = [(start, end if "end" in column else start + end) for start, end in zip(starts, ends, strict=True)]
    for (line, _), span in zip(table.rows, spans, strict=True):
        check_times(*span, table.path, line)
    return spans


def _entry_a_row(table: Table, column: dict[str, int], spans: list[tuple[int, int]]) -> Listing:
    listing = Listing()
    confidences = table.numbers(column["confidence"]) if "confidence" in column else [math.nan] * len(spans)
    for (line, cells), (start, end), confidence in zip(table.rows, spans, confidences, strict=True):
        texts = {role: unguard(cells[index]) for role, index in column.items()}
        tier = texts.get("tier") or table.path.stem
        status = texts.get("status", "").lower() or MANUAL
        if status not in STATUSES:
            cause = tr("“{value}” is not a status: {statuses}", value=status[:40], statuses=", ".join(STATUSES))
            raise file_error(table.path, cause, line)
        listing.participants.setdefault(tier, texts.get("participant", ""))
        known = confidence if math.isfinite(confidence) else None
        listing.entries.append(Entry(tier, start, end, texts.get("value", ""), status, texts.get("kind", ""), known))
    if unread := [heading for heading, key in zip(table.headings, table.keys, strict=True) if key and not _role(key)]:
        listing.notes.append(tr("These columns were not read: {columns}.", columns=", ".join(unread)))
    return listing


def _tier_a_column(table: Table, columns: list[int], spans: list[tuple[int, int]]) -> Listing:
    listing = Listing(participants={table.headings[index]: "" for index in columns})
    for (_, cells), span in zip(table.rows, spans, strict=True):
        listing.entries += [Entry(table.headings[i], *span, unguard(cells[i])) for i in columns if cells[i]]
    return listing
