"""The grid of annotations, which is also where they are found and replaced."""

from bisect import bisect_left
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QPushButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from app.analysis.review.items import Item
from app.document import Change, EditRefused, SearchPattern
from app.document.edits.bulk import replace_values
from app.document.intervals import in_time_order
from app.document.tier_order import ordered_tiers
from app.ui.editing.form_dialog import note
from app.ui.editing.grid_table import DURATION, END, SORT_KEYS, START, CellEditor, GridTable
from app.ui.editing.item_table import ItemView
from app.ui.editing.value_field import EntryField
from app.ui.icons import icon
from app.ui.player.clock_text import clock_text
from app.ui.workbench import Workbench
from resources.messages import tr, tr_count

TYPING_PAUSE_MS = 200
NARROWEST_COLUMN = 70
MOST_HITS_HIGHLIGHTED = 5000


def _switch(text: str, hint: str) -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setToolTip(hint)
    button.setAccessibleName(hint)
    button.setCheckable(True)
    return button


class AnnotationGrid(QWidget):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._workbench, self._session = workbench, workbench.session
        self._pattern: SearchPattern | None = None
        self._problem = ""
        self.table = GridTable()
        self.view = ItemView(
            self._session, self.table, self.fontMetrics().height() + 8, (0, 0, *[NARROWEST_COLUMN] * 3)
        )
        self.tiers = QComboBox()
        self.wanted, self.replacement = EntryField(), EntryField()
        self.match_case = _switch("Aa", tr("Match case and accents"))
        self.regex = _switch(".*", tr("Regular expression; $1 in the replacement stands for the first group"))
        self.replacing = _switch("", tr("Replace"))
        self.replace_one, self.replace_all = QPushButton(tr("Replace")), QPushButton(tr("Replace all"))
        self.summary = note()
        self._typing = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self._set_up_view()
        self._lay_out()

        self.wanted.textChanged.connect(lambda: self._typing.start())
        self.wanted.confirmed.connect(self.next_match)
        self.replacement.confirmed.connect(self._replace_current)
        for field in (self.wanted, self.replacement):
            field.cancelled.connect(workbench.focus_partition)
        for signal in (self._typing.timeout, self.tiers.activated, self.match_case.toggled, self.regex.toggled):
            signal.connect(lambda *_: self._refill())
        self.replace_one.clicked.connect(self._replace_current)
        self.replace_all.clicked.connect(self._replace_all)
        self._session.project_changed.connect(self._start_afresh)
        self._session.document_changed.connect(self._follow_change)

    def start_finding(self, replacing: bool) -> None:
        self.replacing.setChecked(replacing)
        self.wanted.setFocus()
        self.wanted.selectAll()

    def next_match(self) -> None:
        """The row after the current one, or the first match from the playhead on."""
        if self._typing.isActive():
            self._refill()
        if not self.table.items:
            return
        row = self._current_row()
        if row is None:
            in_time = sorted(self.table.items, key=in_time_order)
            item = in_time[bisect_left(in_time, (self._session.playhead, 0, ""), key=in_time_order) % len(in_time)]
        else:
            item = self.table.item((row + 1) % len(self.table.items))
        self._session.go_to(item)

    def showEvent(self, event: QShowEvent) -> None:
        self._refill()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            with self.view.updating():
                self.table.refill(())
            self._summarise()

    def _set_up_view(self) -> None:
        self.view.setItemDelegate(CellEditor(self._workbench, self.table, self.view))
        self.view.setEditTriggers(ItemView.EditTrigger.DoubleClicked)
        self.view.picked.connect(self._session.go_to)
        header = self.view.horizontalHeader()
        header.setMinimumSectionSize(NARROWEST_COLUMN)
        header.setSortIndicator(START, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.sortIndicatorChanged.connect(self._sort)

    def _lay_out(self) -> None:
        self.tiers.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.tiers.setMinimumContentsLength(11)
        self.tiers.setAccessibleName(tr("Tier"))
        self.wanted.setPlaceholderText(tr("Find"))
        self.wanted.setClearButtonEnabled(True)
        self.replacement.setPlaceholderText(tr("Replace with"))
        self.replacing.setIcon(icon("swap"))
        finding, replacing = QHBoxLayout(), QHBoxLayout()
        widget: QWidget
        for widget in (self.tiers, self.wanted, self.match_case, self.regex, self.replacing):
            finding.addWidget(widget, widget is self.wanted)
        for widget in (self.replacement, self.replace_one, self.replace_all):
            replacing.addWidget(widget, widget is self.replacement)
            widget.hide()
            self.replacing.toggled.connect(widget.setVisible)
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 6, 6, 4)
        column.setSpacing(4)
        column.addLayout(finding)
        column.addLayout(replacing)
        column.addWidget(self.view, 1)
        column.addWidget(self.summary)

    def _start_afresh(self) -> None:
        self.tiers.clear()
        self.wanted.clear()
        self._refill()

    def _refill(self, renamed: dict[str, str] | None = None) -> None:
        self._typing.stop()
        if not self.isVisible():
            return
        document, chosen = self._session.document, self.tiers.currentData()
        for column, widest in ((START, document.end), (END, document.end), (DURATION, 0)):
            self.view.setColumnWidth(column, self.fontMetrics().horizontalAdvance(clock_text(widest)) + 16)
        self.tiers.clear()
        self.tiers.addItem(tr("All tiers"))
        for tier in ordered_tiers(document):
            self.tiers.addItem(tier.name, tier.name)
        self.tiers.setCurrentIndex(max(self.tiers.findData((renamed or {}).get(chosen, chosen)), 0))
        self._pattern, self._problem = None, ""
        if self.wanted.text():
            try:
                self._pattern = SearchPattern(self.wanted.text(), **self._options())
            except EditRefused as error:
                self._problem = str(error)
        chosen = self.tiers.currentData()
        tiers = [tier for tier in document.tiers if chosen in (None, tier.name) and not self._problem]
        with self.view.updating():
            self.table.refill(item for tier in tiers for item in tier.annotations if self._matches(item))
        self._summarise()

    def _options(self) -> dict[str, Any]:
        return {"regex": self.regex.isChecked(), "match_case": self.match_case.isChecked()}

    def _matches(self, item: Item) -> bool:
        try:
            return not self._problem and (self._pattern is None or self._pattern.is_in(item.value))
        except EditRefused as error:
            self._pattern, self._problem = None, str(error)
            return False

    def _listed(self, annotation_id: str) -> Item | None:
        if self._problem or not self._session.document.has_annotation(annotation_id):
            return None
        item = self._session.document.annotation(annotation_id)
        return item if self.tiers.currentData() in (None, item.tier) and self._matches(item) else None

    def _follow_change(self, change: Change) -> None:
        if change.structure:
            self._refill(change.renamed)
        elif change.annotations and self.isVisible():
            with self.view.updating():
                self.table.patch(change.annotations, self._listed)
            self._summarise()

    def _summarise(self) -> None:
        count = len(self.table.items)
        if self._pattern:
            self.summary.setText(tr_count("{count} annotation found", "{count} annotations found", count))
        else:
            self.summary.setText(self._problem or tr_count("{count} annotation", "{count} annotations", count))
        for button in (self.replace_one, self.replace_all):
            button.setEnabled(bool(self._pattern and count))
        hits = self.table.items if self._pattern and count <= MOST_HITS_HIGHLIGHTED else []
        if hits or self._session.highlights.get("find"):
            self._session.set_highlights("find", [(item.start, item.end) for item in hits])

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        with self.view.updating():
            self.table.key, self.table.descending = SORT_KEYS[column], order == Qt.SortOrder.DescendingOrder
            self.table.refill(self.table.items)

    def _current_row(self) -> int | None:
        return self.table.row_of(self._session.selection[-1]) if self._session.selection else None

    def _replace_current(self) -> None:
        """The first press shows the match; the next ones replace it and show the following one."""
        row = None if self._typing.isActive() else self._current_row()
        current = None if row is None else self.table.item(row)
        self.next_match()
        if current:
            self._replace([current.id])

    def _replace_all(self) -> None:
        self._refill()
        self._replace([item.id for item in self.table.items])

    def _replace(self, ids: list[str]) -> None:
        if self._pattern is None:
            return
        document = self._session.document
        with self._workbench.saying_why():
            count = replace_values(document, self.wanted.text(), self.replacement.text(), only=ids, **self._options())
            self._workbench.notify(tr_count("{count} annotation changed", "{count} annotations changed", count))
