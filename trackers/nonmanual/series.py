"""Series of one value a frame, NaN where unknown, on a clock that need not be regular."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from trackers.face.shape import Floats

_NEUTRAL_WINDOW_MS = 120_000
_MARK_REACH_MS = 200


def runs(mask: NDArray[np.bool_]) -> list[slice]:
    """The stretches of rows where the mask holds."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).tolist()
    return [slice(start, stop) for start, stop in zip(edges[::2], edges[1::2], strict=True)]


def mean_of_known(values: Floats, weights: Floats | float = 1.0) -> Floats:
    """The weighted mean across columns, leaving out NaN."""
    weights = np.isfinite(values) * weights
    total = weights.sum(axis=1)
    return np.nansum(values * weights, axis=1) / np.where(total > 0, total, np.nan)


@dataclass(frozen=True)
class Clock:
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
        """With every gap filled from its two sides."""
        known = np.isfinite(values)
        return np.interp(self.time_ms, self.time_ms[known], values[known]) if known.any() else values

    def smooth(self, values: Floats, sigma_ms: float) -> Floats:
        """Gaps stay gaps."""
        smoothed = ndimage.gaussian_filter1d(self.bridge(values), sigma_ms / self.step_ms, mode="nearest")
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
