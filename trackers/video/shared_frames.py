"""Decoded pictures that one reader leaves for another, so that the player finds what was decoded ahead."""

from __future__ import annotations

import threading
from collections.abc import Collection, Iterable
from itertools import islice
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import av

SHARED_BYTES = 384 * 2**20
_MOST_SHARED = 200
_LOCKS = 16


def pictures_in(byte_count: int, size: tuple[int, int]) -> int:
    """How many decoded pictures fit, at the 12 bits a pixel of nearly all video."""
    return byte_count // (size[0] * size[1] * 3 // 2)


class SharedFrames:
    """For the readers of one video, on any threads. It holds only the frames that it was told to keep."""

    def __init__(self, size: tuple[int, int]) -> None:
        self.capacity = min(pictures_in(SHARED_BYTES, size), _MOST_SHARED)
        self._wanted: dict[int, av.VideoFrame | None] = {}
        self._promised: Collection[int] = ()
        self._changing = threading.Lock()
        self._converting = [threading.Lock() for _ in range(_LOCKS)]

    def keep(self, frames: Iterable[int], promised: Collection[int] = ()) -> None:
        """The most needed first: those beyond the capacity are dropped, as are all others.

        `promised` are those that some reader is about to decode.
        """
        with self._changing:
            self._promised = promised
            self._wanted = {frame: self._wanted.get(frame) for frame in islice(dict.fromkeys(frames), self.capacity)}

    def get(self, frame: int) -> av.VideoFrame | None:
        return self._wanted.get(frame)

    def lacks(self, frame: int) -> bool:
        return self._wanted.get(frame, False) is None

    def is_coming(self, frame: int) -> bool:
        return frame in self._promised and self.lacks(frame)

    def offer(self, frame: int, picture: av.VideoFrame) -> None:
        with self._changing:
            if self.lacks(frame):
                self._wanted[frame] = picture

    def converting(self, frame: int) -> threading.Lock:
        """PyAV changes a picture's colour tags while it converts it, so two threads must not do so at once."""
        return self._converting[frame % _LOCKS]
