"""The sign model that a corpus's conventions name, for documents that have none of their own."""

from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any


def corpus_model(path: Path | None) -> dict[str, Any] | None:
    """In its stored form, read again only when the file has changed. Raises UserError."""
    return _read(path, model_stamp(path)) if path else None


def model_stamp(path: Path | None) -> tuple[int, int] | None:
    with suppress(OSError):  # reading it will say what is wrong
        return (path.stat().st_size, int(path.stat().st_mtime)) if path else None
    return None


@lru_cache(maxsize=2)
def _read(path: Path, _stamp: object) -> dict[str, Any]:
    from app.analysis.signs.files import read_model

    return read_model(path)
