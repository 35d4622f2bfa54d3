"""The part of a picture around a face, as log brightness at a steady resolution."""

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np
from numpy.typing import NDArray

from trackers.face.cover import any_hand_within, draw_hands
from trackers.face.shape import Floats
from trackers.observation.networks.crop import Crop
from trackers.tracks import Tracks
from trackers.video.reader import Frame

WINDOW_CM, WINDOW_SIZE = 30.0, 120
_DARKEST = 16  # added before the logarithm, so that noise in the shadows stays small
_LOG_LEVELS = np.log(np.arange(256, dtype=np.float32) + _DARKEST)


@dataclass(frozen=True)
class Window:
    """In logarithms a change of light is an offset. Beyond the picture's edge the window repeats that edge."""

    pixels: NDArray[np.float32]
    zoom: float  # window pixels a square picture pixel
    corner: Floats  # of the window, in square picture pixels

    @classmethod
    def cut(cls, picture: Frame, centre: Floats, scale: float, pixel_aspect: float = 1.0) -> "Window":
        """The window around `centre`, for a face at `scale` square pixels a centimetre."""
        side, size = WINDOW_CM * scale, WINDOW_SIZE
        corner, zoom = centre - side / 2, size / side
        fine = min(max(round(1 / zoom), 1), 4)  # sampled this much finer, then averaged, against aliasing
        x, y = centre - 0.5 / zoom  # `locate` counts from pixel centres
        colour = Crop(x / pixel_aspect, y, side, 0.0, pixel_aspect).cut(picture, size * fine, replicate=True)
        grey = cv2.resize(cv2.cvtColor(colour, cv2.COLOR_RGB2GRAY), (size, size), interpolation=cv2.INTER_AREA)
        return cls(np.asarray(cv2.GaussianBlur(cv2.LUT(grey, _LOG_LEVELS), (3, 3), 0.7), np.float32), zoom, corner)

    def locate(self, points: Floats) -> Floats:
        return (points - self.corner) * self.zoom

    def sample(self, points: Floats) -> NDArray[np.float32]:
        """The values at (n, 2) square picture pixels."""
        return self.sample_own(self.locate(points))

    def sample_own(self, places: Floats) -> NDArray[np.float32]:
        """The values at (n, 2) pixels of the window."""
        where = places.astype(np.float32)[None]
        sampled = cv2.remap(
            self.pixels, where[..., 0], where[..., 1], cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE
        )
        return np.asarray(sampled[0], np.float32)

    def blurred(self, sigma: float) -> "Window":
        return Window(np.asarray(cv2.GaussianBlur(self.pixels, (0, 0), sigma), np.float32), self.zoom, self.corner)


Mask = NDArray[np.uint8] | None
"""Of a window's size; None when it would be empty."""
HandMask = Callable[[Window], Mask]


def on_mask(mask: NDArray[np.uint8], places: Floats) -> NDArray[np.bool_]:
    columns, rows = np.clip(np.rint(places).astype(int), 0, len(mask) - 1).T
    return mask[rows, columns] > 0


def hands_in(tracks: Tracks, row: int, window: Window) -> Mask:
    side = WINDOW_SIZE / window.zoom
    if not any_hand_within(tracks, row, window.corner, side, side / WINDOW_CM):
        return None
    to_window = np.column_stack([np.eye(2), -window.corner]) * window.zoom
    mask = draw_hands(tracks, row, to_window, WINDOW_SIZE / WINDOW_CM, WINDOW_SIZE)
    return mask if mask.any() else None
