"""One clip in a loop, and the clock that loops keep."""

from time import monotonic

from PySide6.QtCore import QSize, QTimer
from PySide6.QtGui import QHideEvent, QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from app.ui.loops.clips import Clip, ClipLoader, Reel
from app.ui.loops.drawing import BAR, draw_reel
from app.ui.workbench import Workbench

TICK_MS = 40
SETTLE_MS = 30  # a resize or a scroll under way decodes nothing


class LoopClock(QTimer):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, interval=TICK_MS)
        self.rate = 1.0  # 0 holds each clip on its middle frame
        self._began = monotonic()

    def rewind(self) -> None:
        self._began = monotonic()

    @property
    def elapsed_ms(self) -> float | None:
        return (monotonic() - self._began) * 1000 * self.rate if self.rate else None


class ClipLoop(QWidget):
    """It decodes and plays only while it is on show."""

    def __init__(self, window: Workbench, placeholder: str = "") -> None:
        super().__init__()
        self.clip: Clip | None = None
        self.placeholder = placeholder
        self.clock, self._loader = LoopClock(self), ClipLoader(window, self)
        self._settled = QTimer(self, singleShot=True, interval=SETTLE_MS)
        self._settled.timeout.connect(self._load)
        self._loader.arrived.connect(self.clock.rewind)
        self.clock.timeout.connect(self.update)
        self.setMinimumSize(64, 64)

    @property
    def reel(self) -> Reel | None:
        return self._loader.reel(self.clip) if self.clip else None

    def sizeHint(self) -> QSize:
        return QSize(160, 160)

    def play(self, clip: Clip | None) -> None:
        self.clip = clip
        self.setAccessibleName(clip.caption if clip else self.placeholder)
        self.clock.rewind()
        self._load()

    def _load(self) -> None:
        clips = [self.clip] if self.clip and self.isVisible() else []
        self._loader.want(clips, (self.size() - QSize(0, BAR)) * self.devicePixelRatioF())
        if clips:
            self.clock.start()
        else:
            self.clock.stop()
        self.update()

    def showEvent(self, event: QShowEvent) -> None:
        self._settled.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._settled.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self.clock.stop()
        self._loader.release()

    def paintEvent(self, event: QPaintEvent) -> None:
        reel = self.reel if self.clip else Reel(failure=self.placeholder)
        with QPainter(self) as painter:
            draw_reel(painter, reel, self.rect(), self.clock.elapsed_ms)
