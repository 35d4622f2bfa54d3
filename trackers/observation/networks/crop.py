"""A rotated square of the scene, and the way between its pixels and the picture's."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

RgbImage = NDArray[np.uint8]
Points = NDArray[Any]


@dataclass(frozen=True)
class Crop:
    x: float  # centre, in the picture's pixels
    y: float
    side: float  # in vertical pixels
    angle: float = 0.0  # radians, clockwise on screen, from the picture's axes to the crop's
    pixel_aspect: float = 1.0
    flipped: bool = False  # left to right

    @classmethod
    def whole(cls, picture: RgbImage, pixel_aspect: float = 1.0) -> Crop:
        height, width = picture.shape[:2]
        return cls(width / 2, height / 2, max(width * pixel_aspect, height), 0.0, pixel_aspect)

    @classmethod
    def around(cls, points: Points, angle: float, margin: float, pixel_aspect: float = 1.0) -> Crop:
        """The square at this angle that bounds the points (n, 2+), enlarged `margin` times."""
        cos, sin = math.cos(angle), math.sin(angle)
        axes = np.array([[cos, sin], [-sin, cos]])
        along = (points[:, :2] * (pixel_aspect, 1.0)) @ axes.T
        low, high = along.min(axis=0), along.max(axis=0)
        x, y = (low + high) / 2 @ axes
        return cls(float(x / pixel_aspect), float(y), float((high - low).max() * margin), angle, pixel_aspect)

    def shifted(self, upwards: float) -> Crop:
        """Moved towards its own top by a share of its side."""
        step = upwards * self.side
        x = self.x + step * math.sin(self.angle) / self.pixel_aspect
        return Crop(x, self.y - step * math.cos(self.angle), self.side, self.angle, self.pixel_aspect, self.flipped)

    def matrix(self, size: int) -> NDArray[np.float64]:
        """(2, 3) from the pixels of a `size` by `size` cut-out to the picture's."""
        step = self.side / size
        cos, sin = math.cos(self.angle) * step, math.sin(self.angle) * step
        flip = -1.0 if self.flipped else 1.0
        xx, xy, yx, yy = flip * cos / self.pixel_aspect, -sin / self.pixel_aspect, flip * sin, cos
        half = size / 2
        return np.array([[xx, xy, self.x - (xx + xy) * half], [yx, yy, self.y - (yx + yy) * half]])

    def cut(self, picture: RgbImage, size: int, replicate: bool = False) -> RgbImage:
        """The square as a `size` by `size` picture. Beyond the picture's edge it is black, or repeats the edge."""
        matrix = self.matrix(size)
        # OpenCV counts from pixel centres, the networks from pixel corners.
        matrix[:, 2] += (matrix[:, 0] + matrix[:, 1] - 1) / 2
        border = cv2.BORDER_REPLICATE if replicate else cv2.BORDER_CONSTANT
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        return np.asarray(cv2.warpAffine(picture, matrix, (size, size), flags=flags, borderMode=border), np.uint8)

    def to_picture(self, points: Points, size: int) -> NDArray[np.float32]:
        """Points (n, 2 or 3) of the cut-out, in the picture's pixels; depth comes out in vertical pixels."""
        matrix = self.matrix(size)
        placed = np.empty(points.shape, np.float32)
        placed[:, :2] = points[:, :2] @ matrix[:, :2].T + matrix[:, 2]
        placed[:, 2:] = points[:, 2:] * (self.side / size)
        return placed


def direction(start: Points, end: Points, pixel_aspect: float = 1.0) -> float:
    """The angle of a crop whose x axis runs from one point to the other."""
    return math.atan2(end[1] - start[1], (end[0] - start[0]) * pixel_aspect)


def upright(bottom: Points, top: Points, pixel_aspect: float = 1.0) -> float:
    """The angle of a crop in which `top` is straight above `bottom`."""
    return direction(bottom, top, pixel_aspect) + math.pi / 2


def distance(start: Points, end: Points, pixel_aspect: float = 1.0) -> float:
    """In vertical pixels."""
    return math.hypot((end[0] - start[0]) * pixel_aspect, end[1] - start[1])
