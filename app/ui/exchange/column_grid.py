"""The first rows of a table as they stand in the file, under a choice of role and unit for each column."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QComboBox, QTableWidget, QTableWidgetItem

from app.formats.exchange.layout.headings import meaning_of
from app.formats.exchange.layout.layout import TableLayout
from app.formats.exchange.layout.roles import TIME_ROLES, ColumnChoice, Role, displaces
from app.formats.exchange.time_units import TimeUnit
from app.ui.theme import colours
from app.ui.widgets import refill
from resources.messages import tr, tr_later

SHOWN_ROWS, SHOWN_COLUMNS, SHOWN_LETTERS = 30, 120, 200
ROLE_ROW, UNIT_ROW, CHOICE_ROWS = 0, 1, 2
ROLES = {
    Role.START: tr_later("Start"),
    Role.END: tr_later("End"),
    Role.DURATION: tr_later("Duration"),
    Role.TIER: tr_later("Tier name"),
    Role.VALUE: tr_later("Value"),
    Role.OWN_TIER: tr_later("A tier of its own"),
    Role.PARTICIPANT: tr_later("Participant"),
    Role.RECORDING: tr_later("Recording"),
    Role.STATUS: tr_later("Status"),
    Role.KIND: tr_later("Kind"),
    Role.CONFIDENCE: tr_later("Confidence"),
    Role.IGNORE: tr_later("Not read"),
}
NUMBER_UNITS: dict[TimeUnit, str] = {
    "ms": tr_later("Milliseconds"),
    "s": tr_later("Seconds"),
    "frames": tr_later("Frames"),
    "min": tr_later("Minutes"),
    "mm.ss": tr_later("Minutes.seconds"),
    "h": tr_later("Hours"),
    "cs": tr_later("Hundredths"),
    "us": tr_later("Microseconds"),
}
CLOCK_UNITS: dict[TimeUnit, str] = {"s": tr_later("As written"), "mm:ss": tr_later("Hours are minutes")}


class ColumnGrid(QTableWidget):
    chosen = Signal(list)  # a ColumnChoice for every column

    def __init__(self) -> None:
        super().__init__()
        self.setWordWrap(False)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.horizontalHeader().setHighlightSections(False)
        names = map(tr, [*ROLES.values(), *NUMBER_UNITS.values(), *CLOCK_UNITS.values()])
        self.horizontalHeader().setDefaultSectionSize(max(map(self.fontMetrics().horizontalAdvance, names)) + 38)
        # A column that holds no times has no unit.
        self.setStyleSheet("QComboBox:disabled { border: none; } QComboBox::down-arrow:disabled { image: none; }")
        self.role_boxes: list[QComboBox] = []
        self.unit_boxes: list[QComboBox] = []
        self._roles: list[Role] = []
        self._units: dict[int, TimeUnit] = {}  # only those that the user chose
        self._shown_units: dict[int, TimeUnit | None] = {}

    def forget_choices(self) -> None:
        self._units = {}

    def show_layout(self, layout: TableLayout | None, lacks_unit: bool) -> None:
        self._roles = list(layout.roles) if layout else []
        self._shown_units = {}
        rows = layout.table.rows[:SHOWN_ROWS] if layout else []
        self.setRowCount(CHOICE_ROWS + len(rows) if layout else 0)
        self._set_width(min(len(self._roles), SHOWN_COLUMNS))
        if layout is None:
            return
        self.setHorizontalHeaderLabels([layout.table.name(column) for column in range(self.columnCount())])
        self.setVerticalHeaderLabels([tr("Role"), tr("Unit"), *(str(line) for line, _ in rows)])
        for column, role in enumerate(self._roles[:SHOWN_COLUMNS]):
            texts = [cells[column][:SHOWN_LETTERS] for _, cells in rows]
            for row, text in enumerate(texts, CHOICE_ROWS):
                item = QTableWidgetItem(text)
                item.setForeground(colours().muted if role is Role.IGNORE else colours().text)
                self.setItem(row, column, item)
            self.role_boxes[column].setCurrentIndex(list(ROLES).index(role))
            unit = self._shown_units[column] = layout.units.get(column) or meaning_of(layout.table.keys[column])[1]
            self._show_unit(column, unit, any(":" in text for text in texts), lacks_unit)

    def _show_unit(self, column: int, unit: TimeUnit | None, holds_clocks: bool, lacks_unit: bool) -> None:
        box = self.unit_boxes[column]
        is_time = self._roles[column] in TIME_ROLES
        units = {} if not is_time else CLOCK_UNITS if holds_clocks else NUMBER_UNITS
        refill(box, [(tr(name), key) for key, name in units.items()])
        is_as_written = holds_clocks and unit not in units and not (lacks_unit and unit is None)
        box.setCurrentIndex(box.findData("s" if is_as_written else unit))
        box.setPlaceholderText(tr("Choose…") if is_time else "")
        box.setEnabled(is_time)

    def _set_width(self, width: int) -> None:
        """The lists outlive a new reading, so that the keyboard's focus stays on the one just used."""
        self.setColumnCount(width)
        del self.role_boxes[width:], self.unit_boxes[width:]
        for column in range(len(self.role_boxes), width):
            self.role_boxes.append(self._add_box(ROLE_ROW, column, tr("Role"), self._take_role))
            self.unit_boxes.append(self._add_box(UNIT_ROW, column, tr("Unit"), self._take_unit))
            refill(self.role_boxes[-1], [(tr(name), role.value) for role, name in ROLES.items()])
            self.role_boxes[-1].setMaxVisibleItems(len(ROLES))

    def _add_box(self, row: int, column: int, name: str, take: Callable[[int, int], None]) -> QComboBox:
        box = QComboBox()
        box.setAccessibleName(f"{name} {column + 1}")
        box.activated.connect(partial(take, column))
        self.setCellWidget(row, column, box)
        return box

    def _take_role(self, column: int, index: int) -> None:
        role = list(ROLES)[index]
        self._roles = [Role.IGNORE if displaces(role, other) else other for other in self._roles]
        self._roles[column] = role
        self._announce()

    def _take_unit(self, column: int, index: int) -> None:
        """The other time follows if it has no unit yet, or shared this one's without the user having said so."""
        unit, before = self.unit_boxes[column].itemData(index), self._shown_units.get(column)
        for other, box in enumerate(self.unit_boxes):
            follows = other not in self._units and self._shown_units.get(other) in (None, before)
            if other == column or (follows and box.findData(unit) >= 0):
                self._units[other] = unit
        self._announce()

    def _announce(self) -> None:
        self._units = {column: unit for column, unit in self._units.items() if self._roles[column] in TIME_ROLES}
        self.chosen.emit([ColumnChoice(n, role, self._units.get(n)) for n, role in enumerate(self._roles)])
