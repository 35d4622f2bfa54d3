"""The small field, over the view, in which a new entity gets its name."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from resources.messages import tr


class NameBox(QLineEdit):
    """Enter confirms. Escape or leaving it cancels, so that a stray click in the view creates nothing."""

    type_stepped = Signal(int)
    closed = Signal()

    def __init__(self, view: QWidget) -> None:
        super().__init__(view)
        self._view = view
        self._confirm: Callable[[str], object] | None = None
        self.setAccessibleName(tr("Name"))
        self.setPlaceholderText(tr("Name, then Enter"))
        self.setFixedWidth(160)
        self.hide()

    def ask(self, near: QPointF, text: str, confirm: Callable[[str], object]) -> None:
        self._confirm = confirm
        self.setText(text)
        self.selectAll()
        self.adjustSize()
        x = min(round(near.x()) - self.width() // 2, self._view.width() - self.width() - 2)
        self.move(max(x, 2), max(min(round(near.y()) + 24, self._view.height() - self.height() - 2), 2))
        self.show()
        self.setFocus()

    def dismiss(self) -> None:
        if self._confirm is not None:
            self._confirm = None
            if self.hasFocus():
                self._view.setFocus()
            self.hide()
            self.closed.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and (confirm := self._confirm):
            self.dismiss()
            confirm(self.text())
        elif event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        elif event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.type_stepped.emit(1 if event.key() == Qt.Key.Key_Down else -1)
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            self.dismiss()
