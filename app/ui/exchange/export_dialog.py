"""Asks which tiers to export, and in which variant of a format."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from app.document import Document, Status
from app.formats.exchange.convert import FORMATS, WriteOptions
from app.formats.exchange.listing import PROPOSED
from app.ui import preferences
from resources.messages import tr, tr_later

VARIANTS = {
    "csv": {"spreadsheet": tr_later("For Excel (opens with a double click)")},
    "tab": {"spreadsheet": tr_later("For Excel rather than ELAN")},
    "textgrid": {"short": tr_later("Short form"), "utf16": tr_later("UTF-16 rather than UTF-8")},
}


class ExportDialog(QDialog):
    def __init__(self, parent: QWidget, document: Document, format_name: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Export: {format}", format=tr(FORMATS[format_name].label)))
        self.tiers = QListWidget()
        self.tiers.setSpacing(3)
        for tier in document.tiers:
            item = QListWidgetItem(f"{tier.name}  ({len(tier.annotations)})", self.tiers)
            item.setData(Qt.ItemDataRole.UserRole, tier.name)
            item.setCheckState(Qt.CheckState.Unchecked if tier.hidden else Qt.CheckState.Checked)
        pending = document.count_proposals(status=Status.PENDING)
        self.proposals = QCheckBox(tr("Include the proposals left to review ({count})", count=pending))
        self.proposals.setEnabled(pending > 0)
        self.variants = {name: QCheckBox(tr(label)) for name, label in VARIANTS.get(format_name, {}).items()}
        for name, box in self.variants.items():
            key = "export/tab_spreadsheet" if format_name == "tab" else f"export/{name}"  # not the CSV's choice
            box.setChecked(preferences.flag(key, False))
            box.toggled.connect(lambda on, key=key: preferences.remember(key, on))
        self._export = QPushButton(tr("Export…"), default=True)
        self._export.clicked.connect(self.accept)
        self.tiers.itemChanged.connect(self._follow_choice)
        self._follow_choice()
        self._lay_out()

    def _lay_out(self) -> None:
        heading = QLabel(tr("Tiers"))
        heading.setProperty("heading", True)
        top, bottom = QHBoxLayout(), QHBoxLayout()
        top.addWidget(heading, 1)
        bottom.addStretch()
        for row, text, act in (
            (top, tr("Tick all"), lambda: self._tick_all(Qt.CheckState.Checked)),
            (top, tr("Untick all"), lambda: self._tick_all(Qt.CheckState.Unchecked)),
            (bottom, tr("Cancel"), self.reject),
        ):
            button = QPushButton(text, autoDefault=False)
            button.clicked.connect(act)
            row.addWidget(button)
        bottom.addWidget(self._export)
        column = QVBoxLayout(self)
        column.addLayout(top)
        for widget in (self.tiers, self.proposals, *self.variants.values()):
            column.addWidget(widget)
        column.addLayout(bottom)
        self.resize(440, 420)

    def _items(self) -> list[QListWidgetItem]:
        return [self.tiers.item(row) for row in range(self.tiers.count())]

    def _tick_all(self, state: Qt.CheckState) -> None:
        for item in self._items():
            item.setCheckState(state)

    def _follow_choice(self) -> None:
        self._export.setEnabled(bool(self.options().tiers))

    def options(self) -> WriteOptions:
        ticked = [item for item in self._items() if item.checkState() == Qt.CheckState.Checked]
        return WriteOptions(
            [PROPOSED] if self.proposals.isChecked() else [],
            [item.data(Qt.ItemDataRole.UserRole) for item in ticked],
            **{name: box.isChecked() for name, box in self.variants.items()},
        )
