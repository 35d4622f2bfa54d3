"""Tracks and other measures, kept in the .signloom as chunks of named arrays."""

import io
import json
import zipfile
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.document.document import to_json
from app.formats.project.sidecar import Sidecar, SidecarDamaged
from resources.messages import tr

Arrays = dict[str, NDArray[Any]]


class SidecarStore:
    """Usable from any thread. Each write is on this machine's disk when it returns, even if nothing is saved."""

    def __init__(self, sidecar: Sidecar, warnings: list[str]) -> None:
        self._sidecar = sidecar
        self._warnings = warnings

    def put(self, key: str, first_frame: int, arrays: Mapping[str, NDArray[Any]]) -> None:
        row = (key, int(first_frame), _packed(arrays))
        with self._sidecar.writing(shared=True) as database:
            database.execute("INSERT OR REPLACE INTO chunks VALUES (?, ?, ?)", row)

    def read(self, key: str) -> list[Arrays]:
        """The chunks by first frame. A damaged one ends the list, with a warning, so that work resumes there."""
        chunks = []
        try:
            for first_frame in self.first_frames(key):  # one at a time, so that edits are not kept waiting
                rows = self._sidecar.query(
                    "SELECT arrays FROM chunks WHERE key = ? AND first_frame = ?", key, first_frame
                )
                chunks += [_unpacked(content) for (content,) in rows]
        except (
            SidecarDamaged,
            zipfile.BadZipFile,
            ValueError,
            TypeError,
            OSError,
            EOFError,
            RuntimeError,
            MemoryError,
        ):
            warning = tr("Some tracks in {file} are damaged and must be computed again.", file=self._sidecar.shown)
            if warning not in self._warnings:
                self._warnings.append(warning)
        return chunks

    def first_frames(self, key: str) -> list[int]:
        return [row[0] for row in self._sidecar.query("SELECT first_frame FROM chunks WHERE key = ? ORDER BY 1", key)]

    def keys(self, prefix: str = "") -> list[str]:
        rows = self._sidecar.query("SELECT DISTINCT key FROM chunks UNION SELECT key FROM signatures ORDER BY 1")
        return [key for (key,) in rows if key.startswith(prefix)]

    def delete(self, key: str, from_frame: int = 0) -> None:
        """Delete the chunks that start at or after a frame. The signature stays."""
        if any(first_frame >= from_frame for first_frame in self.first_frames(key)):
            with self._sidecar.writing(shared=True) as database:
                database.execute("DELETE FROM chunks WHERE key = ? AND first_frame >= ?", (key, int(from_frame)))

    def promote(self, inner: str, outer: str) -> None:
        """In one step, the keys under one prefix take the place of all those under a shorter one."""
        with self._sidecar.writing(shared=True) as database:
            for table in ("chunks", "signatures"):
                keys = [key for (key,) in database.execute(f"SELECT DISTINCT key FROM {table}")]
                former = [(key,) for key in keys if key.startswith(outer) and not key.startswith(inner)]
                moves = [(outer + key.removeprefix(inner), key) for key in keys if key.startswith(inner)]
                database.executemany(f"DELETE FROM {table} WHERE key = ?", former)
                database.executemany(f"UPDATE {table} SET key = ? WHERE key = ?", moves)

    def signature(self, key: str) -> Any:
        """What the key's chunks were computed from, or None."""
        rows = self._sidecar.query("SELECT content FROM signatures WHERE key = ?", key)
        try:
            return json.loads(rows[0][0]) if rows else None
        except (ValueError, TypeError):
            return None

    def set_signature(self, key: str, signature: Any) -> None:
        """Keep a JSON value with the key; None removes it."""
        stored = self._sidecar.query("SELECT content FROM signatures WHERE key = ?", key)
        if stored == ([] if signature is None else [(to_json(signature),)]):
            return  # or the file beside the document would be written again for nothing
        with self._sidecar.writing(shared=True) as database:
            database.execute("DELETE FROM signatures WHERE key = ?", (key,))
            if signature is not None:
                database.execute("INSERT INTO signatures VALUES (?, ?)", (key, to_json(signature)))


def _packed(arrays: Mapping[str, NDArray[Any]]) -> bytes:
    """An .npz archive. np.savez would pickle objects, and reserves some names for itself."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, array in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w") as member:
                np.lib.format.write_array(member, np.asarray(array), allow_pickle=False)
    return buffer.getvalue()


def _unpacked(content: bytes) -> Arrays:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if any(member.compress_type != zipfile.ZIP_STORED for member in archive.infolist()):
            raise ValueError("chunks are never compressed, and one that is could expand without bound")
        return {
            name.removesuffix(".npy"): np.lib.format.read_array(io.BytesIO(archive.read(name)), allow_pickle=False)
            for name in archive.namelist()
        }
