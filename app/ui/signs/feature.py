"""Puts the Signs panel, its actions and the gloss suggestions in the window."""

from functools import partial

from app.ui.actions import Action
from app.ui.signs import learning, occurrences
from app.ui.signs.creation import Creation
from app.ui.signs.decoders import Decoders
from app.ui.signs.panel import SignsPanel
from app.ui.signs.self_learning import BackgroundLearning
from app.ui.signs.similar import Similar
from app.ui.signs.tuning import Tuning
from app.ui.workbench import Workbench
from resources.messages import tr


class Signs:
    def __init__(self, workbench: Workbench) -> None:
        self.tuning = Tuning(workbench)
        self.learning = learning.Learning(workbench, self.tuning)
        self.decoders = Decoders(workbench, self.tuning)
        self.self_learning = BackgroundLearning(workbench, self.tuning, self.decoders)
        self.creation = Creation(workbench, self.tuning)
        self.similar = Similar(workbench)
        self._add_actions(workbench)

        self.panel = SignsPanel(workbench, self.tuning)
        dock = workbench.add_dock(learning.DOCK, tr("Signs"), self.panel, "side")
        dock.visibilityChanged.connect(self.panel.set_in_front)
        self.learning.reported.connect(self.panel.show_report)
        self.occurrences = occurrences.Occurrences(workbench)
        dock = workbench.add_dock(occurrences.DOCK, tr("Occurrences"), self.occurrences, "side", visible=False)
        dock.toggleViewAction().toggled.connect(self.occurrences.highlight)
        self.similar.found.connect(self.occurrences.show_hits)

    def _add_actions(self, workbench: Workbench) -> None:
        tuning, similar = self.tuning, self.similar
        workbench.commands.add_submenu("analysis/sign_model", tr("Sign model"), 4)
        in_analysis, in_model = partial(Action, menu="analysis", group=4), partial(Action, menu="analysis/sign_model")

        def has_model() -> bool:
            return tuning.own_model is not None or workbench.session.signer.key in tuning.learnt_models

        for action in (
            Action(
                "signs.create", tr("Create the sign at the playhead"), self.creation.create, "annotation", ("C",), 0
            ),
            in_analysis(
                "signs.learn",
                tr("Learn from my annotations"),
                self.learning.start,
                keys=("Ctrl+Shift+L",),
                enabled=self.learning.can_start,
            ),
            in_analysis(
                "signs.occurrences",
                tr("Find other occurrences"),
                similar.search,
                keys=("Ctrl+Shift+O",),
                enabled=similar.can_search,
            ),
            in_analysis("signs.settings", tr("Tune the sign proposals"), partial(workbench.show_dock, learning.DOCK)),
            in_model(
                "signs.learn_by_itself",
                tr("Learn as I review"),
                self.self_learning.set_wanted,
                checked=self.self_learning.is_wanted,
            ),
            in_model("signs.load_model", tr("Load a sign model…"), tuning.load_model),
            in_model("signs.save_model", tr("Save the sign model to share it…"), tuning.save_model, enabled=has_model),
            in_model(
                "signs.default_model", tr("Use the built-in sign model"), tuning.use_default_model, enabled=has_model
            ),
        ):
            workbench.add_action(action)


def install(workbench: Workbench) -> Signs:
    return Signs(workbench)
