"""The options of the non-manual analysis and of the face and head trackers."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox

from app.analysis.nonmanual import NAMES, TRACKERS, wants_networks, with_options
from app.analysis.run.catalogue import all_analyses, analyses_of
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
        quick, face, head = (signer.options.get(name, {}) for name in NAMES)
        chosen = {analysis.name for analysis in analyses_of(signer)}
        self._had_networks = "clicks" not in face or wants_networks(signer, face)
        amounts = {0.75: tr("Only clear signals"), 1.0: tr("Balanced"), 1.3: tr("Slight signals too")}
        textures = {"learnt": tr("Learnt from this signer"), "online": tr("Updated on every frame")}
        filters = {"two-pass": tr("Two passes"), "annealed": tr("Annealed"), "sir": tr("Single pass (SIR)")}
        self.sensitivity = _choice(amounts, quick.get("sensitivity", 1.0))
        self.face = _switch(tr("Face tracker"), "face" in chosen)
        self.texture = _choice(textures, face.get("texture"))
        self.head = _switch(tr("Head pose tracker"), "head" in chosen)
        self.filter = _choice(filters, head.get("filter"))
        self.all_cameras = _switch(tr("Use every calibrated camera"), head.get("all_cameras", True))
        self.networks = _switch(tr("Let the face network start and guide them"), self._had_networks)

        self.form.addRow(tr("Propose"), self.sensitivity)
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
        ticked = {name for name, box in zip(TRACKERS, (self.face, self.head), strict=True) if box.isChecked()}
        networks, sensitivity = self.networks.isChecked(), self.sensitivity.currentData()
        if ticked and not networks and "clicks" not in signer.options.get("face", {}):
            raise UserError(tr("Without the network, click the eyes and the mouth first."))
        before = {analysis.name for analysis in analyses_of(signer)}
        if (chosen := before - set(TRACKERS) | ticked) != before:
            signer = replace(signer, analyses=tuple(each.name for each in all_analyses() if each.name in chosen))
        # Defaults are left unset, so that confirming the form does not make stored measures stale.
        if networks != self._had_networks:
            signer = with_options(signer, TRACKERS, networks=networks)
        signer = with_options(signer, NAMES, sensitivity=None if sensitivity == 1 else sensitivity)
        signer = with_options(signer, ["face"], texture=self._unless_first(self.texture))
        all_cameras = None if self.all_cameras.isChecked() else False
        signer = with_options(signer, ["head"], filter=self._unless_first(self.filter), all_cameras=all_cameras)
        if signer != session.signer:
            session.edit_signer(tr("Face and head options"), signer)

    @staticmethod
    def _unless_first(box: QComboBox) -> object:
        return box.currentData() if box.currentIndex() else None
