"""Small operations on signals sampled at the segmenter's fixed rate, time along the first axis."""

from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from trackers.series import gaussian, runs

RATE = 30
"""Steps a second. Tracks of any frame rate are resampled to it."""

Signal = NDArray[Any]


def steps(seconds: float) -> int:
    return max(round(seconds * RATE), 1)


def smooth(values: Signal, seconds: float) -> Signal:
    return gaussian(values, seconds * RATE)


def slope(values: Signal, seconds: float) -> Signal:
    """Change per second, seen through a Gaussian of the given deviation."""
    if len(values) < 2:
        return np.zeros_like(values)
    return np.gradient(smooth(values, seconds), axis=0) * RATE


def moving_mean(values: Signal, width: int) -> Signal:
    return uniform_filter1d(values, width, axis=0, mode="nearest")


def moving_max(values: Signal, width: int) -> Signal:
    return maximum_filter1d(values, width, axis=0, mode="nearest")


def ahead(values: Signal, offset: int) -> Signal:
    """The value `offset` steps later, or earlier when negative; the ends are held."""
    return values[np.clip(np.arange(len(values)) + offset, 0, len(values) - 1)]


def above_usual(values: Signal, seconds: float) -> Signal:
    """How far each value stands above those around it."""
    return values - smooth(values, seconds)


def contrast(values: Signal, seconds: float) -> Signal:
    """How unlike (steps, n) values are over so long before each step and over so long from it on.

    It is the root mean square distance between a moment of each, so a movement that returns counts for little.
    """
    width = steps(seconds)

    def either_side(each: Signal) -> tuple[Signal, Signal]:
        padded = cv2.copyMakeBorder(each, width, 0, 0, 0, cv2.BORDER_REPLICATE)
        means = cv2.blur(padded, (1, width), anchor=(0, 0), borderType=cv2.BORDER_REPLICATE)
        return means[:-width], means[width:]

    before, after = either_side(dot(values, values)[:, None])
    return np.sqrt(np.maximum((before + after)[:, 0] - 2 * dot(*either_side(values)), 0))


def length(vectors: Signal) -> Signal:
    return np.sqrt(dot(vectors, vectors))


def dot(first: Signal, second: Signal) -> Signal:
    return np.einsum("...i,...i->...", first, second)


def ramp(values: Signal, zero: float, one: float) -> Signal:
    """0 at `zero`, 1 at `one`, linear between and flat beyond. `one` may be the smaller."""
    return np.clip((values - zero) / (one - zero), 0, 1)


def peaks(values: Signal, height: float, apart_seconds: float) -> list[int]:
    """The steps that top their neighbourhood and reach a height."""
    tops = (values >= moving_max(values, 2 * steps(apart_seconds) + 1)) & (values >= height)
    return [(start + stop - 1) // 2 for start, stop in runs(tops)]
