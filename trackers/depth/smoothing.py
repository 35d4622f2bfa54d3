"""Averages over time that leave out what was not measured."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from trackers.depth.body import Floats


def frame_step_ms(time_ms: NDArray[Any]) -> float:
    return max(float(np.median(np.diff(time_ms))), 1.0) if len(time_ms) > 1 else 40.0


def smoothed(values: Floats, sigma_frames: float) -> Floats:
    """Along the first axis. Gaps stay gaps."""
    known = np.isfinite(values)
    total = ndimage.gaussian_filter1d(np.where(known, values, 0.0), sigma_frames, axis=0, mode="nearest")
    weight = ndimage.gaussian_filter1d(known.astype(np.float64), sigma_frames, axis=0, mode="nearest")
    return np.where(known, total / np.maximum(weight, 1e-9), np.nan)


def steady(values: Floats, window_frames: float, default: float) -> Floats:
    """A running median of one series, with no gap: it follows a change of seat or of shot, but not a sway."""
    known = np.flatnonzero(np.isfinite(values))
    if not len(known):
        return np.full(len(values), default)
    stride = max(int(window_frames / 15), 1)
    medians = ndimage.median_filter(values[known[::stride]], 2 * int(window_frames / stride / 2) + 1, mode="reflect")
    return np.interp(np.arange(len(values)), known[::stride], medians)


def median_known(values: Floats, default: float = np.nan) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) else default
