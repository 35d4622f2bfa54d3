"""Reduces long curves and crowded tiers to what a row of pixels can show."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from trackers.series import runs


def decimate(
    time_ms: NDArray[Any], values: NDArray[Any], start: float, end: float, columns: int
) -> tuple[NDArray[Any], NDArray[Any]]:
    """The points that draw a curve over [start, end]. Peaks survive, and so do gaps (NaN) wider than a column."""
    first, stop = np.searchsorted(time_ms, np.array([start, end]).astype(time_ms.dtype))
    rows = slice(max(first - 1, 0), stop + 1)
    time_ms, values = time_ms[rows], values[rows]
    if len(values) <= 2 * columns:
        return time_ms, values
    # Bins of equal count, not equal time, so that none is empty; frames are close to evenly spaced.
    bins = np.linspace(0, len(values), columns, endpoint=False).astype(np.intp)
    extremes = np.column_stack([np.fmin.reduceat(values, bins), np.fmax.reduceat(values, bins)])
    return np.repeat(time_ms[bins], 2), extremes.ravel()


def covered_columns(left: NDArray[Any], right: NDArray[Any], columns: int) -> NDArray[np.bool_]:
    """Which pixel columns the intervals touch, from their edges in pixels. However short, an interval gets one."""
    first = np.floor(left)
    stop = np.maximum(np.floor(right), first + 1)
    opened = np.bincount(first.clip(0, columns).astype(np.intp), minlength=columns + 1)
    closed = np.bincount(stop.clip(0, columns).astype(np.intp), minlength=columns + 1)
    return np.cumsum(opened - closed)[:columns] > 0


def runs_of(covered: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """Each run of covered columns, as its first column and its width."""
    return [(first, stop - first) for first, stop in runs(covered)]
