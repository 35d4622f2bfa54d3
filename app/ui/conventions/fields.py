"""A list in a table's cell, in which a text of one's own may also be typed."""

from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox


class OpenChoice(QComboBox):
    def __init__(self, name: str, on_change: Callable[[], object]) -> None:
        """`on_change` is called for what the user does, never for `offer`."""
        super().__init__(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert, maxVisibleItems=20)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCompleter(None)  # type: ignore[arg-type]  # it would turn a short name into a longer one
        self.currentTextChanged.connect(lambda: on_change())

    def offer(self, choices: Iterable[tuple[str, Any]], current: Any, placeholder: str = "") -> None:
        self.blockSignals(True)
        self.clear()
        for text, value in choices:
            self.addItem(text, value)
        self.setCurrentIndex(index := self.findData(current))
        if index < 0:
            self.setEditText("" if current is None else str(current))
        self.blockSignals(False)
        self.set_placeholder(placeholder)

    def set_placeholder(self, text: str) -> None:
        if field := self.lineEdit():
            field.setPlaceholderText(text)

    @property
    def value(self) -> Any:
        """That of the choice shown, or the text typed."""
        index = self.findText(self.currentText())
        return self.currentText().strip() if index < 0 else self.itemData(index)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # the wheel scrolls the table


def listed(text: str) -> tuple[str, ...]:
    return tuple(filter(None, (item.strip() for item in text.split(","))))
