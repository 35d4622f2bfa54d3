"""The table's rows and columns. A cell is only read when it is looked at."""

from bisect import bisect_left
from typing import Any

from PySide6.QtCore import Qt

from app.analysis.review.items import is_unlisted
from app.analysis.review.table_cells import CellItem, cell_text, slots_of, values_of
from app.document import Annotation, Document
from app.document.intervals import in_time_order
from app.ui.editing.texts import tooltip
from app.ui.icons import icon
from app.ui.player.clock_text import clock_text
from app.ui.table import ROOT, AnyIndex, TableModel
from app.ui.theme import colours
from resources.messages import tr

TIME = 0
Role = Qt.ItemDataRole


class CodingModel(TableModel):
    def __init__(self) -> None:
        super().__init__([tr("Start")])
        self.document = Document()
        self.annotations: list[Annotation] = []
        self.tiers: list[str] = []  # of the columns after the time; the first is that of the rows
        self._slots: dict[tuple[int, int], list[CellItem]] = {}

    def show_tiers(self, document: Document, tiers: list[str]) -> bool:
        """Also follows an edit. Returns whether the rows or the columns are others than they were."""
        annotations = list(document.tier(tiers[0]).annotations) if tiers else []
        is_same = (document, tiers, len(annotations)) == (self.document, self.tiers, len(self.annotations))
        if not is_same:
            self.beginResetModel()
        self.document, self.tiers, self.annotations, self._slots = document, tiers, annotations, {}
        self._headings = [tr("Start"), *tiers]
        if not is_same:
            self.endResetModel()
        return not is_same

    def rowCount(self, parent: AnyIndex = ROOT) -> int:
        return 0 if parent.isValid() else len(self.annotations)

    def row_of(self, annotation: Annotation | None) -> int | None:
        """That of the annotation, or of the one that it depends on."""
        while annotation and self.tiers and annotation.tier != self.tiers[0]:
            annotation = self.document.store.annotations.get(annotation.parent or "")
        if annotation is None:
            return None
        row = bisect_left(self.annotations, in_time_order(annotation), key=in_time_order)
        return row if self.annotations[row : row + 1] == [annotation] else None

    def tier(self, column: int) -> str:
        return self.tiers[column - 1]

    def slots(self, row: int, column: int) -> list[CellItem]:
        if (row, column) not in self._slots:
            self._slots[row, column] = slots_of(self.document, self.annotations[row], self.tier(column))
        return self._slots[row, column]

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role == Role.ToolTipRole and orientation == Qt.Orientation.Horizontal:
            return tooltip(self._headings[section])
        return super().headerData(section, orientation, role)

    def data(self, index: AnyIndex, role: int = Role.DisplayRole) -> Any:
        row, column = index.row(), index.column()
        if column == TIME:
            if role == Role.DisplayRole:
                return clock_text(self.annotations[row].start)
            return colours().muted if role == Role.ForegroundRole else None
        if role == Role.DisplayRole:
            return " ".join(cell_text(self.slots(row, column)).splitlines())
        if role == Role.DecorationRole:
            return icon("warning", "warning") if self._is_flagged(row, column) else None
        if role == Role.ToolTipRole:
            flag = tr("Not in the tier's vocabulary") if self._is_flagged(row, column) else ""
            return tooltip(cell_text(self.slots(row, column)), flag)
        return None

    def _is_flagged(self, row: int, column: int) -> bool:
        return any(is_unlisted(self.document, self.tier(column), each) for each in values_of(self.slots(row, column)))
