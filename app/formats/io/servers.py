"""The file servers on which a document's videos may be looked for, on Windows.

Merely looking at `\\\\server` makes Windows sign in there, so a server that only a document names is never tried. Those
on which the user has chosen a file are remembered.
"""

import re
from contextlib import suppress
from pathlib import Path

import platformdirs

from app.formats.io.atomic import WriteError, atomic_write
from resources import system


def _list_path() -> Path:
    return platformdirs.user_state_path("signloom", appauthor=False) / "servers.txt"


def _server_of(path: Path) -> str | None:
    match = re.match(r"//([^/?.][^/]*)/", path.as_posix()) if system.is_windows() else None
    return match[1].lower() if match else None


def _remembered() -> list[str]:
    try:
        return _list_path().read_text(encoding="utf-8").splitlines()
    except (OSError, ValueError):
        return []


def remember_server(chosen: Path) -> None:
    if (server := _server_of(chosen)) and server not in (known := _remembered()):
        with suppress(OSError, WriteError):
            _list_path().parent.mkdir(parents=True, exist_ok=True)
            atomic_write(_list_path(), "\n".join([*known, server]))


def is_on_known_server(path: Path, document_folder: Path) -> bool:
    server = _server_of(path)
    return server is not None and (server == _server_of(document_folder) or server in _remembered())
