"""The row of numbers that describes one sign. Lexicons store it, so any change to it needs a new VERSION."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Span = tuple[int, int]

VERSION = 1
DTYPE = np.int8
STEP = 1 / 48  # what one unit of a stored number is worth
SAMPLES = 10
PLACE, VELOCITY, FORM = slice(0, 2), slice(2, 4), slice(4, 18)
MEASURES = FORM.stop
SIZE = 2 * SAMPLES * MEASURES


def packed(measures: Array) -> Array:
    return np.clip(np.rint(measures / STEP), -127, 127).astype(DTYPE).reshape(SIZE)


def unpacked(rows: Array) -> Array:
    """(signs, 2, SAMPLES, MEASURES) the right hand, then the left one as if seen in a mirror."""
    return rows.reshape(-1, 2, SAMPLES, MEASURES) * np.float32(STEP)
