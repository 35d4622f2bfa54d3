"""The row of numbers that describes one sign. Lexicons store it, so any change to it needs a new VERSION."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Span = tuple[int, int]

VERSION = 2
DTYPE = np.int8
STEP = 1 / 48  # what one unit of a stored number is worth
SAMPLES = 10  # a sign is cut into this many equal parts, however long it lasts

# The measures of one hand. x points outwards and y up, so that a left hand reads as a right one.
PLACE, FINGERTIP, VELOCITY, NEARNESS = slice(0, 2), slice(2, 4), slice(4, 6), slice(6, 7)
SHAPE, POINTING, PALM = slice(7, 15), slice(15, 18), slice(18, 21)
INDEX, THUMB, STRAIGHTNESS, OUTLINE = slice(21, 24), slice(24, 27), slice(27, 32), slice(32, 46)
PATH = slice(46, 48)  # the place, less its mean over the sign
MEASURES = PATH.stop
HEIGHT = PLACE.start + 1
SIZE = 2 * SAMPLES * MEASURES + 1  # the last number is the logarithm of the duration in seconds


def packed(measures: Array, seconds: float) -> Array:
    return np.clip(np.rint(np.append(measures, np.log(seconds)) / STEP), -127, 127).astype(DTYPE)


def hands_of(rows: Array) -> Array:
    """(signs, 2, SAMPLES, MEASURES) a view in STEPs: the right hand, then the left."""
    return rows[:, :-1].reshape(len(rows), 2, SAMPLES, MEASURES)


def log_durations(rows: Array) -> Array:
    return rows[:, -1] * np.float32(STEP)
