"""The lines of a preview: each document with its state and remarks, then its differences."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFont

from app.analysis.corpus.changes.differences import Difference
from app.analysis.corpus.changes.running import DocumentPreview
from app.analysis.corpus.changes.wording import shown_value
from app.analysis.corpus.files import short_name
from app.ui.editing.texts import tooltip
from app.ui.icons import icon
from app.ui.player.clock_text import clock_text
from app.ui.table import AnyIndex, TableModel, TableView
from app.ui.theme import colours
from resources.messages import tr, tr_count

PLACE, TIME, BEFORE, AFTER = range(4)
Role, Check = Qt.ItemDataRole, Qt.CheckState


class PreviewLine(NamedTuple):
    """With neither a difference nor a remark, it is the document's heading."""

    document: DocumentPreview
    difference: Difference | None = None
    remark: str = ""


class PreviewLines(TableModel):
    ticked = Signal()

    def __init__(self) -> None:
        super().__init__([tr("Document and tier"), tr("Time"), tr("Before"), tr("After")])
        self.lines: list[PreviewLine] = []
        self.can_tick = False
        self._folder: Path | None = None

    def show_previews(self, previews: Sequence[DocumentPreview], folder: Path | None) -> None:
        """Documents that need attention come first."""
        self.lines, self._folder = [], folder
        for document in sorted(previews, key=lambda each: not each.obstacle):
            remarks = filter(None, [document.obstacle, *document.remarks])
            self.lines += [PreviewLine(document), *(PreviewLine(document, None, remark) for remark in remarks)]
            self.lines += [PreviewLine(document, difference) for difference in document.differences]
        self.show_rows(len(self.lines), self._cells)

    def _cells(self, row: int) -> list[str]:
        document, difference, remark = self.lines[row]
        if difference:
            time = "" if difference.start is None else clock_text(difference.start)
            return [difference.place, time, shown_value(difference.before), shown_value(difference.after)]
        if remark:
            return [remark, "", "", ""]
        count = len(document.differences) - len(document.declined)
        parts = [short_name(document.path, self._folder)]
        parts += [tr_count("{count} change", "{count} changes", count)] if document.differences else []
        parts += [tr("Done")] if document.is_done else []
        return ["  ·  ".join(parts), "", "", ""]

    def _tickable(self, index: AnyIndex) -> Sequence[Difference]:
        """The differences that the cell's box stands for."""
        document, difference, remark = self.lines[index.row()]
        if index.column() != PLACE or remark or not self.can_tick or document.is_done:
            return ()
        if difference:
            return [difference] if document.is_divisible else ()
        return document.differences

    def flags(self, index: AnyIndex) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsUserCheckable if index.isValid() and self._tickable(index) else flags

    def data(self, index: AnyIndex, role: int = Role.DisplayRole) -> Any:
        document, difference, remark = self.lines[index.row()]
        is_heading = not (difference or remark)
        if role == Role.CheckStateRole and (differences := self._tickable(index)):
            declined = len(document.declined.intersection(differences))
            return (
                Check.Unchecked
                if declined == len(differences)
                else Check.PartiallyChecked
                if declined
                else Check.Checked
            )
        if role == Role.DecorationRole and index.column() == PLACE and not difference:
            if remark:
                return icon("warning", "danger") if remark == document.obstacle else icon("info", "accent")
            return icon("accept", "success") if document.is_done else None
        if role == Role.FontRole and (is_heading or difference in document.declined):
            font = QFont()
            font.setBold(is_heading)
            font.setStrikeOut(not is_heading and index.column() == AFTER)
            return font
        if role == Role.BackgroundRole and is_heading:
            return colours().window
        if role == Role.ToolTipRole:
            return tooltip(self._cells(index.row())[index.column()])
        return super().data(index, role)

    def setData(self, index: AnyIndex, value: Any, role: int = Role.EditRole) -> bool:
        if role != Role.CheckStateRole or not (differences := self._tickable(index)):
            return False
        declined = self.lines[index.row()].document.declined
        (declined.update if Check(value) == Check.Unchecked else declined.difference_update)(differences)
        self.dataChanged.emit(self.index(0, PLACE), self.index(len(self.lines) - 1, AFTER))
        self.ticked.emit()
        return True


class PreviewTable(TableView):
    def __init__(self) -> None:
        super().__init__(preview := PreviewLines(), (270, 90, 0, 0), row_height=24)
        self.preview = preview
        self.setAlternatingRowColors(False)
        self.setAccessibleName(tr("Preview"))

    def show_previews(self, previews: Sequence[DocumentPreview], folder: Path | None) -> None:
        self.clearSpans()
        self.preview.show_previews(previews, folder)
        for row, line in enumerate(self.preview.lines):
            if line.difference is None:
                self.setSpan(row, PLACE, 1, AFTER + 1)
