"""Brings a .signloom to this machine as plain bytes, so that SQLite never opens one on a share or a synced drive."""

import os
import shutil
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from pathlib import Path
from typing import NamedTuple

from app.formats.project.places import remove_database, scratch_file
from app.formats.project.sidecar import Sidecar, SidecarUnavailable, connect
from resources import system

BLOCK_BYTES = 1 << 20
_WRITE_VERSION_BYTE, _WRITE_AHEAD = 18, b"\x02"  # in SQLite's header


class Fingerprint(NamedTuple):
    """Tells a file from its successors without file ids, which shares do not keep."""

    size: int
    modified_ns: int
    checksum: int

    def matches(self, path: Path) -> bool:
        """A sync client may change the time alone, so a different one only means that the content is read."""
        try:
            status = path.stat()
            if status.st_size != self.size:
                return False
            return status.st_mtime_ns == self.modified_ns or copy_file(path, None).checksum == self.checksum
        except OSError:
            return False


def copy_file(source: Path, target: Path | None) -> Fingerprint:
    """Returns that of the source. Without a target it is only read."""
    checksum = 0
    with system.with_retries(lambda: source.open("rb")) as file, target.open("wb") if target else nullcontext() as copy:
        status = os.fstat(file.fileno())
        while block := file.read(BLOCK_BYTES):
            checksum = zlib.crc32(block, checksum)
            if copy:
                copy.write(block)
    return Fingerprint(status.st_size, status.st_mtime_ns, checksum)


@contextmanager
def scratch() -> Iterator[Path]:
    path = scratch_file()
    try:
        yield path
    finally:
        remove_database(path)


def fetch(source: Path, eaf_digest: str | None = None) -> tuple[Path, Fingerprint]:
    """A scratch copy, for the caller to remove, with what a log beside the source rightly adds."""
    copy = None
    try:
        copy = scratch_file()
        fingerprint = copy_file(source, copy)
        if _has_log(source, copy):
            _apply_log_if_ahead(Path(f"{source}-wal"), copy, eaf_digest)
    except OSError as error:
        if copy:
            remove_database(copy)
        raise SidecarUnavailable(source, error) from error
    return copy, fingerprint


@contextmanager
def looking_at(source: Path) -> Iterator[Sidecar]:
    copy, sidecar = fetch(source)[0], Sidecar(source)
    try:
        sidecar.open(copy)
        yield sidecar
    finally:
        sidecar.close()
        remove_database(copy)


# The first release worked in the file beside the document, and a crash left its latest edits in SQLite's log there.
# SQLite applies any log that it finds, even one that a sync client brought from another time or another computer.


class _SidecarContents(NamedTuple):
    saves: int  # ever made
    edits: int  # ever journalled
    chunks: set[tuple[str, int]]
    eaf_digests: set[str]


def _has_log(source: Path, copy: Path) -> bool:
    """A file that was closed, or written whole, says in its header that it has none."""
    with copy.open("rb") as file:
        file.seek(_WRITE_VERSION_BYTE)
        return file.read(1) == _WRITE_AHEAD and os.path.isfile(f"{source}-wal")


def _apply_log_if_ahead(log: Path, copy: Path, eaf_digest: str | None) -> None:
    with scratch() as trial:
        shutil.copyfile(copy, trial)
        copy_file(log, Path(f"{trial}-wal"))
        logged = _contents(trial)  # closing it merges the log
        if logged and _is_ahead(logged, _contents(copy), eaf_digest):
            system.replace_file(trial, copy)


def _is_ahead(logged: _SidecarContents, alone: _SidecarContents | None, eaf_digest: str | None) -> bool:
    if alone is None:
        return True
    is_same_document = not alone.eaf_digests or bool(logged.eaf_digests & {eaf_digest, *alone.eaf_digests})
    if (logged.saves, logged.edits) == (alone.saves, alone.edits):
        return is_same_document and logged.chunks > alone.chunks
    return is_same_document and logged.saves >= alone.saves and logged.edits >= alone.edits


def _contents(path: Path) -> _SidecarContents | None:
    """None unless the database is sound."""
    try:
        with closing(connect(path)) as database:
            if database.execute("PRAGMA integrity_check").fetchall() != [("ok",)]:
                return None
            counts = dict(database.execute("SELECT name, seq FROM sqlite_sequence"))
            chunks = set(database.execute("SELECT key, first_frame FROM chunks"))
            digests = {text for (text,) in database.execute("SELECT eaf_digest FROM states")}
            return _SidecarContents(counts.get("states", 0), counts.get("journal", 0), chunks, digests)
    except (sqlite3.Error, UnicodeError):
        return None
