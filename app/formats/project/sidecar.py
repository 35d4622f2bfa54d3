"""The database of a .signloom, always in a file on this machine: made at the first write, shared by all threads."""

import json
import sqlite3
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from app.formats.io.atomic import is_writable, os_cause, write_error
from app.formats.project.places import remove_database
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
_LOCAL_TABLE = "CREATE TABLE IF NOT EXISTS local (key TEXT PRIMARY KEY, value)"  # never in a shared copy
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


class SidecarEmpty(UserError):
    def __init__(self, path: Path) -> None:
        text = tr(
            "{file} is empty, so the document opens without proposals or tracks. Its copying may not have finished.",
            file=path,
        )
        super().__init__(text)


class SidecarUnavailable(UserError):
    """The file may be sound, but cannot be read now."""

    def __init__(self, path: Path, error: Exception) -> None:
        super().__init__(tr("{file} cannot be read: {cause}.", file=path, cause=database_cause(error)))


def database_cause(error: Exception) -> str:
    if isinstance(error, OSError):
        return os_cause(error)
    name = getattr(error, "sqlite_errorname", "")
    if name.startswith(("SQLITE_FULL", "SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE")):
        return tr("the disk is full")
    if name.startswith(("SQLITE_READONLY", "SQLITE_CANTOPEN", "SQLITE_PERM")):
        return tr("the file or its folder is protected")
    return str(error)


