"""The stretch of time on show, shared by the ruler, the staves, the curves and the overview."""

from typing import Any, TypeVar

from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal

Times = TypeVar("Times", float, NDArray[Any])

DEFAULT_MS_PER_PIXEL = 8.0  # a typical sign is then wide enough for its gloss
MIN_MS_PER_PIXEL = 0.1
MIN_DURATION_MS = 1000
FOLLOW_MARGIN = 0.08  # share of the width kept before the playhead after turning the page


class TimeViewport(QObject):
    changed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.start = 0.0
        self.ms_per_pixel = DEFAULT_MS_PER_PIXEL
        self.width = 1000
        self.duration = MIN_DURATION_MS
        self._wanted_scale = DEFAULT_MS_PER_PIXEL  # the user's zoom, restored once the recording is wide enough for it

    @property
    def span(self) -> float:
        return self.width * self.ms_per_pixel

    @property
    def end(self) -> float:
        return self.start + self.span

    def x_of(self, time_ms: Times) -> Times:
        return (time_ms - self.start) / self.ms_per_pixel

    def time_at(self, x: float) -> int:
        return max(round(self.start + x * self.ms_per_pixel), 0)

    def set_width(self, width: int) -> None:
        self.width = max(width, 1)
        self._place(self.start, always=True)

    def set_duration(self, duration_ms: int) -> None:
        duration_ms = max(duration_ms, MIN_DURATION_MS)
        if duration_ms != self.duration:
            self.duration = duration_ms
            self._place(self.start, always=True)

    def scroll_to(self, start_ms: float) -> None:
        self._place(start_ms)

    def pan(self, pixels: float) -> None:
        self.scroll_to(self.start + pixels * self.ms_per_pixel)

    def zoom(self, factor: float, around_ms: float) -> None:
        """Magnify by a factor, keeping one instant at the same pixel."""
        self._wanted_scale = self._allowed_scale(self.ms_per_pixel / factor)
        self._place(around_ms - self.x_of(around_ms) * self._wanted_scale)

    def reset(self) -> None:
        self._wanted_scale = DEFAULT_MS_PER_PIXEL
        self._place(0)

    def show_span(self, start_ms: float, end_ms: float) -> None:
        self._wanted_scale = (end_ms - start_ms) / self.width
        self._place(start_ms)

    def reveal(self, start_ms: float, end_ms: float) -> None:
        """Scroll, only if needed, so that a stretch is on show with what follows it."""
        if start_ms < self.start or end_ms > self.end:
            room = max(self.span - (end_ms - start_ms), 0)
            self.scroll_to(start_ms - max(room / 4, self.span * 0.02))

    def follow(self, time_ms: int) -> None:
        """Turn the page when the playhead leaves it: text that glides cannot be read."""
        if not self.start <= time_ms <= self.end:
            self.scroll_to(time_ms - self.span * FOLLOW_MARGIN)

    def _allowed_scale(self, ms_per_pixel: float) -> float:
        return max(min(ms_per_pixel, self.duration / self.width), MIN_MS_PER_PIXEL)

    def _place(self, start: float, always: bool = False) -> None:
        ms_per_pixel = self._allowed_scale(self._wanted_scale)
        start = max(min(start, self.duration - self.width * ms_per_pixel), 0.0)
        if always or (start, ms_per_pixel) != (self.start, self.ms_per_pixel):
            self.start, self.ms_per_pixel = start, ms_per_pixel
            self.changed.emit()
