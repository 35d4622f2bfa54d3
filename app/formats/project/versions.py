"""Earlier versions of a document, kept on this machine, away from the corpus, and thinned as they age."""

import json
import time
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import platformdirs

from app.document import Document
from app.formats.eaf.reader import parse_eaf
from app.formats.io.atomic import atomic_path, os_cause, write_error
from app.formats.io.text import file_error
from app.formats.project.journal import SavedState, digest
from app.formats.project.places import DAY, key_of
from app.formats.project.sidecar_state import restore_state
from app.formats.project.sidecar_values import MALFORMED
from resources import system
from resources.messages import tr

HOUR = 3600
LATEST_KEPT = 10
SPACINGS = ((HOUR, 300), (DAY, HOUR), (28 * DAY, DAY), (364 * DAY, 7 * DAY), (float("inf"), 28 * DAY))
"""Up to each age, one version is kept in each span of so many seconds. A span holds whole spans of the row before."""
_EAF, _REVIEW = "document.eaf", "review.json"


class Version(NamedTuple):
    time: float
    file: Path  # a zip archive, so that its .eaf can be had without Signloom


def versions_folder() -> Path:
    return platformdirs.user_data_path("signloom", appauthor=False) / "versions"


def versions_of(document: Path) -> list[Version]:
    """Latest first."""
    return _versions_in(versions_folder() / key_of(document))


def _versions_in(folder: Path) -> list[Version]:
    named = ((file.stem.partition("-")[0], file) for file in folder.glob("*-*.zip"))
    return sorted((Version(int(ms) / 1000, file) for ms, file in named if ms.isdecimal()), reverse=True)


def keep(document: Path, eaf: bytes, state: SavedState | None, saved_at: float | None = None) -> None:
    """Keep an .eaf with its review, as of now. With `saved_at` it is an old one, which may be there already."""
    folder, now = versions_folder() / key_of(document), time.time()
    known = _versions_in(folder)
    mark = digest(eaf + (state.digest if state else "").encode())[:16]
    if any(version.file.stem.endswith(mark) for version in (known[:1] if saved_at is None else known)):
        return
    # A server's clock may be ahead of this one.
    time_ms = int(1000 * now) if saved_at is None else min(int(1000 * saved_at), int(1000 * now) - 1)
    try:
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    except OSError as error:
        raise write_error(folder, os_cause(error)) from error
    with (
        atomic_path(folder / f"{time_ms}-{mark}.zip") as temporary,
        zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(_EAF, eaf)
        if state:
            archive.writestr(_REVIEW, json.dumps({"eaf_digest": state.eaf_digest, "state": state.content}))
    _thin(folder, now)


def read(version: Version, document: Path, current_state: str | None = None) -> tuple[bytes, Document]:
    """The .eaf, and the document with the review that it had. One that had none is given `current_state`."""
    try:
        with zipfile.ZipFile(version.file) as archive:
            eaf = archive.read(_EAF)
            review = json.loads(archive.read(_REVIEW)) if _REVIEW in archive.namelist() else None
        earlier = parse_eaf(eaf, document)
        if review:
            restore_state(earlier, review["state"], eaf_changed=review["eaf_digest"] != digest(eaf))
        elif current_state:
            restore_state(earlier, current_state, eaf_changed=True)
    except (OSError, EOFError, zipfile.BadZipFile, zlib.error, *MALFORMED) as error:
        raise file_error(version.file, tr("this earlier version is damaged")) from error
    return eaf, earlier


def thin_all() -> None:
    """For the documents that are no longer worked on."""
    for folder in versions_folder().glob("*"):
        _thin(folder, time.time())


def _thin(folder: Path, now: float) -> None:
    """The last version of each span stays, with the latest few and the very first."""
    known, spans = _versions_in(folder), set()
    for number, version in enumerate(known[:-1]):
        spacing = next(spacing for age, spacing in SPACINGS if now - version.time < age)
        span = spacing, version.time // spacing
        if span in spans and number >= LATEST_KEPT:
            with suppress(OSError):
                system.remove_file(version.file)
        spans.add(span)
