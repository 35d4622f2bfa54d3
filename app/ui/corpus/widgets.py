"""What the corpus windows are made of."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QEvent, QModelIndex, QPersistentModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QDialog,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QPushButton,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from app.analysis.corpus.digest import Digest
from app.formats.exchange.table_writing import render_csv
from app.formats.io.atomic import atomic_write
from app.ui import preferences
from app.ui.corpus.corpus import Corpus
from app.ui.icons import icon
from app.ui.theme import colours
from app.ui.workbench import Workbench
from resources.messages import language, tr

AnyIndex = QModelIndex | QPersistentModelIndex
SETTLE_MS = 200
ROW_HEIGHT = 28


def label(text: str = "", style: str = "", wrap: bool = False) -> QLabel:
    """Always plain, since values and file names may look like markup. `style` is "heading" or "muted"."""
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    if style:
        widget.setProperty(style, True)
    return widget


def button(text: str, act: Callable[[], object], icon_name: str = "", primary: bool = False) -> QPushButton:
    widget = QPushButton(text, autoDefault=False)
    widget.setProperty("primary", primary)
    if icon_name:
        widget.setIcon(icon(icon_name))
    widget.clicked.connect(lambda: act())
    return widget


def row_of(*parts: QWidget | tuple[QWidget, int] | None) -> QHBoxLayout:
    """Widgets side by side, some with a stretch factor. None is a spring."""
    row = QHBoxLayout()
    for part in parts:
        if part is None:
            row.addStretch(1)
        elif isinstance(part, tuple):
            row.addWidget(*part)
        else:
            row.addWidget(part)
    return row


def refill(box: QComboBox, items: Iterable[tuple[str, Any]]) -> None:
    """Replace a list's texts and values silently, keeping the choice if it is still there."""
    items = list(items)
    if items == [(box.itemText(row), box.itemData(row)) for row in range(box.count())]:
        return
    chosen, typed = box.currentData(), box.currentText()
    box.blockSignals(True)
    box.clear()
    for text, value in items:
        box.addItem(text, value)
    box.setCurrentIndex(max(box.findData(chosen), 0))
    if box.isEditable():
        box.setEditText(typed)
    box.blockSignals(False)


class Rows(QAbstractTableModel):
    """Rows that are worded only when they are looked at."""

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

    def rowCount(self, parent: AnyIndex = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else self._count

    def columnCount(self, parent: AnyIndex = QModelIndex()) -> int:  # noqa: B008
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


class Table(QTableView):
    current_changed = Signal(int)

    def __init__(self, rows: Rows, widths: Sequence[int] = ()) -> None:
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
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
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
        if not self.rows.rowCount():
            with QPainter(self.viewport()) as painter:
                painter.setPen(colours().muted)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect().adjusted(24, 0, -24, 0), flags, self.placeholder)


class CorpusWindow(QDialog):
    """A window beside the editor that brings itself up to date, but only while it is on show."""

    def __init__(self, window: Workbench, title: str, corpus: Corpus | None = None) -> None:
        super().__init__(window)
        self.setWindowTitle(title)
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self._window, self._session, self._watched = window, window.session, corpus
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(14, 12, 14, 12)
        self.column.setSpacing(8)
        self.status = label(style="muted", wrap=True)
        self._settling = QTimer(self, singleShot=True, interval=SETTLE_MS)
        self._settling.timeout.connect(self.refresh)
        self._session.project_changed.connect(self.refresh_soon)
        window.closing.connect(self.close)
        if corpus:
            corpus.changed.connect(self.refresh_soon)

    @property
    def is_settled(self) -> bool:
        return not self._settling.isActive() and not (self._watched and self._watched.is_indexing)

    def refresh(self) -> None:
        raise NotImplementedError

    def refresh_soon(self) -> None:
        if self.isVisible():
            self._settling.start()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._watched:
            self._watched.refresh()
        self.refresh()

    def changeEvent(self, event: QEvent) -> None:
        # Coming back from the editor, or from ELAN, is when things may have changed.
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow() and self._watched:
            self._watched.refresh()
            self.refresh_soon()
        super().changeEvent(event)

    def export_csv(self, name: str, rows: Callable[[], Iterable[Sequence[object]]]) -> None:
        """`rows` is called off the GUI thread. The form follows the last choice made in File › Export › CSV."""
        spreadsheet = language() if preferences.flag("export/spreadsheet", False) else None
        if path := self._window.choose_target(tr("Export"), name, f"{tr('CSV table')} (*.csv)"):
            self.save(path, lambda: render_csv(rows(), spreadsheet))

    def save(self, path: Path, content: Callable[[], bytes | str]) -> None:
        def write() -> Iterator[None]:
            ready = content()
            yield None
            atomic_write(path, ready)

        job = self._window.run_job(tr("Export"), write, outlives_project=True)
        job.succeeded.connect(lambda _: self.status.setText(tr("Saved {file}", file=path)))
        job.failed.connect(self.status.setText)


class Scope(QComboBox):
    """Chooses between the corpus folder and the open document."""

    def __init__(self, corpus: Corpus) -> None:
        super().__init__()
        self._corpus = corpus
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.activated.connect(self._choose_folder)

    def digests(self) -> list[Digest]:
        """Also brings the list up to date."""
        folder, live = self._corpus.folder, self._corpus.open_digest()
        choices = [(tr("Folder: {name}", name=folder.name), "folder")] if folder else []
        choices += [(tr("This document"), "document")] if live else []
        refill(self, [*choices, (tr("Another folder…"), "choose")])
        if self.currentData() == "choose":
            self.setCurrentIndex(0)
        return [live] if live and self.currentData() == "document" else self._corpus.digests()

    @property
    def folder(self) -> Path | None:
        """The one from which documents are named."""
        live = self._corpus.open_digest()
        return live.path.parent if live and self.currentData() == "document" else self._corpus.folder

    def _choose_folder(self) -> None:
        if self.currentData() == "choose":
            self._corpus.choose_folder()
            self.digests()
            self.setCurrentIndex(0)
