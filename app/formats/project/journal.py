"""Saved states and the journal of unsaved edits, and the order of writes that keeps them true to the .eaf.

A save first stages the new state under the digest of the new .eaf, then replaces the .eaf, then confirms. After a
kill, the .eaf that is found says which state counts. A journal starts with a copy of the .eaf that its edits were
made to, so they can be recovered exactly even if that file has since been changed, lost, or never written.
"""

import hashlib
import json
import time
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from app.document import Document
from app.document.document import to_json
from app.document.store import Table, Write
from app.formats.eaf.pfsx import take_layout
from app.formats.eaf.reader import parse_eaf
from app.formats.io.xml_input import MAX_BYTES
from app.formats.project.sidecar import Sidecar, SidecarDamaged
from app.formats.project.sidecar_state import restore_state
from app.formats.project.sidecar_values import MALFORMED, decode, encode
from resources.messages import UserError


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


class SavedState(NamedTuple):
    eaf_digest: str
    journal_position: int  # the last entry that it includes
    content: str

    @property
    def digest(self) -> str:
        return digest((self.eaf_digest + self.content).encode(errors="surrogatepass"))


@dataclass(frozen=True)
class Recovery:
    edits: int  # made by a person; deliveries of proposals are not counted
    time: datetime  # of the last one
    eaf_changed: bool = False  # the .eaf is no longer the one that they were made to


def saved_state(sidecar: Sidecar, eaf_digest: str | None) -> SavedState | None:
    rows = sidecar.query(
        "SELECT eaf_digest, journal_position, content FROM states WHERE confirmed OR eaf_digest = ?"
        " ORDER BY id DESC LIMIT 1",
        eaf_digest,
    )
    if rows and [type(value) for value in rows[0]] != [str, int, str]:
        raise SidecarDamaged(sidecar.shown)
    return SavedState(*rows[0]) if rows else None


class Journal:
    def __init__(self, sidecar: Sidecar) -> None:
        self._sidecar = sidecar
        self.saved: SavedState | None = None
        self._base = b""
        self._has_base = False
        self._waiting: list[tuple[float, str, str]] = []  # entries that a full disk refused, tried again in order

    def start_from(self, eaf: bytes) -> None:
        """Say which .eaf the next edits are made to. It is compressed now so that the first edit need not wait."""
        self._base, self._has_base, self._waiting = zlib.compress(eaf, 1), False, []

    def restore(self, document: Document, eaf_digest: str | None) -> None:
        """Give a document the saved state that goes with its .eaf."""
        self.saved = saved_state(self._sidecar, eaf_digest)
        try:
            self._apply_saved(document, eaf_digest)
        except (*MALFORMED, UserError) as error:
            self.saved = None
            raise SidecarDamaged(self._sidecar.shown) from error

    def recovery(self, eaf_digest: str | None) -> Recovery | None:
        rows = self._unsaved("time, label", "writes IS NOT NULL")
        if not rows:
            return None
        try:
            changed = eaf_digest is not None and digest(self._stored_base()) != eaf_digest
            return Recovery(sum(bool(label) for _, label in rows), datetime.fromtimestamp(rows[-1][0]), changed)
        except (*MALFORMED, OSError, zlib.error) as error:
            raise SidecarDamaged(self._sidecar.shown) from error

    def recovered(self, path: Path) -> tuple[Document, str]:
        """The document as it was after the last journalled edit, and the digest of the .eaf that it came from."""
        try:
            base = self._stored_base()
            document = parse_eaf(base, path)
            self._apply_saved(document, digest(base))
            take_layout(document, path)
            for (text,) in self._unsaved("writes", "writes IS NOT NULL"):
                entry = json.loads(text)
                document.history.replay(_decoded(*write) for write in entry["writes"])
                document.store.last_annotation_number = max(document.store.last_annotation_number, entry["last_number"])
        except (*MALFORMED, UserError, zlib.error) as error:
            raise SidecarDamaged(self._sidecar.shown) from error
        return document, digest(base)

    def carry_on(self) -> None:
        """Add the next edits to the recovered ones."""
        self._has_base = True

    def record(self, label: str, writes: Sequence[Write], last_annotation_number: int) -> None:
        entry = {"writes": [_encoded(write) for write in writes], "last_number": last_annotation_number}
        self._waiting.append((time.time(), label, to_json(entry)))
        with self._sidecar.writing() as database:
            if not self._has_base:
                database.execute("DELETE FROM journal")
                if self.saved:  # a save that a kill kept from being confirmed is now built upon
                    database.execute("UPDATE states SET confirmed = 1 WHERE eaf_digest = ?", (self.saved.eaf_digest,))
                database.execute("INSERT INTO journal VALUES (NULL, ?, '', NULL, ?)", (time.time(), self._base))
            database.executemany("INSERT INTO journal VALUES (NULL, ?, ?, ?, NULL)", self._waiting)
        self._has_base, self._waiting = True, []

    @property
    def is_empty(self) -> bool:
        return not self._sidecar.query("SELECT 1 FROM journal LIMIT 1")

    def discard(self) -> None:
        self._has_base, self._waiting = False, []
        if not self.is_empty:
            with self._sidecar.writing() as database:
                database.execute("DELETE FROM journal")

    def stage(self, eaf_digest: str, content: str) -> SavedState:
        with self._sidecar.writing(flush=True) as database:
            position = database.execute("SELECT coalesce(max(position), 0) FROM journal").fetchone()[0]
            database.execute("INSERT INTO states VALUES (NULL, ?, ?, 0, ?)", (eaf_digest, position, content))
        return SavedState(eaf_digest, position, content)

    def unstage(self) -> None:
        with self._sidecar.writing() as database:
            database.execute("DELETE FROM states WHERE id = (SELECT max(id) FROM states) AND NOT confirmed")

    def confirm(self, state: SavedState) -> None:
        self.saved = state
        with self._sidecar.writing(flush=True) as database:
            database.execute("DELETE FROM states WHERE id < (SELECT max(id) FROM states)")
            database.execute("UPDATE states SET confirmed = 1")
            database.execute("DELETE FROM journal")
        self._sidecar.tidy()

    def _apply_saved(self, document: Document, eaf_digest: str | None) -> None:
        if self.saved:
            restore_state(document, self.saved.content, eaf_changed=self.saved.eaf_digest != eaf_digest)

    def _unsaved(self, columns: str, condition: str) -> list[tuple]:
        statement = f"SELECT {columns} FROM journal WHERE position > ? AND {condition} ORDER BY position"
        return self._sidecar.query(statement, self.saved.journal_position if self.saved else 0)

    def _stored_base(self) -> bytes:
        return zlib.decompressobj().decompress(self._unsaved("base", "base IS NOT NULL")[0][0], MAX_BYTES)


def _encoded(write: Write) -> tuple[str, str, object]:
    if write.table is Table.RENAME:
        return write.table, write.old, write.new
    return write.table, write.key, encode(write.table, write.new)


def _decoded(table: str, key: str, plain: object) -> Write:
    if table == Table.RENAME:
        return Write(Table.RENAME, "", key, plain)
    return Write(Table(table), key, None, decode(Table(table), plain))
