"""The window's one table: rows that are selected whole, and worded only when they are looked at."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from app.ui.theme import colours

AnyIndex = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
ROW_HEIGHT = 28


class TableModel(QAbstractTableModel):
    def __init__(self, headings: Sequence[str], right_aligned: Iterable[int] = ()) -> None:
        super().__init__()
        self._headings, self._right_aligned = headings, set(right_aligned)
        self._count = 0
        self.cells: Callable[[int], Sequence[str]] = lambda _: ()
        self.decoration: Callable[[int, int], Any] = lambda _row, _column: None

    def show_rows(self, count: int, cells: Callable[[int], Sequence[str]]) -> None:
        self.beginResetModel()
        self._count, self.cells = count, cells
        self.endResetModel()

    def rowCount(self, parent: AnyIndex = ROOT) -> int:
        return 0 if parent.isValid() else self._count

    def columnCount(self, parent: AnyIndex = ROOT) -> int:
        return len(self._headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return self._alignment(section)
        return self._headings[section] if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: AnyIndex, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.cells(index.row())[index.column()]
        if role == Qt.ItemDataRole.DecorationRole:
            return self.decoration(index.row(), index.column())
        return self._alignment(index.column()) if role == Qt.ItemDataRole.TextAlignmentRole else None

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        side = Qt.AlignmentFlag.AlignRight if column in self._right_aligned else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter


class TableView(QTableView):
    current_changed = Signal(int)

    def __init__(self, rows: TableModel, widths: Sequence[int] = (), row_height: int = ROW_HEIGHT) -> None:
        """A width of 0 stretches. Without widths, the first column stretches and the others fit their contents."""
        super().__init__(showGrid=False, wordWrap=False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.rows, self.placeholder = rows, ""
        rows.setParent(self)
        self.setModel(rows)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setStyleSheet("QTableView::item { padding: 0 4px; border: none; }")
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(row_height)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setResizeContentsPrecision(50)
        for column in range(rows.columnCount()):
            if widths and widths[column]:
                header.resizeSection(column, widths[column])
            else:
                fits = not widths and column > 0
                mode = QHeaderView.ResizeMode.ResizeToContents if fits else QHeaderView.ResizeMode.Stretch
                header.setSectionResizeMode(column, mode)
        self.selectionModel().currentRowChanged.connect(lambda index, _: self.current_changed.emit(index.row()))

    @property
    def current_row(self) -> int:
        return self.currentIndex().row()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.placeholder and not self.rows.rowCount():
            with QPainter(self.viewport()) as painter:
                painter.setPen(colours().muted)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(24, 0, -24, 0), flags, self.placeholder)
