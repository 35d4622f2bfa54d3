"""The likeliest glosses for the current item, each on its own key."""

from functools import partial
from typing import NamedTuple, Protocol

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QGridLayout, QPushButton, QSizePolicy, QWidget

from app.analysis.review import items
from app.document import Proposal, Term
from app.ui.editing.texts import menu_text, tooltip
from app.ui.editing.value_field import ValueField
from app.ui.workbench import Workbench
from resources.messages import tr

COUNT = 5
COLUMNS = 3
PAUSE_MS = 60  # someone running through the list does not wait for suggestions that they will not see
LOOPS_PREFERENCE = "lexicon/loops"


class SuggestionRequest(NamedTuple):
    tier: str
    start: int
    end: int
    typed: str


class Adviser(Protocol):
    @property
    def shows_glosses(self) -> bool:
        """Whether it has put its last answer on screen itself."""

    def suggest(self, question: SuggestionRequest | None) -> list[str] | None: ...
    def completions(self, question: SuggestionRequest | None) -> list[Term]: ...


class Suggestions(QWidget):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._workbench, self._session = workbench, workbench.session
        self.glosses: list[str] = []
        self.buttons = [QPushButton() for _ in range(COUNT)]
        self.lexicon: Adviser | None = None  # where it has no say, the document's own glosses are suggested
        self._field: ValueField | None = None
        self._asked: SuggestionRequest | None = None
        self._timer = QTimer(self, singleShot=True, interval=PAUSE_MS)
        self._timer.timeout.connect(self._ask)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(4)
        for rank, button in enumerate(self.buttons):
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            button.setStyleSheet("QPushButton { padding: 3px 5px; text-align: left }")
            button.clicked.connect(partial(self.click, rank))
            grid.addWidget(button, *divmod(rank, COLUMNS))
        for column in range(COLUMNS):
            grid.setColumnStretch(column, 1)
        self.hide()
        self._session.suggestions_changed.connect(self._ask_again)

    def follow_typing(self, field: ValueField) -> None:
        self._field = field
        field.textEdited.connect(self.follow_selection)
        field.likeliest = lambda: self.lexicon.completions(self._question()) if self.lexicon else []

    def follow_selection(self) -> None:
        if self._question() != self._asked:
            self._timer.start()

    def pick(self, rank: int) -> None:
        if self._question() != self._asked:
            self._ask()
        if rank < len(self.glosses) and (item := self._session.current):
            if self._field and self._field.isModified():  # what was typed only served to find it
                self._field.cancelled.emit()
            items.set_value(self._session.document, item, self.glosses[rank])

    def click(self, rank: int, *_: object) -> None:
        with self._workbench.saying_why():
            self.pick(rank)

    def _question(self) -> SuggestionRequest | None:
        item = self._session.current
        if item is None or len(self._session.selection) > 1 or (isinstance(item, Proposal) and item.kind != "sign"):
            return None
        typed = self._field.text() if self.lexicon and self._field and self._field.isModified() else ""
        return SuggestionRequest(item.tier, item.start, item.end, typed)

    def _ask_again(self) -> None:
        self._timer.start()

    def _ask(self) -> None:
        self._timer.stop()
        self._asked = self._question()
        glosses = self.lexicon.suggest(self._asked) if self.lexicon else None
        if glosses is None:
            glosses = self._session.suggest_glosses(*self._asked[:3]) if self._asked else []
        self.glosses = glosses[:COUNT]
        room = (self.parentWidget() or self).width() // COLUMNS - 20
        for rank, button in enumerate(self.buttons):
            button.setVisible(rank < len(self.glosses))
            if rank < len(self.glosses):
                key, gloss = self._workbench.commands.key_text(f"review.suggestion_{rank + 1}"), self.glosses[rank]
                button.setText(
                    menu_text(self.fontMetrics().elidedText(f"{key} {gloss}", Qt.TextElideMode.ElideRight, room))
                )
                button.setToolTip(tooltip(gloss, tr("Suggested gloss: press {key}", key=key)))
        self.setVisible(bool(self.glosses) and not (self.lexicon and self.lexicon.shows_glosses))
