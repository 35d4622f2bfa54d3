"""A lexicon's folder. Nobody rewrites or locks a change, so shares and synced folders cannot lose one."""

from __future__ import annotations

import json
import os
import secrets
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from app.document.conventions import Conventions
from app.formats.io.atomic import atomic_write, os_cause, write_error
from app.formats.io.text import file_error, located
from app.formats.lexicon.changes import (
    VERSION,
    VERSION_KEY,
    DamagedChange,
    LexiconChange,
    NewerLexicon,
    joined,
    read_change,
    write_change,
)
from app.formats.lexicon.lexicon import Lexicon
from app.formats.lexicon.vocabulary import update_ecv
from resources import system
from resources.messages import UserError, tr

SUFFIX, HEADING, CHANGES = ".signlex", "lexicon.json", "changes"
SMALL_BYTES, MOST_SMALL_FILES = 500_000, 100
SYNC_SECONDS = 7 * 24 * 3600  # by which every copy of the folder should have a pack, so that its parts can go


def find_lexicon(place: Path, conventions: Conventions | None = None) -> Path | None:
    """The one that the conventions name, or else the nearest in or above a folder, or a document's folder."""
    if conventions and conventions.lexicon:
        return conventions.lexicon
    place = Path(os.path.abspath(place))
    for folder in (place, *place.parents):
        with suppress(OSError):
            if found := sorted(each for each in folder.glob(f"[!.]*{SUFFIX}") if each.is_dir()):
                return min(found, key=lambda each: len(each.name))  # rather than a copy of it
    return None


class LexiconFolder:
    """`lexicon` is what was last read. Any thread may use it."""

    def __init__(self, path: Path, with_examples: bool = True) -> None:
        self.path = Path(os.path.abspath(path.parent if path.name == HEADING else path))
        self.lexicon = Lexicon(self.path)
        self.problems: list[str] = []  # about the files that were left out at the last reading
        self._with_examples = with_examples
        self._changes: dict[str, LexiconChange] = {}  # by file name
        self._lock = threading.RLock()

    @classmethod
    def open(cls, path: Path, create: bool = False, with_examples: bool = True) -> LexiconFolder:
        folder = cls(path, with_examples)
        if create and not folder._exists():
            folder._create()
        folder.refresh()
        return folder

    @property
    def ecv_path(self) -> Path:
        return self.path / f"{self.lexicon.name}.ecv"

    def refresh(self) -> bool:
        """Read the files that have arrived, and try again those that were unreadable. Says whether any had."""
        with self._lock:
            problems, changes = self._check_heading(), dict(self._changes)
            replaced = {name for change in changes.values() for name in change.replaces}
            for file in self._files():
                if file.name in changes or file.name in replaced:
                    continue
                try:
                    changes[file.name] = read_change(file, self._with_examples)
                    replaced.update(changes[file.name].replaces)
                except DamagedChange:
                    cause = tr("this part of the lexicon is damaged, or still being copied; the rest is in use")
                    problems.append(located(file, cause))
                except OSError as error:
                    problems.append(located(file, os_cause(error)))
            self.problems, has_grown = problems, len(changes) > len(self._changes)
            if has_grown:
                self._changes = {name: change for name, change in changes.items() if name not in replaced}
                self.lexicon = Lexicon(self.path, list(self._changes.values()))
            return has_grown

    def commit(self, change: LexiconChange) -> Lexicon:
        """Write a change, and bring the .ecv up to date with it and with everybody else's."""
        with self._lock:
            self.refresh()
            if change:
                self._write(change)
                self._pack()
                self.lexicon = Lexicon(self.path, list(self._changes.values()))
            try:
                update_ecv(self.lexicon, self.ecv_path)
            except UserError as error:  # the change itself is safe, and the next one tries again
                self.problems = [*self.problems, str(error)]
            return self.lexicon

    def _exists(self) -> bool:
        return os.path.isfile(self.path / HEADING) or (self.path.suffix == SUFFIX and bool(self._files()))

    def _create(self) -> None:
        if os.path.isfile(self.path) or any(each.name != CHANGES for each in _visible(self.path)):
            raise file_error(self.path, tr("it exists and is not a lexicon; give a new name, such as team.signlex"))
        try:
            (self.path / CHANGES).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise write_error(self.path, os_cause(error)) from error
        atomic_write(self.path / HEADING, json.dumps({VERSION_KEY: VERSION}) + "\n")

    def _check_heading(self) -> list[str]:
        """Each change gives its own version, so a lexicon can be read without its heading."""
        if not self._exists():
            is_there = os.path.exists(self.path)
            cause = tr("it is not a Signloom lexicon") if is_there else tr("the file or its folder does not exist")
            raise file_error(self.path, cause)
        try:
            if json.loads((self.path / HEADING).read_bytes())[VERSION_KEY] > VERSION:
                raise NewerLexicon(self.path)
        except (OSError, ValueError, KeyError, TypeError):
            if not self._files():
                raise file_error(self.path, tr("it is not a Signloom lexicon")) from None
            return [located(self.path / HEADING, tr("this file is damaged or missing, but the entries are not in it"))]
        return []

    def _files(self) -> list[Path]:
        """Latest first, so that a pack is met before its parts. Conflict copies count, of the folder too."""
        folders = [each for each in _visible(self.path) if each.name.startswith(CHANGES)]
        files = [file for folder in folders for file in _visible(folder) if ".zip" in file.name]
        return sorted(files, key=lambda file: file.name, reverse=True)

    def _write(self, change: LexiconChange) -> None:
        name = f"{time.strftime('%Y%m%d-%H%M%S', time.gmtime())}-{secrets.token_hex(6)}.zip"
        with suppress(OSError):  # some sync programs leave empty folders out; writing will tell of anything worse
            (self.path / CHANGES).mkdir(exist_ok=True)
        write_change(change, self.path / CHANGES / name)
        self._changes[name] = change

    def _pack(self) -> None:
        """Repeat many small files in one, since each takes a while to open on a share."""
        sizes = {name: each.descriptions.nbytes + 100 * len(each.ids) for name, each in self._changes.items()}
        descriptor = max(change.descriptor for change in self._changes.values())
        small = {
            name: change
            for name, change in self._changes.items()
            if sizes[name] < SMALL_BYTES and change.descriptor in (0, descriptor)
        }
        if len(small) <= MOST_SMALL_FILES:
            return
        with suppress(UserError, OSError):  # nothing depends on it
            self._remove_packed()
            present, pack = {file.name for file in self._files()}, joined(list(small.values()))
            pack.replaces = [*small, *(name for each in small.values() for name in each.replaces if name in present)]
            self._write(pack)
            self._changes = {name: change for name, change in self._changes.items() if name not in small}

    def _remove_packed(self) -> None:
        files = {file.name: file for file in self._files()}
        for name, pack in files.items():
            with suppress(OSError, DamagedChange):
                is_part = name not in self._changes
                if (is_part or self._changes[name].replaces) and pack.stat().st_mtime < time.time() - SYNC_SECONDS:
                    for part in read_change(pack).replaces:  # read again, in case it was damaged since
                        if part in files and part != name:
                            system.remove_file(files[part])


def _visible(folder: Path) -> Iterator[Path]:
    """Hidden names are files being written, by us or by a sync program."""
    with suppress(FileNotFoundError, NotADirectoryError):
        yield from (folder / name for name in os.listdir(folder) if not name.startswith((".", "~")))
