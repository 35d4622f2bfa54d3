"""Imposes on this machine's files what other systems and drives are documented to do. See the `drive` fixture."""

import ctypes
import errno
import itertools
import os
import sys
from functools import cache
from pathlib import Path
from unittest.mock import MagicMock

import psutil

from resources import system

_rules = []
_CHANGES = {"os.rename": 2, "os.remove": 1, "os.mkdir": 1, "os.link": 2}  # audit events, and their paths


def _enforce(event, arguments):
    if not _rules:
        return
    if event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR):
        paths = arguments[:1]
    elif event in _CHANGES:
        paths = arguments[: _CHANGES[event]]
    else:
        return
    for path in paths:
        if not isinstance(path, int):
            for rule in list(_rules):
                rule(event, Path(os.path.abspath(os.fsdecode(path))))


@cache
def _install_hook():
    sys.addaudithook(_enforce)  # sees every call however it was imported, and cannot be removed


def windows_error(code, number, path):
    error = OSError(number, f"[WinError {code}]", str(path))
    error.winerror = code
    return error


class Drive:
    def __init__(self, monkeypatch):
        self._monkeypatch = monkeypatch
        self.windows = MagicMock()  # its libraries, which record what they are asked

    def __enter__(self):
        _install_hook()
        self._monkeypatch.setattr(system, "RETRY_PAUSES", [0] * len(system.RETRY_PAUSES))
        return self

    def __exit__(self, *_):
        self.lift()

    def lift(self):
        """End `protect`, `hold` and the refusals of `be_windows`."""
        _rules.clear()

    def protect(self, folder):
        """Nothing can be written there, even by root, whom modes do not bind."""

        def rule(event, path):
            if folder in path.parents and not (event == "os.mkdir" and path.is_dir()):
                raise PermissionError(errno.EACCES, "Permission denied", str(path))

        _rules.append(rule)

    def hold(self, held, times=sys.maxsize):
        """Another program has the file open, so Windows denies that many attempts to replace or delete it."""
        attempts = itertools.count()

        def rule(event, path):
            if event in ("os.rename", "os.remove") and path == held and next(attempts) < times:
                raise windows_error(5, errno.EACCES, path)

        _rules.append(rule)

    def be_windows(self):
        """A file that this process has open can be neither renamed, replaced nor deleted; some names are refused."""
        self._monkeypatch.setattr(system, "PLATFORM", "win32")
        if os.name != "nt":
            self._monkeypatch.setattr(ctypes, "WinDLL", lambda name: getattr(self.windows, name), raising=False)

        def rule(event, path):
            if set(path.name) & set('<>:"|?*\\'):
                raise windows_error(123, errno.EINVAL, path)
            if event in ("os.rename", "os.remove") and str(path) in {f.path for f in psutil.Process().open_files()}:
                raise windows_error(32, errno.EACCES, path)

        _rules.append(rule)

    def be_macos(self):
        self._monkeypatch.setattr(system, "PLATFORM", "darwin")

    def report(self, **fields):
        """`stat` gives these fields, each a value or a function of the true status."""
        for name in ("stat", "lstat", "fstat"):
            true = getattr(os, name)
            self._monkeypatch.setattr(os, name, lambda *a, true=true, **k: _Status(true(*a, **k), fields))

    def give_ids(self, kind):
        """File ids as WebDAV, Google Drive and some SMB servers give them: "zero", "equal" or "changing"."""
        numbers = itertools.count(1)
        self.report(st_ino={"zero": 0, "equal": 7, "changing": lambda _: next(numbers)}[kind])


class _Status:
    def __init__(self, true, fields):
        self._true = true
        vars(self).update({name: value(true) if callable(value) else value for name, value in fields.items()})

    def __getattr__(self, name):
        return getattr(self._true, name)
