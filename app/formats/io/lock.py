"""Locks that tell a second Signloom that a document is open. The system lifts them when a process dies."""

import os
import sys
from contextlib import suppress
from pathlib import Path

if sys.platform == "win32":
    import msvcrt

    def _is_taken(descriptor: int) -> bool:
        try:
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        except PermissionError:
            return True
        return False

else:
    import fcntl

    def _is_taken(descriptor: int) -> bool:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return True
        return False


class Lock:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._descriptor: int | None = None

    @property
    def is_mine(self) -> bool:
        return self._descriptor is not None

    def acquire(self) -> bool:
        """False if somebody else holds it. Where no lock can be made at all, nobody can, and work goes on."""
        while self._descriptor is None:
            try:
                descriptor = self._open(os.O_CREAT)
            except OSError:
                return True
            try:
                if _is_taken(descriptor):
                    os.close(descriptor)
                    return False
                # The last holder deletes the file, perhaps just after it was opened here.
                if not os.path.samestat(os.fstat(descriptor), os.stat(self.path)):
                    raise FileNotFoundError
            except FileNotFoundError:
                os.close(descriptor)
                continue
            except OSError:
                pass  # a shared drive without locks
            self._descriptor = descriptor
        return True

    def is_held_elsewhere(self) -> bool:
        if self.is_mine:
            return False
        try:
            descriptor = self._open(0)
            try:
                return _is_taken(descriptor)
            finally:
                os.close(descriptor)
        except OSError:
            return False

    def release(self) -> None:
        if self._descriptor is None:
            return
        descriptor, self._descriptor = self._descriptor, None
        if sys.platform == "win32":  # which cannot delete an open file
            os.close(descriptor)
        with suppress(OSError):
            self.path.unlink()
        if sys.platform != "win32":
            os.close(descriptor)

    def _open(self, flags: int) -> int:
        try:
            return os.open(self.path, os.O_RDWR | flags, 0o666)
        except PermissionError:  # another user's file
            return os.open(self.path, os.O_RDONLY)
