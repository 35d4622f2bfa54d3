"""Chooses which tiers the partition shows."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QListWidgetItem, QPushButton

from app.document import Status
from app.document.edits.tiers import change_tier
from app.document.tier_order import ordered_tiers
from app.ui.editing.form_dialog import FormDialog
from app.ui.workbench import Workbench
from resources.messages import tr


class VisibilityDialog(FormDialog):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, tr("Tiers shown"), tr("Apply"))
        self._document = document = workbench.session.document
        self._tiers = ordered_tiers(document)
        self.list = QListWidget()
        self.list.setMinimumHeight(300)
        self.list.setSpacing(3)
        for tier in self._tiers:
            count = len(tier.annotations) + document.count_proposals(tier.name, Status.PENDING)
            text = f"{'    ' * document.depth(tier.name)}{tier.name}  ({count})"
            QListWidgetItem(text, self.list)
        self.tick([not tier.hidden for tier in self._tiers])
        in_use = [bool(tier.annotations or document.count_proposals(tier.name)) for tier in self._tiers]
        shortcuts = QHBoxLayout()
        for label, ticks in (
            (tr("Show all"), [True] * len(in_use)),
            (tr("Hide the empty ones"), in_use),
            (tr("Hide all"), [False] * len(in_use)),
        ):
            button = QPushButton(label, autoDefault=False)
            button.clicked.connect(partial(self.tick, ticks))
            shortcuts.addWidget(button)
        self.form.addRow(self.list)
        self.form.addRow(shortcuts)

    def tick(self, ticks: list[bool], *_: object) -> None:
        for row, ticked in enumerate(ticks):
            self.list.item(row).setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)

    def apply(self) -> None:
        with self._document.edit(tr("Show or hide tiers")):
            for row, tier in enumerate(self._tiers):
                change_tier(self._document, tier.name, hidden=self.list.item(row).checkState() != Qt.CheckState.Checked)
