"""A way of reviewing in which a letter starts the gloss instead of running its command, and one Enter accepts."""

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QWidget

from app.analysis.review.items import is_pending
from app.analysis.review.keys import EDGE_KEYS
from app.ui import preferences
from app.ui.actions import COMMAND_MODIFIERS, is_plain, takes_plain_keys
from app.ui.editing.value_field import TAB_KEYS, ValueField
from app.ui.workbench import Workbench

PREFERENCE = "review/glossing"
KEPT_FOR_COMMANDS = " 012345&\"'("  # playing, and the suggestions. On AZERTY the 2 needs Shift, since é starts glosses.
KEPT_WHILE_TYPING = (*(f"annotation.{name}" for name in EDGE_KEYS), "review.change_hands", "review.switch_hand")


def starts_a_gloss(event: QKeyEvent) -> bool:
    text, is_accent = event.text(), Qt.Key.Key_Dead_Grave <= event.key() <= Qt.Key.Key_Dead_Horn
    is_character = bool(text) and text.isprintable() and text not in KEPT_FOR_COMMANDS
    return (is_character or is_accent) and not event.modifiers() & COMMAND_MODIFIERS


class Glossing(QObject):
    switched = Signal(bool)

    def __init__(self, workbench: Workbench, field: ValueField) -> None:
        super().__init__(workbench)
        self._workbench, self._session, self._field = workbench, workbench.session, field
        self.is_on = preferences.flag(PREFERENCE, False)
        for widget in (field, field.popup):
            widget.installEventFilter(self)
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
        if not (self.is_on and len(self._session.selection) == 1 and is_pending(self._session.current)):
            return False
        if watched in (self._field, self._field.popup):
            return event.type() == QEvent.Type.KeyPress and self._run_while_typing(event)
        if not starts_a_gloss(event):
            return False
        if event.type() == QEvent.Type.KeyPress:
            self._workbench.show_dock("review")
            self._field.setFocus()
            self._field.selectAll()
            QApplication.sendEvent(self._field, event)
        event.accept()
        return True

    def _run_while_typing(self, event: QKeyEvent) -> bool:
        """Tab still skips. While completions are offered Qt holds back the window's keys, those of edges included."""
        action_id: str | None = None
        if self._field.popup.isVisible():
            keys = QKeySequence(event.keyCombination())
            action_id = None if is_plain(keys) else self._workbench.commands.owner_of(keys)
            action_id = action_id if action_id in KEPT_WHILE_TYPING else None
        elif event.key() in TAB_KEYS:
            action_id = "review.next" if event.key() == Qt.Key.Key_Tab else "review.previous"
            self._workbench.focus_partition()
        if action_id:
            self._workbench.run_command(action_id)
        return action_id is not None

    def _follow_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        if old is not None and old is not self._field:
            old.removeEventFilter(self)
        if not self.is_on or new is None or new.window() is not self._workbench:
            return
        # The signing space has letters of its own.
        if not (takes_plain_keys(new) or self._workbench.docks["space"].isAncestorOf(new)):
            new.installEventFilter(self)
