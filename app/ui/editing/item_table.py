"""A sorted list of annotations or proposals that stays quick with very many, and the view that shows it."""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from PySide6.QtCore import (
    QItemSelection,
    QItemSelectionModel,
    Signal,
)
from PySide6.QtWidgets import QAbstractItemView, QFrame

from app.analysis.review.items import Item
from app.document.intervals import in_time_order
from app.ui.session import Session
from app.ui.table import ROOT, AnyIndex, TableModel, TableView

MOST_ROWS_PATCHED = 200  # beyond this, sorting again is quicker than moving rows one by one
MOST_ROWS_MIRRORED = 2000  # Qt's selections slow down with many ranges


class ItemTable(TableModel):
    def __init__(self, headings: Sequence[str] = ("",)) -> None:
        super().__init__(headings)
        self.key: Callable[[Item], Any] = in_time_order  # never equal for two items
        self.descending = False
        self.items: list[Item] = []  # always by rising key
        self._by_id: dict[str, Item] = {}

    def rowCount(self, parent: AnyIndex = ROOT) -> int:
        return 0 if parent.isValid() else len(self.items)

    def item(self, row: int) -> Item:
        return self.items[-1 - row if self.descending else row]

    def row_of(self, item_id: str) -> int | None:
        if (item := self._by_id.get(item_id)) is None:
            return None
        return self._row(self._position(item), len(self.items))

    def refill(self, items: Iterable[Item]) -> None:
        self.beginResetModel()
        self.items = sorted(items, key=self.key)
        self._by_id = {item.id: item for item in self.items}
        self.endResetModel()

    def patch(self, ids: Collection[str], listed: Callable[[str], Item | None]) -> None:
        """Follow a change. `listed` gives an item as it now is, or None if it has no place in the list."""
        if len(ids) > MOST_ROWS_PATCHED:
            self.refill([item for item in self.items if item.id not in ids] + list(filter(None, map(listed, ids))))
            return
        for item_id in ids:
            old, new = self._by_id.get(item_id), listed(item_id)
            if old and new and self.key(old) == self.key(new):
                position = self._position(old)
                self.items[position] = self._by_id[item_id] = new
                row = self._row(position, len(self.items))
                self.dataChanged.emit(self.index(row, 0), self.index(row, self.columnCount() - 1))
                continue
            if old:
                position = self._position(old)
                row = self._row(position, len(self.items))
                self.beginRemoveRows(ROOT, row, row)
                del self.items[position], self._by_id[item_id]
                self.endRemoveRows()
            if new:
                position = self._position(new)
                row = self._row(position, len(self.items) + 1)
                self.beginInsertRows(ROOT, row, row)
                self.items.insert(position, new)
                self._by_id[item_id] = new
                self.endInsertRows()

    def _position(self, item: Item) -> int:
        return bisect_left(self.items, self.key(item), key=self.key)

    def _row(self, position: int, count: int) -> int:
        return count - 1 - position if self.descending else position


class ItemView(TableView):
    """Its selected rows are the session's selection, in both directions."""

    picked = Signal(object)  # the one item that the user chose

    def __init__(self, session: Session, table: ItemTable, row_height: int, widths: Sequence[int] = ()) -> None:
        super().__init__(table, widths, row_height)
        self._session, self.table = session, table
        self._quiet = False
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.selectionModel().selectionChanged.connect(self._tell_session)
        session.selection_changed.connect(self._mirror_session)

    @contextmanager
    def updating(self) -> Iterator[None]:
        """Around changes to the table: rows that come and go are not the user's choice."""
        with self._quietly():
            yield
        self._mirror_session(scroll=False)

    def keyboardSearch(self, search: str) -> None:
        """Letters are commands here, not a search through every row."""

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        was_quiet, self._quiet = self._quiet, True
        try:
            yield
        finally:
            self._quiet = was_quiet

    def _tell_session(self) -> None:
        if self._quiet:
            return
        ranges = self.selectionModel().selection()
        rows = {row for at in range(ranges.count()) for row in range(ranges.at(at).top(), ranges.at(at).bottom() + 1)}
        with self._quietly():
            if len(rows) == 1:
                self.picked.emit(self.table.item(rows.pop()))
            else:
                self._session.select(self.table.item(row).id for row in sorted(rows))

    def _mirror_session(self, scroll: bool = True) -> None:
        if self._quiet:
            return
        found = map(self.table.row_of, self._session.selection[-MOST_ROWS_MIRRORED:])
        rows = [row for row in found if row is not None]
        runs: list[list[int]] = []
        for row in sorted(rows):
            if runs and runs[-1][1] == row - 1:
                runs[-1][1] = row
            else:
                runs.append([row, row])
        selection = QItemSelection()
        for first, last in runs:
            selection.select(self.table.index(first, 0), self.table.index(last, self.table.columnCount() - 1))
        with self._quietly():
            self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)
            if rows and scroll:
                current = self.table.index(rows[-1], 0)
                self.selectionModel().setCurrentIndex(current, QItemSelectionModel.SelectionFlag.NoUpdate)
                self.scrollTo(current.siblingAtRow(min(rows[-1] + 1, len(self.table.items) - 1)))
                self.scrollTo(current)
