"""Keeps the digests of documents in the user's cache, so that only what has changed is read again.

Nothing is written in the corpus, which may be shared or read-only, and the cache may be deleted at any time.
"""

import functools
import os
import sqlite3
from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from app.analysis.corpus.digest import Digest, read_digest
from app.analysis.corpus.files import documents_in
from app.analysis.run.progress import Progress
from app.formats.conventions.reading import find_conventions

_SCHEMA = """CREATE TABLE IF NOT EXISTS digests (
    path BLOB PRIMARY KEY, stamp TEXT, small TEXT, rows BLOB, joined_values BLOB, joined_folded BLOB
)"""


def cache_path() -> Path:
    """The number changes with the form of a digest."""
    return user_cache_path("signloom", appauthor=False) / "index-4.sqlite"


def stamp_of(document: Path) -> str:
    """Changes whenever the document or its .signloom does."""
    parts = []
    for suffix in (document.suffix, ".signloom", ".signloom-wal"):
        with suppress(OSError):
            status = document.with_suffix(suffix).stat()
            if status.st_size:
                parts.append(f"{suffix}:{status.st_mtime_ns}:{status.st_size}:{status.st_ctime_ns}")
    return " ".join(parts)


def _conventions_stamp(folder: Path) -> str:
    """They say who is in which video."""
    with suppress(OSError):
        if file := find_conventions(folder):
            return f" conventions:{file.stat().st_mtime_ns}"
    return ""


class Index:
    """The documents of some folders. While nothing changes, `refresh` gives the very same digests."""

    def __init__(self, places: Sequence[Path]) -> None:
        self.places = list(places)
        self._known: dict[Path, tuple[str, Digest]] = {}

    def refresh(self) -> Generator[Progress, None, list[Digest]]:
        paths = documents_in(self.places)
        known, conventions_stamp = {}, functools.cache(_conventions_stamp)
        with closing(_Cache()) as cache:
            for number, path in enumerate(paths):
                stamp = stamp_of(path) + conventions_stamp(path.parent)
                old_stamp, digest = self._known.get(path, (None, None))
                if digest is None or old_stamp != stamp or digest.error:
                    digest = cache.get(path, stamp)
                if digest is None:
                    yield Progress(number / len(paths), path.name)
                    digest = read_digest(path)
                    if not digest.error:  # the cause may pass, as a permission does
                        cache.put(stamp, digest)
                known[path] = self._known[path] = stamp, digest
            cache.forget_deleted(self.places, set(paths))
        self._known = known
        return [digest for _, digest in known.values()]


class _Cache:
    """When the cache cannot be used, everything still works, only more slowly."""

    def __init__(self) -> None:
        self._database = self._open() or self._open(afresh=True)

    @staticmethod
    def _open(afresh: bool = False) -> sqlite3.Connection | None:
        path, database = cache_path(), None
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            if afresh:
                path.unlink(missing_ok=True)
            path.touch(0o600)  # it holds what the corpus says
            database = sqlite3.connect(path, timeout=10, isolation_level=None)
            database.execute("PRAGMA secure_delete = ON")
            database.execute(_SCHEMA)
        except (OSError, sqlite3.Error):
            if database:
                database.close()
            return None
        return database

    def _run(self, statement: str, *parameters: Any) -> list[Any]:
        try:
            return self._database.execute(statement, parameters).fetchall() if self._database else []
        except sqlite3.Error:
            return []

    def get(self, path: Path, stamp: str) -> Digest | None:
        for row in self._run("SELECT * FROM digests WHERE path = ? AND stamp = ?", os.fsencode(path), stamp):
            with suppress(ValueError, TypeError):
                return Digest.unpack(path, *row[2:])
        return None

    def put(self, stamp: str, digest: Digest) -> None:
        self._run("REPLACE INTO digests VALUES (?, ?, ?, ?, ?, ?)", os.fsencode(digest.path), stamp, *digest.pack())

    def forget_deleted(self, places: Sequence[Path], present: set[Path]) -> None:
        prefixes = tuple(os.fsencode(os.path.join(os.path.abspath(place), "")) for place in places)
        names = set(map(os.fsencode, present))
        for (stored,) in self._run("SELECT path FROM digests"):
            if stored.startswith(prefixes) and stored not in names:
                self._run("DELETE FROM digests WHERE path = ?", stored)

    def close(self) -> None:
        if self._database:
            self._database.close()
