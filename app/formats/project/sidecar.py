"""The .signloom file: one SQLite database, made at the first write and shared by all threads."""

import os
import sqlite3
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from app.formats.io.atomic import os_cause, write_error
from resources.messages import UserError, tr

APPLICATION_ID = 0x53474C4D  # "SGLM"

MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        "CREATE TABLE states (id INTEGER PRIMARY KEY AUTOINCREMENT, eaf_digest TEXT NOT NULL,"
        " journal_position INTEGER NOT NULL, confirmed INTEGER NOT NULL, content TEXT NOT NULL)",
        "CREATE TABLE journal (position INTEGER PRIMARY KEY AUTOINCREMENT, time REAL NOT NULL, label TEXT NOT NULL,"
        " writes TEXT, base BLOB)",
        "CREATE TABLE chunks (key TEXT NOT NULL, first_frame INTEGER NOT NULL, arrays BLOB NOT NULL,"
        " PRIMARY KEY (key, first_frame))",
        "CREATE TABLE signatures (key TEXT PRIMARY KEY, content TEXT NOT NULL)",
    ),
)
"""Entry N takes a file from version N to N + 1. Add to the end; never change an entry."""

_TABLES = ("states", "journal", "chunks", "signatures")
_MAX_CHECKED_BYTES = 64_000_000  # a larger file would be slow to open; its chunks have checksums of their own


class SidecarDamaged(UserError):
    def __init__(self, path: Path | None) -> None:
        super().__init__(
            tr("{file} is damaged. It is kept, and the document opens without its proposals and tracks.", file=path)
        )


class SidecarTooNew(UserError):
    def __init__(self, path: Path) -> None:
        super().__init__(
            tr(
                "{file} comes from a newer Signloom. It is left as it is, and the document opens without its "
                "proposals and tracks.",
                file=path,
            )
        )


class SidecarUnavailable(UserError):
    """The file may be sound, but cannot be opened now."""


def remove_database(path: Path, suffixes: Sequence[str] = ("-wal", "-shm", "-journal", "")) -> None:
    for suffix in suffixes:
        with suppress(OSError):
            os.unlink(f"{path}{suffix}")


def database_cause(error: Exception) -> str:
    if isinstance(error, OSError):
        return os_cause(error)
    name = getattr(error, "sqlite_errorname", "")
    if name.startswith(("SQLITE_FULL", "SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE")):
        return tr("the disk is full")
    if name.startswith(("SQLITE_READONLY", "SQLITE_CANTOPEN", "SQLITE_PERM")):
        return tr("the file or its folder is protected")
    return str(error)


def _connect(path: Path | None, mode: str = "rwc") -> sqlite3.Connection:
    """Without a path, a private database that SQLite deletes when it is closed."""
    address = f"{path.absolute().as_uri()}?mode={mode}" if path else ""
    connection = sqlite3.connect(address, uri=True, isolation_level=None, check_same_thread=False)
    connection.execute("PRAGMA trusted_schema = OFF")
    return connection


def _identity(path: Path | None) -> tuple[int, int] | None:
    try:
        return (path.stat().st_dev, path.stat().st_ino) if path else None
    except OSError:
        return None


def _version(connection: sqlite3.Connection) -> int:
    return connection.execute("PRAGMA user_version").fetchone()[0]


def _migrate(connection: sqlite3.Connection) -> None:
    if _version(connection) == 0:
        connection.execute("PRAGMA auto_vacuum = INCREMENTAL")
    for version in range(_version(connection), len(MIGRATIONS)):
        with connection:
            connection.execute("BEGIN IMMEDIATE")
            for statement in MIGRATIONS[version]:
                connection.execute(statement)
            connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            connection.execute(f"PRAGMA user_version = {version + 1}")


