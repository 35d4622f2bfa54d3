"""Small image measures shared by the search for the signer and the filters. Sizes are in working pixels."""

import math
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from trackers.observation.skin import Map

FACE_HEIGHT = 1.25
"""In face widths, as is the next. A face width here includes the ears."""
SHOULDERS = 2.0
NEIGHBOURS = np.ones((3, 3), np.uint8)


@dataclass(frozen=True)
class Face:
    x: float
    y: float
    width: float

    def is_near(self, x: float, y: float) -> bool:
        """Whether this head could sway to a place."""
        return math.hypot(x - self.x, y - self.y) < 1.2 * self.width


def box_mean(image: NDArray[Any], width: float, height: float) -> Map:
    """The mean around each pixel, counting zeros beyond the edges."""
    size = (int(width) | 1, int(height) | 1)
    return np.asarray(cv2.boxFilter(image, cv2.CV_32F, size, borderType=cv2.BORDER_CONSTANT), np.float32)


def shifted(image: Map, right: float, down: float) -> Map:
    """At each pixel, the value found that far to the right and down; zero beyond the edges."""
    dx, dy = round(right), round(down)
    height, width = image.shape
    result = np.zeros_like(image)
    if abs(dx) < width and abs(dy) < height:
        source = image[max(dy, 0) : height + min(dy, 0), max(dx, 0) : width + min(dx, 0)]
        result[max(-dy, 0) : height + min(-dy, 0), max(-dx, 0) : width + min(-dx, 0)] = source
    return result


def head_contrast(skin: Map, width: float) -> Map:
    """How much more skin lies in a face of this width than beside and above it. Below is the neck."""
    inside = box_mean(skin, 0.9 * width, 1.15 * width)
    flank, crown = box_mean(skin, 0.4 * width, width), box_mean(skin, width, 0.4 * width)
    around = shifted(flank, -0.72 * width, 0) + shifted(flank, 0.72 * width, 0) + shifted(crown, 0, -0.85 * width)
    return np.asarray(inside - around / 2.5, np.float32)


def window(shape: tuple[int, ...], x: float, y: float, half_width: float, half_height: float) -> tuple[slice, slice]:
    """The rows and columns around a point: at least one pixel, and within the picture."""
    top, left = min(max(round(y - half_height), 0), shape[0] - 1), min(max(round(x - half_width), 0), shape[1] - 1)
    return slice(top, max(round(y + half_height), top) + 1), slice(left, max(round(x + half_width), left) + 1)


def peak(image: NDArray[Any]) -> tuple[int, int, float]:
    """The x, y and value of the maximum."""
    _, value, _, (x, y) = cv2.minMaxLoc(image)
    return x, y, value


def peaks(image: Map, count: int, radius: float, least: float) -> list[tuple[int, int, float]]:
    """The highest maxima that are at least `radius` apart."""
    remaining, found = image.copy(), []
    for _ in range(count):
        x, y, value = peak(remaining)
        if value <= least:
            break
        found.append((x, y, value))
        cv2.circle(remaining, (x, y), round(radius), (least,), cv2.FILLED)
    return found


def patch(image: NDArray[Any], x: float, y: float, size: tuple[int, int]) -> Map:
    """A (width, height) cut centred on a point; the picture's edges are repeated beyond it."""
    return np.asarray(cv2.getRectSubPix(image, size, (float(x), float(y)), patchType=cv2.CV_32F), np.float32)


def overlap(
    shape: tuple[int, ...], inner: tuple[int, ...], left: int, top: int
) -> tuple[tuple[slice, slice], tuple[slice, slice]]:
    """What a picture shares with an inner one laid at a corner: its slices in the first, then in the second."""
    y0, x0 = max(top, 0), max(left, 0)
    y1, x1 = max(min(top + inner[0], shape[0]), y0), max(min(left + inner[1], shape[1]), x0)
    return (slice(y0, y1), slice(x0, x1)), (slice(y0 - top, y1 - top), slice(x0 - left, x1 - left))
