"""Where the files that go with a document are: beside it, and in the user's own state folder."""

import hashlib
import os
import secrets
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import platformdirs

from app.formats.io.lock import Lock
from resources import system
from resources.messages import UserError, tr

DAY = 86_400
SCRATCH_SECONDS = 2 * DAY
ABANDONED_SECONDS = 60 * DAY  # after which tracks that nobody came back for are deleted
DATABASE_ENDINGS = ("-wal", "-shm", "-journal", "")


class DocumentInUse(UserError):
    """Another Signloom has the document open."""


def state_folder() -> Path:
    return Path(platformdirs.user_state_dir("signloom", appauthor=False)) / "documents"


def key_of(document: Path) -> str:
    """The name under which this machine keeps things for a document."""
    return _hashed(system.path_key(document))


def _hashed(text: str) -> str:
    return hashlib.sha256(os.fsencode(text)).hexdigest()[:24]


def scratch_file() -> Path:
    """A new, empty file on this machine, which the caller removes."""
    name = f"signloom-{secrets.token_hex(8)}.scratch"
    try:
        state_folder().mkdir(parents=True, exist_ok=True, mode=0o700)
        (path := state_folder() / name).touch(exist_ok=False)
    except OSError:
        (path := Path(tempfile.gettempdir(), name)).touch(0o600, exist_ok=False)
    return path


def remove_database(path: Path, endings: tuple[str, ...] = DATABASE_ENDINGS) -> None:
    for ending in endings:
        if os.path.exists(f"{path}{ending}"):
            with suppress(OSError):
                system.remove_file(f"{path}{ending}")


class Places:
    def __init__(self, document: Path) -> None:
        self.document = document
        self.beside = document.with_suffix(".signloom")
        stem = state_folder() / key_of(document)
        first_release = state_folder() / _hashed(os.path.normcase(os.path.realpath(document)))  # differs on macOS
        if any(os.path.exists(first_release.with_suffix(suffix)) for suffix in (".signloom", ".unsaved")):
            stem = first_release
        self.working = stem.with_suffix(".signloom")  # the database in use, of which `beside` is a copy
        self._unsaved_mark = stem.with_suffix(".unsaved")
        self._unshared_mark = stem.with_suffix(".unshared")
        # The user's lock is taken on opening. The one that other users see would be litter for somebody who only
        # looks, so it is taken before the first write.
        self._user_lock = Lock(stem.with_suffix(".lock"))
        self._folder_lock = Lock(document.with_name(f".{document.stem}.signloom-lock"))

    @property
    def is_in_use(self) -> bool:
        return self._user_lock.is_held_elsewhere() or self._folder_lock.is_held_elsewhere()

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

    @property
    def is_marked_unshared(self) -> bool:
        """Whether the working database holds a saved review that could not be written beside the document."""
        return os.path.exists(self._unshared_mark)

    def mark_unshared(self, is_unshared: bool) -> None:
        with suppress(OSError):
            self._unshared_mark.touch() if is_unshared else self._unshared_mark.unlink()

    def _in_use(self) -> DocumentInUse:
        return DocumentInUse(tr("{file} is open in another Signloom.", file=self.document))


def recoverable_documents() -> list[Path]:
    """The documents that had unsaved edits when Signloom last stopped without closing them, latest first."""
    found = []
    for mark in state_folder().glob("*.unsaved"):
        with suppress(OSError, ValueError):
            places = Places(Path(os.fsdecode(mark.read_bytes())))
            if (places.working.exists() or places.beside.exists()) and not places.is_in_use:
                found.append((mark.stat().st_mtime, places.document))
    return [document for _, document in sorted(found, reverse=True)]


def clean_state_folder() -> None:
    """Delete what kills and cancelled runs left long ago. Unsaved edits and unshared reviews stay for good."""
    for pattern, lifetime in (("*.scratch", SCRATCH_SECONDS), ("*.signloom", ABANDONED_SECONDS)):
        for path in state_folder().glob(pattern):
            with suppress(OSError):
                last_use = max((each.stat().st_mtime for each in path.parent.glob(f"{path.name}*")), default=0)
                is_work = any(path.with_suffix(mark).exists() for mark in (".unsaved", ".unshared"))
                if time.time() - last_use < lifetime or is_work or "." in path.stem:  # a dot: it was kept aside
                    continue
                if (lock := Lock(path.with_suffix(".lock"))).acquire():
                    remove_database(path)
                    lock.release()
