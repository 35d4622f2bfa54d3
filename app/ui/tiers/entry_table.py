"""A vocabulary as a table to type in: a row an entry, with its value and description in each language."""

from uuid import uuid4

from PySide6.QtCore import QEvent, QModelIndex, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QTableWidget, QTableWidgetItem

from app.document import Term, Vocabulary
from resources.messages import tr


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
    def __init__(self) -> None:
        super().__init__()
        self._entries: list[tuple[Term, ...]] = []
        self._languages: tuple[str | None, ...] = (None,)
        self.is_edited = False
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.verticalHeader().hide()
        self.setMinimumHeight(140)
        self.setItemDelegate(delegate := _CellDelegate(self))
        delegate.entered.connect(self._go_down)
        self.cellChanged.connect(self._note_edit)

    def show_entries(self, vocabulary: Vocabulary) -> None:
        self._entries, self._languages = list(vocabulary.entries.values()), vocabulary.languages or (None,)
        titles = [tr("Value"), tr("Description")]
        if len(self._languages) > 1:
            titles = [f"{title} ({language})" for language in self._languages for title in titles]
        self.clear()
        self.setColumnCount(len(titles))
        self.setHorizontalHeaderLabels(titles)
        self.setRowCount(len(self._entries) + 1)
        for row, terms in enumerate(self._entries):
            for term in terms:
                column = 2 * self._languages.index(term.language)
                self.setItem(row, column, QTableWidgetItem(term.value))
                self.setItem(row, column + 1, QTableWidgetItem(term.description))
        self.is_edited = False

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
                item.setText("")
        else:
            super().keyPressEvent(event)

    def _terms_in(self, row: int) -> list[Term]:
        known = self._entries[row] if row < len(self._entries) else ()
        model = known[0] if known else Term("", id=f"cveid_{uuid4()}")
        had = [term.language for term in known]
        terms = []
        for language in dict.fromkeys([*had, *self._languages]):
            column = 2 * self._languages.index(language)
            value, description = (
                cell.text() if (cell := self.item(row, each)) else "" for each in (column, column + 1)
            )
            term = model._replace(value=value, description=description, language=language)
            if value or description or term in known:
                terms.append(term)
        return terms

    def _go_down(self) -> None:
        if self.currentRow() + 2 >= self.rowCount():
            self.start_new_entry()
        else:
            self.setCurrentCell(self.currentRow() + 1, self.currentColumn())

    def _note_edit(self, row: int) -> None:
        self.is_edited = True
        if row == self.rowCount() - 1:
            self.setRowCount(row + 2)
