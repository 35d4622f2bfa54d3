"""The open corpus folder, as the corpus view, search and statistics share it."""

import os
from collections.abc import Generator
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from app.analysis.batch.recordings import Recording, recordings_in, with_distinct_targets
from app.analysis.corpus.digest import Digest, digest_of
from app.analysis.corpus.index import Index
from app.analysis.run.progress import Progress
from app.ui import preferences
from app.ui.jobs import Job
from app.ui.workbench import Workbench
from resources.messages import tr

Contents = tuple[list[Digest], list[Recording], dict[Path, str]]


class Corpus(QObject):
    changed = Signal()  # the folder or its contents
    status_changed = Signal()

    def __init__(self, window: Workbench) -> None:
        super().__init__(window)
        self._window, self._session = window, window.session
        self.folder: Path | None = None
        self.recordings: list[Recording] = []
        self.left_out: dict[Path, str] = {}  # files that look like media and are no videos, with the cause
        self.status = ""  # what indexing is doing, or why it failed
        self._saved: list[Digest] = []
        self._index = Index([])
        self._job: Job | None = None
        self._is_stale = False
        self._live: Digest | None = None
        for signal in (self._session.project_changed, self._session.document_changed, self._session.tracks_changed):
            signal.connect(self._forget_live)
        self._session.project_changed.connect(self.refresh)
        window.closing.connect(self._stop)
        if (last := preferences.text("corpus/folder")) and os.path.isdir(last):
            self.folder, self._index = Path(last), Index([Path(last)])

    @property
    def is_indexing(self) -> bool:
        return self._job is not None

    def choose_folder(self) -> bool:
        if folder := self._window.choose_folder(tr("The corpus folder")):
            self.set_folder(folder)
        return folder is not None

    def set_folder(self, folder: Path) -> None:
        self.folder = Path(os.path.abspath(folder))
        preferences.remember("corpus/folder", str(self.folder))
        self._index, self._saved, self.recordings, self.left_out = Index([self.folder]), [], [], {}
        if self._job:
            self._job.cancel()
        self.refresh()
        self.changed.emit()

    def refresh(self) -> None:
        """Look at the disk again. Only what has changed is read."""
        folder, index = self.folder, self._index
        self._is_stale = self._job is not None
        if folder is None or self._job:
            return

        def read() -> Generator[Progress, None, Contents]:
            digests = yield from index.refresh()
            recordings, left_out = recordings_in(folder, digests)
            return digests, with_distinct_targets(recordings), left_out

        self._job = job = Job("", read, self)
        job.progressed.connect(
            lambda: self._say(tr("Indexing {percent} %…", percent=round(100 * job.progress.fraction)))
        )
        job.succeeded.connect(self._take)
        job.failed.connect(self._say)
        job.ended.connect(self._end)
        job.start()

    def _take(self, contents: Contents) -> None:
        digests, recordings, self.left_out = contents
        is_same = recordings == self.recordings and list(map(id, digests)) == list(map(id, self._saved))
        self._saved, self.recordings = digests, recordings
        self._say("")
        if not is_same:
            self.changed.emit()

    def _say(self, text: str) -> None:
        self.status = text
        self.status_changed.emit()

    def _end(self) -> None:
        assert self._job is not None
        self._job.deleteLater()
        self._job = None
        if self._is_stale:
            self.refresh()
        self.status_changed.emit()

    def _stop(self) -> None:
        self.folder = None
        if self._job:
            self._job.cancel()
            self._job.wait()

    def _forget_live(self) -> None:
        self._live = None

    def open_digest(self) -> Digest | None:
        """The document in the editor, with its unsaved edits."""
        project = self._session.project
        if project and (self._live is None or self._live.path != project.path):
            self._live = digest_of(project)
        return self._live if project else None

    def digests(self) -> list[Digest]:
        """The folder's documents, the one in the editor as it is there."""
        by_path = {digest.path: digest for digest in self._saved}
        project = self._session.project
        is_ours = project and self.folder and project.path.is_relative_to(self.folder)
        if is_ours and (live := self.open_digest()):
            by_path[live.path] = live
        return list(by_path.values())
