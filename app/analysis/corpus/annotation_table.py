"""One table of all the annotations of many documents, for a spreadsheet or for R."""

import codecs
from collections.abc import Collection, Generator, Mapping, Sequence
from pathlib import Path

from app.analysis.corpus.digest import owners_of
from app.analysis.corpus.files import short_name
from app.document import Annotation, Document
from app.formats.exchange.listing_documents import listing_of
from app.formats.exchange.table_writing import render_csv
from app.formats.io.atomic import atomic_path
from app.formats.project.project import Project
from resources.messages import UserError, tr_count
from trackers.progress import Progress

HEADER = (
    *("tier", "start_ms", "end_ms", "value", "status", "kind", "confidence", "duration_ms"),
    *("participant", "annotator", "file", "id", "parent_tier", "parent_id", "parent_value"),
)
Rows = list[Sequence[object]]


def annotation_rows(document: Document, name: str, include: Collection[str] = ()) -> Rows:
    """Tier by tier. `include` is that of `listing_of`."""
    rows: Rows = []
    owners = owners_of(document)
    annotations = {tier.name: iter(tier.annotations) for tier in document.tiers}  # the listing has them first
    for entry in listing_of(document, include).entries:
        tier = document.tier(entry.tier) if document.has_tier(entry.tier) else None
        own: Annotation | None = next(annotations[entry.tier], None) if tier else None
        parent = document.store.annotations.get(own.parent or "") if own else None
        confidence = None if entry.confidence is None else round(entry.confidence, 3)
        rows.append(
            (
                *(entry.tier, entry.start, entry.end, entry.value, entry.status, entry.kind, confidence),
                *(entry.end - entry.start, owners.get(entry.tier), tier and tier.annotator, name, own and own.id),
                *((parent.tier, parent.id, parent.value) if parent else (None,) * 3),
            )
        )
    return rows


def write_annotation_table(
    paths: Sequence[Path],
    folder: Path | None,
    target: Path,
    include: Collection[str] = (),
    spreadsheet_language: str | None = None,
    known: Mapping[Path, Rows] | None = None,
) -> Generator[Progress, None, tuple[int, list[str]]]:
    """Returns the number of rows, and why some documents are not in it. `known` stands in for those being edited."""
    count, problems = 0, []
    with atomic_path(target) as temporary, temporary.open("wb") as file:
        file.write(render_csv([HEADER], spreadsheet_language))
        for number, path in enumerate(paths):
            yield Progress(number / len(paths))
            try:
                rows = known[path] if known and path in known else _read_rows(path, short_name(path, folder), include)
            except UserError as error:
                problems.append(str(error))
                continue
            file.write(render_csv(rows, spreadsheet_language).removeprefix(codecs.BOM_UTF8))
            count += len(rows)
    return count, problems


def exported(count: int, target: Path) -> str:
    return tr_count(
        "{count} annotation exported to {file}.", "{count} annotations exported to {file}.", count, file=target
    )


def _read_rows(path: Path, name: str, include: Collection[str]) -> Rows:
    with Project.open(path, read_only=True) as project:
        return annotation_rows(project.document, name, include)
