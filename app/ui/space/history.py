"""Every operation in time order, with those that are broken and why."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from app.ui.player.clock_text import clock_text
from app.ui.space.controller import Controller
from app.ui.space.rows import changed_rows
from app.ui.theme import colours
from app.ui.widgets import icon_button, label, row_of
from resources.messages import tr
from signing_space.editing import Editor, Moment
from signing_space.operations import Operation
from signing_space.wording import Wording


def _item(text: str, breakage: str) -> QListWidgetItem:
    item = QListWidgetItem(f"⚠ {text}\n{breakage}" if breakage else text)
    if breakage:
        item.setForeground(colours().danger)
    return item


class OperationList(QWidget):
    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self.controller = controller
        self._operations: list[Operation] = []
        self._texts: list[str] = []
        self._rows: list[tuple[str, str]] = []  # each text on show, and why its operation is broken
        self._wording = Wording(controller.transcription.space)
        self.list = QListWidget()
        self.list.setAccessibleName(tr("Operations"))
        self.list.setWordWrap(True)
        self.list.setSpacing(1)
        self.list.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.list.setAlternatingRowColors(True)
        self.list.setMinimumHeight(60)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.retime = icon_button("snap", tr("Move the operation to the playhead"))
        self.remove = icon_button("delete", tr("Remove the operation"))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 4, 0, 0)
        column.setSpacing(2)
        column.addLayout(row_of((label(tr("Operations"), "heading"), 1), self.retime, self.remove))
        column.addWidget(self.list)

        self.list.itemActivated.connect(self._go)
        self.list.itemClicked.connect(self._go)
        self.list.itemSelectionChanged.connect(self._enable)
        self.retime.clicked.connect(lambda: self._edit(tr("Move the operation to the playhead"), self._retime))
        self.remove.clicked.connect(lambda: self._edit(tr("Remove the operation"), Editor.remove))
        controller.edited.connect(self._fill)
        controller.workbench.theme_changed.connect(self._recolour)

    @property
    def current(self) -> Operation | None:
        items = self.list.selectedItems()
        return self._operations[self.list.row(items[0])] if items else None

    def showEvent(self, event: object) -> None:
        self._fill()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Delete:
            self.remove.click()
        else:
            super().keyPressEvent(event)

    def _edit(self, title: str, change: Callable[[Editor, Operation], object]) -> None:
        if operation := self.current:
            self.controller.attempt(partial(self.controller.edit, title, lambda editor: change(editor, operation)))

    def _retime(self, editor: Editor, operation: Operation) -> None:
        now = self.controller.session.playhead
        editor.moment = Moment(now, now + operation.end_ms - operation.start_ms, operation.signer)
        editor.retime(operation)

    def _go(self) -> None:
        if operation := self.current:
            self.controller.session.show(operation.start_ms, operation.end_ms)
            self.controller.select(operation.entity)

    def _enable(self) -> None:
        for button in (self.retime, self.remove):
            button.setEnabled(self.current is not None)

    def _fill(self) -> None:
        if not self.isVisible():
            return
        transcription = self.controller.transcription
        wording = Wording(transcription.space)
        reworded = wording.differences(self._wording)
        earlier, self._operations = self._operations, transcription.space.in_time_order()
        # Wording a thousand operations anew at each edit would be felt.
        pairs = zip(earlier, self._texts, strict=True)
        kept = {id(op): text for op, text in pairs if reworded.isdisjoint(op.entities)}
        self._texts = [
            kept.get(id(op)) or f"{clock_text(op.start_ms)}   {wording.operation(op)}" for op in self._operations
        ]
        self._wording = wording
        reasons = {key: breakage.reason for key, breakage in transcription.broken.items()}
        rows = [(text, reasons.get(op.id, "")) for text, op in zip(self._texts, self._operations, strict=True)]
        self.list.clearSelection()
        gone, come = changed_rows(self._rows, rows)
        self.list.model().removeRows(gone.start, len(gone))
        for row in come:
            self.list.insertItem(row, _item(*rows[row]))
        self._rows = rows
        if broken := [row for row, (_, reason) in enumerate(rows) if reason]:
            self.list.scrollToItem(self.list.item(broken[0]))
        self._enable()

    def _recolour(self) -> None:
        self.list.clear()
        self._rows = []
        self._fill()
