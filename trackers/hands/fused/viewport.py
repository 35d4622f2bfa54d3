"""The part of the picture that the tracker looks at, at the size it works at."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trackers.hands.settings import Box
from trackers.observation.networks.crop import RgbImage
from trackers.video.reader import VideoReader

MOST_PIXELS = 960 * 540
REGION_MARGIN = 0.5  # of the region's longer side: hands reach beyond a box drawn round a signer at rest


class Viewport:
    """Gives pictures, and converts between the video's pixels and square coordinates that run up to `size`."""

    def __init__(self, reader: VideoReader, region: Box | None = None, most_pixels: int = MOST_PIXELS) -> None:
        self.video_size = width, height = reader.size
        self.pixel_aspect = aspect = reader.pixel_aspect
        left, top, right, bottom = 0.0, 0.0, float(width), float(height)
        if region is not None and width * aspect * height > most_pixels:  # a small picture is kept whole
            x, y, across, down = region
            longer = max(across * aspect, down)
            margin = max(REGION_MARGIN * longer, (math.sqrt(most_pixels) - longer) / 2)
            left, right = np.clip([x - margin / aspect, x + across + margin / aspect], [0, 2], [width - 2, width])
            top, bottom = np.clip([y - margin, y + down + margin], [0, 2], [height - 2, height])
        zoom = min(math.sqrt(most_pixels / max((right - left) * aspect * (bottom - top), 1)), 1.0)
        self.max_height = max(round(height * zoom), 2)
        decoded = np.array(reader.scaled_size(self.max_height)) / reader.size
        low = np.floor(decoded * (left, top)).astype(int)
        high = np.maximum(np.round(decoded * (right, bottom)).astype(int), low + 1)
        self._window = slice(low[1], high[1]), slice(low[0], high[0])
        self.size = max(round((high[0] - low[0]) * aspect), 1), int(high[1] - low[1])
        self._origin = low / decoded
        self._step = (high - low) / decoded / self.size

    def prepare(self, frame: RgbImage) -> RgbImage:
        """From a frame decoded at `max_height`."""
        return np.ascontiguousarray(frame[self._window])

    def read(self, reader: VideoReader, frame: int) -> RgbImage:
        return self.prepare(reader.read(frame, self.max_height))

    def from_video(self, x: float, y: float) -> NDArray[np.float64]:
        return np.asarray(((x, y) - self._origin) / self._step)

    def to_video(self, points: NDArray[Any]) -> NDArray[np.float32]:
        """Points (..., 2 or more): x and y are moved, a third value is scaled as a length, the rest is kept."""
        placed = points.astype(np.float32)
        placed[..., :2] = points[..., :2] * self._step + self._origin
        placed[..., 2:3] *= self._step[1]
        return placed

    def length_in_video(self, length: NDArray[Any]) -> NDArray[np.float32]:
        return np.asarray(length * self._step[1], np.float32)
