"""Finds who is in the picture, to pre-fill the Point step and let the expert choose among several people."""

from __future__ import annotations

import math
from collections.abc import Callable, Generator
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtGui import QPainter

from app.analysis.run.progress import Progress
from app.analysis.signers.roster import new_signer_key, store_signer
from app.analysis.signers.signer import Signer
from app.analysis.videos.presentations import PRESENTATIONS
from app.ui.player.stage import Picture
from app.ui.tracking.overlays import draw_click, draw_region
from app.ui.workbench import Workbench
from resources.messages import tr

if TYPE_CHECKING:
    from trackers.hands.signers import DetectedSigner


def filled(signer: Signer, person: DetectedSigner) -> Signer:
    tracking = replace(signer.tracking, region=person.region)
    for point in person.points:
        tracking = tracking.with_point(point)
    return replace(signer, tracking=tracking)


class SignerFinder(QObject):
    def __init__(self, window: Workbench) -> None:
        super().__init__(window)
        self._window, self._session = window, window.session
        self.people: list[DetectedSigner] = []
        self._has_looked = False
        self._session.project_changed.connect(self._forget)
        self._session.document_changed.connect(lambda change: self._forget() if PRESENTATIONS in change.keys else None)

    def suggest(self) -> None:
        """Show, once, who the tracker will start from. Nothing is stored: it finds the same by itself."""
        if not self._has_looked and self._session.video_of(self._session.signer):
            self._has_looked = True
            self._look("", self._offer_choice)

    def adopt(self) -> None:
        """Make the detection on this frame the signer's region and clicks."""
        self._look(tr("Looking for the signer"), self._adopt_or_ask)

    def draw(self, painter: QPainter, picture: Picture) -> None:
        signer = self._session.signer
        is_set = signer.key in self._session.tracks or signer.tracking.region or signer.tracking.points
        if signer.video != picture.video.index or (is_set and not self._window.stage.picking):
            return
        for person in self.people if not is_set or len(self.people) > 1 else ():
            draw_region(painter, picture, person.region, suggested=True)
            for point in person.points:
                if point.frame == picture.frame:
                    draw_click(painter, picture, point, suggested=True)

    def _forget(self) -> None:
        self.people, self._has_looked = [], False

    def _look(self, title: str, then: Callable[[], None]) -> None:
        video = self._session.video_of(self._session.signer)
        assert video is not None
        frame, mirrored = video.frame_at(self._session.playhead), self._session.signer.tracking.mirrored

        def work() -> Generator[Progress, None, list[DetectedSigner]]:
            yield Progress(0.0)
            from trackers.hands.signers import detect_signers

            return detect_signers(video.path, frame, mirrored)

        def take(people: list[DetectedSigner]) -> None:
            self.people = people
            self._window.stage.redraw()
            then()

        self._window.run_job(title, work, take)

    def _offer_choice(self) -> None:
        if len(self.people) > 1:
            text = tr("Several people are in view. Unless you choose, Signloom follows the one who signs.")
            self._window.banner.say(text, button=(tr("Choose…"), self._adopt_or_ask))

    def _adopt_or_ask(self) -> None:
        if not self.people:
            self._window.warn(tr("Nobody was found on this frame. Try another, or click the head and hands."))
        elif len(self.people) == 1:
            self._store(self.people)
        else:
            choices = {"one": tr("Click the signer"), "all": tr("Track each as a participant"), "cancel": tr("Cancel")}
            answer = self._window.ask(tr("Who should be tracked?"), "", choices)
            if answer == "one":
                self._window.stage.pick_point(tr("Click the signer"), self._store_nearest)
            elif answer == "all":
                self._store(self.people)

    def _store_nearest(self, _picture: Picture, x: float, y: float) -> None:
        def distance(person: DetectedSigner) -> float:
            left, top, width, height = person.region
            heads = [(point.x, point.y) for point in person.points if point.part == "head"]
            return math.dist((x, y), heads[0] if heads else (left + width / 2, top + height / 2))

        self._store([min(self.people, key=distance)])

    def _store(self, people: list[DetectedSigner]) -> None:
        project, document, first = self._session.project, self._session.document, self._session.signer
        assert project is not None
        others = [signer for signer in self._session.signers if signer.video == first.video and signer != first]
        with document.edit(tr("Detect the signer")):
            store_signer(document, filled(first, people[0]))
            for person in people[1:]:
                blank = replace(first.tracking, points=(), swaps=())
                signer = others.pop(0) if others else Signer(new_signer_key(project), video=first.video, tracking=blank)
                store_signer(document, filled(signer, person))
