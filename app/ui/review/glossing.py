"""A way of reviewing in which a letter starts the gloss instead of running its command, and one Enter accepts."""

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from app.analysis.review.items import is_pending
from app.ui import preferences
from app.ui.actions import COMMAND_MODIFIERS, takes_plain_keys
from app.ui.workbench import Workbench

PREFERENCE = "review/glossing"
KEPT_FOR_COMMANDS = " 12345&\"'("  # playing, and the suggestions. On AZERTY the 2 needs Shift, since é starts glosses.


def starts_a_gloss(event: QKeyEvent) -> bool:
    text, is_accent = event.text(), Qt.Key.Key_Dead_Grave <= event.key() <= Qt.Key.Key_Dead_Horn
    is_character = bool(text) and text.isprintable() and text not in KEPT_FOR_COMMANDS
    return (is_character or is_accent) and not event.modifiers() & COMMAND_MODIFIERS


class Glossing(QObject):
    switched = Signal(bool)

    def __init__(self, workbench: Workbench, field: QLineEdit) -> None:
        super().__init__(workbench)
        self._workbench, self._session, self._field = workbench, workbench.session, field
        self.is_on = preferences.flag(PREFERENCE, False)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow_focus)

    def switch(self, is_on: bool) -> None:
        self.is_on = is_on
        preferences.remember(PREFERENCE, is_on)
        self._follow_focus(QApplication.focusWidget(), QApplication.focusWidget())
        self.switched.emit(is_on)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() not in (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress) or not isinstance(event, QKeyEvent):
            return False
        if not (starts_a_gloss(event) and len(self._session.selection) == 1 and is_pending(self._session.current)):
            return False
        if event.type() == QEvent.Type.KeyPress:
            self._workbench.show_dock("review")
            self._field.setFocus()
            self._field.selectAll()
            QApplication.sendEvent(self._field, event)
        event.accept()
        return True

    def _follow_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        if old is not None:
            old.removeEventFilter(self)
        # The signing space has letters of its own.
        is_elsewhere = new is None or any(
            dock.isAncestorOf(new) for name, dock in self._workbench.docks.items() if name == "space"
        )
        if self.is_on and new and not is_elsewhere and new.window() is self._workbench and not takes_plain_keys(new):
            new.installEventFilter(self)
