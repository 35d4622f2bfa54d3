"""Finds the documents and videos under folders."""

import os
from collections.abc import Iterable, Iterator
from itertools import filterfalse
from pathlib import Path

from app.formats.io.text import file_error
from app.formats.project.keeping import is_kept
from resources import system
from resources.messages import tr

DOCUMENT = ".eaf"


def is_document(path: Path) -> bool:
    return path.suffix.lower() == DOCUMENT


def files_under(folder: Path) -> Iterator[Path]:
    """In a stable order. Hidden names are skipped: they are macOS's shadows, and files being written."""
    visited = set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        if (real := system.path_key(parent)) in visited:
            folders.clear()
            continue
        visited.add(real)
        folders[:] = sorted(name for name in folders if not system.is_hidden_folder(name))
        for name in sorted(names):
            if not name.startswith("."):
                yield Path(parent, name)


def documents_in(places: Iterable[Path]) -> list[Path]:
    """The documents that are named, and those under the folders that are."""
    documents: list[Path] = []
    for place in places:
        if place.is_dir():
            documents += filterfalse(is_kept, filter(is_document, files_under(place)))
        elif not place.exists():
            raise file_error(place, tr("the file or its folder does not exist"))
        elif is_document(place):
            documents.append(place)
        else:
            raise file_error(place, tr("it is neither an .eaf document nor a folder"))
    return list(dict.fromkeys(Path(os.path.abspath(path)) for path in documents))


def common_folder(places: Iterable[Path]) -> Path | None:
    """The folder from which documents are named. None when they are on different drives."""
    try:
        return Path(os.path.commonpath([os.path.abspath(p if p.is_dir() else p.parent) for p in places]))
    except ValueError:
        return None


def short_name(path: Path, folder: Path | None) -> str:
    return path.relative_to(folder).as_posix() if folder and path.is_relative_to(folder) else str(path)
