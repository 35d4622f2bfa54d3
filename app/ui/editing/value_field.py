"""The field in which a value is typed, with completion from the tier's vocabulary and earlier values."""

from collections import Counter
from typing import cast

from PySide6.QtCore import QEvent, QModelIndex, QStringListModel, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QCompleter, QLineEdit, QWidget

from app.document import Document, Term, Vocabulary
from app.ui.tiers.hands import differ_by_hand_only

MOST_COMPLETIONS = 40
POPUP_WIDTH = 280
LONGEST_VALUE = 2**31 - 1  # Qt would otherwise cut a long value without a word
ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
TAB_KEYS = (Qt.Key.Key_Tab, Qt.Key.Key_Backtab)


class EntryField(QLineEdit):
    """A field that is confirmed with Enter, given up with Escape, and tells when the focus has left it."""

    confirmed = Signal()
    cancelled = Signal()
    left = Signal()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and cast(QKeyEvent, event).key() == Qt.Key.Key_Escape:
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER_KEYS:
            self.confirmed.emit()
        elif event.key() == Qt.Key.Key_Escape:
            self.cancelled.emit()
        else:
            super().keyPressEvent(event)
            return
        event.accept()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            self.left.emit()


class ValueField(EntryField):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setMaxLength(LONGEST_VALUE)
        self.cve_ref: str | None = None  # of the completion chosen, which tells homonyms apart
        self.completions: list[Term] = []
        self._document = Document()
        self._tier = ""
        self._earlier: Vocabulary | None = None
        self._rows = QStringListModel(self)
        self._completer = QCompleter(self._rows, self)
        self._completer.setWidget(self)
        self._completer.setMaxVisibleItems(8)
        self.popup = cast(QAbstractItemView, self._completer.popup())
        self.popup.clicked.connect(self._confirm_clicked)
        self.textEdited.connect(self._offer)

    def load(self, document: Document, tier: str, value: str) -> None:
        self._document, self._tier, self._earlier, self.cve_ref = document, tier, None, None
        self.popup.hide()
        self.setText(value)
        self.setCursorPosition(0)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.KeyPress and cast(QKeyEvent, event).key() in TAB_KEYS and self.popup.isVisible():
            self._take(max(self.popup.currentIndex().row(), 0))
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        offering = self.popup.isVisible()
        if event.key() == Qt.Key.Key_Down and not offering:
            self._offer("" if self.hasSelectedText() else self.text(), asked=True)
            return
        if event.key() in ENTER_KEYS and offering and self.popup.currentIndex().isValid():
            self._take(self.popup.currentIndex().row())
        if event.key() in (*ENTER_KEYS, Qt.Key.Key_Escape):
            self.popup.hide()
        super().keyPressEvent(event)

    def _offer(self, typed: str, asked: bool = False) -> None:
        self.cve_ref = None
        self.completions = self._matches(typed) if typed or asked else []
        if not self.completions or ([term.value for term in self.completions] == [typed] and not asked):
            self.popup.hide()
            return
        rows = (f"{term.value}  —  {term.description}" if term.description else term.value for term in self.completions)
        self._rows.setStringList([" ".join(row.splitlines()) for row in rows])
        below = self.rect()
        below.setWidth(max(self.width(), POPUP_WIDTH))
        self._completer.complete(below)

    def _matches(self, typed: str) -> list[Term]:
        if not self._document.has_tier(self._tier):
            return []
        tier, vocabulary = self._document.tier(self._tier), self._document.vocabulary_of(self._tier)
        if self._earlier is None:
            both_hands = [each for each in self._document.tiers if differ_by_hand_only(tier.name, each.name)]
            uses = Counter(annotation.value for each in both_hands for annotation in each.annotations)
            self._earlier = Vocabulary(tier.name, tuple(Term(value) for value, _ in uses.most_common()))
        terms = vocabulary.complete(typed, tier.spec.language, MOST_COMPLETIONS) if vocabulary else []
        listed = {term.value for term in terms}
        return terms + [
            term for term in self._earlier.complete(typed, None, MOST_COMPLETIONS) if term.value not in listed
        ]

    def _take(self, row: int) -> None:
        self.popup.hide()
        self.setText(self.completions[row].value)
        self.setModified(True)
        self.cve_ref = self.completions[row].id

    def _confirm_clicked(self, index: QModelIndex) -> None:
        self._take(index.row())
        self.confirmed.emit()
