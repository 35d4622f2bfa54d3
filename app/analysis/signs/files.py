"""Sign models as files to share, and proposed signs as CSV."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from app.formats.exchange.table_writing import render_csv
from app.formats.io.atomic import atomic_write
from app.formats.io.text import file_error, read_text
from app.formats.project.keeping import replacing
from resources.messages import UserError, tr
from trackers.events import Event

MODEL_SUFFIX = ".signmodel"
LARGEST_MODEL_BYTES = 50_000_000


def read_model(path: Path) -> dict[str, Any]:
    """A model in its stored form, checked."""
    from trackers.pointing.model import model_in
    from trackers.segmentation.models.files import from_json

    try:
        is_huge = path.is_file() and path.stat().st_size > LARGEST_MODEL_BYTES
        stored: Any = None if is_huge else json.loads(read_text(path))
    except (ValueError, RecursionError):
        raise file_error(path, tr("it is not a Signloom sign model, or it is cut short")) from None
    try:
        from_json(stored)
        model_in(stored)
    except UserError as error:
        raise file_error(path, str(error)) from None
    return dict(stored)


def write_model(stored: dict[str, Any], path: Path) -> list[str]:
    """Returns notes that say where the model that it replaces is kept."""
    with replacing(path, always=True) as notes:
        atomic_write(path, json.dumps(stored, indent=1, ensure_ascii=False) + "\n")
    return notes


def write_signs_csv(signs: Sequence[Event], path: Path) -> None:
    rows: list[list[Any]] = [["start_ms", "end_ms", "confidence", "hand", "cues"]]
    for sign in signs:
        hand = "both" if sign.details["two_handed"] else sign.hand
        rows.append([sign.start_ms, sign.end_ms, sign.confidence, hand, " ".join(sign.details["cues"])])
    atomic_write(path, render_csv(rows))