class Sidecar:
    def __init__(self, choose_place: Callable[[], Path | None] = lambda: None) -> None:
        self.path: Path | None = None
        self.lock = threading.RLock()
        self._choose_place = choose_place  # asked before the first write; None keeps the data private
        self._connection: sqlite3.Connection | None = None
        self.is_writing = False
        self.is_corrupt = False  # found out by a write
        self._identity: tuple[int, int] | None = None
        self._is_closed = False

    def open(self, path: Path, *, writable: bool) -> None:
        """Read from an existing file, which nothing changes until the first write."""
        connection = None
        try:
            connection = _connect(path, "rw" if writable else "ro")
            try:
                version = _version(connection)
            except sqlite3.OperationalError:  # left in write-ahead mode in a folder that is now read-only
                connection.close()
                connection = _connect(path, "ro&immutable=1")
                version = _version(connection)
            is_ours = connection.execute("PRAGMA application_id").fetchone()[0] == APPLICATION_ID
            if version > len(MIGRATIONS):
                raise SidecarTooNew(path)
            if version == 0 and not connection.execute("SELECT 1 FROM sqlite_master").fetchall():
                return  # a kill came between making the file and filling it
            is_small = path.stat().st_size < _MAX_CHECKED_BYTES
            if (
                not is_ours
                or version < 1
                or (is_small and connection.execute("PRAGMA quick_check").fetchone() != ("ok",))
            ):
                raise SidecarDamaged(path)
            self._connection, self.path, self._identity, connection = connection, path, _identity(path), None
            if version < len(MIGRATIONS):
                self.go_private()  # upgraded in private, so that only looking leaves it to the older release
            for table in _TABLES:
                self.query(f"SELECT 1 FROM {table} LIMIT 1")
        except (sqlite3.Error, OSError, UnicodeError) as error:
            name = getattr(error, "sqlite_errorname", "")
            if isinstance(error, OSError) or name.startswith(("SQLITE_CANTOPEN", "SQLITE_BUSY", "SQLITE_IOERR")):
                message = tr("{file} cannot be read: {cause}.", file=path, cause=database_cause(error))
                raise SidecarUnavailable(message) from error
            raise SidecarDamaged(path) from error
        finally:
            if connection:
                connection.close()

    def query(self, statement: str, *parameters: object) -> list[Any]:
        with self.lock:
            try:
                return self._connection.execute(statement, parameters).fetchall() if self._connection else []
            except (sqlite3.Error, UnicodeError) as error:
                raise SidecarDamaged(self.path) from error

    @contextmanager
    def writing(self, *, flush: bool = False) -> Iterator[sqlite3.Connection]:
        """One transaction, safe from a kill once it ends and, with `flush`, from a power cut too."""
        with self.lock:
            if self._is_closed:
                raise UserError(tr("The document has been closed."))
            place = self.path if self.is_writing else self._choose_place()
            try:
                if not self.is_writing:
                    self._start_writing(place)
                assert self._connection
                self._connection.execute(f"PRAGMA synchronous = {'FULL' if flush else 'NORMAL'}")
                with self._connection:
                    self._connection.execute("BEGIN IMMEDIATE")
                    yield self._connection
            except (sqlite3.Error, OSError) as error:
                self.is_corrupt |= getattr(error, "sqlite_errorname", "").startswith(
                    ("SQLITE_CORRUPT", "SQLITE_NOTADB")
                )
                raise write_error(place or Path(".signloom"), database_cause(error)) from error

    def copy(self, path: Path) -> "Sidecar":
        """A copy in a new file, open for writing."""
        twin = Sidecar(lambda: path)
        try:
            with self.lock, closing(_connect(path)) as target:
                if self._connection:
                    self._connection.backup(target)
            twin._connection, twin.path = _connect(path), path
            _migrate(twin._connection)
        except sqlite3.Error as error:
            twin.detach()
            raise OSError(database_cause(error)) from error
        return twin

    def go_private(self) -> None:
        """Let go of the file and carry on in a private copy, until the next write chooses a place."""
        with self.lock:
            try:
                self._move(None)
            except sqlite3.Error as error:
                raise write_error(self.path or Path(".signloom"), database_cause(error)) from error

    @property
    def was_replaced(self) -> bool:
        """Whether the file was deleted or swapped for another since it was opened, so that writes reach nobody."""
        return self.path is not None and _identity(self.path) != self._identity

    def tidy(self) -> None:
        """Bring the file itself up to date, for whoever copies it while it is open, and give back free pages."""
        with self.lock, suppress(sqlite3.Error):
            if self._connection:
                self._connection.executescript("PRAGMA incremental_vacuum; PRAGMA wal_checkpoint(TRUNCATE)")

    @property
    def is_empty(self) -> bool:
        return not any(self.query(f"SELECT 1 FROM {table} LIMIT 1") for table in _TABLES)

    def detach(self) -> None:
        """Let go of the file, leaving it whole in itself and readable from a read-only folder."""
        with self.lock:
            if self._connection:
                with suppress(sqlite3.Error):  # refused to a reader, and while somebody else has it open
                    self._connection.execute("PRAGMA busy_timeout = 50")
                    self._connection.execute("PRAGMA journal_mode = DELETE")
                self._connection.close()
            self._connection, self.path, self.is_writing, self.is_corrupt = None, None, False, False

    def close(self) -> None:
        with self.lock:
            self.detach()
            self._is_closed = True

    def _start_writing(self, place: Path | None) -> None:
        if self._connection is None or place != self.path:
            self._move(place)
        assert self._connection
        if place:
            # An append to the write-ahead log costs microseconds, which lets every edit be journalled as it is made.
            self._connection.execute("PRAGMA journal_mode = WAL")
        self.is_writing = True

    def _move(self, place: Path | None) -> None:
        is_new = place is not None and not place.exists()
        target = _connect(place)
        try:
            if self._connection:
                self._connection.backup(target)
            _migrate(target)
        except sqlite3.Error:
            target.close()
            if place and is_new:
                remove_database(place)
            raise
        self.detach()
        self._connection, self.path, self._identity = target, place, _identity(place)
