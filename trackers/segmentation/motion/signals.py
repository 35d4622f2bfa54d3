"""Operations on signals sampled at the segmenter's fixed rate, with durations in seconds."""

from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from trackers.series import gaussian, runs

RATE = 30
"""Steps a second. Tracks of any frame rate are resampled to it."""

Array = NDArray[Any]


def steps(seconds: float) -> int:
    return max(round(seconds * RATE), 1)


def smooth(values: Array, seconds: float) -> Array:
    return gaussian(values, seconds * RATE)


def derivative(values: Array, seconds: float) -> Array:
    """Change per second, after Gaussian smoothing with the given deviation."""
    if len(values) < 2:
        return np.zeros_like(values)
    return np.gradient(smooth(values, seconds), axis=0) * RATE


def moving_mean(values: Array, width: int) -> Array:
    return uniform_filter1d(values, width, axis=0, mode="nearest")


def moving_max(values: Array, width: int) -> Array:
    return maximum_filter1d(values, width, axis=0, mode="nearest")


def ahead(values: Array, offset: int) -> Array:
    """The value `offset` steps later, or earlier when negative; the ends are held."""
    return values[np.clip(np.arange(len(values)) + offset, 0, len(values) - 1)]


def above_usual(values: Array, seconds: float) -> Array:
    """Each value less its local mean: a high-pass filter."""
    return values - smooth(values, seconds)


def contrast(values: Array, seconds: float) -> Array:
    """The root mean square distance between the (steps, n) values before each step and those after it.

    Every pair within `seconds` of the step counts, so a movement that returns to its start scores low.
    """
    width = steps(seconds)

    def either_side(each: Array) -> tuple[Array, Array]:
        padded = cv2.copyMakeBorder(each, width, 0, 0, 0, cv2.BORDER_REPLICATE)
        means = cv2.blur(padded, (1, width), anchor=(0, 0), borderType=cv2.BORDER_REPLICATE)
        return means[:-width], means[width:]

    before, after = either_side(dot(values, values)[:, None])
    return np.sqrt(np.maximum((before + after)[:, 0] - 2 * dot(*either_side(values)), 0))


def length(vectors: Array) -> Array:
    return np.sqrt(dot(vectors, vectors))


def dot(first: Array, second: Array) -> Array:
    return np.einsum("...i,...i->...", first, second)


def ramp(values: Array, zero: float, one: float) -> Array:
    """0 at `zero`, 1 at `one`, linear between and flat beyond. `one` may be the smaller."""
    return np.clip((values - zero) / (one - zero), 0, 1)


def peaks(values: Array, height: float, apart_seconds: float) -> list[int]:
    """The local maxima that reach a height."""
    tops = (values >= moving_max(values, 2 * steps(apart_seconds) + 1)) & (values >= height)
    return [(start + stop - 1) // 2 for start, stop in runs(tops)]
