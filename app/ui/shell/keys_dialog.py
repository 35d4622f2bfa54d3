"""Help's list of keys, where any of them can be changed."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QHeaderView,
    QKeySequenceEdit,
    QLabel,
    QLineEdit,
    QPushButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from app.document import fold
from app.ui.actions import MENUS, Actions
from app.ui.widgets import label
from resources.messages import tr

ACTION_ID = Qt.ItemDataRole.UserRole


class KeysDialog(QDialog):
    def __init__(self, commands: Actions, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Keys"))
        self.resize(800, 600)
        self._commands = commands
        self.rows: dict[str, QTreeWidgetItem] = {}
        self.filter = QLineEdit(placeholderText=tr("Find an action or a key"), clearButtonEnabled=True)
        self.filter.textChanged.connect(self._apply_filter)
        self.tree = QTreeWidget()
        self.tree.setHeaderLabels([tr("Action"), tr("Keys")])
        self.tree.header().setStretchLastSection(False)
        self.tree.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.tree.setColumnWidth(1, 220)
        self.tree.currentItemChanged.connect(self._follow_row)
        self.editor = QKeySequenceEdit(maximumSequenceLength=1)
        self.editor.setFinishingKeyCombinations([])
        self.editor.editingFinished.connect(self._rebind)
        self._clear = QPushButton(tr("No key"), autoDefault=False)
        self._clear.clicked.connect(lambda: self._commands.rebind(self._current(), []))
        self.note = label(style="muted", wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        reset = buttons.addButton(tr("Restore all keys"), QDialogButtonBox.ButtonRole.ResetRole)
        reset.setAutoDefault(False)
        reset.clicked.connect(commands.reset_keys)
        buttons.rejected.connect(self.reject)

        row = QHBoxLayout()
        row.addWidget(QLabel(tr("New key:")))
        row.addWidget(self.editor, 1)
        row.addWidget(self._clear)
        column = QVBoxLayout(self)
        column.addWidget(self.filter)
        column.addWidget(self.tree, 1)
        column.addLayout(row)
        column.addWidget(self.note)
        column.addWidget(buttons)
        self._fill()
        commands.keys_changed.connect(self._show_keys)

    def _fill(self) -> None:
        records = sorted(self._commands.records.values(), key=lambda record: (record.menu, record.group))
        for menu, title in MENUS.items():
            heading = QTreeWidgetItem(self.tree, [tr(title).replace("&", "")])
            font = heading.font(0)
            font.setBold(True)
            heading.setFont(0, font)
            for record in records:
                if record.menu.partition("/")[0] == menu:
                    within = f"{self._commands.menu(record.menu).title()} › " if "/" in record.menu else ""
                    self.rows[record.id] = QTreeWidgetItem(heading, [within + record.text.rstrip("…")])
                    self.rows[record.id].setData(0, ACTION_ID, record.id)
        self.tree.expandAll()
        self._show_keys()
        self._follow_row()

    def _show_keys(self) -> None:
        for action_id, row in self.rows.items():
            keys = self._commands.keys(action_id)
            row.setText(1, ",  ".join(key.toString(QKeySequence.SequenceFormat.NativeText) for key in keys))

    def _apply_filter(self, text: str) -> None:
        for row in self.rows.values():
            row.setHidden(fold(text) not in fold(f"{row.text(0)} {row.text(1)}"))
        for heading in filter(None, map(self.tree.topLevelItem, range(self.tree.topLevelItemCount()))):
            heading.setHidden(all(row.isHidden() for row in self.rows.values() if row.parent() is heading))

    def _current(self) -> str:
        row = self.tree.currentItem()
        return (row.data(0, ACTION_ID) or "") if row else ""

    def _follow_row(self) -> None:
        self.editor.clear()
        for widget in (self.editor, self._clear):
            widget.setEnabled(bool(self._current()))
        self.note.setText(tr("Choose an action, click in the field and press its new key."))

    def _rebind(self) -> None:
        keys, action_id = self.editor.keySequence(), self._current()
        if keys.isEmpty() or not action_id:
            return
        owner = self._commands.owner_of(keys)
        self._commands.rebind(action_id, [keys])
        if owner and owner != action_id:
            self.note.setText(tr("This key was taken from “{action}”.", action=self.rows[owner].text(0)))
        self.tree.setFocus()
