"""The lexicon in use. It follows the open document at each edit, and is written to when that is saved."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Generator, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from app.analysis.lexicon.linking import declared_link, refer_new_glosses, refresh_link
from app.analysis.lexicon.performances import gloss_tiers, performances_in
from app.document import Change, Document
from app.formats.lexicon.changes import LexiconChange
from app.formats.lexicon.folder import LexiconFolder
from app.ui.jobs import Job
from app.ui.workbench import Workbench
from resources.messages import UserError, tr

if TYPE_CHECKING:
    from app.analysis.lexicon.comparing import TrackedSigner
    from app.analysis.lexicon.consulting import Consultation, OpenDocument

LOOK_AGAIN_MS = 20_000  # for colleagues' changes: shares and synced folders announce none reliably
STEADY_SECONDS = 0.4  # after which suggestions are left as they are shown, since a key may be on its way


class LiveLexicon(QObject):
    changed = Signal()  # `consultation` has another lexicon

    def __init__(self, window: Workbench, path: Path, corpus: Path | None) -> None:
        """`corpus` is the folder of its documents; by default the one that it lies in."""
        super().__init__(window)
        self._window, self._session = window, window.session
        self.folder = LexiconFolder(path)
        self.corpus = corpus or self.folder.path.parent
        self.consultation: Consultation | None = None  # None until it has been read
        self.failure = ""  # why it cannot be
        self._tracked: dict[str, TrackedSigner] = {}
        self._told: set[str] = set()
        self._job: Job | None = None
        self._writers: list[Job] = []
        self._is_stale, self._is_closed, self._has_new_tracks = True, False, True
        self._is_read = False
        self._is_write_due = False  # the document was saved before the lexicon was read
        self._next = QTimer(self, singleShot=True, interval=LOOK_AGAIN_MS)
        self._next.timeout.connect(self.update)
        for signal in (self._session.tracks_changed, self._session.signer_changed, self._session.videos_changed):
            signal.connect(self._follow_tracks)
        self._session.document_changed.connect(self._follow_edit)
        window.saved.connect(self._write_document)
        window.closing.connect(self.close)
        self.update()

    @property
    def ready(self) -> Consultation:
        if self.consultation is None:
            raise UserError(self.failure or tr("The lexicon is still being read."))
        return self.consultation

    @property
    def is_busy(self) -> bool:
        return bool(self._job or self._writers or (self._is_stale and not self._is_closed))

    @property
    def takes_document(self) -> bool:
        """Whether the open document's glosses go into the lexicon. One from outside its corpus only consults it."""
        project, lexicon = self._session.project, self.folder.lexicon
        return project is not None and (
            project.path.is_relative_to(self.corpus) or lexicon.address_of(project.path) in lexicon.source_facts
        )

    def close(self) -> None:
        """What is being written is finished first."""
        self._is_closed = True
        self._next.stop()
        if self._job:
            self._job.cancel()
        for job in self._writers:
            job.wait()
        self.consultation, self._tracked, self.folder = None, {}, LexiconFolder(self.folder.path)  # for their memory

    def commit(self, change: LexiconChange) -> None:
        self.folder.commit(change)
        self.update()

    def open_document(self) -> OpenDocument | None:
        from app.analysis.lexicon.consulting import OpenDocument

        session = self._session
        if session.project is None:
            return None
        tiers = gloss_tiers(self.folder.lexicon, session.document)
        tracks = {key: each for key, each in session.tracks.items() if len(each)}
        performances = performances_in(session.project, tiers, with_proposals=True)
        return OpenDocument(session.project.path, performances, tracks, self._tracked)

    def update(self) -> None:
        """Read what has changed, in the background."""
        self._is_stale = self._job is not None
        if self._job or self._is_closed:
            return
        # Which tiers hold glosses depends on the lexicon, so it is read before the document is looked at.
        opened, only_reads = self.open_document() if self._is_read else None, not self._is_read
        folder, earlier, began = self.folder, self.consultation, time.monotonic()

        def work() -> Generator[None, None, Consultation | str]:
            from app.analysis.lexicon.consulting import Consultation

            try:
                if folder.refresh() and earlier and os.access(folder.path, os.W_OK):
                    folder.commit(LexiconChange())  # two people's .ecv may each lack the other's entries
            except UserError as error:
                return str(error)
            yield None
            return "" if only_reads else Consultation(folder.lexicon, opened, earlier)

        self._job = self._window.run_job("", work, partial(self._take, began), outlives_project=True)
        self._job.ended.connect(partial(self._end, began))

    def _take(self, began: float, found: Consultation | str) -> None:
        """A text says why the lexicon cannot be read; an empty one, that it has been."""
        earlier = self.consultation
        self.consultation, self.failure = (None, found) if isinstance(found, str) else (found, "")
        for text in (self.failure, *self.folder.problems):
            if text and text not in self._told:
                self._told.add(text)
                self._window.show_error(text)
        self._is_read = not self.failure
        if isinstance(found, str):
            self._is_stale |= self._is_read
            self.changed.emit()
            return
        if declared_link(self._session.document, found.lexicon.name):
            refresh_link(self._session.document, found.vocabulary)
        if self._is_write_due and not self._session.document.history.modified:
            self._write_document()
        if earlier is None or earlier.lexicon is not found.lexicon:
            self.changed.emit()
        if self._has_new_tracks or time.monotonic() - began < STEADY_SECONDS:
            self._has_new_tracks = self._is_stale and self._has_new_tracks
            self._session.suggestions_changed.emit()

    def _end(self, began: float) -> None:
        self._job = None
        seconds = time.monotonic() - began
        if self._is_closed:
            return
        if self._is_stale and (seconds < STEADY_SECONDS or self.consultation is None):
            self.update()
        else:  # a large lexicon rests as long as it has worked, to leave the processor to the video
            self._next.start(round(1000 * seconds) if self._is_stale else LOOK_AGAIN_MS)

    def _follow_tracks(self) -> None:
        self._tracked, self._has_new_tracks = {}, True
        self._outdate()

    def _follow_edit(self, change: Change) -> None:
        if change.annotations or change.structure or change.media:
            self._outdate()
        if change.annotations and change.cause in ("edit", "redo") and self.consultation and self.takes_document:
            QTimer.singleShot(0, self, partial(self._refer, self._session.document, set(change.annotations)))

    def _refer(self, document: Document, annotation_ids: set[str]) -> None:
        """Not in a document that was saved at once, as after a change of the corpus: that would edit it unasked."""
        if self.consultation and document is self._session.document and document.history.modified:
            refer_new_glosses(document, self.consultation.lexicon, annotation_ids)

    def _outdate(self) -> None:
        if self._job:
            self._is_stale = True
        elif not self._is_closed and not (self._is_stale and self._next.isActive()):
            self._is_stale = True
            self._next.start(0)

    def _write_document(self) -> None:
        self._is_write_due, folder = self.consultation is None, self.folder
        if self.consultation and self.takes_document and (opened := self.open_document()):
            self._write(lambda: folder.commit(opened.saved_change(folder.lexicon)))

    def _write(self, write: Callable[[], object]) -> None:
        """Not one of the window's jobs, which closing cancels: a document is often saved on the way out."""
        previous = list(self._writers)

        def work() -> Iterator[None]:
            for each in previous:
                each.wait()
            write()
            yield None

        job = Job("", work, self)
        self._writers.append(job)
        job.failed.connect(self._window.show_error)
        job.ended.connect(lambda: self._writers.remove(job))
        job.ended.connect(self.update)
        job.start()
