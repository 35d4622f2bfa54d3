"""A vocabulary as a table to type in: a row an entry, with its value and description in each language,
its key and its colour.
"""

from collections import defaultdict
from typing import Any
from uuid import uuid4

from PySide6.QtCore import QEvent, QModelIndex, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QColorDialog, QHeaderView, QStyledItemDelegate, QTableWidget, QTableWidgetItem

from app.document import Term, Vocabulary
from app.document.entry_styles import EntryStyle
from app.ui.table import AnyIndex
from app.ui.theme import TIER_COLOURS
from resources.messages import tr

KEY_WIDTH, COLOUR_WIDTH = 70, 110


def is_enter(event: QEvent) -> bool:
    is_press = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress
    return is_press and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)  # type: ignore[attr-defined]


class _CellDelegate(QStyledItemDelegate):
    entered = Signal()

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        # Qt closes the editor on Enter only later, by when the next letter may have gone to it.
        if not is_enter(event):
            return super().eventFilter(editor, event)
        self.commitData.emit(editor)
        self.closeEditor.emit(editor, QStyledItemDelegate.EndEditHint.NoHint)
        self.entered.emit()
        return True


class EntryTable(QTableWidget):
    keys_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._entries: list[tuple[Term, ...]] = []
        self._languages: tuple[str | None, ...] = (None,)
        self._styles: dict[str, EntryStyle] = {}
        self._new_ids: defaultdict[int, str] = defaultdict(lambda: f"cveid_{uuid4()}")  # by row
        self._key_column = self._colour_column = 0
        self._is_external = False
        self.is_edited = False  # its terms, that is
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.verticalHeader().hide()
        self.setMinimumHeight(140)
        self.setItemDelegate(delegate := _CellDelegate(self))
        delegate.entered.connect(self._go_down)
        self.cellChanged.connect(self._note_edit)

    def show_entries(self, vocabulary: Vocabulary, styles: dict[str, EntryStyle]) -> None:
        """The terms of an external vocabulary cannot be edited."""
        self._entries, self._languages = list(vocabulary.entries.values()), vocabulary.languages or (None,)
        self._styles = styles
        self._new_ids.clear()
        titles = [tr("Value"), tr("Description")]
        if len(self._languages) > 1:
            titles = [f"{title} ({language})" for language in self._languages for title in titles]
        self._key_column, self._colour_column = len(titles), len(titles) + 1
        self.blockSignals(True)
        self.clear()
        self.setColumnCount(len(titles) + 2)
        self.setHorizontalHeaderLabels([*titles, tr("Key"), tr("Colour")])
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for column, width in ((self._key_column, KEY_WIDTH), (self._colour_column, COLOUR_WIDTH)):
            self.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.Fixed)
            self.setColumnWidth(column, width)
        self.setRowCount(len(self._entries) + (not vocabulary.url))
        self._is_external = bool(vocabulary.url)
        for row, terms in enumerate(self._entries):
            for term in terms:
                column = 2 * self._languages.index(term.language)
                self.setItem(row, column, QTableWidgetItem(term.value))
                self.setItem(row, column + 1, QTableWidgetItem(term.description))
            if style := styles.get(self._id_of(row)):
                self.setItem(row, self._key_column, QTableWidgetItem(style.key or ""))
                self.setItem(row, self._colour_column, QTableWidgetItem(style.colour or ""))
                self._show_colour(row)
        self.blockSignals(False)
        self.is_edited = False

    def styles(self) -> dict[str, EntryStyle]:
        """Those of entries that a local copy lacks are kept."""
        shown = {
            self._id_of(row): EntryStyle(self._text(row, self._key_column) or None, self._colour(row))
            for row in range(self.rowCount())
        }
        kept = {self._id_of(row) for row in range(self.rowCount()) if self._has_value(row)}
        return self._styles | {key: style if key in kept else EntryStyle() for key, style in shown.items()}

    def entry_keys(self) -> list[str]:
        return [key for row in range(self.rowCount()) if (key := self._text(row, self._key_column))]

    def pick_colour(self) -> None:
        """For the rows that are selected."""
        rows = {index.row() for index in self.selectedIndexes()} or {max(self.currentRow(), 0)}
        start = QColor(self._colour(min(rows)) or TIER_COLOURS[min(rows) % len(TIER_COLOURS)])
        if self.rowCount() and (colour := QColorDialog.getColor(start, self, tr("Colour"))).isValid():
            for row in rows:
                self.setItem(row, self._colour_column, QTableWidgetItem(colour.name()))

    def edit(self, index: AnyIndex, trigger: Any = None, event: Any = None) -> Any:
        if trigger is None:
            return super().edit(index)
        if self._is_external and index.column() < self._key_column:
            return False
        if index.column() == self._colour_column and trigger == QTableWidget.EditTrigger.DoubleClicked:
            QTimer.singleShot(0, self, self.pick_colour)
            return False
        return super().edit(index, trigger, event)

    def finish_typing(self) -> None:
        """Take the text of the open cell: on macOS, a click on a button leaves the focus there."""
        current = self.currentIndex()
        self.setCurrentIndex(QModelIndex())
        self.setCurrentIndex(current)

    def terms(self) -> tuple[Term, ...]:
        """Entries keep their ids and attributes, so that annotations still point at them."""
        return tuple(term for row in range(self.rowCount()) for term in self._terms_in(row))

    def start_new_entry(self) -> None:
        self.setFocus()
        self.setCurrentCell(self.rowCount() - 1, 0)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if is_enter(event) and 0 <= self.currentRow() < self.rowCount() - 1:
            self._go_down()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            for item in self.selectedItems():
                if not self._is_external or item.column() >= self._key_column:
                    item.setText("")
        else:
            super().keyPressEvent(event)

    def _terms_in(self, row: int) -> list[Term]:
        known = self._entries[row] if row < len(self._entries) else ()
        model = known[0] if known else Term("", id=self._id_of(row))
        had = [term.language for term in known]
        terms = []
        for language in dict.fromkeys([*had, *self._languages]):
            column = 2 * self._languages.index(language)
            value, description = self._text(row, column), self._text(row, column + 1)
            term = model._replace(value=value, description=description, language=language)
            if value or description or term in known:
                terms.append(term)
        return terms

    def _id_of(self, row: int) -> str:
        return (self._entries[row][0].id or "") if row < len(self._entries) else self._new_ids[row]

    def _text(self, row: int, column: int) -> str:
        return cell.text() if (cell := self.item(row, column)) else ""

    def _has_value(self, row: int) -> bool:
        return any(self._text(row, column) for column in range(0, self._key_column, 2))

    def _colour(self, row: int) -> str | None:
        """Text that is no colour is left as typed, to be refused by name."""
        text = self._text(row, self._colour_column).strip()
        return QColor(text).name() if QColor.isValidColorName(text) else text or None

    def _show_colour(self, row: int) -> None:
        if cell := self.item(row, self._colour_column):
            colour = QColor(self._colour(row) or "")
            cell.setData(Qt.ItemDataRole.DecorationRole, colour if colour.isValid() else None)

    def _go_down(self) -> None:
        if self._is_external:
            self.setCurrentCell(min(self.currentRow() + 1, self.rowCount() - 1), self.currentColumn())
        elif self.currentRow() + 2 >= self.rowCount():
            self.start_new_entry()
        else:
            self.setCurrentCell(self.currentRow() + 1, self.currentColumn())

    def _note_edit(self, row: int, column: int) -> None:
        if column == self._colour_column:
            self._show_colour(row)
        elif column == self._key_column and (cell := self.item(row, column)):
            cell.setText(cell.text().strip().upper())
            self.keys_changed.emit()
        else:
            self.is_edited = True
        if row == self.rowCount() - 1 and not self._is_external:
            self.setRowCount(row + 2)
