"""Shows a file's first rows as they are understood, and lets the user say how they should be."""

from collections.abc import Generator, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDoubleSpinBox,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from app.analysis.run.progress import Progress
from app.formats.exchange.annotation_tables import TableReading
from app.formats.exchange.convert import examine, is_eaf
from app.formats.exchange.layout.roles import ColumnChoice, Role
from app.formats.exchange.layout.units import counts_frames
from app.formats.exchange.listing import Listing, ReadOptions
from app.formats.exchange.text_numbers import format_clock
from app.formats.exchange.time_units import MAX_FRAME_RATE, nominal_frame_rate
from app.formats.io.text import AmbiguousInput
from app.ui.exchange.column_grid import SHOWN_LETTERS, ColumnGrid
from app.ui.icons import icon
from app.ui.jobs import Job
from app.ui.table import TableModel, TableView
from app.ui.widgets import button, label, refill, row_of
from app.ui.workbench import Workbench
from resources.messages import tr, tr_count, tr_later

ENCODINGS = {
    None: tr_later("Automatic"),
    "utf-8": tr_later("Unicode, UTF-8"),
    "cp1252": tr_later("Western, Windows"),
    "mac_roman": tr_later("Western, Mac"),
    "cp850": tr_later("Western, DOS"),
    "cp1250": tr_later("Central European"),
    "cp1251": tr_later("Cyrillic"),
    "cp1253": tr_later("Greek"),
    "cp1254": tr_later("Turkish"),
    "cp1256": tr_later("Arabic"),
}
SEPARATORS = {"\t": tr_later("Tab character"), ";": tr_later("Semicolon"), ",": tr_later("Comma"), "|": tr_later("Bar")}
# In the place of the remedy of an AmbiguousInput, which speaks of the command line.
QUESTIONS = {
    "encoding": tr_later("Choose the encoding in which the accents are right."),
    "time_unit": tr_later("Choose the unit above the column."),
    "frame_rate": tr_later("Give the number of frames a second."),
    "column": tr_later("Choose the role of each column."),
    "recording": tr_later("Choose the recording."),
    "sheet": tr_later("Choose the sheet."),
}


class RateField(QDoubleSpinBox):
    def __init__(self) -> None:
        super().__init__(maximum=MAX_FRAME_RATE, decimals=3)
        self.setSpecialValueText("?")
        self.setKeyboardTracking(False)

    def textFromValue(self, value: float) -> str:
        return super().textFromValue(value).rstrip("0").rstrip(".,")  # “25,000” could pass for thousands


