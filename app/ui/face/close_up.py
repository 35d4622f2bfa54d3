"""A steady front view of the current signer's face, for reading mouthings."""

from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from app.ui import preferences
from app.ui.theme import DARK, colours
from app.ui.workbench import Workbench
from resources.messages import tr

_TALLEST = 480  # pixels computed; a face is rarely larger in the video
_PREFERENCE = "face/mouth_only"


class CloseUp(QWidget):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self.setMinimumSize(120, 110)
        self.setAccessibleName(tr("Close-up"))
        self._session, self._stage = workbench.session, workbench.stage
        self.face_button = QToolButton()
        self.mouth_button = QToolButton()
        self._bar, group = QWidget(autoFillBackground=True), QButtonGroup(self)
        row = QHBoxLayout(self._bar)
        row.setContentsMargins(4, 2, 4, 2)
        row.addStretch()
        for button, text in ((self.face_button, tr("Face")), (self.mouth_button, tr("Mouth"))):
            button.setText(text)
            button.setCheckable(True)
            group.addButton(button)
            row.addWidget(button)
        row.addStretch()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addStretch()
        column.addWidget(self._bar)
        (self.mouth_button if preferences.flag(_PREFERENCE, False) else self.face_button).setChecked(True)
        self.mouth_button.toggled.connect(self._choose)
        for signal in (self._stage.picture_changed, self._session.tracks_changed, self._session.signer_changed):
            signal.connect(self.update)

    def content(self) -> QImage | str:
        """The close-up of the frame on show, or the reason why there is none."""
        signer = self._session.signer
        picture, tracks = self._stage.picture(signer.video), self._session.tracks.get(signer.key)
        if picture is None or tracks is None or picture.frame >= len(tracks):
            return tr("Track the signer to see their face from the front.")
        from trackers.head import frontal

        projection = frontal.head_projection(tracks, picture.frame)
        if projection is None:
            return tr("No face was measured on this frame.")
        extent = frontal.MOUTH if self.mouth_button.isChecked() else frontal.WHOLE_FACE
        height = min(round(self.height() * self.devicePixelRatioF()), _TALLEST)
        pixels = frontal.frontal_view(picture.pixels, projection, extent, height)
        return QImage(pixels.data, pixels.shape[1], height, pixels.strides[0], QImage.Format.Format_RGB888).copy()

    def _choose(self, mouth_only: bool) -> None:
        preferences.remember(_PREFERENCE, mouth_only)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        room, content = QRectF(0, 0, self.width(), self._bar.y()), self.content()
        with QPainter(self) as painter:
            painter.fillRect(room, colours().stage)
            if isinstance(content, str):
                painter.setPen(DARK.muted)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(room.adjusted(16, 0, -16, 0), flags, content)
                return
            target = QRectF(
                room.topLeft(), QSizeF(content.size()).scaled(room.size(), Qt.AspectRatioMode.KeepAspectRatio)
            )
            target.moveCenter(room.center())
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(target, content)
