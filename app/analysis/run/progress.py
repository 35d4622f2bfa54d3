"""What long work reports as it goes."""

import time
from dataclasses import dataclass

from trackers.progress import Progress

__all__ = ["Notice", "Progress", "TimeLeft", "minutes_and_seconds"]


@dataclass(frozen=True)
class Notice:
    """Something that the user should know, and that does not stop the work."""

    text: str


class TimeLeft:
    """Estimates from the first report on, so that start-up and resumed work do not skew the rate."""

    def __init__(self) -> None:
        self._first: tuple[float, float] | None = None

    def seconds(self, fraction: float) -> float | None:
        now = time.monotonic()
        if self._first is None:
            if fraction > 0:
                self._first = now, fraction
            return None
        elapsed, done = now - self._first[0], fraction - self._first[1]
        return elapsed * (1 - fraction) / done if done > 0 and elapsed > 0.5 else None


def minutes_and_seconds(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}" if minutes >= 60 else f"{minutes}:{rest:02}"
