"""The keys of vocabulary entries. While their tier is active, they prevail over the commands that have them."""

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QWidget

from app.analysis.review.coding import give_term, term_for_key
from app.ui.actions import COMMAND_MODIFIERS, takes_plain_keys
from app.ui.workbench import Workbench
from resources.messages import tr

AZERTY_DIGITS = dict(zip("&É\"'(-È_ÇÀ", "1234567890", strict=True))  # what that row gives without Shift


def entry_key(event: QKeyEvent) -> str:
    """As an entry has it; empty if the press is meant for a command."""
    key = QKeySequence(event.key()).toString()
    is_shifted = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
    if event.modifiers() & COMMAND_MODIFIERS or (is_shifted and not key.isdigit()):
        return ""
    return AZERTY_DIGITS.get(key, key)


class EntryKeys(QObject):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._workbench = workbench
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow_focus)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() not in (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress) or not isinstance(event, QKeyEvent):
            return False
        if (term := term_for_key(self._workbench.session, entry_key(event))) is None:
            return False
        event.accept()
        if event.type() == QEvent.Type.KeyPress:
            with self._workbench.saying_why():
                give_term(self._workbench.session, term)
                self._workbench.notify(tr("Key {key}: “{value}”", key=entry_key(event), value=term.value))
        return True

    def _follow_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        if old is not None:
            old.removeEventFilter(self)
        if new is None or takes_plain_keys(new):
            return
        workbench = self._workbench
        places = (workbench.editor.centralWidget(), workbench.stage, workbench.docks["review"])
        if any(each and each.isAncestorOf(new) for each in places):
            new.installEventFilter(self)
