"""A document with its two files, NAME.eaf and NAME.signloom: opening, journalling, recovering and saving."""

import os
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Self

from app.document import Document
from app.document.edits.links import set_linked_files, set_media
from app.document.store import Write
from app.formats.eaf.etf import read_template
from app.formats.eaf.media import describe, rebased_links
from app.formats.eaf.reader import parse_eaf
from app.formats.eaf.writer import remainder_of, serialise_eaf
from app.formats.io.atomic import WriteError, atomic_path, atomic_write, is_writable, remove_leftovers, write_error
from app.formats.io.xml_input import read_bytes
from app.formats.project.journal import Recovery, digest
from app.formats.project.links import ProjectLinks
from app.formats.project.places import DocumentInUse, Places, recoverable_documents
from app.formats.project.sidecar import SidecarDamaged, SidecarTooNew, SidecarUnavailable
from app.formats.project.sidecar_choice import ProjectSidecar, free_name
from app.formats.project.sidecar_state import capture_state
from app.formats.project.sidecar_store import Store
from resources.messages import UserError, tr

__all__ = ["ChangedOnDisk", "DocumentInUse", "Project", "Recovery", "WriteError", "recoverable_documents"]


class ChangedOnDisk(UserError):
    """Saving would overwrite what another program wrote."""


