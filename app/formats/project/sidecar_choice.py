"""Which .signloom a project works in: the one beside the document or the user's spare, and moving between them."""

import os
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

from app.document import Document
from app.formats.eaf.reader import parse_eaf
from app.formats.eaf.writer import serialise_eaf
from app.formats.io.atomic import atomic_path, flush, is_writable
from app.formats.project.journal import Journal, Recovery, digest
from app.formats.project.places import DocumentInUse, Places
from app.formats.project.sidecar import Sidecar, SidecarDamaged, SidecarTooNew, SidecarUnavailable, remove_database
from resources.messages import UserError


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def free_name(path: Path, note: str) -> Path:
    names = (path.with_name(f"{path.stem}.{note}-{number}{path.suffix}") for number in count(1))
    return next(name for name in names if not os.path.exists(name))


def _keep_aside(sidecar: Path, note: str) -> None:
    kept = free_name(sidecar, note)
    for suffix in ("", "-wal"):
        with suppress(FileNotFoundError):
            os.rename(f"{sidecar}{suffix}", f"{kept}{suffix}")


class ProjectSidecar:
    document: Document

    def __init__(self, path: Path | str, read_only: bool) -> None:
        self.path = Path(os.path.abspath(path))
        self.read_only = read_only
        self.is_new = False  # never saved
        self.warnings: list[str] = []
        self.recovery: Recovery | None = None  # unsaved edits of an earlier run, until recovered or discarded
        self._places = Places(self.path)
        self._sidecar = Sidecar(self._choose_sidecar_place)
        self._journal = Journal(self._sidecar)
        self._digest: str | None = None  # of the .eaf that the document came from
        self._beside_fault: type[UserError] | None = None
        self._beside_stamp: tuple[int, int] | None = None  # until this project first writes there
        self._sidecar_was_changed = False

    def _open_sidecar(self, content: bytes) -> None:
        """Read the spare if it has unsaved edits or is the later of the two, and otherwise the one beside."""
        beside, spare = self._places.beside, self._places.spare
        # A new document ignores a namesake's .signloom, unless that holds the unsaved edits of an .eaf now lost.
        if os.path.exists(beside) and (not self.is_new or self._places.is_marked_unsaved):
            self._try_sidecar(beside, content)
        if os.path.exists(spare) and not (self.recovery and self.recovery.edits):
            is_later = (_stamp(spare) or (0, 0))[1] >= (_stamp(beside) or (0, 0))[1]
            if self._sidecar.path is None or is_later or self._places.is_marked_unsaved:
                self._try_sidecar(spare, content)
        self._beside_stamp = _stamp(beside)

    def _try_sidecar(self, path: Path, content: bytes) -> None:
        if self._sidecar.path is not None:
            self._sidecar.detach()
            self.document = parse_eaf(content, self.path)
        try:
            self._sidecar.open(path, writable=not self.read_only and is_writable(path))
            self._journal.restore(self.document, self._digest)
            self.recovery = None if self.read_only else self._journal.recovery(self._digest)
            if self.recovery:
                recovered, _ = self._journal.recovered(self.path)  # offered only if it can be given
                if self.recovery.eaf_changed and digest(serialise_eaf(recovered)) == self._digest:
                    # The change is our own: a kill came at the very end of a first save.
                    self.recovery = replace(self.recovery, eaf_changed=False)
        except (SidecarDamaged, SidecarTooNew, SidecarUnavailable) as error:
            self._sidecar.detach()
            self._journal = Journal(self._sidecar)
            self.recovery = None
            self.warnings.append(str(error))
            if path == self._places.beside:
                self._beside_fault = type(error)
            elif not self.read_only:
                with suppress(OSError):
                    _keep_aside(path, "unread")

    def _lock_folder(self) -> None:
        if not self._places.holds_folder:
            self._places.lock_folder()
            if not self.is_new and _stamp(self._places.beside) != self._beside_stamp and self._places.holds_folder:
                self._sidecar_was_changed = True

    def _choose_sidecar_place(self) -> Path | None:
        if self.read_only:
            return None
        places = self._places
        if not (self.is_new or self._beside_fault or self._sidecar.path == places.spare) and is_writable(places.beside):
            with suppress(DocumentInUse):
                self._lock_folder()
                if not self._sidecar_was_changed:
                    return places.beside
        return places.spare if is_writable(places.spare) else None

    def _writes_beside(self) -> bool:
        if self._sidecar.was_replaced:
            return False
        return (self._sidecar.path if self._sidecar.is_writing else self._choose_sidecar_place()) == self._places.beside

    def _save_with_copy(self, places: Places, content: bytes, state: str) -> None:
        """Save where the working .signloom is not, and work in the new one from then on."""
        is_foreign = self._is_foreign(places)
        with self._sidecar.lock:
            if self._sidecar.path == places.beside:
                self._sidecar.go_private()  # Windows cannot replace an open file
            with atomic_path(places.document) as new_eaf:
                new_eaf.write_bytes(content)
                flush(new_eaf)  # a full disk may show only now, and must before the .signloom is replaced
                with atomic_path(places.beside) as new_sidecar:
                    twin = self._sidecar.copy(new_sidecar)
                    try:
                        journal = Journal(twin)
                        journal.confirm(journal.stage(digest(content), state))
                    finally:
                        twin.close()
                        remove_database(new_sidecar, ("-wal", "-shm", "-journal"))
                    if is_foreign:
                        _keep_aside(places.beside, "unread")
                    remove_database(places.beside, ("-wal", "-shm", "-journal"))
            if not self.read_only:
                self._leave_sidecar(places.beside)
            self._sidecar.detach()
            remove_database(places.spare)
            self._sidecar.open(places.beside, writable=True)
            self._journal = Journal(self._sidecar)
            self._beside_fault = None

    def _is_foreign(self, places: Places) -> bool:
        """Whether the .signloom about to be replaced is one that this release cannot read, which is never lost."""
        if places is self._places and self._beside_fault:
            return True
        probe = Sidecar()
        try:
            if os.path.exists(places.beside):
                probe.open(places.beside, writable=False)
        except UserError:
            return True
        finally:
            probe.close()
        return False

    def _leave_sidecar(self, replaced: Path | None = None) -> None:
        """Drop the journal, and the working .signloom too if that leaves it without a purpose."""
        path = self._sidecar.path
        if path is None or path == replaced:
            return
        with suppress(UserError):
            is_kept_spare = self._beside_fault is not None and self._sidecar.query("SELECT 1 FROM states")
            if path == self._places.spare and not is_kept_spare:
                self._sidecar.detach()
                remove_database(path)
                return
            self._journal.discard()
            if self._sidecar.is_writing and self._sidecar.is_empty:
                self._sidecar.detach()
                remove_database(path)
            elif self._sidecar.is_writing:
                self._sidecar.tidy()
