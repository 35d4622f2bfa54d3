"""Clicking the joints that the upper-body tracker starts from."""

from typing import Any

from PySide6.QtGui import QPainter

from app.analysis.body import BODY, with_pose
from app.analysis.run.catalogue import ticked
from app.analysis.signers.options import JOINT_CLICKS
from app.ui.body.choice import offer_tracking
from app.ui.body.overlays import draw_joint_clicks
from app.ui.player.stage import Picture
from app.ui.workbench import Workbench
from resources.messages import UserError, tr, tr_later
from trackers.body.skeleton import BodyPose

_PROMPTS = (
    tr_later("Both hands in view: click the middle of the face"),
    tr_later("Click the signer's right shoulder"),
    tr_later("Click the right elbow"),
    tr_later("Click the right wrist"),
    tr_later("Click the signer's left shoulder"),
    tr_later("Click the left elbow"),
    tr_later("Click the left wrist"),
)


class JointClicks:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench, self._session = workbench, workbench.session
        self._places: list[tuple[float, float]] = []
        self._frame = 0
        self._is_asking = False
        workbench.stage.set_overlay("joint_clicks", self._draw)
        workbench.stage.pick_ended.connect(self._stop_asking)

    def stored(self) -> list[dict[str, Any]]:
        return JOINT_CLICKS.of(self._session.signer)

    def begin(self) -> None:
        self._places = []
        self._ask()

    def forget(self) -> None:
        signer = JOINT_CLICKS.set(self._session.signer, None)
        self._session.edit_signer(tr("Forget the clicks on the joints"), signer)

    def _ask(self) -> None:
        done = len(self._places)
        self._workbench.stage.pick_point(f"{done + 1}/{len(_PROMPTS)}  {tr(_PROMPTS[done])}", self._take)
        self._is_asking = True
        self._workbench.stage.redraw()

    def _stop_asking(self) -> None:
        self._is_asking = False
        self._workbench.stage.redraw()

    def _take(self, picture: Picture, x: float, y: float) -> None:
        signer = self._session.signer
        if picture.video.index != signer.video or (self._places and picture.frame != self._frame):
            raise UserError(tr("Click all the joints on one frame of the signer's own video."))
        self._places.append((x, y))
        self._frame = picture.frame
        if len(self._places) < len(_PROMPTS):
            self._ask()
            return
        signer = with_pose(signer, BodyPose.from_clicks(self._frame, self._places))
        self._session.edit_signer(tr("Click the joints"), ticked(signer, BODY))
        offer_tracking(self._workbench, tr("The upper body will be followed at the next run."))

    def _draw(self, painter: QPainter, picture: Picture) -> None:
        if picture.video.index != self._session.signer.video:
            return
        if self._is_asking:
            if self._places and picture.frame == self._frame:
                draw_joint_clicks(painter, picture, self._places)
            return
        for stored in self.stored():
            if stored["frame"] == picture.frame:
                draw_joint_clicks(painter, picture, stored["joints"])
