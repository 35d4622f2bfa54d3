"""Writes a document's signing space as JSON or CSV."""

import json
from pathlib import Path

from app.analysis.space.store import transcription_of
from app.document import Document
from app.formats.exchange.table_writing import render_csv
from app.formats.io.atomic import atomic_write
from resources.messages import UserError, tr
from signing_space.export import CSV_COLUMNS, transcription_json, transcription_rows


def export_space(document: Document, path: Path) -> None:
    """The extension chooses the format."""
    transcription = transcription_of(document)
    if path.suffix.lower() == ".json":
        atomic_write(path, json.dumps(transcription_json(transcription), ensure_ascii=False, indent=1) + "\n")
    elif path.suffix.lower() == ".csv":
        atomic_write(path, render_csv([CSV_COLUMNS, *transcription_rows(transcription)]))
    else:
        raise UserError(tr("{file}: a transcription of the space is a .json or a .csv file.", file=path.name))
