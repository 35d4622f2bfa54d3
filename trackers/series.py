"""Helpers for series: arrays with time along the first axis, and NaN where a value is unknown.

The window imports this module at start-up, so SciPy and OpenCV are imported only where they are used.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[Any]

_MANY_COLUMNS = 7  # beyond it OpenCV, which filters whole rows, is several times as fast as SciPy
_NEUTRAL_WINDOW_MS = 120_000
_MARK_REACH_MS = 200


def runs(mask: NDArray[Any], shortest: int = 1) -> list[tuple[int, int]]:
    """The start and stop of each stretch of rows where the mask holds."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
    return [(start, stop) for start, stop in edges.tolist() if stop - start >= shortest]


def run_slices(mask: NDArray[Any]) -> list[slice]:
    return [slice(*run) for run in runs(mask)]


def sample_at(values: Floats, rows: Floats) -> Floats:
    """The values at fractional rows, by linear interpolation. The ends are held."""
    rows = np.clip(rows, 0, len(values) - 1)
    before = rows.astype(int)
    share = (rows - before).reshape(rows.shape + (1,) * (values.ndim - 1)).astype(np.result_type(values, np.float32))
    return values[before] * (1 - share) + values[np.minimum(before + 1, len(values) - 1)] * share


def interpolate(times: Floats, known_times: Floats, values: Floats) -> Floats:
    """As `np.interp`, for values of any shape."""
    return sample_at(values, np.interp(times, known_times, np.arange(len(values))))


def gaussian(values: Floats, sigma_rows: float) -> Floats:
    """Smooths a series that has no gap. The ends are held."""
    if values.dtype == np.float32 and values.size > _MANY_COLUMNS * len(values):
        import cv2

        kernel = cv2.getGaussianKernel(2 * int(4 * sigma_rows + 0.5) + 1, sigma_rows, cv2.CV_32F)
        rows, one = values.reshape(len(values), -1), np.ones(1, np.float32)
        return cv2.sepFilter2D(rows, -1, one, kernel, borderType=cv2.BORDER_REPLICATE).reshape(values.shape)
    from scipy.ndimage import gaussian_filter1d

    return gaussian_filter1d(values, sigma_rows, axis=0, mode="nearest")


def running_median(values: Floats, window_rows: float, default: float) -> Floats:
    """Of one column, with its gaps filled: it follows a change of seat or of shot, but not a sway."""
    from scipy.ndimage import median_filter

    known = np.flatnonzero(np.isfinite(values))
    if not len(known):
        return np.full(len(values), default)
    stride = max(int(window_rows / 15), 1)
    medians = median_filter(values[known[::stride]], 2 * int(window_rows / stride / 2) + 1, mode="reflect")
    return np.interp(np.arange(len(values)), known[::stride], medians)


def median_of_known(values: Floats, default: float = np.nan) -> float:
    known = values[np.isfinite(values)]
    return float(np.median(known)) if len(known) else default


def mean_of_known(values: Floats) -> Floats:
    """The mean across columns; NaN where none is known."""
    count = np.isfinite(values).sum(axis=1)
    return np.nansum(values, axis=1) / np.where(count > 0, count, np.nan)


@dataclass(frozen=True)
class Clock:
    """The times of a series' rows, which need not be regular."""

    time_ms: NDArray[Any]
    neutral_ms: int | None = None  # a moment at which the expert says that the signer is neutral

    @cached_property
    def step_ms(self) -> float:
        return max(float(np.median(np.diff(self.time_ms))), 1.0) if len(self.time_ms) > 1 else 40.0

    def span(self, rows: slice) -> tuple[int, int]:
        """From the first row's time to the moment the last stops being shown."""
        is_last = rows.stop >= len(self.time_ms)
        return int(self.time_ms[rows.start]), int(
            self.time_ms[-1] + self.step_ms if is_last else self.time_ms[rows.stop]
        )

    def frames(self, duration_ms: float) -> int:
        """The odd number of frames nearest to a duration."""
        return 2 * int(duration_ms / self.step_ms / 2) + 1

    def unknown(self) -> Floats:
        return np.full(len(self.time_ms), np.nan)

    def bridge(self, values: Floats) -> Floats:
        """One column, with every gap filled from its two sides."""
        known = np.isfinite(values)
        return np.interp(self.time_ms, self.time_ms[known], values[known]) if known.any() else values

    def smooth(self, values: Floats, sigma_ms: float) -> Floats:
        """Values of any shape. Gaps stay gaps."""
        smoothed = gaussian(np.apply_along_axis(self.bridge, 0, values), sigma_ms / self.step_ms)
        return np.where(np.isfinite(values), smoothed, np.nan)

    def marked(self, values: Floats) -> float | None:
        """The value at the expert's neutral moment, if there is one and it was measured."""
        if self.neutral_ms is None:
            return None
        near = values[(np.abs(self.time_ms - self.neutral_ms) <= _MARK_REACH_MS) & np.isfinite(values)]
        return float(np.median(near)) if len(near) else None

    def neutral(self, values: Floats, quantile: float = 0.5) -> Floats:
        """The signer's usual value, over a window long enough to outlast any sentence yet follow a change of seat."""
        known = np.isfinite(values)
        if (marked := self.marked(values)) is not None or not known.any():
            return np.full(len(values), np.nan if marked is None else marked)
        times, values = self.time_ms[known], values[known]
        latest = max(times[-1] - _NEUTRAL_WINDOW_MS, times[0])
        starts = np.linspace(times[0], latest, int(4 * (latest - times[0]) / _NEUTRAL_WINDOW_MS) + 1)
        bounds = np.searchsorted(times, [starts, starts + _NEUTRAL_WINDOW_MS + 1]).T
        levels = [np.quantile(values[first : max(stop, first + 1)], quantile) for first, stop in bounds]
        return np.interp(self.time_ms, starts + _NEUTRAL_WINDOW_MS / 2, levels)

    def relative(self, values: Floats, sigma_ms: float) -> Floats:
        """Smoothed, and less the neutral value."""
        smoothed = self.smooth(values, sigma_ms)
        return smoothed - self.neutral(smoothed)
