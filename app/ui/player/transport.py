"""The bar under the videos: play, step, loop, speed and time."""

from PySide6.QtCore import QLocale, QSize, Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QSizePolicy, QToolBar, QToolButton, QWidget

from app.formats.eaf.videos import is_sound
from app.ui.icons import icon
from app.ui.player.clock_text import clock_text
from app.ui.workbench import Workbench
from resources.messages import tr

RATES = (0.1, 0.25, 0.5, 0.75, 1.0, 1.5, 2.0)


def rate_text(rate: float) -> str:
    return f"{QLocale().toString(rate)}×"


def tool_button(window: Workbench, action_id: str) -> QToolButton:
    """A button for an action. It never takes the focus, so that Space and Enter keep their meaning."""
    button = QToolButton()
    button.setDefaultAction(window.commands[action_id])
    button.setIconSize(QSize(20, 20))
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return button


def pad(toolbar: QToolBar) -> None:
    """Under a style sheet, a toolbar ignores its padding and its left margin."""
    toolbar.setContentsMargins(0, 3, 0, 4)
    edge = QWidget()
    edge.setFixedWidth(6)
    toolbar.addWidget(edge)


class Transport(QWidget):
    def __init__(self, window: Workbench) -> None:
        super().__init__()
        self._window, self._session = window, window.session
        self.time = QLabel()
        self.time.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self._frame = QLabel()
        self._frame.setProperty("muted", True)
        # A label that asks for room on every frame would have the docks laid out again each time.
        self._frame.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._frame.setFixedHeight(20)
        self.rate = QComboBox()
        self.rate.setToolTip(tr("Playback speed"))
        self.rate.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.rate.addItems(list(map(rate_text, RATES)))
        self.rate.activated.connect(lambda row: self._session.playback.set_rate(RATES[row]))
        self._sound = tool_button(window, "playback.sound")

        row = QHBoxLayout(self)
        row.setContentsMargins(6, 3, 6, 3)
        row.setSpacing(2)
        for action_id in ("playback.previous_frame", "playback.play", "playback.next_frame", "playback.loop"):
            row.addWidget(tool_button(window, action_id))
        row.addSpacing(4)
        row.addWidget(self.rate)
        row.addSpacing(10)
        row.addWidget(self.time)
        row.addSpacing(10)
        row.addWidget(self._frame, 1)
        row.addWidget(self._sound)
        for action_id in ("video.zoom_in", "video.zoom_fit"):
            row.addWidget(tool_button(window, action_id))

        self._session.playhead_changed.connect(self._show_time)
        self._session.videos_changed.connect(self._show_videos)
        self._session.playback.state_changed.connect(self._show_state)
        self._show_state()
        self._show_videos()

    def _show_videos(self) -> None:
        widest = self.time.fontMetrics().horizontalAdvance(clock_text(self._session.duration_ms))
        self.time.setFixedSize(widest + 4, 20)
        has_sound_file = any(map(is_sound, self._session.document.media))
        self._sound.setVisible(has_sound_file or any(video.has_audio for video in self._session.videos))
        self._show_time()

    def _show_time(self) -> None:
        session = self._session
        self.time.setText(clock_text(session.playhead))
        frame = tr("frame {frame}", frame=session.videos[0].frame_at(session.playhead)) if session.videos else ""
        self._frame.setText(frame)

    def _show_state(self) -> None:
        playback, commands = self._session.playback, self._window.commands
        commands["playback.play"].setIcon(icon("pause" if playback.playing else "play"))
        commands["playback.loop"].setChecked(playback.loop)
        self.rate.setCurrentIndex(min(range(len(RATES)), key=lambda row: abs(RATES[row] - playback.rate)))