class Project(ProjectSidecar, ProjectLinks):
    """Made by `open` or `create`. Only `store` may be used from other threads."""

    def __init__(self, path: Path | str, read_only: bool) -> None:
        super().__init__(path, read_only)
        self.store = Store(self._sidecar, self.warnings)
        self.on_journal_error: Callable[[str], None] | None = None  # called once each time journalling stops working
        self._is_marked_unsaved = False
        self._is_journal_failing = False
        self._is_closed = False

    @classmethod
    def open(cls, path: Path | str, read_only: bool = False) -> Self:
        """A read-only project takes no lock and leaves no trace, and can be saved only under another name."""
        project = cls(path, read_only)
        if not read_only and not os.path.exists(path) and project.path in recoverable_documents():
            return cls.create(path)
        project._start(lambda: read_bytes(Path(path)), shown_path=Path(path))
        return project

    @classmethod
    def create(cls, path: Path | str, media: Iterable[Path | str] = (), template: Path | str | None = None) -> Self:
        """A new document. Until it is saved, its journal and tracks are in the user's state folder."""
        project = cls(path, read_only=False)
        project.is_new = True
        document = read_template(template) if template else Document()
        set_media(document, (describe(file, project.path) for file in media))
        project._start(lambda: serialise_eaf(document), shown_path=project.path)
        if template:
            project._find_template_vocabularies(Path(template))
        return project

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        self.close(keep_unsaved=error_type is not None)

    @property
    def modified(self) -> bool:
        return self.document.history.modified

    @property
    def sidecar_path(self) -> Path:
        return self._places.beside

    def changed_on_disk(self) -> bool:
        """Whether another program has written the document since it was opened or saved here."""
        if self._sidecar_was_changed:
            return True
        try:
            return digest(self.path.read_bytes()) != self._digest
        except OSError:
            return False  # nothing is there to be overwritten, or saving will say what is wrong

    def recover(self) -> None:
        """Bring back the edits that `recovery` offers. If the .eaf has changed since, saving will ask first."""
        if self.recovery is None:
            return
        recovered, base_digest = self._journal.recovered(self.path)
        if self.recovery.eaf_changed:
            self._digest = base_digest
        self.recovery = None
        self._journal.carry_on()
        self.document.become(recovered)
        self.load_vocabularies()

    def discard_recovery(self) -> None:
        if self.recovery is not None:
            self._journal.discard()
            self.recovery = None
            self._mark_saved()

    def save(self, overwrite: bool = False) -> None:
        """Write both files or neither. Raises ChangedOnDisk, unless `overwrite`, DocumentInUse and WriteError."""
        if self.read_only:
            raise WriteError(tr("{file} is open for reading only: save it under another name.", file=self.path))
        self._lock_folder()
        self._refuse_if_changed(overwrite)
        self._set_recovery_aside()
        content, state = serialise_eaf(self.document), capture_state(self.document)
        if self._beside_fault in (SidecarTooNew, SidecarUnavailable) or self._writes_beside():
            try:
                self._save_in_place(content, state, overwrite)
            except WriteError:
                if not self._sidecar.is_corrupt or self._beside_fault:
                    raise
                # Damage that opening did not see must not keep the annotations from being saved.
                self.warnings.append(
                    tr("Some tracks in {file} are damaged and must be computed again.", file=self.sidecar_path)
                )
                self._beside_fault = SidecarDamaged
                self._sidecar.detach()
                self._save_with_copy(self._places, content, state)
        else:
            self._save_with_copy(self._places, content, state)
        self._saved(content)

    def save_as(self, path: Path | str) -> None:
        """Save under another name, replacing what is there, and go on working in that. Tracks come along."""
        places = Places(Path(os.path.abspath(path)))
        if places.beside == places.document:
            raise WriteError(tr("{file} cannot be the name of a document: end it with .eaf.", file=path))
        if places.spare == self._places.spare:
            self.save(overwrite=True)
            return
        places.lock()
        try:
            places.lock_folder()
            self._set_recovery_aside()
            links = rebased_links(self.document, self.path, places.document)
            self._keep_vocabularies_found(places.document)
            content = serialise_eaf(self.document, links)
            self._save_with_copy(places, content, capture_state(self.document))
        except BaseException:
            places.unlock()
            raise
        if not self.read_only:
            self._mark_saved()
        self._places.unlock()
        self._places, self.path, self.read_only = places, places.document, False
        remainder_of(self.document).path = self.path
        self.document.history.journal = None
        with self.document.edit(tr("Change media"), undoable=False):
            set_media(self.document, links.get("media", ()))
            set_linked_files(self.document, links.get("files", ()))
        self.document.history.journal = self._record
        self._saved(content)

    def close(self, keep_unsaved: bool = False) -> None:
        """Unsaved edits are dropped, and so are the tracks of a document that has no .signloom of its own.

        With `keep_unsaved` all is left as a kill would leave it, for the next opening to take up.
        """
        if self._is_closed:
            return
        self._is_closed = True
        self.document.history.journal = None
        with self._sidecar.lock:
            if not (self.read_only or keep_unsaved or self.recovery):
                self._leave_sidecar()
                self._mark_saved()
            self._sidecar.close()
        self._places.unlock()

    def _start(self, read: Callable[[], bytes], shown_path: Path) -> None:
        try:
            if not self.read_only:
                self._places.lock()
            content = read()
            self._digest = None if self.is_new else digest(content)
            self.document = parse_eaf(content, shown_path)
            self.warnings += self.document.warnings
            self._open_sidecar(content)
        except BaseException:
            self._sidecar.close()
            self._places.unlock()
            raise
        self.document.history.mark_saved()
        if not self.read_only:
            self._journal.start_from(content)
            self.document.history.journal = self._record
            self._settle_automatic_changes()
        self.load_vocabularies()

    def _settle_automatic_changes(self) -> None:
        """Proposals that a killed analysis delivered are nothing to ask about."""
        if self.recovery is None:
            self._places.mark_saved()
        elif self.recovery.edits == 0 and self.recovery.eaf_changed:
            self.recovery = None
        elif self.recovery.edits == 0:
            media = self.document.media
            self.recover()
            if self.is_new and media:
                set_media(self.document, media)
                self.document.history.clear()

    def _find_template_vocabularies(self, template: Path) -> None:
        path, self.path = self.path, template
        try:
            self.load_vocabularies()
            if self.recovery is None:
                self._keep_vocabularies_found(path)
        finally:
            self.path = path

    def _record(self, label: str, writes: Sequence[Write]) -> None:
        try:
            self._set_recovery_aside()
            if label and not self._is_marked_unsaved:
                self._places.mark_unsaved()
                self._is_marked_unsaved = True
            self._journal.record(label, writes, self.document.store.last_annotation_number)
            if self._sidecar.path is None:
                raise write_error(self._places.spare, tr("the file or its folder is protected"))
            self._is_journal_failing = False
        except UserError as error:
            if not self._is_journal_failing:
                self._is_journal_failing = True
                message = tr("Your latest edits would not survive a crash: save soon. {error}", error=error)
                (self.on_journal_error or self.warnings.append)(message)

    def _set_recovery_aside(self) -> None:
        """Work that goes on without an answer to the offer must not cost the edits offered: they get a file."""
        if self.recovery is None:
            return
        beside = (
            self.path
            if is_writable(free_name(self.path, "recovered"))
            else self._places.spare.with_name(self.path.name)
        )
        kept = free_name(beside, "recovered")
        atomic_write(kept, serialise_eaf(self._journal.recovered(self.path)[0]))
        self.warnings.append(tr("Unsaved edits from an earlier run were written to {file}.", file=kept))
        self.recovery = None

    def _refuse_if_changed(self, overwrite: bool) -> None:
        if not overwrite and self.changed_on_disk():
            raise ChangedOnDisk(tr("{file} was changed by another program since it was opened.", file=self.path))

    def _save_in_place(self, content: bytes, state: str, overwrite: bool) -> None:
        staged = None
        try:
            with atomic_path(self.path) as temporary:
                temporary.write_bytes(content)
                staged = self._journal.stage(digest(content), state)
                self._refuse_if_changed(overwrite)  # again, as late as can be
        except UserError:
            if staged:
                with suppress(UserError):
                    self._journal.unstage()
            raise
        with suppress(UserError):  # the staged state counts without it, since the .eaf has its digest
            self._journal.confirm(staged)

    def _saved(self, content: bytes) -> None:
        self._digest, self.is_new, self._sidecar_was_changed = digest(content), False, False
        self._is_journal_failing = False
        self._journal.start_from(content)
        self._mark_saved()
        self.document.history.mark_saved()
        remove_leftovers(self.path)
        remove_leftovers(self._places.beside)

    def _mark_saved(self) -> None:
        self._places.mark_saved()
        self._is_marked_unsaved = False