class ImportDialog(QDialog):
    """`reading.listing` is what to import once it is accepted."""

    def __init__(self, window: Workbench, path: Path, reading: TableReading) -> None:
        super().__init__(window)
        self.setWindowTitle(tr("Import {file}", file=path.name))
        self._window, self._path, self._options, self.reading = window, path, ReadOptions(), reading
        self._job: Job | None = None
        self._has_current_cells = True
        self._captions: dict[QWidget, QLabel] = {}
        self._settings = QHBoxLayout()
        self.sheet = self._choice("sheet", tr("Sheet"))
        self.encoding = self._choice("encoding", tr("Encoding"), ENCODINGS.items())
        self.separator = self._choice("separator", tr("Separator"), SEPARATORS.items())
        self.header_row = QSpinBox(maximum=1_000_000)
        self.header_row.setSpecialValueText(tr("No headings"))
        self.header_row.setKeyboardTracking(False)
        self.header_row.valueChanged.connect(lambda line: self._change(header_row=line))
        self._add_setting(tr("Line of the headings"), self.header_row)
        self.frame_rate = RateField()
        self.frame_rate.valueChanged.connect(lambda rate: self._change(frame_rate=rate or None))
        self._add_setting(tr("Frames a second"), self.frame_rate)
        self.recording = self._choice("recording", tr("Recording"))
        self._settings.addStretch()
        self.grid = ColumnGrid()
        self.grid.chosen.connect(self._take_columns)
        headings = [tr("Tier"), tr("Participant"), tr("Start"), tr("End"), tr("Value")]
        self.preview = TableView(TableModel(headings), (200, 120, 120, 120, 0))
        self._file_heading, self.summary = label(tr("In the file"), "heading"), label("", "heading")
        self._sign, self.message = QLabel(alignment=Qt.AlignmentFlag.AlignTop), label(wrap=True)
        self.import_button = button(tr("Import"), self.accept)
        self.import_button.setDefault(True)
        self._lay_out(button(tr("Cancel"), self.reject))
        self.finished.connect(self._stop)
        self._show(reading)

    def _choice(self, option: str, caption: str, names: Iterable[tuple[Any, str]] = ()) -> QComboBox:
        box = QComboBox()
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        box.setMaximumWidth(240)
        box.setPlaceholderText(tr("Choose…"))
        refill(box, [(tr(name), key) for key, name in names])
        box.activated.connect(lambda index: self._change(**{option: box.itemData(index)}))
        self._add_setting(caption, box)
        return box

    def _add_setting(self, caption: str, field: QWidget) -> None:
        self._captions[field] = label(caption, "muted")
        self._captions[field].setBuddy(field)
        column = QVBoxLayout()
        column.setSpacing(2)
        column.addWidget(self._captions[field])
        column.addWidget(field)
        self._settings.addLayout(column)

    def _lay_out(self, cancel: QPushButton) -> None:
        column = QVBoxLayout(self)
        column.addLayout(self._settings)
        column.addWidget(self._file_heading)
        column.addWidget(self.grid, 6)
        column.addWidget(self.summary)
        column.addWidget(self.preview, 5)
        column.addLayout(row_of(self._sign, (self.message, 1)))
        column.addLayout(row_of(None, cancel, self.import_button))
        self.resize(min(1040, self._window.width() - 40), min(640, self._window.height() - 40))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in a number field only confirms the number: its effect has yet to be seen."""
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if not (is_enter and self.focusWidget() in (self.header_row, self.frame_rate)):
            super().keyPressEvent(event)

    def _take_columns(self, choices: list[ColumnChoice]) -> None:
        layout = self.reading.layout
        column = next((choice.column for choice in choices if choice.role is Role.RECORDING), None)
        is_same = layout is not None and column == layout.column(Role.RECORDING)
        self._change(column=choices, recording=self._options.recording if is_same else None)

    def _change(self, **changes: Any) -> None:
        if changes.keys() & {"sheet", "separator", "header_row"}:  # the columns are no longer the same
            changes = {"column": (), "recording": None, "header_row": None} | changes
            self.grid.forget_choices()
            self.grid.setEnabled(False)
        if "encoding" in changes:
            changes["recording"] = None
        if changes.keys() & {"sheet", "separator", "encoding"}:
            self._has_current_cells = False
        path, options = self._path, replace(self._options, **changes)
        cells = self.reading.cells if self._has_current_cells else None

        def read() -> Generator[Progress, None, TableReading]:
            yield Progress(0.0)
            return examine(path, options, cells)

        self._stop()
        self._options = options
        self.import_button.setEnabled(False)
        self.summary.setText(tr("Reading…"))
        self._job = self._window.run_job("", read, self._show)

    def _stop(self) -> None:
        if self._job and self._job.running:
            self._job.cancel()
        self._job = None

    def _show(self, reading: TableReading) -> None:
        self.reading, self._job, self._has_current_cells = reading, None, True
        problem, listing = reading.problem, reading.listing
        needed = problem.option if isinstance(problem, AmbiguousInput) else None
        self._show_settings(reading)
        self.grid.show_layout(reading.layout, lacks_unit=needed == "time_unit")
        self.grid.setEnabled(True)
        for widget in (self._file_heading, self.grid):
            widget.setVisible(reading.layout is not None)
        self._show_listing(listing or Listing())
        if isinstance(problem, AmbiguousInput):
            text = f"{problem.doubt}. {tr(QUESTIONS[problem.option])}"
        else:
            text = str(problem) if problem else " ".join(listing.notes if listing else ())
        self.message.setText(text.replace(str(self._path), self._path.name)[:1000])
        self._sign.setPixmap((icon("warning", "warning") if problem else icon("info", "accent")).pixmap(20, 20))
        self._sign.setVisible(bool(text))
        self.import_button.setEnabled(bool(listing and (listing.entries or listing.participants)))
        if needed == "frame_rate" and self._options.frame_rate is None and (rate := self._video_rate()):
            self._change(frame_rate=rate)

    def _show_settings(self, reading: TableReading) -> None:
        cells, layout = reading.cells, reading.layout
        sheets, recordings = cells.sheets if cells else [], layout.recordings if layout else []
        refill(self.sheet, [(name, name) for name in sheets])
        refill(self.recording, [(name, name) for name in recordings])
        for box, value in (
            (self.sheet, cells and cells.sheet),
            (self.separator, cells and cells.separator),
            (self.recording, layout and layout.recording),
        ):
            box.setCurrentIndex(box.findData(value))
        if layout:
            with QSignalBlocker(self.header_row), QSignalBlocker(self.frame_rate):
                self.header_row.setValue(layout.header_row)
                self.frame_rate.setValue(layout.table.frame_rate or self._options.frame_rate or 0)
        for field, applies in (
            (self.sheet, bool(sheets)),
            (self.encoding, not sheets and not is_eaf(self._path)),
            (self.separator, bool(cells and cells.separator)),
            (self.header_row, cells is not None),
            (self.frame_rate, layout is not None and counts_frames(layout)),
            (self.recording, len(recordings) > 1),
        ):
            field.setVisible(applies)
            self._captions[field].setVisible(applies)

    def _show_listing(self, listing: Listing) -> None:
        def cells(row: int) -> list[str]:
            entry = listing.entries[row]
            times = format_clock(entry.start), format_clock(entry.end)
            return [entry.tier, listing.participants.get(entry.tier, ""), *times, entry.value[:SHOWN_LETTERS]]

        self.preview.rows.show_rows(len(listing.entries), cells)
        tiers = len(listing.participants.keys() | {entry.tier for entry in listing.entries})
        counts = {
            "annotations": tr_count("{count} annotation", "{count} annotations", len(listing.entries)),
            "tiers": tr_count("{count} tier", "{count} tiers", tiers),
        }
        self.summary.setText(tr("As understood: {annotations} on {tiers}", **counts) if tiers else tr("As understood"))

    def _video_rate(self) -> float | None:
        """A table in frames most likely counts those of the open video."""
        videos = self._window.session.videos
        if not videos or (times := videos[0].times_ms)[-1] <= times[0]:
            return None
        return nominal_frame_rate(1000 * (len(times) - 1) / float(times[-1] - times[0]))
