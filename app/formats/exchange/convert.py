"""The exchange formats by extension, and conversion from any to any."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from pathlib import Path

from app.document import Document, EditRefused
from app.formats.eaf.files import read_eaf, write_eaf
from app.formats.exchange.annotation_tables import (
    TableReading,
    examine_table,
    read_table_annotations,
    render_csv_annotations,
    render_tab_delimited,
)
from app.formats.exchange.cells.files import Cells
from app.formats.exchange.cells.workbooks import WORKBOOK_SUFFIXES
from app.formats.exchange.listing import PROPOSED, REJECTED, Listing, ReadOptions
from app.formats.exchange.listing_documents import add_listing, listing_of, proposals_apart
from app.formats.exchange.subtitles import read_srt, read_webvtt, render_srt, render_webvtt
from app.formats.exchange.textgrid import read_textgrid, render_textgrid
from app.formats.io.atomic import atomic_write
from app.formats.io.text import file_error
from app.formats.project.project import Project
from resources import system
from resources.messages import UserError, language, tr, tr_count, tr_later

EAF = ".eaf"


@dataclass(frozen=True)
class WriteOptions:
    include: Collection[str] = ()  # "proposed", "rejected"
    tiers: Collection[str] | None = None
    short: bool = False  # TextGrid
    utf16: bool = False  # TextGrid
    spreadsheet: bool = False  # CSV and tab-delimited text


@dataclass(frozen=True)
class Format:
    label: str
    suffixes: tuple[str, ...]
    read: Callable[[Path, ReadOptions], Listing] = field(repr=False)
    render: Callable[[Listing, WriteOptions], bytes] = field(repr=False)
    has_status: bool = False


FORMATS = {
    "csv": Format(
        tr_later("CSV table"),
        (".csv",),
        read_table_annotations,
        lambda listing, options: render_csv_annotations(listing, language() if options.spreadsheet else None),
        has_status=True,
    ),
    "tab": Format(
        tr_later("ELAN tab-delimited text"),
        (".txt", ".tsv", ".tab"),
        read_table_annotations,
        lambda listing, options: render_tab_delimited(listing, options.spreadsheet),
    ),
    "textgrid": Format(
        tr_later("Praat TextGrid"),
        (".TextGrid",),
        read_textgrid,
        lambda listing, options: render_textgrid(listing, options.short, "utf-16" if options.utf16 else "utf-8"),
    ),
    "srt": Format(tr_later("SRT subtitles"), (".srt",), read_srt, lambda listing, _: render_srt(listing)),
    "vtt": Format(tr_later("WebVTT subtitles"), (".vtt",), read_webvtt, lambda listing, _: render_webvtt(listing)),
}
IMPORT_SUFFIXES = (*(suffix for known in FORMATS.values() for suffix in known.suffixes), *WORKBOOK_SUFFIXES)


def format_of(path: Path, to_read: bool = False) -> Format:
    suffix = path.suffix.lower()
    for candidate in FORMATS.values():
        if suffix in map(str.lower, candidate.suffixes):
            return candidate
    if suffix in WORKBOOK_SUFFIXES:
        if to_read:
            return FORMATS["csv"]
        raise file_error(path, tr("workbooks are only read; a .csv written with --spreadsheet opens in Excel"))
    known = ", ".join([EAF, *(suffix for suffix in IMPORT_SUFFIXES if to_read or suffix not in WORKBOOK_SUFFIXES)])
    raise file_error(path, tr("the extension is not one of {suffixes}", suffixes=known))


def is_eaf(path: Path) -> bool:
    return path.suffix.lower() == EAF


def read_listing(path: Path, options: ReadOptions | None = None) -> Listing:
    """The annotations of a file in any format."""
    if is_eaf(path):
        return listing_of(read_eaf(path))
    return format_of(path, to_read=True).read(path, options or ReadOptions())


def examine(path: Path, options: ReadOptions, cells: Cells | None = None) -> TableReading:
    """As `read_listing`, for a preview: a table also gives its cells and its layout, even with a problem."""
    try:
        if is_eaf(path):
            return TableReading(listing=_imported_from(read_eaf(path)))
        if format_of(path, to_read=True).read is read_table_annotations:
            return examine_table(path, options, cells)
        return TableReading(listing=read_listing(path, options))
    except UserError as problem:
        return TableReading(problem=problem)


def _imported_from(document: Document) -> Listing:
    listing = listing_of(document)
    listing.notes += document.warnings
    if document.store.vocabularies or any(tier.parent for tier in document.tiers):
        listing.notes.append(tr("The annotations are imported without the file’s hierarchy and vocabularies."))
    return listing


def write_listing(listing: Listing, path: Path, options: WriteOptions) -> list[str]:
    """Returns notes on what the format could not hold."""
    chosen = format_of(path)
    written = replace(listing if chosen.has_status else proposals_apart(listing), notes=[])
    atomic_write(path, chosen.render(written, options))
    return written.notes


def convert(source: Path, target: Path, reading: ReadOptions, writing: WriteOptions) -> list[str]:
    """Convert by extension. Returns notes for the user."""
    if not is_eaf(target):
        format_of(target)
    if source.exists() and system.same_file(source, target):
        raise file_error(target, tr("the output would replace its own source"))
    if is_eaf(source):
        with Project.open(source, read_only=True) as project:
            return [*project.warnings, *_export_document(project.document, source, target, writing)]
    listing = _selected(read_listing(source, reading), source, writing)
    if listing.remedies:
        options = ", ".join("--" + name.replace("_", "-") for name in dict.fromkeys(listing.remedies))
        listing.notes.append(tr("To read the file otherwise, see {options}.", options=options))
    if not is_eaf(target):
        return listing.notes + write_listing(listing, target, writing)
    document = Document()
    try:
        notes = add_listing(document, proposals_apart(listing), "")
    except EditRefused as refusal:
        raise file_error(source, str(refusal)) from None
    write_eaf(document, target)
    return notes[1:]


def _export_document(document: Document, source: Path, target: Path, options: WriteOptions) -> list[str]:
    check_tiers(options.tiers, [tier.name for tier in document.tiers], source)
    if not is_eaf(target):
        return write_listing(listing_of(document, options.include, options.tiers), target, options)
    if options.tiers is not None:
        raise file_error(target, tr("an .eaf is exported with all its tiers; leave out --tier"))
    if options.include:
        listing = listing_of(document, options.include)
        listing.entries = [entry for entry in listing.entries if entry.status in options.include]
        add_listing(document, proposals_apart(listing), "")
    write_eaf(document, target)
    return []


def _selected(listing: Listing, source: Path, options: WriteOptions) -> Listing:
    names = list(listing.by_tier())
    check_tiers(options.tiers, names, source)
    kept = {name: listing.participants.get(name, "") for name in names if name in (options.tiers or names)}
    on_tiers = [entry for entry in listing.entries if entry.tier in kept]
    left_out = {PROPOSED, REJECTED} - set(options.include)
    selected = replace(listing, participants=kept, entries=[e for e in on_tiers if e.status not in left_out])
    if missing := len(on_tiers) - len(selected.entries):
        selected.notes.append(
            tr_count(
                "{count} proposal was left out; see --include.",
                "{count} proposals were left out; see --include.",
                missing,
            )
        )
    return selected


def check_tiers(wanted: Collection[str] | None, names: Collection[str], path: Path) -> None:
    for name in wanted or ():
        if name not in names:
            raise file_error(
                path, tr("it has no tier “{tier}”, only {tiers}", tier=name, tiers=", ".join(names) or "–")
            )
