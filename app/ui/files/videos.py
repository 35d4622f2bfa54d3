"""Keeps the session's videos in step with the document's media, and asks for those that have moved."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from app.analysis.run.plan import LinkedVideo, linked_videos
from app.analysis.run.progress import Progress
from app.analysis.videos.linking import link_video, relink_video
from app.analysis.videos.presentations import PRESENTATIONS, present_video, presentation_for
from app.document import Change
from app.formats.eaf.media import locate
from app.formats.media_types import SHARED_SUFFIXES, VIDEO_SUFFIXES
from app.ui.jobs import Job
from app.ui.session import Video
from app.ui.workbench import Workbench
from resources import system
from resources.messages import UserError, tr
from trackers.video.presentation import Presentation

MOST_VIDEOS = 4
VIDEO_PATTERNS = " ".join(
    f"*{spelling}" for suffix in (*VIDEO_SUFFIXES, *SHARED_SUFFIXES) for spelling in (suffix, suffix.upper())
)
"""For file dialogs, some of which mind the case. Cameras write their names in capitals."""


@dataclass(frozen=True)
class VideoRemark:
    text: str
    offers_tracks: bool = False


def check_videos(paths: list[Path]) -> Iterator[Progress]:
    """Raises on a file that is no usable video. It also builds the index that later readers share."""
    from trackers.video.probe import check_video
    from trackers.video.reader import VideoReader

    for number, path in enumerate(paths):
        yield Progress(number / len(paths))
        check_video(path)
        VideoReader(path).close()


def read_videos(linked: list[LinkedVideo]) -> Generator[VideoRemark, None, list[Video]]:
    from app.analysis.videos.remarks import lead_remark, tracks_remark
    from trackers.video.reader import VideoReader

    videos = []
    for index, link in enumerate(linked):
        if link.path is None:
            continue
        try:
            with VideoReader(link.path) as reader:
                timing = link.origin_ms, reader.times_ms, reader.duration_ms
                picture = reader.size, reader.pixel_aspect
                sound = reader.has_audio, reader.start_seconds
                videos.append(Video(index, link.path, *timing, *picture, *sound, reader.track_count))
                yield from map(VideoRemark, filter(None, [*reader.warnings, lead_remark(reader)]))
                if text := tracks_remark(reader):
                    yield VideoRemark(text, offers_tracks=True)
        except UserError as error:
            yield VideoRemark(str(error))
    return videos


def sideways_videos(videos: list[Video]) -> Iterator[tuple[Video, int] | None]:
    """Those that are not upright, each with the degrees to turn it further."""
    from app.analysis.videos.remarks import better_turn

    for video in videos:
        try:
            turn = better_turn(video.path)
        except UserError:
            continue  # the player says what is wrong
        yield (video, turn) if turn else None


class VideoLinks(QObject):
    def __init__(self, window: Workbench) -> None:
        super().__init__(window)
        self._window, self._session = window, window.session
        self._job: Job | None = None
        self._missing: list[str] = []  # what the banner was told
        self._remarked: dict[str, bool] = {}  # what was said of the videos, and whether it still holds
        self._sideways: dict[Path, str] = {}  # by video looked at, what was said if it is not upright
        self._session.project_changed.connect(self._open_project)
        self._session.document_changed.connect(self._follow)

    def linked(self) -> list[LinkedVideo]:
        return linked_videos(self._session.project) if self._session.project else []

    def choose(self, title: str) -> Path | None:
        return self._window.choose_file(title, self._filters())

    def choose_several(self, title: str) -> list[Path]:
        return self._window.choose_files(title, self._filters())

    def _filters(self) -> str:
        return f"{tr('Videos')} ({VIDEO_PATTERNS});;{tr('All files')} (*)"

    def add(self, paths: list[Path]) -> None:
        project = self._session.project
        assert project is not None
        if len(self.linked()) + len(paths) > MOST_VIDEOS:
            raise UserError(tr("A document shows four videos at most."))

        def link(_: None) -> None:
            with project.document.edit(tr("Add a video")):
                for path in paths:
                    link_video(project, path)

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
            relink_video(project, link.media_index, path)
            for index, (media, found) in enumerate(zip(project.document.media, project.media_paths(), strict=True)):
                if found is None and (beside := locate(media, path)) and not system.same_file(beside, path):
                    project.relink_media(index, beside)

    def presentation(self, link: LinkedVideo) -> Presentation:
        return presentation_for(self._session.document, self._session.document.media[link.media_index])

    def present(self, video_index: int, presentation: Presentation) -> None:
        if present_video(self._session.document, video_index, presentation):
            self._window.warn(
                tr("The regions and clicks made on the former picture were removed. Undo brings them back.")
            )

    def turn(self, video: Video, degrees: int) -> None:
        chosen = self.presentation(self.linked()[video.index])
        self.present(video.index, replace(chosen, turn=(chosen.turn + degrees) % 360))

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
        self._missing, self._remarked, self._sideways = [], {}, {}
        self._load()

    def _follow(self, change: Change) -> None:
        if change.media or PRESENTATIONS in change.keys:
            self._load()

    def _load(self) -> None:
        if self._job:
            self._job.cancel()
        self._ask_for_missing()
        self._remarked = dict.fromkeys(self._remarked, False)
        linked = self.linked()[:MOST_VIDEOS]
        if any(link.path for link in linked):
            self._window.stage.placeholder = tr("Opening the video…")
            self._job = self._window.run_job("", partial(read_videos, linked), self._show, self._remark)
        else:
            self._show([])

    def _show(self, videos: list[Video]) -> None:
        self._window.stage.placeholder = (
            tr("The video cannot be found. Look for it with File › Videos.")
            if self._missing
            else tr("No video. Link one with File › Videos.")
        )
        self._session.set_videos(videos)
        for text in [text for text, holds in self._remarked.items() if not holds]:
            del self._remarked[text]
            self._window.banner.withdraw(text)
        for path in self._sideways.keys() - {video.path for video in videos}:
            self._window.banner.withdraw(self._sideways.pop(path))
        if unseen := [video for video in videos if video.path not in self._sideways]:
            self._sideways |= {video.path: "" for video in unseen}
            self._window.run_job("", partial(sideways_videos, unseen), on_item=self._offer_turn)

    def _remark(self, remark: VideoRemark) -> None:
        """Once, though the videos are read again at each change of an offset."""
        if remark.text not in self._remarked:
            button = (tr("Choose…"), self._window.commands["file.videos"].trigger) if remark.offers_tracks else None
            self._window.banner.say(remark.text, button=button)
        self._remarked[remark.text] = True

    def _offer_turn(self, found: tuple[Video, int]) -> None:
        from app.analysis.videos.remarks import sideways_remark

        path, degrees = found[0].path, found[1]

        def turn() -> None:
            for video in [video for video in self._session.videos if video.path == path]:
                self.turn(video, degrees)

        if path in self._sideways:
            text = self._sideways[path] = sideways_remark(path, degrees)
            self._window.banner.say(text, warning=True, button=(tr("Turn it upright"), turn))
