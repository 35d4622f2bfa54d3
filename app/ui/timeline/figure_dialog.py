"""Asks which stretch of the partition to export, and with what."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QSpinBox

from app.ui.editing.form_dialog import FormDialog
from app.ui.player.clock_text import clock_text, parse_time
from app.ui.timeline.figure import Figure
from app.ui.timeline.partition import Partition
from app.ui.workbench import Workbench
from resources.messages import UserError, tr


class FigureDialog(FormDialog):
    def __init__(self, workbench: Workbench, partition: Partition) -> None:
        super().__init__(workbench, tr("Export the partition as a figure"), tr("Export…"))
        self._workbench, self._partition = workbench, partition
        session, viewport = workbench.session, partition.sheet.viewport
        current = session.current
        # A selection that is merely the current annotation's own stretch is too short for a figure.
        chosen = None if current and session.range == (current.start, current.end) else session.range
        start, end = chosen or (round(viewport.start), round(viewport.end))
        self.start, self.end = QLineEdit(clock_text(start)), QLineEdit(clock_text(end))
        self.pixels = QSpinBox(minimum=200, maximum=8000, singleStep=100, value=1000, suffix=" px")
        self.extension = QComboBox()
        self.extension.addItem(tr("SVG (drawing, for a paper)"), "svg")
        self.extension.addItem(tr("PNG (picture)"), "png")
        self.proposals = QCheckBox(tr("Include the proposals"))
        self.curves = QCheckBox(tr("Include the curves"))
        self.curves.setEnabled(bool(partition.curves.plots))
        self.skip_empty = QCheckBox(tr("Leave out the tiers that are empty there"))
        self.form.addRow(tr("Start"), self.start)
        self.form.addRow(tr("End"), self.end)
        self.form.addRow(tr("Width"), self.pixels)
        self.form.addRow(tr("Format"), self.extension)
        for box in (self.proposals, self.curves, self.skip_empty):
            box.setChecked(box.isEnabled())
            self.form.addRow("", box)

    def figure(self) -> Figure:
        start, end = parse_time(self.start.text()), parse_time(self.end.text())
        if end <= start:
            raise UserError(tr("The end must come after the start."))
        sheet, with_proposals = self._partition.sheet, self.proposals.isChecked()
        tiers = [
            tier
            for tier in sheet.tiers
            if not self.skip_empty.isChecked()
            or tier.between(start, end)
            or (with_proposals and sheet.session.document.proposals_between(tier.name, start, end))
        ]
        plots = self._partition.curves.plots if self.curves.isChecked() else []
        if not tiers and not plots:
            raise UserError(tr("There is nothing to draw in this stretch."))
        # The family in use, not an alias of this system's that the reader of an SVG would not know.
        font = self.font()
        font.setFamilies([self.fontInfo().family()])
        return Figure(sheet, font, start, end, self.pixels.value(), tiers, plots, with_proposals)

    def apply(self) -> None:
        workbench, figure, extension = self._workbench, self.figure(), self.extension.currentData()
        stem = workbench.session.project.path.stem if workbench.session.project else "partition"
        if path := workbench.choose_target(
            self.windowTitle(), f"{stem}.{extension}", f"{extension.upper()} (*.{extension})"
        ):
            figure.write(path)
            workbench.notify(tr("The figure is in {file}.", file=path.name))
