"""Oriented edges, in a form that can be blurred and compared with a direction by a dot product."""

from typing import Any

import cv2
import numpy as np
from numba import njit
from numpy.typing import NDArray

from trackers.observation.skin import Map

_HALF_STRENGTH = 45.0  # the Sobel response, over the three colours, of an edge that counts for one half


def oriented_edges(picture: NDArray[Any], blur: float = 1.1) -> Map:
    """(height, width, 2): strength times the cosine and sine of twice the gradient's angle.

    Doubling the angle makes light-to-dark and dark-to-light alike, and lets texture cancel out. Strength levels off
    at 1, so that a faint outline counts nearly as much as a stark one.
    """
    across, down = cv2.Sobel(picture, cv2.CV_16S, 1, 0), cv2.Sobel(picture, cv2.CV_16S, 0, 1)
    return np.asarray(cv2.GaussianBlur(_doubled_angles(across, down), (5, 5), blur), np.float32)


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _doubled_angles(across: NDArray[Any], down: NDArray[Any]) -> Map:
    height, width, colours = across.shape
    edges = np.empty((height, width, 2), np.float32)
    for y in range(height):
        for x in range(width):
            xx = yy = xy = 0.0
            for colour in range(colours):
                dx, dy = float(across[y, x, colour]), float(down[y, x, colour])
                xx, yy, xy = xx + dx * dx, yy + dy * dy, xy + dx * dy
            scale = 1 / (xx + yy + _HALF_STRENGTH**2)
            edges[y, x, 0], edges[y, x, 1] = (xx - yy) * scale, 2 * xy * scale
    return edges
