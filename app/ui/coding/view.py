"""The table itself. Its current cell is always being typed in, so that no letter can run as a command."""

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QHeaderView

from app.analysis.review.table_cells import SEPARATOR, cell_text, has_parts, set_cell, values_of
from app.document import Annotation
from app.ui.actions import OWN_KEYS
from app.ui.coding.cell_field import ROW_KEYS, CellField
from app.ui.coding.model import TIME, CodingModel
from app.ui.editing.value_field import TAB_KEYS
from app.ui.player.clock_text import clock_text
from app.ui.table import TableView
from app.ui.workbench import Workbench
from resources.messages import UserError, tr

SAMPLED_ROWS = 60
NARROWEST, WIDEST, EMPTY_TEXT = 90, 420, 240  # pixels


class CodingView(TableView):
    row_entered = Signal(object)  # the row's annotation, when the user comes to it or asks to see it again
    left_table = Signal()

    def __init__(self, window: Workbench) -> None:
        super().__init__(table := CodingModel(), (80,), row_height=26)
        self._window, self._session, self.table = window, window.session, table
        self.skips_filled = False
        self._cell: tuple[str, str] | None = None  # the row's annotation and the tier that the field stands for
        self.field = field = CellField(self.viewport())
        self.setProperty(OWN_KEYS, True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setShowGrid(True)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.horizontalHeader().sectionResized.connect(self._place_field)
        self.pressed.connect(self._follow_press)
        field.entered.connect(self._enter)
        field.confirmed.connect(lambda: self._enter(1))
        field.moved.connect(self._move)
        field.tabbed.connect(self._tab)
        field.replay_asked.connect(lambda: self.row_entered.emit(self.row_annotation))
        field.cancelled.connect(self._give_up)
        field.left.connect(self.commit)

    @property
    def row_annotation(self) -> Annotation | None:
        annotations = self.table.document.store.annotations
        return annotations.get(self._cell[0]) if self._cell else None

    def show_tiers(self, tiers: list[str], renamed: dict[str, str] | None = None) -> None:
        """Also follows an edit. The field stays on its cell, with what is being typed."""
        document, row, earlier = self._session.document, self.current_row, self.table.tiers
        scrolled, is_same_document = self.verticalScrollBar().value(), document is self.table.document
        if self.table.show_tiers(document, tiers) and is_same_document:
            self.doItemsLayout()
            self.verticalScrollBar().setValue(scrolled)
        if tiers != earlier or not is_same_document:
            self._fit_columns()
        self.viewport().update()
        if not (self._cell and is_same_document and self.table.annotations):
            self._close_field()
            return
        tier = (renamed or {}).get(self._cell[1], self._cell[1])
        found = self.table.row_of(self.row_annotation)
        if found is None or tier not in tiers:
            self.field.setModified(False)
        row = min(row, len(self.table.annotations) - 1) if found is None else found
        self._show_cell(row, tiers.index(tier) + 1 if tier in tiers else self._first_column())

    def follow(self, annotation: Annotation | None) -> None:
        """Something was selected elsewhere."""
        if (row := self.table.row_of(annotation)) is not None and row != self.current_row and self.commit():
            self._show_cell(row, self._column())
            self.scrollTo(self.currentIndex())

    def go_to(self, row: int, column: int | None = None) -> None:
        is_new = row != self.current_row or not self._is_typing()
        self._show_cell(row, column or self._column())
        self.scrollTo(self.currentIndex().siblingAtRow(min(row + 1, len(self.table.annotations) - 1)))
        self.scrollTo(self.currentIndex())
        self.field.setFocus()
        self.field.selectAll()
        self.field.offer_vocabulary()
        if is_new:
            self.row_entered.emit(self.row_annotation)

    def start(self) -> None:
        """At the current row, or else the first that is not over at the playhead."""
        annotations, playhead = self.table.annotations, self._session.playhead
        if annotations:
            ahead = (row for row, each in enumerate(annotations) if each.end > playhead)
            self.go_to(self.current_row if self._cell else next(ahead, 0))

    def commit(self) -> bool:
        """False if it is refused: the text then stays, to be corrected."""
        row, field = self.row_annotation, self.field
        if not (self._cell and row and field.isModified()):
            return True
        text = field.text()
        field.setModified(False)
        try:
            set_cell(self.table.document, row, self._cell[1], text, field.cve_ref)
        except UserError as error:
            field.setModified(True)
            self._window.warn(str(error))
            return False
        return True

    def _is_typing(self) -> bool:
        return self._window.focusWidget() is self.field

    def _column(self) -> int:
        return self.currentIndex().column() if self._cell else self._first_column()

    def _first_column(self) -> int:
        return min(2, len(self.table.tiers))

    def _show_cell(self, row: int, column: int) -> None:
        annotation, tier = self.table.annotations[row], self.table.tier(column)
        text, is_same = cell_text(self.table.slots(row, column)), self._cell == (annotation.id, tier)
        self._cell = annotation.id, tier
        self.setAutoScroll(False)
        self.setCurrentIndex(self.table.index(row, column))
        self.setAutoScroll(True)
        if not self.field.isModified() and not (is_same and text == self.field.text()):
            separator = SEPARATOR if has_parts(self.table.document, annotation, tier) else ""
            self.field.load(self.table.document, tier, text, separator)
            self.field.setAccessibleName(f"{tier}, {clock_text(annotation.start)}")
            if self._is_typing():
                self.field.selectAll()
        self._place_field()
        self.field.show()

    def _close_field(self) -> None:
        self._cell = None
        self.field.setModified(False)
        self.field.popup.hide()
        if self._is_typing():
            self.setFocus()
        self.field.hide()

    def _enter(self, step: int) -> None:
        if not self.commit():
            return
        column, rows = (
            self._column(),
            range(self.current_row + step, len(self.table.annotations) if step > 0 else -1, step),
        )
        wanted = (
            row
            for row in rows
            if not (self.skips_filled and step > 0 and all(values_of(self.table.slots(row, column))))
        )
        if (row := next(wanted, None)) is None:
            self._stay()
        else:
            self.go_to(row)

    def _move(self, rows: int) -> None:
        if self.commit():
            self.go_to(min(max(self.current_row + rows, 0), len(self.table.annotations) - 1))

    def _tab(self, step: int) -> None:
        """On the next row it passes over the rows' own tier, which is what is being translated or coded."""
        if not self.commit():
            return
        row, column, last = self.current_row, self._column() + step, len(self.table.tiers)
        if not 1 <= column <= last:
            row, column = row + step, self._first_column() if step > 0 else last
        if 0 <= row < len(self.table.annotations):
            self.go_to(row, column)
        else:
            self._stay()

    def _stay(self) -> None:
        self.field.end(False)  # so that typing on adds to the value, and does not replace it
        self._window.notify(tr("There is no further row."))

    def _give_up(self) -> None:
        """Escape first drops what was typed, and then leaves the table."""
        if self.field.isModified():
            self.field.setModified(False)
            self._show_cell(self.current_row, self._column())
        else:
            self.left_table.emit()

    def _follow_press(self, index: QModelIndex) -> None:
        row, tier = self.row_annotation, self._cell[1] if self._cell else None
        if self.commit():
            column = self.table.tiers.index(tier) + 1 if tier in self.table.tiers else self._first_column()
            self.go_to(index.row(), column if index.column() == TIME else index.column())
        elif tier and (own := self.table.row_of(row)) is not None:
            self.go_to(own, self.table.tiers.index(tier) + 1)

    def _place_field(self) -> None:
        if self._cell:
            self.field.setGeometry(self.visualRect(self.currentIndex()))

    def _fit_columns(self) -> None:
        metrics, table = self.fontMetrics(), self.table
        self.setColumnWidth(TIME, metrics.horizontalAdvance(clock_text(table.document.end)) + 22)
        for column, tier in enumerate(table.tiers, 1):
            texts = [cell_text(table.slots(row, column)) for row in range(min(len(table.annotations), SAMPLED_ROWS))]
            vocabulary = table.document.vocabulary_of(tier)
            texts += [term.value for term in vocabulary.terms[:SAMPLED_ROWS]] if vocabulary else []
            needed = max(metrics.horizontalAdvance(text) for text in [tier, *texts]) + 28
            is_to_write = column > 1 and not (vocabulary or any(texts))
            self.setColumnWidth(column, min(max(needed, EMPTY_TEXT if is_to_write else NARROWEST), WIDEST))

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        self._place_field()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """A key that the field has no use for comes here too."""
        if self._is_typing() or event.key() == Qt.Key.Key_Escape or event.key() in TAB_KEYS:
            event.ignore()
        elif event.text() or event.key() in ROW_KEYS:
            self.start()
