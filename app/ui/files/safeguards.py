"""Watches over the open document: keeps timed versions, and notices a review that is not its own or lies apart."""

from collections.abc import Generator, Iterator
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer

from app.analysis.run.progress import Progress
from app.analysis.tracks.provenance import stale_video_warnings
from app.formats.eaf.elan_lock import elan_lock_warnings
from app.formats.project.orphans import Orphan, candidates_for, orphan_of, read_orphan
from app.formats.project.places import clean_state_folder
from app.formats.project.restoring import keep_current
from app.formats.project.versions import thin_all
from app.ui.files.opener import Opener
from app.ui.workbench import Workbench
from resources.messages import UserError, tr

VERSION_INTERVAL_MS = 5 * 60_000


class Safeguards(QObject):
    def __init__(self, window: Workbench, opener: Opener) -> None:
        super().__init__(window)
        self._window, self._session, self._opener = window, window.session, opener
        self._kept_revision = 0
        self._is_failing = False
        self._has_cleaned = False
        self._stale: list[str] = []  # what the banner was told
        self.timer = QTimer(self, interval=VERSION_INTERVAL_MS)
        self.timer.timeout.connect(self._keep_version)
        self.timer.timeout.connect(self._clean_once)
        self.timer.start()
        window.closing.connect(self.timer.stop)
        self._session.project_changed.connect(self._open_project)
        self._session.videos_changed.connect(self._check_videos)
        self._session.tracks_changed.connect(lambda: self._check_videos() if self._stale else None)

    def _open_project(self) -> None:
        project = self._session.project
        self._stale, self._is_failing = [], False
        self._kept_revision = self._session.document.history.revision
        for text in elan_lock_warnings(project.path) if project else ():
            self._window.banner.say(text, warning=True)
        if project and (paths := candidates_for(project)):
            self._window.run_job("", partial(_read_orphans, paths), self._offer_orphan)

    def _keep_version(self) -> None:
        project, revision = self._session.project, self._session.document.history.revision
        if project is None or revision == self._kept_revision or not self._opener.is_users_own(project):
            return
        try:
            keep_current(project)
            self._kept_revision, self._is_failing = revision, False
        except UserError as error:
            if not self._is_failing:
                self._window.show_error(tr("No backup could be made. {error}", error=error))
            self._is_failing = True

    def _clean_once(self) -> None:
        if not self._has_cleaned:
            self._has_cleaned = True
            self._window.run_job("", _clean, outlives_project=True)

    def _check_videos(self) -> None:
        project = self._session.project
        told, self._stale = self._stale, stale_video_warnings(project) if project and self._session.videos else []
        for text in set(told) - set(self._stale):
            self._window.banner.withdraw(text)
        for text in set(self._stale) - set(told):
            self._window.banner.say(text, warning=True)

    def _offer_orphan(self, orphans: list[Orphan | None]) -> None:
        project = self._session.project
        if project and (path := orphan_of(project, orphans)):
            text = tr("{file} seems to hold this document's proposals and tracks, under a former name.", file=path.name)
            self._window.banner.say(text, button=(tr("Use it"), partial(self._opener.reopen_with, path)))


def _read_orphans(paths: list[Path]) -> Generator[Progress, None, list[Orphan | None]]:
    orphans = []
    for number, path in enumerate(paths):
        yield Progress(number / len(paths))
        orphans.append(read_orphan(path))
    return orphans


def _clean() -> Iterator[Progress]:
    clean_state_folder()
    yield Progress(0.5)
    thin_all()
