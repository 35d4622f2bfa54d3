"""Where a sign is likely to start or end, and the next such place from a given one."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

SMOOTHING = np.array([1, 2, 3, 2, 1]) / 9  # over neighbouring steps, which an expert hardly tells apart
FAINTEST_PEAK = 0.003
NEAREST_MS = 85  # a nearer place is the same one, and the frame keys reach it
FURTHEST_MS = 310  # a longer jump too often passes over an edge that the model did not see
STRIDE_MS = 160  # where there is no peak


@dataclass(frozen=True)
class EdgeLikelihood:
    """Of one kind of edge: starts, or ends."""

    times_ms: NDArray[np.float64]  # rising
    values: NDArray[np.float64]  # the probability of an edge about then, from 0 to 1
    peaks_ms: NDArray[np.float64]

    @classmethod
    def from_steps(cls, times_ms: NDArray[np.float64], probability: NDArray[np.floating]) -> "EdgeLikelihood":
        reach = len(SMOOTHING) // 2
        values = np.convolve(np.pad(probability, reach), SMOOTHING, "valid")
        highest = np.lib.stride_tricks.sliding_window_view(np.pad(values, reach), len(SMOOTHING)).max(axis=1)
        peaks = times_ms[(values == highest) & (values > FAINTEST_PEAK)]
        return cls(times_ms, np.minimum(values / SMOOTHING.max(), 1), peaks)

    def at(self, times_ms: NDArray[np.floating | np.integer]) -> NDArray[np.float64]:
        return np.asarray(np.interp(times_ms, self.times_ms, self.values, left=0, right=0))


def next_place(likelihood: EdgeLikelihood | None, time_ms: int, direction: int) -> int:
    """Later for a direction of 1, earlier for -1."""
    if likelihood is not None:
        peaks = likelihood.peaks_ms
        index = int(np.searchsorted(peaks, time_ms + direction * NEAREST_MS)) - (direction < 0)
        if 0 <= index < len(peaks) and abs(peaks[index] - time_ms) <= FURTHEST_MS:
            return round(float(peaks[index]))
    return time_ms + direction * STRIDE_MS
