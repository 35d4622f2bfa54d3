"""The video panel and the playback keys."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QInputDialog, QVBoxLayout, QWidget

from app.ui import preferences
from app.ui.actions import Action
from app.ui.player.clock_text import clock_text, parse_time
from app.ui.player.sound import Sound
from app.ui.player.subtitles import Subtitles
from app.ui.player.transport import RATES, Transport
from app.ui.workbench import Workbench
from resources.messages import UserError, tr

AROUND_MS = 500
ZOOM_STEP = 1.5


class Player:
    def __init__(self, window: Workbench) -> None:
        self._window, self._session, self._playback = window, window.session, window.session.playback
        self.sound = Sound(window.session, preferences.flag("sound", True))
        for action in self._actions():
            window.add_action(action)
        self.transport = Transport(window)
        self.subtitles = Subtitles(window)
        panel = QWidget()
        column = QVBoxLayout(panel)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(window.stage, 1)
        column.addWidget(self.subtitles)
        column.addWidget(self.transport)
        window.add_dock("video", tr("Video"), panel, "video")
        window.stage.failed.connect(window.warn)
        window.closing.connect(self.sound.stop)

    def _actions(self) -> list[Action]:
        session, playback = self._session, self._playback

        def act(name: str, text: str, run: Callable[..., object], group: int, *keys: str, **rest: Any) -> Action:
            return Action(f"playback.{name}", text, run, "playback", keys, group, **rest)

        def has_range() -> bool:
            return session.range is not None

        def zoom(name: str, text: str, factor: float) -> Action:
            run, icon = partial(self._zoom, factor), name.replace("zoom_fit", "fit").replace("_", "-")
            return Action(f"video.{name}", text, run, "view", (), 6, icon, enabled=lambda: bool(session.videos))

        step, skip, span = self._step, self._skip, self._play_range
        return [
            act("play", tr("Play or pause"), self._toggle, 0, "Space", "Ctrl+Space", icon="play"),
            act("selection", tr("Play the selection"), partial(span, 0), 0, "Shift+Space", enabled=has_range),
            act("around", tr("Play around the selection"), partial(span, AROUND_MS), 0, "Ctrl+Shift+Space"),
            act("loop", tr("Loop"), playback.set_loop, 0, "Ctrl+L", icon="loop", checked=False),
            act("previous_frame", tr("Previous frame"), partial(step, -1), 1, "Left", "Ctrl+Left", icon="step-back"),
            act("next_frame", tr("Next frame"), partial(step, 1), 1, "Right", "Ctrl+Right", icon="step-forward"),
            act("second_back", tr("One second back"), partial(skip, -1000), 1, "Shift+Left"),
            act("second_on", tr("One second on"), partial(skip, 1000), 1, "Shift+Right"),
            act("start", tr("Go to the start"), lambda: self._go(0), 2, "Ctrl+B", "Home"),
            act("end", tr("Go to the end"), lambda: self._go(session.duration_ms - 1), 2, "Ctrl+E", "End"),
            act("go_to", tr("Go to a time…"), self._ask_time, 2, "Ctrl+G"),
            act("slower", tr("Slower"), partial(self._change_rate, -1), 3, "Ctrl+Alt+Down"),
            act("faster", tr("Faster"), partial(self._change_rate, 1), 3, "Ctrl+Alt+Up"),
            act("sound", tr("Sound"), self._switch_sound, 4, icon="sound", checked=preferences.flag("sound", True)),
            zoom("zoom_in", tr("Zoom in on the video"), ZOOM_STEP),
            zoom("zoom_out", tr("Zoom out of the video"), 1 / ZOOM_STEP),
            zoom("zoom_fit", tr("Show the whole picture"), 0.0),
        ]

    def _toggle(self) -> None:
        if self._playback.playing:
            self._playback.pause()
        elif self._playback.loop and self._session.range:
            self._playback.play_span(*self._session.range)
        else:
            self._playback.play()

    def _play_range(self, margin_ms: int) -> None:
        start, end = self._session.range or (self._session.playhead, self._session.playhead)
        self._playback.play_span(start - margin_ms, end + margin_ms)

    def _step(self, frames: int) -> None:
        self._playback.pause()
        target = self._session.stepped(self._session.playhead, frames)
        if target < self._session.duration_ms:
            self._go(target)

    def _skip(self, time_ms: int) -> None:
        self._go(self._session.playhead + time_ms)

    def _go(self, time_ms: int) -> None:
        self._session.seek(time_ms)
        self._session.reveal_requested.emit(self._session.playhead, self._session.playhead)

    def _ask_time(self) -> None:
        label = tr("A time (minutes:seconds), or # and a frame number:")
        text, agreed = QInputDialog.getText(self._window, "Signloom", label, text=clock_text(self._session.playhead))
        if not agreed:
            return
        frame = text.strip().removeprefix("#")
        if frame == text.strip() or not frame.isdecimal():
            self._go(parse_time(text))
        elif self._session.videos:
            self._go(self._session.videos[0].time_of(int(frame)))
        else:
            raise UserError(tr("No video"))

    def _change_rate(self, steps: int) -> None:
        self._playback.set_rate(RATES[min(max(self.transport.rate.currentIndex() + steps, 0), len(RATES) - 1)])

    def _switch_sound(self, on: bool) -> None:
        preferences.remember("sound", on)
        self.sound.set_enabled(on)

    def _zoom(self, factor: float) -> None:
        for view in self._window.stage.views:
            view.set_zoom(view.zoom * factor)


def install(window: Workbench) -> Player:
    return Player(window)
