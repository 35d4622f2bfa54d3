"""Writes on their tiers the signing spaces that a corpus keeps in its .signloom files alone."""

from functools import partial

from app.analysis.space.upgrade import plan_upgrade
from app.ui.corpus.changes.dialogs import FolderDialog
from app.ui.corpus.changes.preview_dialog import Planner
from app.ui.corpus.corpus import Corpus
from app.ui.widgets import label
from app.ui.workbench import Workbench
from resources.messages import tr


class UpgradeDialog(FolderDialog):
    def __init__(self, window: Workbench, corpus: Corpus) -> None:
        super().__init__(window, tr("Write the spaces on their tiers"), tr("Update"), corpus)
        explanation = tr(
            "Each signing space that only its .signloom holds is written in its .eaf, for ELAN to search and edit."
        )
        self.form.addWidget(label(explanation, "muted", wrap=True), 1, 1)
        self.start_preview()

    def planner(self) -> Planner:
        assert self.folder is not None
        return partial(plan_upgrade, self.folder)
