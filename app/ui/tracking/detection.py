"""Finds who is in the picture, to pre-fill the Point step and let the expert choose among several people."""

from __future__ import annotations

from collections.abc import Callable, Generator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QPainter

from app.analysis.run.progress import Progress
from app.analysis.signers import choosing
from app.analysis.signers.signer import Signer
from app.ui.jobs import Job
from app.ui.player.stage import Picture
from app.ui.tracking.overlays import draw_click, draw_region
from app.ui.tracking.people_dialog import PeopleDialog
from app.ui.workbench import Workbench
from resources.messages import UserError, tr
from trackers.people.signers import DetectedSigner, detect_signer, finding_people, portraits

if TYPE_CHECKING:
    from trackers.video.reader import Frame


@dataclass(frozen=True)
class FoundPeople:
    people: list[DetectedSigner]  # whoever signs most first
    portraits: list[Frame]  # only where there are several


def _finding(video: Path, frame: int | None, mirrored: bool) -> Generator[Progress, None, FoundPeople]:
    """Somebody who is alone is described on `frame`."""
    yield Progress(0.0)
    people = yield from finding_people(video)
    if len(people) > 1:
        return FoundPeople(people, portraits(video))
    alone = None if frame is None else detect_signer(video, frame, mirrored)
    return FoundPeople([alone] if alone else [], [])


class SignerFinder(QObject):
    def __init__(self, window: Workbench) -> None:
        super().__init__(window)
        self._window, self._session = window, window.session
        self._found: dict[Path, FoundPeople] = {}  # by video, with its turn and track
        self._suggested: set[Path] = set()
        self._job: Job | None = None
        self._session.project_changed.connect(self._forget)

    @property
    def is_looking(self) -> bool:
        """For something that the expert has asked for."""
        return self._job is not None and self._job.running and bool(self._job.title)

    def suggest(self) -> None:
        """Show, once, who the tracker will start from. Nothing is stored: it finds the same by itself."""
        if (video := self._session.video_of(self._session.signer)) and video.path not in self._suggested:
            self._suggested.add(video.path)
            self._look(self._session.signer, "", self._offer_choice)

    def adopt(self) -> None:
        """Make the detection on this frame the signer's region and clicks, or ask who is meant."""
        self._look(self._session.signer, tr("Looking for the signer"), self._adopt_or_ask)

    def settle_choices(self, then: Callable[[], None], settled: frozenset[int] = frozenset()) -> None:
        """Before a first tracking, ask about each video in which several people sign. Cancelling drops `then`."""
        session = self._session
        for signer in session.signers:
            there = [each for each in session.signers if each.video == signer.video]
            is_open = all(choosing.leaves_choice_open(s.tracking) and s.key not in session.tracks for s in there)
            if is_open and signer.video not in settled and (video := session.video_of(signer)):
                ask = partial(self._ask_if_open, partial(self.settle_choices, then, settled | {signer.video}))
                if found := self._found.get(video.path):
                    ask(signer, found)
                else:
                    self._look(signer, tr("Looking for the signer"), ask, on_frame=False)
                return
        then()

    def draw(self, painter: QPainter, picture: Picture) -> None:
        signer = self._session.signer
        is_set = signer.key in self._session.tracks or signer.tracking.region or signer.tracking.points
        if signer.video != picture.video.index or (is_set and not self._window.stage.picking):
            return
        people = found.people if (found := self._found.get(picture.video.path)) else []
        for person in people if not is_set or len(people) > 1 else ():
            draw_region(painter, picture, person.region, suggested=True)
            for point in person.points:
                if point.frame == picture.frame:
                    draw_click(painter, picture, point, suggested=True)

    def _forget(self) -> None:
        self._found, self._suggested = {}, set()

    def _look(
        self, signer: Signer, title: str, then: Callable[[Signer, FoundPeople], None], on_frame: bool = True
    ) -> None:
        video = self._session.video_of(signer)
        assert video is not None
        frame = video.frame_at(self._session.playhead) if on_frame else None

        def work() -> Generator[Progress, None, FoundPeople]:
            try:
                return (yield from _finding(video.path, frame, signer.tracking.mirrored))
            except UserError:
                if on_frame:
                    raise
                return FoundPeople([], [])  # tracking says what is wrong, and goes on to the other videos

        def take(found: FoundPeople) -> None:
            self._found[video.path] = found
            self._window.stage.redraw()
            now = next((each for each in self._session.signers if each.key == signer.key), None)
            if now and (shown := self._session.video_of(now)) and shown.path == video.path:
                then(now, found)

        if self._job and title:
            self._job.cancel()
        self._job = self._window.run_job(title, work, take)

    def _offer_choice(self, signer: Signer, found: FoundPeople) -> None:
        if len(found.people) > 1 and choosing.leaves_choice_open(signer.tracking):
            self._window.banner.say(_offer(found), button=(tr("Choose…"), partial(self._ask, signer.video, found)))

    def _ask_if_open(self, then: Callable[[], None], signer: Signer, found: FoundPeople) -> None:
        if choosing.second_signers(found.people):
            self._ask(signer.video, found, then)
        else:
            then()

    def _adopt_or_ask(self, signer: Signer, found: FoundPeople) -> None:
        if not found.people:
            self._window.warn(tr("Nobody was found on this frame. Try another, or click the head and hands."))
        elif len(found.people) == 1:
            tracking = choosing.following(signer.tracking, found.people[0])
            self._session.edit_signer(tr("Detect the signer"), replace(signer, tracking=tracking))
        else:
            self._ask(signer.video, found)

    def _ask(self, video: int, found: FoundPeople, then_track: Callable[[], None] | None = None) -> None:
        project, document = self._session.project, self._session.document
        shown = next((each for each in self._session.videos if each.index == video), None)
        if project is None or shown is None or not any(signer.video == video for signer in self._session.signers):
            return
        candidates = choosing.candidates_for(document, video, found.people, self._session.tracks)
        dialog = PeopleDialog(
            self._window,
            shown.path.name,
            tr("Track") if then_track else tr("Choose"),
            [(each, found.portraits[found.people.index(each.person)]) for each in candidates],
            choosing.free_participants(document, video),
            partial(choosing.store_choice, project, video),
        )
        dialog.accepted.connect(then_track or partial(self._window.banner.withdraw, _offer(found)))
        dialog.open()


def _offer(found: FoundPeople) -> str:
    if choosing.second_signers(found.people):
        return tr("Several people sign in this video. You can track one, or each as a participant.")
    return tr("Several people are in view. Unless you choose, Signloom follows the one who signs.")
