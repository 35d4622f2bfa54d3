"""Chooses which tiers the partition shows."""

from functools import partial

from app.document.edits.tiers import show_only
from app.ui.editing.form_dialog import FormDialog
from app.ui.tiers.tier_list import TierList
from app.ui.widgets import button, row_of
from app.ui.workbench import Workbench
from resources.messages import tr


class VisibilityDialog(FormDialog):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, tr("Tiers shown"), tr("Apply"))
        self._document = document = workbench.session.document
        self.list = TierList(document, [tier.name for tier in document.tiers if not tier.hidden], 300)
        in_use = [tier.name for tier in document.tiers if tier.annotations or document.count_proposals(tier.name)]
        choices = {tr("Show all"): list(document.store.tiers), tr("Hide the empty ones"): in_use, tr("Hide all"): []}
        self.form.addRow(self.list)
        self.form.addRow(row_of(*(button(text, partial(self.list.tick, names)) for text, names in choices.items())))

    def apply(self) -> None:
        show_only(self._document, self.list.ticked())
