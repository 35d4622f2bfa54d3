"""Tiers to tick, or to choose one of, each under its parent."""

from collections.abc import Container, Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QHeaderView, QListWidget, QListWidgetItem, QTreeWidget

from app.document import Document, Status, Tier
from app.document.tier_order import ordered_tiers

ROOMY_ROWS = "QAbstractItemView::item { min-height: 22px; }"


def indented(document: Document, tier: Tier) -> str:
    return "    " * document.depth(tier.name) + tier.name


def ticked_if(condition: bool) -> Qt.CheckState:
    return Qt.CheckState.Checked if condition else Qt.CheckState.Unchecked


def tier_box(document: Document, tiers: Iterable[Tier], current: str | None = None) -> QComboBox:
    box = QComboBox()
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    for tier in tiers:
        box.addItem(indented(document, tier), tier.name)
    box.setCurrentIndex(max(box.findData(current), 0))
    return box


def tier_table(headings: list[str]) -> QTreeWidget:
    """For rows of two names, then figures."""
    table = QTreeWidget()
    table.setRootIsDecorated(False)
    table.setUniformRowHeights(True)
    table.setStyleSheet(ROOMY_ROWS)
    table.setHeaderLabels(headings)
    table.header().setStretchLastSection(False)
    for column in range(len(headings)):
        mode = QHeaderView.ResizeMode.Stretch if column < 2 else QHeaderView.ResizeMode.ResizeToContents
        table.header().setSectionResizeMode(column, mode)
    return table


class TierList(QListWidget):
    def __init__(self, document: Document, ticked: Container[str | None] = (), height: int = 220) -> None:
        super().__init__()
        self.tiers = ordered_tiers(document)
        self.setMinimumHeight(height)
        self.setStyleSheet(ROOMY_ROWS)
        for tier in self.tiers:
            count = len(tier.annotations) + document.count_proposals(tier.name, Status.PENDING)
            QListWidgetItem(f"{indented(document, tier)}  ({count})", self)
        self.tick(ticked)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if ticked := self.ticked():
            row = [tier.name for tier in self.tiers].index(ticked[0])
            self.scrollToItem(self.item(row), QListWidget.ScrollHint.PositionAtCenter)

    def tick(self, names: Container[str | None]) -> None:
        for row, tier in enumerate(self.tiers):
            if self.item(row).flags() & Qt.ItemFlag.ItemIsEnabled:
                self.item(row).setCheckState(ticked_if(tier.name in names))

    def bar(self, names: Container[str]) -> None:
        """These stay in sight, to show the hierarchy, but cannot be ticked."""
        for row, tier in enumerate(self.tiers):
            if tier.name in names:
                self.item(row).setFlags(Qt.ItemFlag.NoItemFlags)
                self.item(row).setCheckState(Qt.CheckState.Unchecked)

    def ticked(self) -> list[str]:
        return [
            tier.name for row, tier in enumerate(self.tiers) if self.item(row).checkState() == Qt.CheckState.Checked
        ]
