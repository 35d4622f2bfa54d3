"""The Analysis menu and its overlays."""

from dataclasses import replace
from functools import partial

from app.analysis.conventions.preparing import prepare_analysis
from app.analysis.signers.removal import remove_signer
from app.analysis.signers.roster import SIGNERS, new_signer_key
from app.analysis.signers.signer import Signer
from app.analysis.signs.tiers import TierRoles
from app.document import Change, Status
from app.ui.actions import Action
from app.ui.icons import icon
from app.ui.tracking import overlays
from app.ui.tracking.detection import SignerFinder
from app.ui.tracking.point_bar import PointBar
from app.ui.tracking.pointing import Pointing
from app.ui.tracking.runner import AnalysisRunner
from app.ui.tracking.settings_dialog import SettingsDialog
from app.ui.tracking.skin_overlay import SkinOverlay
from app.ui.tracking.track_exchange import TrackExchange, confirm_replacing_tracks
from app.ui.workbench import Workbench
from resources.messages import tr


class Tracking:
    def __init__(self, window: Workbench) -> None:
        self._window, self._session = window, window.session
        self.runner = AnalysisRunner(window)
        self.pointing = Pointing(window)
        self.detection = SignerFinder(window)
        self.exchange = TrackExchange(window, self.runner)
        self.skin = SkinOverlay(window)
        for action in (*self._step_actions(), *self._point_actions(), *self._signer_actions()):
            window.add_action(action)
        session = self._session
        window.add_overlay("skin", tr("Skin colour"), self.skin.draw, visible=False).setIcon(icon("eye"))
        window.add_overlay("settings", tr("Region and clicks"), partial(overlays.draw_settings, session))
        window.add_overlay("tracks", tr("Head and hands"), partial(overlays.draw_tracks, session))
        window.add_overlay("fingers", tr("Fingers"), partial(overlays.draw_fingers, session), visible=False)
        window.stage.set_overlay("detection", self.detection.draw)
        self.bar = PointBar(window)
        self.bar.hide()
        window.commands["analysis.point"].toggled.connect(self.bar.setVisible)
        session.videos_changed.connect(self._begin_pointing)
        session.project_changed.connect(self._end_pointing)
        self._signers_before = session.signers
        session.project_changed.connect(self._note_signers)
        session.document_changed.connect(self._offer_tracking)
        session.selection_changed.connect(self._follow_selection)

    def _has_video(self) -> bool:
        return self._session.video_of(self._session.signer) is not None

    def _step_actions(self) -> list[Action]:
        session = self._session

        def can_track() -> bool:
            return self._has_video() and not self.runner.is_running and not self.detection.is_looking

        def can_restart() -> bool:
            return can_track() and self.runner.is_idle and session.signer.key in session.tracks

        def has_pending() -> bool:
            return session.document.count_proposals(status=Status.PENDING) > 0

        step = partial(Action, menu="analysis", group=0)
        return [
            step("analysis.point", tr("Point at the signer"), self._point, checked=False, enabled=self._has_video),
            step("analysis.track", tr("Track and propose"), self._track, keys=("F5", "Ctrl+R"), enabled=can_track),
            step("analysis.review", tr("Review the proposals"), self._review, keys=("F6",), enabled=has_pending),
            step("analysis.restart", tr("Track again from the start…"), self._restart, enabled=can_restart),
            step("analysis.settings", tr("Analysis settings…"), self._edit_settings, icon="settings"),
        ]

    def _point_actions(self) -> list[Action]:
        pointing = self.pointing
        self._window.commands.add_submenu("analysis/point", tr("Region and clicks"), 1)
        tool = partial(Action, menu="analysis/point", enabled=self._has_video)
        check = partial(Action, menu="analysis", group=1, enabled=lambda: bool(self._session.unsure))
        return [
            tool("point.detect", tr("Detect the signer"), self.detection.adopt, icon="detect"),
            tool("point.region", tr("Draw the region"), pointing.pick_region, icon="region"),
            tool("point.head", tr("Click the head"), partial(pointing.pick_part, "head"), keys=("H",)),
            tool("point.right", tr("Click the right hand"), partial(pointing.pick_part, "right"), keys=("R",)),
            tool("point.left", tr("Click the left hand"), partial(pointing.pick_part, "left"), keys=("L",)),
            tool("point.clear_frame", tr("Remove this frame's clicks"), pointing.clear_frame, group=6),
            tool("point.clear", tr("Clear the region and the clicks"), pointing.clear_all, group=6, icon="delete"),
            check(
                "point.swap",
                tr("Swap the hands in the selection"),
                pointing.swap,
                keys=("X",),
                enabled=self._has_video,
                icon="swap",
            ),
            check("unsure.next", tr("Next unsure stretch"), partial(pointing.go_to_unsure, False), keys=("U",)),
            check(
                "unsure.previous",
                tr("Previous unsure stretch"),
                partial(pointing.go_to_unsure, True),
                keys=("Shift+U",),
            ),
        ]

    def _signer_actions(self) -> list[Action]:
        self._window.commands.add_submenu("analysis/signers", tr("Signers"), 1)
        several = partial(Action, menu="analysis/signers", enabled=lambda: len(self._session.signers) > 1)
        return [
            several("signer.add", tr("Add a signer"), self._add_signer, icon="add", enabled=self._has_video),
            several("signer.next", tr("Go to the next signer"), self._next_signer),
            several("signer.remove", tr("Remove this signer"), self._remove_signer),
        ]

    def _begin_pointing(self) -> None:
        """A recording with nothing in it yet starts at the first step."""
        document = self._session.document
        is_blank = not document.annotation_count and not document.count_proposals()
        if is_blank and self._has_video() and not self.runner.is_running:
            self._window.commands["analysis.point"].setChecked(True)
            self.detection.suggest()

    def _point(self, on: bool) -> None:
        if on:
            self.detection.suggest()
        else:
            self._end_pointing()

    def _end_pointing(self) -> None:
        self._window.stage.end_pick()
        self._window.commands["analysis.point"].setChecked(False)

    def _track(self, afresh: tuple[str, ...] = ()) -> None:
        self._end_pointing()
        self._window.banner.clear()
        project = self._session.project
        assert project is not None
        project.load_conventions()
        with self._window.saying_why():
            prepare_analysis(project)
            self._session.reread_signers()
            self.detection.settle_choices(partial(self._run, afresh))

    def _run(self, afresh: tuple[str, ...]) -> None:
        self._window.features["conventions"].announce()
        self.runner.run_all(afresh)

    def _restart(self) -> None:
        if confirm_replacing_tracks(self._window):
            self._track(afresh=(self._session.signer.key,))

    def _review(self) -> None:
        self._end_pointing()
        self._session.review_requested.emit()

    def _edit_settings(self) -> None:
        dialog = SettingsDialog(self._session, self._window)
        dialog.accepted.connect(lambda: self._apply_settings(dialog.signer()))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _apply_settings(self, signer: Signer) -> None:
        if signer != self._session.signer:
            self._session.edit_signer(tr("Analysis settings"), signer)

    def _note_signers(self) -> None:
        self._signers_before = self._session.signers

    def _offer_tracking(self, change: Change) -> None:
        """Corrections apply at once, but a new region, method or analysis waits for Track: say so."""
        if SIGNERS not in change.keys:
            return
        signer, before = self._session.signer, {each.key: each for each in self._signers_before}
        self._note_signers()
        if signer.key not in self._session.tracks or self.runner.is_running:
            return
        text, plan = tr("These settings need the video to be read again."), self.runner.plan(signer)
        if plan.store_is_current and plan.has_measures:
            self._window.banner.withdraw(text)
        elif plan.reading != replace(plan, signer=before.get(signer.key, signer)).reading:
            self._window.banner.say(text, button=(tr("Track"), self._track))

    def _follow_selection(self) -> None:
        """Curves, corrections and new entities are those of the signer whose sign is selected."""
        session = self._session
        if len(session.signers) > 1 and (item := session.current):
            owner = TierRoles(session.document, session.signers).signer_of(item.tier)
            if owner and owner != session.signer:
                session.set_signer(owner.key)

    def _add_signer(self) -> None:
        session = self._session
        taken = {signer.video for signer in session.signers}
        video = next((video.index for video in session.videos if video.index not in taken), session.signer.video)
        assert session.project is not None
        signer = Signer(new_signer_key(session.project), video=video)
        signer = replace(signer, tracking=replace(signer.tracking, method=session.signer.tracking.method))
        session.edit_signer(tr("Add a signer"), signer)
        session.set_signer(signer.key)
        self._window.commands["analysis.point"].setChecked(True)
        if video in taken:
            self.pointing.pick_part("head")

    def _next_signer(self) -> None:
        signers = self._session.signers
        self._session.set_signer(signers[(signers.index(self._session.signer) + 1) % len(signers)].key)
        self._window.notify(self._session.signer.label)

    def _remove_signer(self) -> None:
        remove_signer(self._session.document, self._session.signer)


def install(window: Workbench) -> Tracking:
    return Tracking(window)
