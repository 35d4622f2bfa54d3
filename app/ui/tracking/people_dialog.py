"""Shows the people found in one picture, and asks whom to track."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QCheckBox, QComboBox, QFrame, QProgressBar, QToolButton, QVBoxLayout, QWidget

from app.analysis.signers.choosing import SignerCandidate
from app.ui.editing.form_dialog import FormDialog, note
from app.ui.widgets import label, row_of
from resources.messages import tr

if TYPE_CHECKING:
    from trackers.video.reader import Frame

PORTRAIT = QSize(190, 190)


class PersonCard(QFrame):
    def __init__(self, candidate: SignerCandidate, number: int, portrait: Frame, participants: Sequence[str]) -> None:
        super().__init__()
        self.setObjectName("card")
        self._candidate = candidate
        self.chosen = QCheckBox(tr("Person {number}", number=number))
        self.chosen.setChecked(candidate.is_chosen)
        image = QImage(
            portrait.data, portrait.shape[1], portrait.shape[0], portrait.strides[0], QImage.Format.Format_RGB888
        )
        scaled = image.scaled(PORTRAIT * 2, mode=Qt.TransformationMode.SmoothTransformation)
        picture = QToolButton()
        picture.setIcon(QPixmap.fromImage(scaled.copy()))
        picture.setIconSize(PORTRAIT)
        picture.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        picture.setAccessibleName(self.chosen.text())
        picture.clicked.connect(self.chosen.toggle)
        percent = 10 * round(10 * candidate.person.signing_share)  # it comes from a few moments only
        text = (
            tr("Signs about {percent}% of the time", percent=percent) if percent else tr("Hardly signs, or not at all")
        )
        self.name = QComboBox(editable=True)
        self.name.setEnabled(candidate.is_chosen)
        self.name.addItems(participants)
        self.name.setEditText(candidate.name)
        self.name.setAccessibleName(tr("Participant"))
        self.chosen.toggled.connect(self.name.setEnabled)
        column = QVBoxLayout(self)
        column.setContentsMargins(12, 10, 12, 12)
        column.addWidget(self.chosen)
        column.addWidget(picture, alignment=Qt.AlignmentFlag.AlignHCenter)
        column.addWidget(QProgressBar(value=percent, textVisible=False))
        column.addWidget(label(text, "muted"))
        column.addLayout(row_of(label(tr("Participant")), (self.name, 1)))

    @property
    def candidate(self) -> SignerCandidate:
        return self._candidate._replace(name=self.name.currentText().strip(), is_chosen=self.chosen.isChecked())


class PeopleDialog(FormDialog):
    def __init__(
        self,
        parent: QWidget,
        video_name: str,
        verb: str,
        people: Sequence[tuple[SignerCandidate, Frame]],
        participants: Sequence[str],
        store: Callable[[list[SignerCandidate]], None],
    ) -> None:
        super().__init__(parent, tr("Who should be tracked?"), verb)
        self._store = store
        self.cards = [
            PersonCard(candidate, number, portrait, participants)
            for number, (candidate, portrait) in enumerate(people, 1)
        ]
        self.form.addRow(label(tr("{file} shows several people.", file=video_name), "heading", wrap=True))
        self.form.addRow(note(tr("Each one ticked is a participant, with their own tiers and part of the picture.")))
        self.form.addRow(row_of(*self.cards))

    def apply(self) -> None:
        self._store([card.candidate for card in self.cards])
