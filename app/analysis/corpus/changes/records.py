"""What is needed to undo each change of many documents. It is kept on this machine, away from the corpus."""

import json
import os
import shutil
import time
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import platformdirs

from app.document.document import to_json
from app.document.store import Table, Write
from app.formats.io.atomic import atomic_path, atomic_write, os_cause, write_error
from app.formats.io.lock import Lock
from app.formats.io.text import file_error
from app.formats.project.places import key_of
from app.formats.project.sidecar_values import MALFORMED, decode, encode
from resources import system
from resources.messages import UserError, tr

FORMAT = 1
MOST_KEPT = 30
_HEADING, _UNFINISHED, _LOCK = "change.json", "unfinished", "running"
_EAF, _WRITES = "document.eaf", "writes.json"


class ChangedDocument(NamedTuple):
    """What a change did to one document."""

    writes: list[Write]
    earlier: bytes | None  # the .eaf, unless the document had unsaved edits
    later_digest: str  # of the .eaf that was about to be written


def records_folder() -> Path:
    return platformdirs.user_data_path("signloom", appauthor=False) / "corpus-changes"


@dataclass(frozen=True)
class ChangeRecord:
    """A folder with a zip archive for each document, written before that document is."""

    place: Path
    title: str
    time: float
    planned: tuple[Path, ...]

    @property
    def documents(self) -> list[Path]:
        """Those that were changed, and have not been taken back."""
        return [path for path in self.planned if self._file(path).exists()]

    @property
    def was_interrupted(self) -> bool:
        return (self.place / _UNFINISHED).exists() and not Lock(self.place / _LOCK).is_held_elsewhere()

    @property
    def interruption(self) -> str:
        text = tr("Signloom stopped abruptly during a change of many documents: {title}.", title=self.title)
        return (
            text
            + " "
            + tr("Documents that have it: {count} of {total}.", count=len(self.documents), total=len(self.planned))
        )

    def dismiss_interruption(self) -> None:
        with suppress(OSError):
            (self.place / _UNFINISHED).unlink()

    @contextmanager
    def running(self) -> Iterator[None]:
        """Around the writing of documents. Only a kill leaves the mark behind."""
        if not (lock := Lock(self.place / _LOCK)).acquire():
            raise UserError(tr("Another Signloom is still at work on this change."))
        try:
            atomic_write(self.place / _UNFINISHED, b"")
            yield
        finally:
            self.dismiss_interruption()
            lock.release()

    def keep(self, document: Path, entry: ChangedDocument) -> None:
        writes = [(table, key, encode(table, old), encode(table, new)) for table, key, old, new in entry.writes]
        with (
            atomic_path(self._file(document)) as temporary,
            zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        ):
            archive.writestr(_WRITES, to_json({"writes": writes, "later_digest": entry.later_digest}))
            if entry.earlier is not None:
                archive.writestr(_EAF, entry.earlier)

    def entry(self, document: Path) -> ChangedDocument:
        try:
            with zipfile.ZipFile(self._file(document)) as archive:
                stored = json.loads(archive.read(_WRITES))
                earlier = archive.read(_EAF) if _EAF in archive.namelist() else None
            writes = [
                Write(Table(table), key, decode(Table(table), old), decode(Table(table), new))
                for table, key, old, new in stored["writes"]
            ]
            return ChangedDocument(writes, earlier, stored["later_digest"])
        except (OSError, EOFError, zipfile.BadZipFile, zlib.error, *MALFORMED) as error:
            raise file_error(self._file(document), tr("this earlier version is damaged")) from error

    def forget(self, document: Path) -> None:
        with suppress(OSError):
            system.remove_file(self._file(document))

    def _file(self, document: Path) -> Path:
        return self.place / f"{key_of(document)}.zip"


def begin_record(title: str, documents: list[Path]) -> ChangeRecord:
    for old in _all_records()[MOST_KEPT:]:
        shutil.rmtree(old.place, ignore_errors=True)
    record = ChangeRecord(records_folder() / f"{time.time_ns()}-{os.getpid()}", title, time.time(), tuple(documents))
    try:
        records_folder().mkdir(parents=True, exist_ok=True, mode=0o700)
        record.place.mkdir()
    except OSError as error:
        raise write_error(record.place, os_cause(error)) from error
    heading = {"format": FORMAT, "title": title, "time": record.time, "documents": list(map(str, documents))}
    atomic_write(record.place / _HEADING, json.dumps(heading))
    return record


def recorded_changes(place: Path | None = None) -> list[ChangeRecord]:
    """Those that can still be undone, latest first: all of them, or those that touched a folder or a document."""
    wanted = place and Path(system.path_key(place))
    return [
        record
        for record in _all_records()
        if any(not wanted or Path(system.path_key(path)).is_relative_to(wanted) for path in record.documents)
    ]


def interrupted_changes() -> list[ChangeRecord]:
    return [record for record in _all_records() if record.was_interrupted and record.documents]


def _all_records() -> list[ChangeRecord]:
    records = []
    for file in records_folder().glob(f"*/{_HEADING}"):
        with suppress(OSError, *MALFORMED):
            heading = json.loads(file.read_bytes())
            if heading["format"] == FORMAT:
                documents = tuple(map(Path, heading["documents"]))
                records.append(ChangeRecord(file.parent, str(heading["title"]), float(heading["time"]), documents))
    return sorted(records, key=lambda record: -record.time)
