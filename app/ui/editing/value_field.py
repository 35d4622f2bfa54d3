"""The field in which a value is typed, with completion from the tier's vocabulary, or else its earlier values."""

from collections import Counter
from collections.abc import Callable
from typing import cast

from PySide6.QtCore import QEvent, QModelIndex, QStringListModel, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QCompleter, QLineEdit, QWidget

from app.analysis.review.items import is_unlisted
from app.document import Document, Term, Vocabulary, fold
from app.ui.icons import icon
from app.ui.tiers.hands import differ_by_hand_only
from resources.messages import tr

MOST_COMPLETIONS = 40
MOST_ENTRIES = 200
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
    """On a tier with a vocabulary, the list opens with the field, and a value outside it is flagged."""

    tabbed = Signal(int)  # 1 for Tab, -1 with Shift; only if `steps_on_tab`

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setMaxLength(LONGEST_VALUE)
        self.cve_ref: str | None = None  # of the completion chosen, which tells homonyms apart
        self.completions: list[Term] = []
        self.likeliest: Callable[[], list[Term]] = list  # for what is typed; they lead the completions
        self.steps_on_tab = False
        self._document = Document()
        self._tier = self._separator = ""
        self._earlier: Vocabulary | None = None
        self._rows = QStringListModel(self)
        self._completer = QCompleter(self._rows, self)
        self._completer.setWidget(self)
        self._completer.setMaxVisibleItems(8)
        self.popup.clicked.connect(self._confirm_clicked)
        self.flag = QAction(icon("warning", "warning"), tr("Not in the tier's vocabulary"), self)
        self.addAction(self.flag, QLineEdit.ActionPosition.TrailingPosition)
        self.flag.setVisible(False)
        # A moment later, when the field has its place on the screen.
        self._opening = QTimer(self, singleShot=True, interval=0)
        self._opening.timeout.connect(self._open_list)
        self.textEdited.connect(self._follow_typing)

    @property
    def popup(self) -> QAbstractItemView:
        """Asked for each time: when a table takes the field over, PySide drops its hold on what Qt made for it."""
        return cast(QAbstractItemView, self._completer.popup())

    def load(self, document: Document, tier: str, value: str, separator: str = "") -> None:
        """With a separator the text may hold several values, each completed by itself."""
        self._document, self._tier, self._separator = document, tier, separator
        self._earlier, self.cve_ref, self.completions = None, None, []
        self.popup.hide()
        self.setText(value)
        self.setCursorPosition(0)
        self._show_flag()

    def offer_vocabulary(self) -> None:
        self._opening.start()

    def take(self, term: Term) -> None:
        self.popup.hide()
        before, _, after = self._around_cursor()
        before, after = before and f"{before} ", after and f" {after}"
        self.setText(before + term.value + after)
        self.setCursorPosition(len(before + term.value))
        self.setModified(True)
        self.cve_ref, self.completions = term.id, []
        self._show_flag()

    def complete_entry(self) -> None:
        """Take the highlighted line, or else the vocabulary's first entry that starts with what was typed."""
        typed = self._typed()
        if self.popup.isVisible() and self.popup.currentIndex().isValid():
            self.take(self.completions[self.popup.currentIndex().row()])
        elif (
            self._vocabulary and typed and self.completions and fold(self.completions[0].value).startswith(fold(typed))
        ):
            self.take(self._vocabulary.find(typed) or self.completions[0])
        self.popup.hide()

    def event(self, event: QEvent) -> bool:
        is_tab = event.type() == QEvent.Type.KeyPress and cast(QKeyEvent, event).key() in TAB_KEYS
        if is_tab and (self.steps_on_tab or (self.popup.isVisible() and self._typed())):
            event.accept()
            if self._completes_gloss():
                self.take(self.completions[0])
                return True
            self.complete_entry()
            if self.steps_on_tab:
                self.tabbed.emit(-1 if cast(QKeyEvent, event).key() == Qt.Key.Key_Backtab else 1)
            return True
        return super().event(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            self.offer_vocabulary()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        offering = self.popup.isVisible()
        if event.key() == Qt.Key.Key_Down and not offering:
            self._offer("" if self.hasSelectedText() else self._around_cursor()[1], asked=True)
            return
        if event.key() in ENTER_KEYS and offering:
            first = self.completions[0].value if self._vocabulary else None
            if self.popup.currentIndex().isValid() or (first and fold(first) == fold(self._typed())):
                self.complete_entry()
        if event.key() in (*ENTER_KEYS, Qt.Key.Key_Escape):
            self._opening.stop()
            self.popup.hide()
        super().keyPressEvent(event)

    @property
    def _vocabulary(self) -> Vocabulary | None:
        vocabulary = self._document.vocabulary_of(self._tier) if self._document.has_tier(self._tier) else None
        return vocabulary if vocabulary and vocabulary.terms else None

    def _around_cursor(self) -> tuple[str, str, str]:
        """The value being typed, between those before and after it with their separators."""
        text, separator = self.text(), self._separator
        if not separator or self.selectedText() == text:
            return "", text, ""
        start = text.rfind(separator, 0, self.cursorPosition()) + 1
        value, found, rest = text[start:].partition(separator)
        return text[:start], value.strip(), found + rest

    def _typed(self) -> str:
        return self._around_cursor()[1].strip() if self.isModified() else ""

    def _completes_gloss(self) -> bool:
        """Tab finishes a gloss from the earlier ones, and stays to show it. It never puts in an earlier sentence."""
        if self._vocabulary or not self.popup.isVisible() or self.popup.currentIndex().isValid():
            return False
        first, typed = self.completions[0].value, self._typed()
        return bool(typed) and first != typed and " " not in first and not self._document.tier(self._tier).parent

    def _open_list(self) -> None:
        if self._vocabulary and self.hasFocus() and self.isVisible() and not self.isModified():
            self._offer("", asked=True)

    def _follow_typing(self) -> None:
        self._offer(self._around_cursor()[1], asked=bool(self._vocabulary))
        self._show_flag()

    def _show_flag(self) -> None:
        """Not while what is typed may still become an entry."""
        values = [part.strip() for part in self.text().split(self._separator)] if self._separator else [self.text()]
        is_outside = any(is_unlisted(self._document, self._tier, value) for value in values)
        self.flag.setVisible(is_outside and not (self.isModified() and self.completions))

    def _offer(self, typed: str, asked: bool = False) -> None:
        self.cve_ref = None
        self.completions = self._likeliest_first(self._matches(typed)) if typed or asked else []
        if not self.completions or ([term.value for term in self.completions] == [typed] and not asked):
            self.popup.hide()
            return
        rows = (f"{term.value}  —  {term.description}" if term.description else term.value for term in self.completions)
        self._rows.setStringList([" ".join(row.splitlines()) for row in rows])
        below = self.rect()
        below.setWidth(max(self.width(), POPUP_WIDTH))
        self._completer.complete(below)

    def _likeliest_first(self, terms: list[Term]) -> list[Term]:
        vocabulary = self._vocabulary
        first = [found for term in self.likeliest() if (found := vocabulary.find(term.value) if vocabulary else term)]
        leading = {(term.value, term.id) for term in first}
        return first + [term for term in terms if (term.value, term.id) not in leading]

    def _matches(self, typed: str) -> list[Term]:
        if not self._document.has_tier(self._tier):
            return []
        tier = self._document.tier(self._tier)
        if vocabulary := self._vocabulary:
            return vocabulary.complete(typed, tier.spec.language, MOST_ENTRIES)
        if self._earlier is None:
            both_hands = [each for each in self._document.tiers if differ_by_hand_only(tier.name, each.name)]
            uses = Counter(annotation.value for each in both_hands for annotation in each.annotations)
            self._earlier = Vocabulary(tier.name, tuple(Term(value) for value, _ in uses.most_common()))
        return self._earlier.complete(typed, None, MOST_COMPLETIONS)

    def _confirm_clicked(self, index: QModelIndex) -> None:
        self.take(self.completions[index.row()])
        self.confirmed.emit()
