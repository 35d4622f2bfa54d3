"""The hits of a search, counted by value."""

from collections.abc import Generator
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QVBoxLayout, QWidget

from app.analysis.corpus.counts import COUNT_COLUMNS, ValueCount, count_values
from app.analysis.corpus.search import Hits, Query, search
from app.analysis.corpus.wording import whole
from app.document import fold
from app.ui.table import TableModel, TableView
from app.ui.widgets import label, row_of
from app.ui.workbench import Workbench
from resources.messages import tr, tr_count

COUNT = 2


class CountsPage(QWidget):
    chosen = Signal(object)  # a ValueCount

    def __init__(self, window: Workbench) -> None:
        super().__init__()
        self._window = window
        self._hits = search([], Query())
        self._request = 0
        self.counts: list[ValueCount] = []
        self.by_tier = QCheckBox(tr("Count each tier apart"))
        self._total = label(style="muted")
        headings = [tr(text) for text in COUNT_COLUMNS.values()]
        self.table = TableView(TableModel(headings, range(COUNT, len(headings))), (0, 0, 90, 70, 110, 110, 120, 110))
        self.table.placeholder = tr("Nothing matches.")
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 6, 0, 0)
        column.addLayout(row_of(self.by_tier, None, self._total))
        column.addWidget(self.table, 1)
        header = self.table.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.DescendingOrder)
        header.setSortIndicatorShown(True)
        header.sortIndicatorChanged.connect(self._show)
        self.by_tier.toggled.connect(self._count)
        self.table.activated.connect(lambda index: self.chosen.emit(self.counts[index.row()]))

    def show_hits(self, hits: Hits) -> None:
        self._hits = hits
        self._count()

    def showEvent(self, event: QShowEvent) -> None:
        self._count()

    def _count(self) -> None:
        if not self.isVisible():
            return
        self._request += 1
        hits, by_tier = self._hits, self.by_tier.isChecked()

        def work() -> Generator[None, None, list[ValueCount]]:
            yield None
            return count_values(hits, by_tier)

        self._window.run_job("", work, partial(self._take, self._request), outlives_project=True)

    def _take(self, request: int, counts: list[ValueCount]) -> None:
        if request == self._request:
            self.counts = counts
            self._show()

    def _show(self) -> None:
        header, counts = self.table.horizontalHeader(), self.counts
        if 0 <= (column := header.sortIndicatorSection()) < len(COUNT_COLUMNS):
            counts.sort(
                key=lambda row: fold(row.figures()[column]) if column < COUNT else row.figures()[column],
                reverse=header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder,
            )
        self.table.rows.show_rows(len(counts), lambda row: counts[row].cells())
        values = tr_count("{number} value", "{number} values", len(counts), number=whole(len(counts)))
        self._total.setText(f"{values}  ·  " + tr("A double click shows a value's hits."))
