"""The grid's resolution, the time after which loci fade, and where the second signer sits."""

from __future__ import annotations

from typing import Any

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QSpinBox, QWidget

from app.ui.widgets import label
from resources.messages import tr
from signing_space.geometry import MAX_DIVISIONS, Grid
from signing_space.operations import Settings


class SpaceSettingsDialog(QDialog):
    def __init__(self, settings: Settings, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Signing space"))
        form = QFormLayout(self)
        self.divisions = [QSpinBox(minimum=1, maximum=MAX_DIVISIONS, value=count) for count in settings.grid.shape]
        texts = tr("Loci from left to right"), tr("Loci from bottom to top"), tr("Loci from near to far")
        for text, box in zip(texts, self.divisions, strict=True):
            form.addRow(text, box)
        form.addRow(label(tr("Entities keep their positions, and fall into the new loci."), "muted"))
        self.fade = QSpinBox(maximum=3600, value=settings.fade_ms // 1000, suffix=" s")
        self.fade.setSpecialValueText(tr("never"))
        form.addRow(tr("Unused loci fade after"), self.fade)
        self.seating = QComboBox()
        for key, text in (
            ("facing", tr("faces the first")),
            ("corner", tr("is at a right angle to the first")),
            ("right", tr("is on the first one's right")),
            ("left", tr("is on the first one's left")),
        ):
            self.seating.addItem(text, key)
        self.seating.setCurrentIndex(self.seating.findData(settings.seating))
        self.seating.setEnabled(len(settings.signers) > 1)
        form.addRow(tr("The second signer"), self.seating)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form.addRow(buttons)

    def chosen(self) -> dict[str, Any]:
        grid = Grid(*(box.value() for box in self.divisions))
        return {"grid": grid, "fade_ms": self.fade.value() * 1000, "seating": self.seating.currentData()}
