"""A hand's outline as a few dozen numbers: which way its edges run in each part of a small square.

It needs no landmarks, so it still tells of a hand that is blurred, small in the picture or pressed against the other.
"""

from collections.abc import Sequence

import cv2
import numpy as np
from numpy.typing import NDArray

from trackers.observation.networks.crop import RgbImage
from trackers.tracks import OUTLINE_CELLS, OUTLINE_DIRECTIONS, OUTLINE_NORM

SIDE = 0.4  # shoulder widths; a wider square holds more of what lies behind the hand
PIXELS = 24
CUT_PIXELS = 2 * PIXELS  # cut larger and shrunk, so that fine detail is averaged rather than skipped

_IN_CELLS = (np.arange(PIXELS) + 0.5) / PIXELS * OUTLINE_CELLS - 0.5
# Shares fade between cells, and between directions, so that a small move makes a small change.
_CELL_SHARES = np.maximum(1 - np.abs(_IN_CELLS - np.arange(OUTLINE_CELLS)[:, None]), 0).astype(np.float32)


def outlines(cuts: Sequence[RgbImage]) -> NDArray[np.float32]:
    """(cuts, measures) from upright squares round hands, of CUT_PIXELS a side. Contrast makes no difference."""
    grey = cv2.cvtColor(np.vstack(cuts), cv2.COLOR_RGB2GRAY).astype(np.float32)
    small = cv2.resize(grey, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA).reshape(-1, 1, PIXELS, PIXELS)
    down, across = np.gradient(small, axis=(2, 3))
    direction = np.arctan2(down, across) % np.float32(np.pi) * np.float32(OUTLINE_DIRECTIONS / np.pi)
    apart = np.abs(direction - np.arange(OUTLINE_DIRECTIONS, dtype=np.float32)[:, None, None])
    votes = np.hypot(down, across) * np.maximum(1 - np.minimum(apart, OUTLINE_DIRECTIONS - apart), 0)
    totals = (_CELL_SHARES @ votes @ _CELL_SHARES.T).reshape(len(cuts), -1) + 1e-3
    return np.asarray(OUTLINE_NORM * np.sqrt(totals / totals.sum(axis=1, keepdims=True)))
