"""A signer's settings, and the choice of analyses."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QCompleter,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGroupBox,
    QHBoxLayout,
    QLineEdit,
    QScrollArea,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from app.analysis.conventions.people import People
from app.analysis.run.catalogue import all_analyses, analyses_of
from app.analysis.signers.signer import Signer
from app.ui.editing.form_dialog import note
from app.ui.session import Session
from resources.messages import tr


def choice(options: dict[Any, str], current: Any) -> QComboBox:
    box = QComboBox()
    for value, label in options.items():
        box.addItem(label, value)
    box.setCurrentIndex(list(options).index(current) if current in options else 0)
    return box


class SettingsDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Analysis settings"))
        self.resize(900, 560)
        self._session, self._signer = session, session.signer
        left = QVBoxLayout()
        left.addWidget(self._signer_group())
        left.addWidget(self._tracker_group())
        left.addStretch()
        row = QHBoxLayout()
        row.setSpacing(24)
        row.addLayout(left, 1)
        row.addWidget(self._analyses_group(), 1)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.addLayout(row)
        column.addWidget(buttons)

    def _signer_group(self) -> QGroupBox:
        signer = self._signer
        self.name = QLineEdit(signer.name, placeholderText=signer.label)
        self.name.setCompleter(QCompleter(People(self._session.document).names, self))
        videos = {video.index: video.path.name for video in self._session.videos}
        self.video = choice(videos or {signer.video: tr("No video")}, signer.video)
        hands = {"right": tr("Right hand"), "left": tr("Left hand")}
        automatic = tr("From the motion")
        if tracks := self._session.tracks.get(signer.key):
            from trackers.hands.review import suggest_dominant

            automatic = tr("From the motion: {hand}", hand=hands[suggest_dominant(tracks)].lower())
        self.dominant = choice({None: automatic} | hands, signer.dominant)
        self.mirrored = QCheckBox(tr("The video is a mirror image"))
        self.mirrored.setChecked(signer.tracking.mirrored)
        group = QGroupBox(tr("Signer"))
        form = QFormLayout(group)
        form.addRow(tr("Name"), self.name)
        form.addRow(tr("Video"), self.video)
        form.addRow(tr("Dominant hand"), self.dominant)
        form.addRow("", self.mirrored)
        return group

    def _tracker_group(self) -> QGroupBox:
        tracking = self._signer.tracking
        methods = {"fused": tr("Networks and colour (most accurate)"), "colour": tr("Skin colour alone (fastest)")}
        self.method = choice(methods, tracking.method)
        models = {
            "histogram": tr("Bayesian histogram"),
            "rule": tr("Fixed RGB rule"),
            "gaussian": tr("Gaussian"),
            "mixture": tr("Mixture of Gaussians"),
        }
        self.skin = choice(models, tracking.skin_model)
        self.skin.setEnabled(tracking.method == "colour")
        self.method.currentIndexChanged.connect(lambda: self.skin.setEnabled(self.method.currentData() == "colour"))
        self.seed = QSpinBox(maximum=2**31 - 1)
        self.seed.setValue(min(tracking.seed, self.seed.maximum()))
        group = QGroupBox(tr("Head and hands"))
        form = QFormLayout(group)
        form.addRow(tr("Method"), self.method)
        form.addRow(tr("Skin model"), self.skin)
        form.addRow(tr("Random seed"), self.seed)
        form.addRow(note(tr("After a change here, Track starts over. Your decisions and corrections are kept.")))
        return group

    def _analyses_group(self) -> QGroupBox:
        self.analyses: dict[str, QCheckBox] = {}
        listing = QWidget()
        column = QVBoxLayout(listing)
        column.setSpacing(1)
        for analysis in sorted(all_analyses(), key=lambda analysis: not analysis.default):
            box = self.analyses[analysis.name] = QCheckBox(tr(analysis.label))
            box.setChecked(analysis in analyses_of(self._signer))
            description = note(tr(analysis.description))
            description.setContentsMargins(22, 0, 0, 7)
            column.addWidget(box)
            column.addWidget(description)
        column.addStretch()
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QScrollArea.Shape.NoFrame)
        area.setWidget(listing)
        group = QGroupBox(tr("What to propose"))
        holder = QVBoxLayout(group)
        holder.setContentsMargins(0, 0, 0, 0)
        holder.addWidget(area)
        return group

    def signer(self) -> Signer:
        chosen = [analysis for analysis in all_analyses() if self.analyses[analysis.name].isChecked()]
        is_same = chosen == analyses_of(self._signer)
        tracking = replace(
            self._signer.tracking,
            method=self.method.currentData(),
            skin_model=self.skin.currentData(),
            mirrored=self.mirrored.isChecked(),
            seed=self.seed.value(),
        )
        signer = replace(
            self._signer,
            name=self.name.text().strip(),
            dominant=self.dominant.currentData(),
            tracking=tracking,
            analyses=self._signer.analyses if is_same else tuple(analysis.name for analysis in chosen),
        )
        video = self.video.currentData()
        return signer if video == signer.video else signer.on_another_video(video)
