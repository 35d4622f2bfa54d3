"""The rows and columns of the grid of annotations, and the editing of its cells."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent, QPainter
from PySide6.QtWidgets import QAbstractItemView, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from app.analysis.review import items
from app.analysis.review.items import Item
from app.document import fold
from app.document.intervals import in_time_order
from app.ui.editing.item_table import ItemTable
from app.ui.editing.texts import tooltip
from app.ui.editing.value_field import TAB_KEYS, ValueField
from app.ui.player.clock_text import clock_text, parse_time
from app.ui.table import AnyIndex
from app.ui.theme import colours
from app.ui.timeline.drawing.labels import UNLISTED_MARK, Labels
from app.ui.workbench import Workbench
from resources.messages import tr, tr_later

VALUE, TIER, START, END, DURATION = range(5)
TITLES = (tr_later("Value"), tr_later("Tier"), tr_later("Start"), tr_later("End"), tr_later("Duration"))
SORT_KEYS: tuple[Callable[[Item], Any], ...] = (
    lambda item: (fold(item.value), item.start, item.id),
    lambda item: (item.tier, item.start, item.id),
    in_time_order,
    lambda item: (item.end, item.id),
    lambda item: (item.end - item.start, item.start, item.id),
)
PADDING = 6
_SELECTED = QStyle.StateFlag.State_Selected
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable
_DISPLAY, _TOOLTIP = int(Qt.ItemDataRole.DisplayRole), int(Qt.ItemDataRole.ToolTipRole)


def cell_text(item: Item, column: int) -> str:
    if column in (VALUE, TIER):
        return item.value if column == VALUE else item.tier
    if column == DURATION:
        return f"{item.end - item.start} ms"
    return clock_text(item.start if column == START else item.end)


class GridTable(ItemTable):
    def __init__(self) -> None:
        super().__init__([tr(title) for title in TITLES])

    def data(self, index: AnyIndex, role: int = _DISPLAY) -> str | None:
        if role == _DISPLAY:
            return cell_text(self.item(index.row()), index.column())
        if role == _TOOLTIP and index.column() in (VALUE, TIER):
            return tooltip(cell_text(self.item(index.row()), index.column()))
        return None

    def flags(self, index: AnyIndex) -> Qt.ItemFlag:
        return _FIXED if index.column() in (TIER, DURATION) else _EDITABLE


class CellEditor(QStyledItemDelegate):
    def __init__(self, workbench: Workbench, table: GridTable, parent: QAbstractItemView) -> None:
        super().__init__(parent)
        self._workbench, self._table, self._view = workbench, table, parent
        self._labels = Labels(parent.font())

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: AnyIndex) -> None:
        """Qt's own painting would call back into Python for seven roles a cell."""
        theme, box, column = colours(), option.rect, index.column()
        if _SELECTED in option.state:
            painter.fillRect(box, theme.selection)
        item = self._table.item(index.row())
        text = cell_text(item, column)
        if column == VALUE and items.is_unlisted(self._workbench.session.document, item.tier, text):
            text = UNLISTED_MARK + text
        if (label := self._labels.fitted(text, box.width() - 2 * PADDING)) is not None:
            painter.setPen(theme.text if column == VALUE else theme.muted)
            painter.drawStaticText(box.x() + PADDING, box.y() + round((box.height() - self._labels.height) / 2), label)

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: AnyIndex) -> QWidget:
        field = ValueField(parent)
        item = self._table.item(index.row())
        tier = item.tier if index.column() == VALUE else ""
        field.load(self._workbench.session.document, tier, cell_text(item, index.column()))
        field.confirmed.connect(lambda: self.commitData.emit(field))
        for signal in (field.confirmed, field.cancelled):
            signal.connect(lambda: self.closeEditor.emit(field))
        field.steps_on_tab = True
        field.tabbed.connect(partial(self._step, field, item.id, index.column()))
        return field

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Qt's Tab would go to a cell that cannot be edited, where the letters that follow would run as commands."""
        is_tab = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in TAB_KEYS
        return not is_tab and super().eventFilter(watched, event)

    def _step(self, field: ValueField, item_id: str, column: int, step: int) -> None:
        """The next row is chosen first, since the edit may move this one or take it out of the list."""
        row = (self._table.row_of(item_id) or 0) + step
        following = self._table.item(row).id if 0 <= row < len(self._table.items) else item_id
        self.commitData.emit(field)
        self.closeEditor.emit(field)
        if (found := self._table.row_of(following)) is not None:
            self._view.setCurrentIndex(index := self._table.index(found, column))
            self._view.edit(index)
            if following == item_id and isinstance(again := self._view.indexWidget(index), ValueField):
                again.end(False)  # so that typing on adds to the value, and does not replace it

    def setEditorData(self, editor: QWidget, index: AnyIndex) -> None:
        """The field was filled when it was made; filling it again would lose what is being typed."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: AnyIndex) -> None:
        if not isinstance(editor, ValueField) or not editor.isModified():
            return
        editor.setModified(False)
        document, item = self._workbench.session.document, self._table.item(index.row())
        with self._workbench.saying_why():
            if index.column() == VALUE:
                items.set_value(document, item, editor.text(), editor.cve_ref)
            elif index.column() == START:
                items.set_times(document, item, parse_time(editor.text()), item.end)
            else:
                items.set_times(document, item, item.start, parse_time(editor.text()))
