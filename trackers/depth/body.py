"""A signer in three dimensions, and the way between their frame and the picture.

The signer's frame is in metres: origin between the shoulders, x to their right, y up, z forward.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating[Any]]
Rows = int | slice

SHOULDER_WIDTH = 0.38
"""Every signer is given this width, so that loci are the same share of everyone's reach."""
CAMERA_DISTANCE = 2.4
"""Assumed where no calibration says otherwise."""
TRIANGULATED = "joints_3d"
"""Channel (frames, 6, 4): shoulders, hips and hands in the calibration's world, each with its error."""


@dataclass(frozen=True)
class Framing:
    """How one uncalibrated camera sees the signer. "Towards" is the distance from the shoulders towards it."""

    origin: Floats  # (frames, 2) pixels of the point between the shoulders
    pixels_per_metre: Floats  # (frames,) vertical pixels, at the shoulders
    heading: Floats  # (frames,) radians by which the signer faces to their right of the camera
    centre: tuple[float, float]  # of the picture
    pixel_aspect: float = 1.0
    mirrored: bool = False

    def _scale(self, rows: Rows, dimensions: int) -> tuple[Floats, Floats, Floats]:
        """Metres a pixel along x and y, the origin in metres from the axis, and the heading; ready to broadcast."""
        shape = (-1,) + (1,) * (dimensions - 2) if isinstance(rows, slice) else ()
        per_pixel = np.array([self.pixel_aspect * (1 if self.mirrored else -1), -1]) / self.pixels_per_metre[rows, None]
        origin = (self.origin[rows] - self.centre) * per_pixel
        return per_pixel.reshape(*shape, 2), origin.reshape(*shape, 2), self.heading[rows].reshape(shape)

    def to_signer(self, pixels: Floats, towards: Floats, rows: Rows = slice(None)) -> Floats:
        """Pixels (frames, ..., 2) at distances (frames, ...) as points of the signer's frame."""
        per_pixel, origin, heading = self._scale(rows, pixels.ndim)
        flat = (pixels - self.centre) * per_pixel * (1 - towards[..., None] / CAMERA_DISTANCE) - origin
        cos, sin = np.cos(heading), np.sin(heading)
        return np.stack([cos * flat[..., 0] - sin * towards, flat[..., 1], sin * flat[..., 0] + cos * towards], -1)

    def to_pixels(self, points: ArrayLike, row: int) -> Floats:
        """Points (..., 3) of the signer's frame on one frame's picture."""
        x, y, z = np.moveaxis(np.asarray(points, np.float64), -1, 0)
        per_pixel, origin, heading = self._scale(row, 0)
        cos, sin = np.cos(heading), np.sin(heading)
        nearness = np.maximum(1 - (cos * z - sin * x) / CAMERA_DISTANCE, 0.1)
        return (np.stack([cos * x + sin * z, y], -1) + origin) / nearness[..., None] / per_pixel + self.centre


@dataclass(frozen=True)
class BodyEstimate:
    """One row a frame, NaN where unknown. Pairs are right, then left."""

    time_ms: NDArray[np.int64]
    framing: Framing
    head: Floats  # (frames, 3)
    shoulders: Floats  # (frames, 2, 3)
    elbows: Floats  # (frames, 2, 3)
    hands: Floats  # (frames, 2, 3)
    depth_error: Floats  # (frames, 2) metres: one standard deviation along the camera's axis
    fingertips: Floats  # (frames, 2, 3) of the index
    aims: Floats  # (frames, 2, 3) the index's unit direction
    straightness: Floats  # (frames, 2, 4) from index to little finger: 1 straight, about 0.4 in a fist

    def row_at(self, time_ms: int) -> int | None:
        """None outside the tracked stretch."""
        if not len(self.time_ms) or not self.time_ms[0] <= time_ms <= self.time_ms[-1] + 200:
            return None
        return int(np.searchsorted(self.time_ms, time_ms, side="right")) - 1
