"""The document's videos: add, find, remove, and set each one's offset, turn and track while watching the result."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLabel,
    QPushButton,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from app.analysis.run.plan import LinkedVideo
from app.analysis.signers.roster import remove_video
from app.analysis.videos.presentations import PRESENTATIONS
from app.document import Change
from app.document.edits.links import set_time_origin
from app.ui.files.videos import MOST_VIDEOS, VideoLinks
from app.ui.workbench import Workbench
from resources.messages import tr, tr_later
from trackers.video.presentation import Presentation

DAY_MS = 86_400_000
TURN_NAMES = {
    0: tr_later("Not turned"),
    90: tr_later("Turned right"),
    180: tr_later("Turned over"),
    270: tr_later("Turned left"),
}


class VideosDialog(QDialog):
    def __init__(self, window: Workbench, links: VideoLinks) -> None:
        super().__init__(window)
        self.setWindowTitle(tr("Videos"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(600)
        self._document, self._links = window.session.document, links
        self._session = window.session
        self._listed: list[tuple[str, int, bool]] | None = None
        self.offsets: list[QSpinBox] = []
        self.turns: list[QComboBox] = []
        self.tracks: list[QComboBox] = []
        self._rows = QWidget()
        hint = QLabel(
            tr("The offset is the time in the video at which the document starts. Use it to bring cameras into step.")
        )
        hint.setWordWrap(True)
        hint.setProperty("muted", True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self._add = buttons.addButton(tr("Add a video…"), QDialogButtonBox.ButtonRole.ResetRole)
        self._add.setAutoDefault(False)
        self._add.clicked.connect(links.choose_and_add)
        buttons.rejected.connect(self.reject)
        self._column = QVBoxLayout(self)
        for widget in (self._rows, hint, buttons):
            self._column.addWidget(widget)
        self._column.insertStretch(1)
        window.session.document_changed.connect(self._follow)
        window.session.videos_changed.connect(self._fill)
        window.session.project_changed.connect(self.close)
        self._fill()

    def _follow(self, change: Change) -> None:
        if change.media or PRESENTATIONS in change.keys:
            self._fill()

    def _fill(self) -> None:
        linked = self._links.linked()
        if (listed := [(link.name, link.media_index, link.path is None) for link in linked]) != self._listed:
            self._listed, self.offsets, self.turns, self.tracks, rows = listed, [], [], [], QWidget()
            grid = QGridLayout(rows)
            grid.setContentsMargins(0, 0, 0, 0)
            grid.setColumnStretch(0, 1)
            for place, link in enumerate(linked):
                for column, widget in enumerate(self._row(place, link)):
                    grid.addWidget(widget, place, column)
            self._column.replaceWidget(self._rows, rows)
            self._rows.deleteLater()
            self._rows = rows
        for offset, link in zip(self.offsets, linked, strict=True):
            offset.blockSignals(True)
            offset.setValue(link.origin_ms)
            offset.blockSignals(False)
        counts = {video.index: video.track_count for video in self._session.videos}
        for place, (turn, track, link) in enumerate(zip(self.turns, self.tracks, linked, strict=True)):
            chosen = self._links.presentation(link)
            turn.setCurrentIndex(turn.findData(chosen.turn))
            count = max(counts.get(place, 1), chosen.track + 1)
            if track.count() != count:
                track.clear()
                track.addItems([tr("Video track {number}", number=number + 1) for number in range(count)])
            track.setCurrentIndex(chosen.track)
            track.setVisible(count > 1)
        self._add.setEnabled(len(linked) < MOST_VIDEOS)

    def _present(self, place: int) -> None:
        chosen = Presentation(self.turns[place].currentData(), self.tracks[place].currentIndex())
        self._links.present(place, chosen)

    def _row(self, place: int, link: LinkedVideo) -> list[QWidget]:
        name = QLabel(link.name if link.path else tr("{file} (not found)", file=link.name))
        name.setTextFormat(Qt.TextFormat.PlainText)
        offset = QSpinBox(minimum=min(link.origin_ms, 0), maximum=DAY_MS, singleStep=40, suffix=" ms")
        offset.setKeyboardTracking(False)
        offset.setAccessibleName(tr("Offset"))
        offset.valueChanged.connect(partial(set_time_origin, self._document, link.media_index))
        self.offsets.append(offset)
        turn, track = QComboBox(), QComboBox()
        turn.setAccessibleName(tr("Turn the picture"))
        track.setAccessibleName(tr("Choose a video track"))
        track.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        for degrees, text in TURN_NAMES.items():
            turn.addItem(tr(text), degrees)
        for choice in (turn, track):
            choice.activated.connect(lambda _row: self._present(place))
        self.turns.append(turn)
        self.tracks.append(track)
        find = QPushButton(tr("Replace…") if link.path else tr("Find it…"), autoDefault=False)
        remove = QPushButton(tr("Remove"), autoDefault=False)
        find.clicked.connect(lambda: self._links.locate(self._links.linked()[place]))
        remove.clicked.connect(lambda: remove_video(self._document, place, link.media_index))
        return [name, track, turn, QLabel(tr("Offset")), offset, find, remove]
