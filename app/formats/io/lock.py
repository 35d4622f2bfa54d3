"""Locks that tell a second Signloom that a document is open. The system lifts them when a process dies.

Only filelock's lock on a descriptor is used. Its FileLock leaves its file in the corpus, cannot look without writing,
and on a share without locks falls back on a marker file, which outlives a crash on another computer.
"""

import os
from contextlib import suppress
from pathlib import Path

from resources import system

ATTEMPTS = 3


def _take(descriptor: int) -> bool:
    """False if somebody else holds it. On a drive without locks nobody can."""
    import filelock

    try:
        return filelock.lock_descriptor(descriptor, blocking=False)
    except OSError:
        return True


def _close(descriptor: int) -> None:
    import filelock

    with suppress(OSError):  # Windows may take its time to lift the lock of a file that is merely closed
        filelock.unlock_descriptor(descriptor)
    with suppress(OSError):  # the share may be gone
        os.close(descriptor)


class Lock:
    def __init__(self, path: Path) -> None:
        self.path = system.unlimited_path(path)
        self._descriptor: int | None = None

    @property
    def is_mine(self) -> bool:
        return self._descriptor is not None

    def acquire(self) -> bool:
        """False if somebody else holds it. Where no lock can be made at all, nobody can, and work goes on."""
        if self.is_mine:
            return True
        for attempts_left in reversed(range(ATTEMPTS)):
            try:
                descriptor = self._open(os.O_CREAT)
            except OSError:
                return True
            if not _take(descriptor):
                os.close(descriptor)
                return False
            if not (attempts_left and self._was_deleted(descriptor)):
                break
            _close(descriptor)
        self._descriptor = descriptor
        system.hide(self.path)
        return True

    def is_held_elsewhere(self) -> bool:
        if self.is_mine:
            return False
        try:
            descriptor = self._open(0)
        except OSError:
            return False
        is_free = _take(descriptor)
        (_close if is_free else os.close)(descriptor)
        return not is_free

    def release(self) -> None:
        if self._descriptor is None:
            return
        descriptor, self._descriptor = self._descriptor, None
        try:
            self.path.unlink()  # while it is still held, so that nobody takes a file that is about to go
        except OSError:  # Windows and its shares cannot delete an open file, which protects the next holder's too
            _close(descriptor)
            with suppress(OSError):
                self.path.unlink()
        else:
            _close(descriptor)

    def _was_deleted(self, descriptor: int) -> bool:
        """The last holder deletes the file, perhaps just after it was opened here."""
        try:
            return os.fstat(descriptor).st_nlink == 0 or not os.path.exists(self.path)
        except OSError:
            return True

    def _open(self, flags: int) -> int:
        try:
            return os.open(self.path, os.O_RDWR | flags, 0o666)
        except PermissionError:  # another user's file
            return os.open(self.path, os.O_RDONLY)
