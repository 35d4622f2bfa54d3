"""The small pictures that the colour tracker works on, decoded ahead in a thread and cut into shots."""

from collections.abc import Generator
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np
from numpy.typing import ArrayLike, NDArray

from resources.messages import UserError, tr
from trackers.hands.colour.shapes import difference
from trackers.hands.settings import Box
from trackers.read_ahead import read_ahead
from trackers.video.reader import Frame, VideoReader

_WORKING_HEIGHT = 160
LEAST_REGION = 16
_BLOCK_MS = 4000
_THUMBNAIL = (32, 24)


class View:
    """The region to process, shrunk to about 160 rows of square pixels."""

    def __init__(self, size: tuple[int, int], pixel_aspect: float, region: Box | None) -> None:
        x, y, width, height = region or (0, 0, *size)
        self._origin = np.maximum((x, y), 0)
        self._extent = np.minimum((x + width, y + height), size) - self._origin
        self._full_size = np.array(size)
        if region and self._extent.min() < LEAST_REGION:
            text = tr("The region is too small, or outside the picture ({width}×{height}).")
            raise UserError(text.format(width=size[0], height=size[1]))
        shown = self._extent * (pixel_aspect, 1)
        zoom = _WORKING_HEIGHT / min(shown[1], 1.3 * shown[0])
        self.size = (max(round(shown[0] * zoom), 1), max(round(shown[1] * zoom), 1))
        self.zoom = self.size / self._extent
        self.source_height = round(size[1] * zoom)

    def shrink(self, frame: Frame) -> Frame:
        """The working picture of a frame, which may already have been scaled."""
        scale = frame.shape[1::-1] / self._full_size
        (left, top), (right, bottom) = np.rint([self._origin * scale, (self._origin + self._extent) * scale]).astype(
            int
        )
        part = frame[top:bottom, left:right]
        method = cv2.INTER_AREA if len(part) > 1.5 * self.size[1] else cv2.INTER_LINEAR
        return np.asarray(cv2.resize(part, self.size, interpolation=method), np.uint8)

    def to_working(self, points: ArrayLike) -> NDArray[Any]:
        return (np.asarray(points) - self._origin + 0.5) * self.zoom - 0.5

    def to_video(self, points: ArrayLike) -> NDArray[Any]:
        return (np.asarray(points) + 0.5) / self.zoom - 0.5 + self._origin


@dataclass(frozen=True)
class Block:
    """A few seconds of one shot."""

    first_frame: int
    pictures: list[Frame]
    ends_shot: bool

    @property
    def frames(self) -> range:
        return range(self.first_frame, self.first_frame + len(self.pictures))


def block_length(reader: VideoReader) -> int:
    return int(np.clip(_BLOCK_MS * reader.frame_count / reader.duration_ms, 16, 400))


def read_blocks(reader: VideoReader, view: View, start: int, stop: int) -> Generator[Block]:
    """The frames in [start, stop). Closing the generator ends its thread."""
    length = block_length(reader)
    pending: list[Frame] = []
    cuts = _CutDetector()
    # Deep enough for decoding to go on while the kernels load and the signer is looked for.
    batches = read_ahead(map(view.shrink, reader.frames(start, stop, view.source_height)), 4 * length)
    try:
        for picture in batches:
            is_cut = cuts.is_cut(picture)
            if is_cut or len(pending) == length + length // 2:  # the spare half keeps a shot's last block long
                count = len(pending) if is_cut else length
                yield Block(start, pending[:count], is_cut)
                start, pending = start + count, pending[count:]
            pending.append(picture)
        if pending:
            yield Block(start, pending, True)
    finally:
        batches.close()


class _CutDetector:
    """A cut changes much of the picture at once, and far more than the frames before it did."""

    def __init__(self) -> None:
        self._previous: NDArray[Any] | None = None
        self._usual_change = 0.1

    def is_cut(self, picture: Frame) -> bool:
        thumbnail = cv2.resize(picture, _THUMBNAIL, interpolation=cv2.INTER_LINEAR)
        previous, self._previous = self._previous, thumbnail
        if previous is None:
            return False
        change = np.count_nonzero(difference(thumbnail, previous) > 30) / (_THUMBNAIL[0] * _THUMBNAIL[1])
        is_cut = change > 0.15 + 2 * self._usual_change
        self._usual_change += 0.3 * (change - self._usual_change)
        return bool(is_cut)
