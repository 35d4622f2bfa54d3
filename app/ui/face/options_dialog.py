"""The options of the non-manual analysis and of the face and head trackers."""

from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox

from app.analysis.run.catalogue import is_ticked, ticked
from app.analysis.signers.options import (
    ALL_CAMERAS,
    FACE_CLICKS,
    FACE_NETWORKS,
    HEAD_FILTER,
    KEEPS_DOUBLES,
    SIGNAL_SENSITIVITY,
    TEXTURE,
    wants_networks,
)
from app.ui.editing.form_dialog import FormDialog, note
from app.ui.workbench import Workbench
from resources.messages import UserError, tr


def _choice(items: dict[Any, str], current: object) -> QComboBox:
    box = QComboBox()
    for value, text in items.items():
        box.addItem(text, value)
    box.setCurrentIndex(max(box.findData(current), 0))
    return box


def _switch(text: str, checked: bool) -> QCheckBox:
    box = QCheckBox(text)
    box.setChecked(checked)
    return box


class OptionsDialog(FormDialog):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, tr("Face and head options"), tr("Apply"))
        self._workbench, signer = workbench, workbench.session.signer
        self._had_networks = not FACE_CLICKS.of(signer) or wants_networks(signer, FACE_NETWORKS)
        amounts = {0.75: tr("Only clear signals"), 1.0: tr("Balanced"), 1.3: tr("Slight signals too")}
        textures = {"learnt": tr("Learnt from this signer"), "online": tr("Updated on every frame")}
        filters = {"two-pass": tr("Two passes"), "annealed": tr("Annealed"), "sir": tr("Single pass (SIR)")}
        self.sensitivity = _choice(amounts, SIGNAL_SENSITIVITY.of(signer))
        self.doubles = _switch(tr("A movement on every tier that it shows on"), KEEPS_DOUBLES.of(signer))
        self.doubles.setToolTip(tr("Otherwise a gaze that only follows the head, for example, is left out."))
        self.face = _switch(tr("Face tracker"), is_ticked(signer, "face"))
        self.texture = _choice(textures, TEXTURE.of(signer))
        self.head = _switch(tr("Head pose tracker"), is_ticked(signer, "head"))
        self.filter = _choice(filters, HEAD_FILTER.of(signer))
        self.all_cameras = _switch(tr("Use every calibrated camera"), ALL_CAMERAS.of(signer))
        self.networks = _switch(tr("Let the face network start and guide them"), self._had_networks)

        self.form.addRow(tr("Propose"), self.sensitivity)
        self.form.addRow("", self.doubles)
        self.form.addRow(self.face)
        self.form.addRow(note(tr("For signing that often hides the face, or to do without the neural networks.")))
        self.form.addRow(tr("Appearance"), self.texture)
        self.form.addRow(self.head)
        self.form.addRow(
            note(tr("For the head's place and angles from several cameras, or to do without the neural networks."))
        )
        self.form.addRow(tr("Particle filter"), self.filter)
        self.form.addRow("", self.all_cameras)
        self.form.addRow(self.networks)
        for switch, field in ((self.face, self.texture), (self.head, self.filter), (self.head, self.all_cameras)):
            field.setEnabled(switch.isChecked())
            switch.toggled.connect(field.setEnabled)

    def apply(self) -> None:
        session = self._workbench.session
        signer = session.signer
        networks = self.networks.isChecked()
        if (self.face.isChecked() or self.head.isChecked()) and not networks and not FACE_CLICKS.of(signer):
            raise UserError(tr("Without the network, click the eyes and the mouth first."))
        signer = ticked(ticked(signer, "face", self.face.isChecked()), "head", self.head.isChecked())
        if networks != self._had_networks:
            signer = FACE_NETWORKS.set(signer, networks)
        signer = SIGNAL_SENSITIVITY.set(signer, self.sensitivity.currentData())
        signer = KEEPS_DOUBLES.set(signer, self.doubles.isChecked())
        signer = TEXTURE.set(signer, self.texture.currentData())
        signer = HEAD_FILTER.set(signer, self.filter.currentData())
        signer = ALL_CAMERAS.set(signer, self.all_cameras.isChecked())
        if signer != session.signer:
            session.edit_signer(tr("Face and head options"), signer)
