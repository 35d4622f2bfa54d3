"""The menu, overlays and panel of the upper-body and region trackers."""

from functools import partial

from app.analysis.body import BODY
from app.analysis.run.catalogue import is_ticked, ticked
from app.analysis.signers.options import BODY_NETWORKS, wants_networks
from app.ui.actions import Action
from app.ui.body import overlays
from app.ui.body.choice import offer_tracking
from app.ui.body.joints import JointClicks
from app.ui.body.regions import DOCK, RegionsPanel
from app.ui.workbench import Workbench
from resources.messages import tr


class BodyFeature:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench, self._session = workbench, workbench.session
        self.joints, self.regions = JointClicks(workbench), RegionsPanel(workbench)
        workbench.add_dock(DOCK, tr("Followed regions"), self.regions, "stage", False)
        self._skeleton = workbench.add_overlay(
            "skeleton", tr("Skeleton"), partial(overlays.draw_skeleton, self._session), False
        )
        workbench.add_overlay("regions", tr("Followed regions"), partial(overlays.draw_regions, self._session))
        self._was_ticked = False

        workbench.commands.add_submenu("analysis/body", tr("Body and regions"), 2)
        action = partial(Action, menu="analysis/body", enabled=self._has_video)
        for record in (
            action("body.follow", tr("Follow the upper body"), self._follow, group=0, checked=False),
            action("body.networks", tr("Let the networks guide it"), self._use_networks, group=0, checked=True),
            action("body.click", tr("Click the joints"), self.joints.begin, group=1),
            action(
                "body.no_clicks",
                tr("Forget the clicks on the joints"),
                self.joints.forget,
                group=1,
                enabled=lambda: bool(self.joints.stored()),
            ),
            action("region.draw", tr("Follow a new region"), self.regions.draw_new, group=2),
            action("region.panel", tr("Show the followed regions"), partial(workbench.show_dock, DOCK), group=2),
        ):
            workbench.add_action(record)
        self._session.signer_changed.connect(self._show_choices)
        self._session.project_changed.connect(self._show_choices)

    def _has_video(self) -> bool:
        return self._session.video_of(self._session.signer) is not None

    def _follow(self, wanted: bool) -> None:
        self._session.edit_signer(tr("Follow the upper body"), ticked(self._session.signer, BODY, wanted))
        self._offer_tracking()

    def _use_networks(self, wanted: bool) -> None:
        signer = BODY_NETWORKS.set(self._session.signer, None)
        if wanted != wants_networks(signer, BODY_NETWORKS):
            signer = BODY_NETWORKS.set(signer, wanted)
        self._session.edit_signer(tr("Let the networks guide it"), signer)
        self._offer_tracking()

    def _offer_tracking(self) -> None:
        if is_ticked(self._session.signer, BODY):
            offer_tracking(self._workbench, tr("The upper body will be followed at the next run."))

    def _show_choices(self) -> None:
        signer, commands = self._session.signer, self._workbench.commands
        follows = is_ticked(signer, BODY)
        for name, state in (
            ("body.follow", follows),
            ("body.networks", wants_networks(signer, BODY_NETWORKS)),
        ):
            commands[name].setChecked(state)
        if follows and not self._was_ticked and not self._skeleton.isChecked():
            self._skeleton.trigger()
        self._was_ticked = follows


def install(workbench: Workbench) -> BodyFeature:
    return BodyFeature(workbench)
