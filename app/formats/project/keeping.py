"""Whatever replaces a document, a review or a model first keeps the old one beside it, as NAME.replaced-1."""

import filecmp
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path

from app.formats.eaf.elan_lock import elan_lock_warnings
from app.formats.io.atomic import atomic_path, check_writable, is_writable, os_cause, write_error
from app.formats.project.places import Places
from resources import system
from resources.messages import tr

WORK_SUFFIXES = (".eaf", ".etf", ".signloom", ".signmodel")
_KEPT_STEM = re.compile(r".+\.replaced-\d+")


def is_kept(path: Path) -> bool:
    """Whether this is the old copy of another file, which is no part of a corpus."""
    return bool(_KEPT_STEM.fullmatch(path.stem))


def free_name(path: Path, note: str = "replaced") -> Path:
    """A name that neither a document nor a .signloom has, so that only those kept together make a pair."""
    stems = (f"{path.stem}.{note}-{number}" for number in count(1))
    suffixes = (path.suffix, ".eaf", ".signloom")
    free = next(stem for stem in stems if not any(os.path.exists(path.with_name(stem + each)) for each in suffixes))
    return path.with_name(free + path.suffix)


def place_to_keep(places: Places, path: Path, note: str) -> Path:
    """A free name beside the document, or in the state folder if nothing can be written there."""
    beside = free_name(path, note)
    return beside if is_writable(beside) else free_name(places.working.with_name(path.name), note)


def keep_copy(path: Path, kept: Path) -> None:
    with atomic_path(kept) as temporary:
        shutil.copyfile(path, temporary)


def move_sidecar(sidecar: Path, new_path: Path) -> None:
    """With the log that a crash of the first release may have left."""
    try:
        system.replace_file(sidecar, new_path)
        with suppress(FileNotFoundError):
            system.replace_file(f"{sidecar}-wal", f"{new_path}-wal")
    except OSError as error:
        raise write_error(sidecar, os_cause(error)) from error
    with suppress(OSError):
        system.remove_file(f"{sidecar}-shm")


def kept_note(path: Path, kept: Path) -> str:
    return tr("The earlier {file} is kept as {kept}.", file=path.name, kept=kept)


@contextmanager
def replacing(path: Path, always: bool = False) -> Iterator[list[str]]:
    """Around a write to a file that the user named. Afterwards the list says what was kept, for the caller to tell.

    Without `always`, only files with the extension of somebody's work are kept. An open document raises DocumentInUse.
    """
    notes: list[str] = []
    suffix, sidecar = path.suffix.lower(), path.with_suffix(".signloom")
    if not (always or suffix in WORK_SUFFIXES):
        yield notes
        return
    with ExitStack() as stack:
        if suffix in (".eaf", ".signloom"):
            places = Places(Path(os.path.abspath(path if suffix == ".eaf" else path.with_suffix(".eaf"))))
            stack.callback(places.unlock)
            places.lock()
            places.lock_folder()
        kept = free_name(path)
        if os.path.isfile(path) and path.stat().st_size:
            check_writable(path)
            keep_copy(path, kept)
        try:
            yield notes
        finally:
            is_same = _remove_if_same(kept, path)
        if os.path.exists(kept):
            notes += [kept_note(path, kept), *elan_lock_warnings(path)]
        if suffix == ".eaf" and not is_same and path.exists() and sidecar.exists():  # the old document's review
            move_sidecar(sidecar, kept.with_suffix(".signloom"))
            notes.append(kept_note(sidecar, kept.with_suffix(".signloom")))


def _remove_if_same(kept: Path, path: Path) -> bool:
    with suppress(OSError):
        if filecmp.cmp(kept, path, shallow=False):
            system.remove_file(kept)
            return True
    return False
