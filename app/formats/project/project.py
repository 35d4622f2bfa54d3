"""A document with its two files, NAME.eaf and NAME.signloom. The modules beside this one do the work on it."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Self

from app.document import Document
from app.document.edits.links import set_media
from app.document.layout import layout_of, load_layout
from app.formats.conventions.reading import conventions_for
from app.formats.eaf.etf import read_template
from app.formats.eaf.media import describe
from app.formats.eaf.pfsx import take_layout
from app.formats.eaf.reader import parse_eaf
from app.formats.eaf.writer import serialise_eaf
from app.formats.io.atomic import WriteError
from app.formats.io.xml_input import read_bytes
from app.formats.project import links, recovery, saving
from app.formats.project.journal import Recovery, digest
from app.formats.project.opening import open_sidecar
from app.formats.project.places import DocumentInUse, Places, recoverable_documents
from app.formats.project.saving import ChangedOnDisk, SavedEaf
from app.formats.project.sidecar_store import SidecarStore
from app.formats.project.working_copy import WorkingCopy
from resources.messages import UserError

__all__ = ["ChangedOnDisk", "DocumentInUse", "Project", "Recovery", "WriteError", "recoverable_documents"]


class Project:
    """Made by `open` or `create`. Only `store` may be used from other threads."""

    document: Document
    eaf: SavedEaf

    def __init__(self, path: Path | str, read_only: bool) -> None:
        self.path = Path(os.path.abspath(path))
        self.read_only = read_only
        self.is_new = False  # never saved
        self.warnings: list[str] = []
        self.recovery: Recovery | None = None  # unsaved edits of an earlier run, until recovered or discarded
        self.conventions_error = ""  # why the corpus's conventions cannot be read
        self.on_journal_error: Callable[[str], None] | None = None  # called once each time journalling stops working
        self.working = WorkingCopy(Places(self.path), read_only)
        self.store = SidecarStore(self.working.sidecar, self.warnings)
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
    def create(
        cls,
        path: Path | str,
        media: Iterable[Path | str] = (),
        template: Path | str | None = None,
        prepare: Callable[[Document], None] | None = None,
    ) -> Self:
        """A new document, as `prepare` leaves it. Nothing is written in its folder until it is saved."""
        project = cls(path, read_only=False)
        project.is_new = True
        document = read_template(template) if template else Document()
        set_media(document, (describe(file, project.path) for file in media))
        if prepare:
            prepare(document)
        project._start(lambda: serialise_eaf(document), shown_path=project.path)
        if template:
            load_layout(project.document, layout_of(document) | layout_of(project.document))
            links.find_template_vocabularies(project, Path(template))
        return project

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        self.close(keep_unsaved=error_type is not None)

    @property
    def modified(self) -> bool:
        return self.document.history.modified

    @property
    def places(self) -> Places:
        return self.working.places

    @property
    def sidecar_path(self) -> Path:
        return self.places.beside

    # Functions of the modules beside this one, which callers reach as methods.
    changed_on_disk = saving.changed_on_disk
    save = saving.save
    save_as = saving.save_as
    recover = recovery.recover
    discard_recovery = recovery.discard_recovery
    media_paths = links.media_paths
    add_media = links.add_media
    relink_media = links.relink_media
    missing_vocabularies = links.missing_vocabularies
    use_vocabulary_file = links.use_vocabulary_file
    load_vocabularies = links.load_vocabularies

    def load_conventions(self, place: Path | None = None) -> None:
        """Read again those of the corpus that holds the document, or `place`. A bad file leaves them as they were."""
        try:
            self.document.conventions, self.conventions_error = conventions_for(place or self.path), ""
        except UserError as error:
            self.conventions_error = str(error)

    def close(self, keep_unsaved: bool = False) -> None:
        """Unsaved edits are dropped. New tracks go to the .signloom, unless the document was never saved.

        With `keep_unsaved` all is left as a kill would leave it, for the next opening to take up.
        """
        if self._is_closed:
            return
        if self.read_only or keep_unsaved or self.recovery:
            self._let_go(keep_tracks=True)
            return
        if not self.is_new and os.path.exists(self.path):
            with suppress(UserError):  # the tracks then stay on this machine, for the next opening
                self.working.share()
        self.abandon(keep_tracks=not self.is_new)

    def abandon(self, keep_tracks: bool) -> None:
        """Close without saving, and without touching either file. New tracks may stay on this machine, to resume."""
        with suppress(UserError):
            self.working.journal.discard()
        self.places.mark_saved()
        self._let_go(keep_tracks)

    def _let_go(self, keep_tracks: bool) -> None:
        self._is_closed = True
        self.document.history.journal = None
        with self.working.sidecar.lock:
            self.working.leave(keep_tracks)
            self.working.sidecar.close()
        self.places.unlock()

    def _start(self, read: Callable[[], bytes], shown_path: Path) -> None:
        try:
            if not self.read_only:
                self.places.lock()
            content = read()
            document = parse_eaf(content, shown_path)
            self.eaf = SavedEaf(content, None if self.is_new else digest(content), saving.eaf_tables(document))
            self.warnings += document.warnings
            self.document = open_sidecar(self, document, content)
            self.warnings += take_layout(self.document, self.path)
        except BaseException:
            self.working.sidecar.close()
            self.places.unlock()
            raise
        self.document.history.mark_saved()
        if not self.read_only:
            recovery.start_journal(self)
            recovery.settle_automatic_changes(self)
        self.load_vocabularies()
        self.load_conventions()
