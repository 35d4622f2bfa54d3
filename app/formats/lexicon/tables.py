"""Entries from a table, such as Signbank's export or a team's spreadsheet, and to CSV."""

import re
from pathlib import Path
from typing import NamedTuple

from app.document.records import storable
from app.document.vocabulary import composed, fold
from app.formats.exchange.cells.delimited import Row, stray_quote
from app.formats.exchange.cells.files import HEAD_ROWS, read_cells
from app.formats.exchange.table_writing import render_csv, unguard
from app.formats.io.text import AmbiguousInput, file_error, located
from app.formats.lexicon.entries import CVE_ID, DIRECTIONAL, GLOSS, KIND, NOTE, POINTING, TRANSLATION, Entry, tidy
from app.formats.lexicon.lexicon import Lexicon
from resources.messages import UserError, tr

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".xlsx", ".xlsm", ".xls", ".ods")
SEPARATOR = "; "
VIDEO, COUNT = "video", "examples"
_GLOSS_HEADINGS = (  # the likeliest first
    "annotationidgloss",
    "idgloss|idglose|glossid|gloseid",
    "gloss|glosses|glose|gloses|glosa",
    "lemmaidgloss|lemma|lemme",
    "sign|signe|entry|entree|vedette",
)
_HEADINGS = {
    TRANSLATION: "(translations?|traductions?|keywords?|motscles?|senses?|sens|meanings?)(equivalents?)?",
    NOTE: "notes?|comments?|commentaires?|remarks?|remarques?",
    CVE_ID: "cveid|signbankid",
    KIND: "kind",
    VIDEO: "videos?|videofile|fichiervideo",
    COUNT: "examples",
}
_EMPTY = ("", "-")  # Signbank writes a dash for a field that is not set


class ImportedEntries(NamedTuple):
    entries: list[Entry]
    videos: list[tuple[str, Path]]  # by gloss: the files that a column names
    notes: list[str]  # what was guessed or left out


def split_translations(text: str) -> list[str]:
    """At semicolons and bars, or else at commas, but never inside brackets. Signbank's numbers of senses go."""
    marks = r"[;|\n]" if re.search(r"[;|\n]", text) else ","
    parts = re.split(marks + r"(?![^(\[]*[)\]])", text)
    return [each for part in parts if (each := tidy(re.sub(r"^\s*\d+\.\s", "", part))) not in _EMPTY]


def read_entry_table(path: Path, encoding: str | None = None) -> ImportedEntries:
    try:
        cells = read_cells(path, encoding, merit=lambda rows: int(_heading_row(rows) is not None))
    except AmbiguousInput as error:
        raise UserError(
            f"{error.doubt}. " + tr("Save the file as UTF-8, or give lexicon add its --encoding.")
        ) from None
    if (first := _heading_row(cells.rows)) is None:
        raise file_error(path, tr("no column is headed “gloss” or “glose”"))
    line, headings = cells.rows[first][0], [tidy(unguard(each)) for each in cells.rows[first][1]]
    if stray := next((each for each in cells.stray_quotes if each >= line), None):
        raise stray_quote(path, stray)
    roles = [next((role for role, names in _HEADINGS.items() if _is(names, each)), "") for each in headings]
    roles[_gloss_column(headings) or 0] = GLOSS
    table = ImportedEntries([], [], [note if path.name in note else located(path, note) for note in cells.notes])
    for line, row in cells.rows[first + 1 :]:
        if any(cell.strip() for cell in row[len(headings) :]):
            raise file_error(path, tr("this row has more cells than there are headings"), line)
        if list(map(tidy, row)) == headings:
            continue
        entry, videos = _entry(headings, roles, row)
        if entry.gloss:
            table.entries.append(entry)
            table.videos.extend((entry.gloss, path.parent / name.replace("\\", "/")) for name in videos)
        else:
            table.notes.append(located(path, tr("this row has no gloss, and is left out"), line))
    return table


def entries_csv(lexicon: Lexicon) -> bytes:
    names = lexicon.field_names
    rows: list[list[object]] = [[GLOSS, "translations", NOTE, KIND, CVE_ID, COUNT, *names]]
    for entry, count in zip(lexicon.entries, lexicon.counts.tolist(), strict=True):
        fixed = entry.gloss, SEPARATOR.join(entry.translations), entry.note, entry.kind, entry.cve_id, count
        rows.append([*fixed, *(entry.fields.get(name, "") for name in names)])
    return render_csv(rows)


def _is(names: str, heading: str) -> bool:
    """Whatever the case, spaces and accents, and with or without a language: “Keywords (Dutch)”, “gloss_fr”."""
    bare = re.sub(r"\(.*\)|\[.*\]|[ _-](fr|en|nl|de|es|francais|francaise|french|english)$", "", fold(heading))
    return bool(re.fullmatch(names, re.sub("[^a-z0-9]", "", bare)))


def _gloss_column(headings: list[str]) -> int | None:
    return next((place for names in _GLOSS_HEADINGS for place, each in enumerate(headings) if _is(names, each)), None)


def _heading_row(rows: list[Row]) -> int | None:
    """A title above the table may be the word “Glosses” alone, so a row with several cells comes first."""
    found = [place for place, (_, row) in enumerate(rows[:HEAD_ROWS]) if _gloss_column(row) is not None]
    return min(found, key=lambda place: sum(bool(cell.strip()) for cell in rows[place][1]) < 2, default=None)


def _entry(headings: list[str], roles: list[str], row: list[str]) -> tuple[Entry, list[str]]:
    entry, videos = Entry(""), []
    for place, (heading, role, cell) in enumerate(zip(headings, roles, row, strict=False), 1):
        if (text := unguard(composed(storable(cell))).strip()) in _EMPTY or (role == COUNT and text.isdecimal()):
            continue
        if role == GLOSS:
            entry.gloss = tidy(text)
        elif role == TRANSLATION:
            entry.translations = (*entry.translations, *split_translations(text))
        elif role == NOTE:
            entry.note = f"{entry.note}\n{text}".strip()
        elif role == CVE_ID:
            entry.cve_id = tidy(text).removesuffix(".0")  # as a spreadsheet may write a whole number
        elif role == KIND and text.lower() in (POINTING, DIRECTIONAL):
            entry.kind = text.lower()
        elif role == VIDEO and "://" not in text and Path(text).suffix:
            videos.append(text)
        else:
            name = heading if heading and heading not in entry.fields else f"{heading} {place}".strip()
            entry.fields[name] = text
    return entry, videos
