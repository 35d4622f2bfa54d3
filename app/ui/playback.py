"""The one clock that videos, sound, the timeline and the signing space all follow."""

from time import monotonic

from PySide6.QtCore import QObject, Qt, QTimer, Signal

Span = tuple[int, int]
SLOWEST, FASTEST = 0.1, 2.0
TICK_MS = 10


class Playback(QObject):
    moved = Signal(int)  # the playhead, in document milliseconds
    jumped = Signal()  # it moved other than by playing on, or changed its rate
    state_changed = Signal()  # playing, rate or loop

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.time_ms = 0
        self.duration_ms = 0
        self.rate = 1.0
        self._usual_rate: float | None = None  # set aside while a stretch plays at a rate of its own
        self.loop = False
        self.span: Span | None = None  # the stretch being played, if not the whole recording
        self._repeats_span = False
        self._anchor = (0.0, 0)  # a clock reading, and the playhead then
        self._timer = QTimer(self, interval=TICK_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._advance)

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def seek(self, time_ms: int) -> None:
        time_ms = max(0, min(int(time_ms), self.duration_ms))
        if self.span and not self.span[0] <= time_ms < self.span[1]:
            self.pause()
        self._jump(time_ms)

    def play(self) -> None:
        self._start(None, 0 if self.time_ms >= self.duration_ms - 1 else self.time_ms)

    def play_span(self, start_ms: int, end_ms: int, loop: bool = False, rate: float | None = None) -> None:
        """Play a stretch once, or again and again if `loop` or the loop setting says so. `rate` lasts as it does."""
        start_ms, end_ms = max(start_ms, 0), min(end_ms, self.duration_ms)
        if start_ms < end_ms:
            self._repeats_span = loop
            self._start((start_ms, end_ms), start_ms, rate)

    def pause(self) -> None:
        self.span = None
        self._borrow_rate(None)
        if self.playing:
            self._timer.stop()
            self.state_changed.emit()

    def set_rate(self, rate: float) -> None:
        self.rate = max(SLOWEST, min(rate, FASTEST))
        self._jump(self.time_ms)
        self.state_changed.emit()

    def set_loop(self, loop: bool) -> None:
        self.loop = loop
        self.state_changed.emit()

    def _borrow_rate(self, rate: float | None) -> None:
        usual = self._usual_rate or self.rate
        self.rate, self._usual_rate = (max(SLOWEST, min(rate, FASTEST)), usual) if rate else (usual, None)

    def _start(self, span: Span | None, time_ms: int, rate: float | None = None) -> None:
        if self.duration_ms <= 0:
            return
        self.span = span
        self._borrow_rate(rate)
        self._timer.start()
        self._jump(time_ms)
        self.state_changed.emit()

    def _jump(self, time_ms: int) -> None:
        self._anchor = monotonic(), time_ms
        self._move(time_ms)
        self.jumped.emit()

    def _move(self, time_ms: int) -> None:
        if time_ms != self.time_ms:
            self.time_ms = time_ms
            self.moved.emit(time_ms)

    def _advance(self) -> None:
        start, end = self.span or (0, self.duration_ms)
        now = self._anchor[1] + round((monotonic() - self._anchor[0]) * 1000 * self.rate)
        if now < end:
            self._move(now)
        elif self.loop or (self.span and self._repeats_span):
            self._jump(start)
        else:
            # Intervals are half-open: the last instant of a stretch is just before its end.
            self._move(end - 1)
            self.pause()
