"""The entries, narrowed by their words, by where they are made and by how many hands make them."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QLineEdit, QVBoxLayout, QWidget

from app.analysis.lexicon.consulting import Consultation
from app.analysis.lexicon.suggesting import Match
from app.formats.lexicon.tables import SEPARATOR
from app.ui.table import TableModel, TableView
from app.ui.widgets import row_of
from resources.messages import tr, tr_later
from trackers.likeness.places import BodyLocation

PLACE_NAMES = {
    BodyLocation.FOREHEAD: tr_later("At the forehead"),
    BodyLocation.FACE: tr_later("At the face"),
    BodyLocation.NECK: tr_later("At the neck"),
    BodyLocation.CHEST: tr_later("Before the chest"),
    BodyLocation.SIDE: tr_later("To the side"),
    BodyLocation.LOW: tr_later("Lower down"),
}


class EntryList(QWidget):
    narrowed = Signal()
    current_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.matches: list[Match] = []  # those listed
        self.gloss = ""  # the current one; it may be that of an entry that is yet to be read
        self._consultation: Consultation | None = None
        self._order: list[Match] | None = None
        self.search, self.place, self.hands = QLineEdit(), QComboBox(), QComboBox()
        self.search.setPlaceholderText(tr("Gloss or translation"))
        self.search.setClearButtonEnabled(True)
        for text, place in (
            (tr("Made anywhere"), None),
            *((tr(name), int(each)) for each, name in PLACE_NAMES.items()),
        ):
            self.place.addItem(text, place)
        for text, count in ((tr("Any hands"), None), (tr("One hand"), 1), (tr("Two hands"), 2)):
            self.hands.addItem(text, count)
        self.table = TableView(TableModel([tr("Gloss"), tr("Translations"), tr("Ex.")], [2]), [140, 0, 52])
        for widget, name in (
            (self.search, tr("Gloss or translation")),
            (self.place, tr("Where it is made")),
            (self.hands, tr("How many hands")),
            (self.table, tr("Entries")),
        ):
            widget.setAccessibleName(name)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.search)
        column.addLayout(row_of((self.place, 1), (self.hands, 1)))
        column.addWidget(self.table, 1)
        for signal in (self.search.textChanged, self.place.currentIndexChanged, self.hands.currentIndexChanged):
            signal.connect(self._narrow)
        self.table.current_changed.connect(self._follow_row)

    def show_lexicon(self, consultation: Consultation | None, order: list[Match] | None) -> None:
        """In alphabetical order, unless another is given."""
        self._consultation, self._order = consultation, order
        self._narrow()

    def go_to(self, gloss: str) -> None:
        self.gloss = gloss
        self._select()
        self.current_changed.emit()

    @property
    def current(self) -> int | None:
        return self._consultation.lexicon.rank_of(self.gloss) if self._consultation else None

    def _narrow(self) -> None:
        consultation, matches = self._consultation, []
        if consultation:
            matches = list(map(Match, range(len(consultation.lexicon.entries)))) if self._order is None else self._order
            if self.search.text().strip():
                matches = consultation.speller.narrowed(matches, self.search.text())
            place, hands = self.place.currentData(), self.hands.currentData()
            if place is not None or hands:
                forms = consultation.ranker.forms.items()
                fitting = {
                    rank
                    for rank, own in forms
                    for form in own
                    if place in (None, form.place) and hands in (None, form.hands)
                }
                matches = [match for match in matches if match.entry in fitting]
            self.table.placeholder = tr("No entry fits.") if consultation.lexicon.entries else ""
        self.matches = matches
        scrolled = self.table.verticalScrollBar().value()
        self.table.rows.show_rows(len(matches), self._cells)
        self.table.verticalScrollBar().setValue(scrolled)
        self._select()
        self.narrowed.emit()

    def _cells(self, row: int) -> list[str]:
        assert self._consultation is not None
        lexicon, rank = self._consultation.lexicon, self.matches[row].entry
        return [
            lexicon.entries[rank].gloss,
            SEPARATOR.join(lexicon.entries[rank].translations),
            str(lexicon.counts[rank]),
        ]

    def _select(self) -> None:
        current = self.current
        if (row := next((row for row, each in enumerate(self.matches) if each.entry == current), None)) is not None:
            self.blockSignals(True)
            self.table.selectRow(row)
            self.blockSignals(False)
        else:
            self.table.selectionModel().clear()

    def _follow_row(self, row: int) -> None:
        if row >= 0:
            self.gloss = self._cells(row)[0]
            self.current_changed.emit()
