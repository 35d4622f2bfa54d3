"""The field that lies over the table's current cell, and the keys that move it."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QWidget

from app.document.entry_styles import styled_entries
from app.ui.editing.value_field import ENTER_KEYS, ValueField

PAGE = 10
ROW_KEYS = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1, Qt.Key.Key_PageUp: -PAGE, Qt.Key.Key_PageDown: PAGE}


class CellField(ValueField):
    entered = Signal(int)  # 1 for Enter, -1 with Shift
    moved = Signal(int)  # by so many rows
    replay_asked = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.steps_on_tab = True
        self.setStyleSheet("QLineEdit { padding: 0 3px; border-radius: 3px; border-width: 2px }")
        self.hide()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and not self.isModified():
            keys = QKeySequence.StandardKey
            if event.matches(keys.Undo) or event.matches(keys.Redo):  # with nothing typed, they are the document's
                event.ignore()
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, is_untouched = Qt.Key(event.key()), self.selectedText() == self.text()
        if key in ENTER_KEYS:
            self.complete_entry()
            self.entered.emit(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        elif key in ROW_KEYS and not self.popup.isVisible():
            self.moved.emit(ROW_KEYS[key])
        elif key == Qt.Key.Key_Space and is_untouched:  # no value starts with a space
            self.replay_asked.emit()
        elif is_untouched and self._take_by_key(event):
            self.entered.emit(1)
        else:
            super().keyPressEvent(event)
            return
        event.accept()

    def _take_by_key(self, event: QKeyEvent) -> bool:
        """By what the key types, so that digits work on AZERTY."""
        name = event.text().upper() or QKeySequence(event.key()).toString()
        entries = styled_entries(self._document, self._tier) if name and self._document.has_tier(self._tier) else []
        for terms, style in entries:
            if style.key == name:
                self.take(terms[0])
                return True
        return False
