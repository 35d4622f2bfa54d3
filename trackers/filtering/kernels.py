"""The engine's arithmetic on weights. Log weights may be -inf or NaN: both mean "impossible"."""

import numpy as np
from numba import njit
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@njit(cache=True, nogil=True)
def normalise(log_weights: Floats) -> tuple[Floats, float, float]:
    """Weights that sum to 1, the log of their sum before, and the effective sample size.

    When every weight has vanished, the weights are equal, the log is -inf and the size is 0.
    """
    count = len(log_weights)
    peak = -np.inf
    for value in log_weights:
        if value > peak:
            peak = value
    weights = np.empty(count)
    total = squares = 0.0
    for i in range(count):
        if peak == -np.inf or log_weights[i] == peak:
            weights[i] = 1.0
        else:
            weights[i] = np.exp(log_weights[i] - peak) if log_weights[i] > -np.inf else 0.0
        total += weights[i]
        squares += weights[i] * weights[i]
    for i in range(count):
        weights[i] /= total
    return weights, peak + np.log(total), 0.0 if peak == -np.inf else total * total / squares


@njit(cache=True, nogil=True)
def stratified_indices(weights: Floats, uniforms: Floats) -> NDArray[np.int64]:
    """Kitagawa's resampling: one draw in each of len(uniforms) equal slices of the cumulated weights."""
    count = len(uniforms)
    last = len(weights) - 1
    while last > 0 and weights[last] == 0:
        last -= 1
    chosen = np.empty(count, np.int64)
    source, cumulated = 0, weights[0]
    for i in range(count):
        while cumulated <= (i + uniforms[i]) / count and source < last:
            source += 1
            cumulated += weights[source]
        chosen[i] = source
    return chosen


@njit(cache=True, nogil=True)
def tempering_exponent(log_likelihood: Floats, survival: float) -> float:
    """The largest exponent, up to 1, that leaves this share of the particles effective."""
    count = len(log_likelihood)
    tempered = np.empty(count)
    low, high, exponent = -16.0, 0.0, 0.0  # powers of two
    for attempt in range(9):
        for i in range(count):
            tempered[i] = log_likelihood[i] * 2.0**exponent
        if normalise(tempered)[2] < survival * count:
            high = exponent
        elif attempt == 0:
            break
        else:
            low = exponent
        exponent = (low + high) / 2
    return 2.0**exponent
