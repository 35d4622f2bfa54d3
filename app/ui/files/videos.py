"""Keeps the session's videos in step with the document's media, and asks for those that have moved."""

from collections.abc import Generator, Iterator
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from app.analysis.run.plan import LinkedVideo, linked_videos
from app.analysis.run.progress import Notice, Progress
from app.document import Change
from app.formats.eaf.media import locate
from app.ui.jobs import Job
from app.ui.session import Video
from app.ui.workbench import Workbench
from resources import system
from resources.messages import UserError, tr

MOST_VIDEOS = 4
VIDEO_PATTERNS = "*.mp4 *.m4v *.mov *.mkv *.webm *.avi *.dv *.mpg *.mpeg *.mts *.m2ts *.ts *.wmv"


def check_videos(paths: list[Path]) -> Iterator[Progress]:
    """Raises on a file that is no usable video. It also builds the index that later readers share."""
    from trackers.video.reader import VideoReader

    for number, path in enumerate(paths):
        yield Progress(number / len(paths))
        VideoReader(path).close()


def read_videos(linked: list[LinkedVideo]) -> Generator[Notice, None, list[Video]]:
    from trackers.video.reader import VideoReader

    videos = []
    for index, link in enumerate(linked):
        if link.path is None:
            continue
        try:
            with VideoReader(link.path) as reader:
                timing = link.origin_ms, reader.times_ms, reader.duration_ms
                picture = reader.size, reader.pixel_aspect
                videos.append(Video(index, link.path, *timing, *picture, reader.has_audio, reader.start_seconds))
                yield from map(Notice, reader.warnings)
        except UserError as error:
            yield Notice(str(error))
    return videos


class VideoLinks(QObject):
    def __init__(self, window: Workbench) -> None:
        super().__init__(window)
        self._window, self._session = window, window.session
        self._job: Job | None = None
        self._missing: list[str] = []  # what the banner was told
        self._session.project_changed.connect(self._open_project)
        self._session.document_changed.connect(self._follow)

    def linked(self) -> list[LinkedVideo]:
        return linked_videos(self._session.project) if self._session.project else []

    def choose(self, title: str) -> Path | None:
        return self._window.choose_file(title, f"{tr('Videos')} ({VIDEO_PATTERNS});;{tr('All files')} (*)")

    def add(self, paths: list[Path]) -> None:
        project = self._session.project
        assert project is not None
        if len(self.linked()) + len(paths) > MOST_VIDEOS:
            raise UserError(tr("A document shows four videos at most."))

        def link(_: None) -> None:
            with project.document.edit(tr("Add a video")):
                for path in paths:
                    project.add_media(path)

        self._window.run_job(tr("Opening {file}", file=paths[0].name), partial(check_videos, paths), link)

    def choose_and_add(self) -> None:
        if path := self.choose(tr("Add a video")):
            self.add([path])

    def locate(self, link: LinkedVideo) -> None:
        project = self._session.project
        if project and (path := self.choose(tr("Where is {file}?", file=link.name))):
            self._window.run_job(
                tr("Opening {file}", file=path.name),
                partial(check_videos, [path]),
                lambda _: self._relink(link, path),
            )

    def _relink(self, link: LinkedVideo, path: Path) -> None:
        """A recording's files move together: the other missing ones are looked for beside this one."""
        project = self._session.project
        assert project is not None
        with project.document.edit(tr("Change media")):
            project.relink_media(link.media_index, path)
            for index, (media, found) in enumerate(zip(project.document.media, project.media_paths(), strict=True)):
                if found is None and (beside := locate(media, path)) and not system.same_file(beside, path):
                    project.relink_media(index, beside)

    def _ask_for_missing(self) -> None:
        """Once for each video, and no longer when it is found or removed."""
        told, self._missing = self._missing, []
        for link in reversed(self.linked()[:MOST_VIDEOS]):
            if link.path is None:
                text = tr("The video {file} cannot be found. You can edit without it meanwhile.", file=link.name)
                self._missing.append(text)
                if text not in told:
                    self._window.banner.say(text, warning=True, button=(tr("Find it…"), partial(self._find, link.name)))
        for text in set(told) - set(self._missing):
            self._window.banner.withdraw(text)

    def _find(self, name: str) -> None:
        # By name, since removing another video may have changed its place since the offer was made.
        if link := next((link for link in self.linked() if link.name == name and link.path is None), None):
            self.locate(link)

    def _open_project(self) -> None:
        self._missing = []
        self._load()

    def _follow(self, change: Change) -> None:
        if change.media:
            self._load()

    def _load(self) -> None:
        if self._job:
            self._job.cancel()
        self._ask_for_missing()
        linked = self.linked()[:MOST_VIDEOS]
        if any(link.path for link in linked):
            self._window.stage.placeholder = tr("Opening the video…")
            self._job = self._window.run_job("", partial(read_videos, linked), self._show)
        else:
            self._show([])

    def _show(self, videos: list[Video]) -> None:
        self._window.stage.placeholder = (
            tr("The video cannot be found. Look for it with File › Videos.")
            if self._missing
            else tr("No video. Link one with File › Videos.")
        )
        self._session.set_videos(videos)
