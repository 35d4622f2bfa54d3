"""The face and head menu, overlays and close-up."""

from functools import partial
from typing import Any

from PySide6.QtGui import QPainter

from app.analysis.nonmanual import with_face_clicks
from app.analysis.run.catalogue import analyses_of, ticked
from app.analysis.signers.options import FACE_CLICKS, FACE_NETWORKS, FACE_TRACKERS, NEUTRAL_MS, Option
from app.ui.actions import Action
from app.ui.face import overlays
from app.ui.face.close_up import CloseUp
from app.ui.face.options_dialog import OptionsDialog
from app.ui.player.stage import Picture
from app.ui.workbench import Workbench
from resources.messages import UserError, tr
from trackers.face.clicks import FaceClicks, Place


class FaceFeature:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench, self._session = workbench, workbench.session
        self._clicked: list[Place] = []
        self._clicked_frame = 0
        self.close_up = CloseUp(workbench)
        workbench.add_dock("close_up", tr("Close-up"), self.close_up, "stage")
        workbench.add_overlay("face", tr("Eyes, brows and lips"), partial(overlays.draw_features, self._session), False)
        workbench.add_overlay("gaze", tr("Head axes and gaze"), partial(overlays.draw_directions, self._session), False)
        workbench.stage.set_overlay("face_clicks", self._draw_clicks)

        workbench.commands.add_submenu("analysis/face", tr("Face and head"), 2)
        action = partial(Action, menu="analysis/face", enabled=self._has_video)
        has_clicks, has_neutral = partial(self._has, FACE_CLICKS), partial(self._has, NEUTRAL_MS)
        for record in (
            action("face.close_up", tr("Show the close-up"), partial(workbench.show_dock, "close_up"), group=0),
            action("face.neutral", tr("Take this frame as the neutral pose"), self._mark_neutral, group=1),
            action(
                "face.no_neutral",
                tr("Find the neutral pose automatically"),
                self._set_neutral,
                group=1,
                enabled=has_neutral,
            ),
            action("face.click", tr("Click the eyes and the mouth"), self._begin_clicks, group=2),
            action(
                "face.no_clicks", tr("Forget the clicks on the face"), self._forget_clicks, group=2, enabled=has_clicks
            ),
            action("face.options", tr("Face and head options…"), self._edit_options, group=3),
        ):
            workbench.add_action(record)

    def _has_video(self) -> bool:
        return self._session.video_of(self._session.signer) is not None

    def _has(self, option: Option[Any]) -> bool:
        return option.stored(self._session.signer) is not None

    def _edit_options(self) -> None:
        dialog, before = OptionsDialog(self._workbench), self._tracker_setup()
        dialog.accepted.connect(lambda: self._offer_tracking() if self._tracker_setup() != before else None)
        dialog.open()

    def _tracker_setup(self) -> list[object]:
        signer = self._session.signer
        return [
            (each.name, [signer.options.get(each.name, {}).get(key) for key in each.measure_options])
            for each in analyses_of(signer)
            if each.name in FACE_TRACKERS
        ]

    def _offer_tracking(self) -> None:
        # Once there are tracks, the window itself says that their measures are stale.
        if self._tracker_setup() and self._session.signer.key not in self._session.tracks:
            track = self._workbench.commands["analysis.track"].trigger
            self._workbench.banner.say(tr("The face will be followed at the next run."), button=(tr("Track"), track))

    def _mark_neutral(self) -> None:
        self._set_neutral(self._session.playhead + self._session.origin_of(self._session.signer))
        self._workbench.notify(tr("Non-manual signals are now measured from this pose."))

    def _set_neutral(self, time_ms: int | None = None) -> None:
        self._session.edit_signer(tr("Neutral pose"), NEUTRAL_MS.set(self._session.signer, time_ms))

    def _begin_clicks(self) -> None:
        self._clicked = []
        self._ask_for_click()

    def _ask_for_click(self) -> None:
        prompts = (
            tr("Face seen from the front: click the signer's right eye"),
            tr("Click the signer's left eye"),
            tr("Click the middle of the mouth"),
        )
        self._workbench.stage.pick_point(prompts[len(self._clicked)], self._take_click)

    def _take_click(self, picture: Picture, x: float, y: float) -> None:
        signer = self._session.signer
        if picture.video.index != signer.video or (self._clicked and picture.frame != self._clicked_frame):
            raise UserError(tr("Make the three clicks on one frame of the signer's own video."))
        self._clicked.append((round(x, 1), round(y, 1)))
        self._clicked_frame = picture.frame
        if len(self._clicked) < 3:
            self._ask_for_click()
            return
        signer = with_face_clicks(signer, FaceClicks(picture.frame, *self._clicked))
        if not self._tracker_setup():
            signer = ticked(signer, "face")
        self._session.edit_signer(tr("Click the eyes and the mouth"), signer)
        self._offer_tracking()

    def _forget_clicks(self) -> None:
        signer = FACE_NETWORKS.set(with_face_clicks(self._session.signer, None), None)
        self._session.edit_signer(tr("Forget the clicks on the face"), signer)

    def _draw_clicks(self, painter: QPainter, picture: Picture) -> None:
        signer = self._session.signer
        if picture.video.index != signer.video:
            return
        if self._workbench.stage.picking and 0 < len(self._clicked) < 3 and picture.frame == self._clicked_frame:
            overlays.draw_clicks(painter, picture, self._clicked)
        elif (stored := FACE_CLICKS.of(signer)) and stored["frame"] == picture.frame:
            overlays.draw_clicks(painter, picture, [stored["right_eye"], stored["left_eye"], stored["mouth"]])


def install(workbench: Workbench) -> FaceFeature:
    return FaceFeature(workbench)