def connect(path: Path | None) -> sqlite3.Connection:
    """Without a path, a private database that SQLite deletes when it is closed."""
    connection = sqlite3.connect(path or "", isolation_level=None, check_same_thread=False)
    try:
        # As sole user, SQLite needs no shared memory for its log, which a home folder on a server may lack.
        connection.execute("PRAGMA locking_mode = EXCLUSIVE")
        connection.execute("PRAGMA trusted_schema = OFF")
        connection.execute("PRAGMA synchronous = OFF")
    except sqlite3.Error:
        connection.close()
        raise
    return connection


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
    def __init__(self, shown: Path, place: Path | None = None) -> None:
        self.shown = shown  # the file that the user knows, for messages
        self.place = place  # where the first write makes the database; None keeps it private
        self.path: Path | None = None
        self.lock = threading.RLock()
        self.on_first_write: Callable[[], None] = lambda: None
        self.is_corrupt = False  # found out by a write or a copy
        self._connection: sqlite3.Connection | None = None
        self._is_writing = False
        self._is_closed = False

    @property
    def is_open(self) -> bool:
        return self._connection is not None

    def open(self, path: Path) -> None:
        """Take an existing file on this machine, checked and upgraded."""
        self.detach()
        try:
            self._connection = connection = connect(path)
            version = _version(connection)
            if version > len(MIGRATIONS):
                raise SidecarTooNew(self.shown)
            if version == 0 and not connection.execute("SELECT 1 FROM sqlite_master").fetchall():
                raise SidecarEmpty(self.shown)
            is_ours = connection.execute("PRAGMA application_id").fetchone()[0] == APPLICATION_ID
            is_small = path.stat().st_size < _MAX_CHECKED_BYTES
            if not is_ours or version < 1 or (is_small and self.query("PRAGMA quick_check") != [("ok",)]):
                raise SidecarDamaged(self.shown)
            for table in _TABLES:
                self.query(f"SELECT 1 FROM {table} LIMIT 1")
            _migrate(connection)
            connection.execute(_LOCAL_TABLE)
            self.path = path
        except (sqlite3.Error, OSError, UnicodeError) as error:
            passing = ("SQLITE_CANTOPEN", "SQLITE_BUSY", "SQLITE_IOERR", "SQLITE_FULL")
            if isinstance(error, OSError) or getattr(error, "sqlite_errorname", "").startswith(passing):
                raise SidecarUnavailable(self.shown, error) from error
            raise SidecarDamaged(self.shown) from error
        finally:
            if self.path is None:
                self.detach()

    def query(self, statement: str, *parameters: object) -> list[Any]:
        with self.lock:
            try:
                return self._connection.execute(statement, parameters).fetchall() if self._connection else []
            except (sqlite3.Error, UnicodeError) as error:
                raise SidecarDamaged(self.shown) from error

    @contextmanager
    def writing(self, *, flush: bool = False, shared: bool = False) -> Iterator[sqlite3.Connection]:
        """One transaction, safe from a kill once it ends and, with `flush`, from a power cut too.

        `shared` says that it changes what the copy beside the document should hold, and raises `revision`.
        """
        with self.lock:
            if self._is_closed:
                raise UserError(tr("The document has been closed."))
            with self._explaining(self.path or self.place or self.shown):
                connection = self._ready_to_write()
                connection.execute(f"PRAGMA synchronous = {'FULL' if flush else 'NORMAL'}")
                with connection:
                    connection.execute("BEGIN IMMEDIATE")
                    yield connection
                    if shared:
                        self._put_note("revision", self.revision + 1)

    @property
    def revision(self) -> int:
        return self.note("revision", 0)

    def note(self, key: str, default: Any) -> Any:
        """A JSON value that concerns this machine alone."""
        rows = self.query("SELECT value FROM local WHERE key = ?", key)
        return json.loads(rows[0][0]) if rows else default

    def set_note(self, key: str, value: Any) -> None:
        with self.lock, self._explaining(self.path or self.shown):
            self._put_note(key, value)

    @contextmanager
    def copying_to(self, path: Path) -> Iterator[sqlite3.Connection]:
        """Fill an empty file with a copy that needs no log and has no journal. The block may change it further."""
        with self._explaining(path):
            with self.lock, closing(connect(path)) as copy:
                copy.execute("PRAGMA journal_mode = OFF")
                if self._connection:
                    self._connection.backup(copy)
            with closing(connect(path)) as copy:
                copy.execute("PRAGMA journal_mode = DELETE")
                _migrate(copy)
                copy.executescript("DELETE FROM journal; DROP TABLE IF EXISTS local")
                yield copy
                copy.executescript("PRAGMA incremental_vacuum")

    def tidy(self) -> None:
        """Give back the free pages and the log's room."""
        with self.lock, suppress(sqlite3.Error):
            if self._connection:
                self._connection.executescript("PRAGMA incremental_vacuum; PRAGMA wal_checkpoint(TRUNCATE)")

    def detach(self) -> None:
        with self.lock:
            if self._connection:
                self._connection.close()
            self._connection, self.path, self._is_writing, self.is_corrupt = None, None, False, False

    def delete(self) -> None:
        """Let go of the file and remove it. The next write starts an empty one."""
        with self.lock:
            path = self.path
            self.detach()
            if path:
                remove_database(path)

    def close(self) -> None:
        with self.lock:
            self.detach()
            self._is_closed = True

    def _put_note(self, key: str, value: Any) -> None:
        assert self._connection
        self._connection.execute("INSERT OR REPLACE INTO local VALUES (?, ?)", (key, json.dumps(value)))

    def _ready_to_write(self) -> sqlite3.Connection:
        if self._connection is None:
            place = self.place if self.place and is_writable(self.place) else None
            self._connection, self.path = connect(place), place
            try:
                _migrate(self._connection)
                self._connection.execute(_LOCAL_TABLE)
            except sqlite3.Error:
                self.delete()
                raise
        if not self._is_writing:
            self.on_first_write()
            # An append to the write-ahead log costs microseconds, which lets every edit be journalled as it is made.
            self._connection.execute("PRAGMA journal_mode = WAL")
            self._is_writing = True
        return self._connection

    @contextmanager
    def _explaining(self, path: Path) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError, UnicodeError) as error:
            name = getattr(error, "sqlite_errorname", "")
            self.is_corrupt |= isinstance(error, UnicodeError) or name.startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB"))
            raise write_error(path, database_cause(error)) from error
