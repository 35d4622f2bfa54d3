"""Where the files that go with a document are: beside it, and in the user's own state folder."""

import hashlib
import os
from contextlib import suppress
from pathlib import Path

import platformdirs

from app.formats.io.lock import Lock
from resources.messages import UserError, tr


class DocumentInUse(UserError):
    """Another Signloom has the document open."""


def state_folder() -> Path:
    return Path(platformdirs.user_state_dir("signloom", appauthor=False)) / "documents"


class Places:
    def __init__(self, document: Path) -> None:
        self.document = document
        self.beside = document.with_suffix(".signloom")
        real = os.path.realpath(document)
        stem = state_folder() / hashlib.sha256(os.fsencode(os.path.normcase(real))).hexdigest()[:24]
        self.spare = stem.with_suffix(".signloom")  # serves when `beside` cannot
        self._unsaved_mark = stem.with_suffix(".unsaved")
        # The user's lock is taken on opening. The one that other users see would be litter for somebody who only
        # looks, so it is taken before the first write.
        self._user_lock = Lock(stem.with_suffix(".lock"))
        self._folder_lock = Lock(document.with_name(f".{document.stem}.signloom-lock"))

    @property
    def is_in_use(self) -> bool:
        return self._user_lock.is_held_elsewhere() or self._folder_lock.is_held_elsewhere()

    @property
    def holds_folder(self) -> bool:
        return self._folder_lock.is_mine

    @property
    def is_marked_unsaved(self) -> bool:
        return os.path.exists(self._unsaved_mark)

    def lock(self) -> None:
        with suppress(OSError):
            state_folder().mkdir(parents=True, exist_ok=True, mode=0o700)
        if self._folder_lock.is_held_elsewhere() or not self._user_lock.acquire():
            raise self._in_use()
        if os.path.exists(self._folder_lock.path):  # left by a kill: taking it means that closing removes it
            self._folder_lock.acquire()

    def lock_folder(self) -> None:
        if not self._folder_lock.acquire():
            raise self._in_use()

    def unlock(self) -> None:
        self._folder_lock.release()
        self._user_lock.release()

    def mark_unsaved(self) -> None:
        with suppress(OSError):
            self._unsaved_mark.write_bytes(os.fsencode(self.document))

    def mark_saved(self) -> None:
        with suppress(OSError):
            self._unsaved_mark.unlink()

    def _in_use(self) -> DocumentInUse:
        return DocumentInUse(tr("{file} is open in another Signloom.", file=self.document))


def recoverable_documents() -> list[Path]:
    """The documents that had unsaved edits when Signloom last stopped without closing them, latest first."""
    found = []
    for mark in state_folder().glob("*.unsaved"):
        with suppress(OSError, ValueError):
            places = Places(Path(os.fsdecode(mark.read_bytes())))
            if (places.spare.exists() or places.beside.exists()) and not places.is_in_use:
                found.append((mark.stat().st_mtime, places.document))
    return [document for _, document in sorted(found, reverse=True)]
