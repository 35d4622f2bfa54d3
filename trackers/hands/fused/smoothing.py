"""The likeliest path through uncertain positions, given what comes before and after each."""

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solveh_banded

Floats = NDArray[np.float64]

EXACT = 1e-4
"""The error of a click."""
_ROUNDS = 4


def smooth_path(seconds: Floats, places: Floats, errors: Floats, agility: float, pace: float) -> tuple[Floats, Floats]:
    """The path (n, 2), and the trust (n,) from 0 to 1 left in each place.

    Places (n, 2) are NaN where there is none, but one at least is known. Their errors have heavy tails, so that a place
    that the others contradict is ignored. `agility` and `pace` are the usual acceleration and speed.
    """
    known = np.isfinite(places[:, 0])
    targets = np.where(known[:, None], places, 0.0)
    precision = np.where(known, errors, np.inf) ** -2.0
    trust = known.astype(np.float64)
    if len(seconds) < 3:
        return np.where(known[:, None], places, places[known][0]), trust
    prior, weights = _prior(seconds, agility, pace), precision
    for _ in range(_ROUNDS):
        bands = prior.copy()
        bands[0] += weights
        path = solveh_banded(bands, weights[:, None] * targets, lower=True, check_finite=False)
        surprise = ((path - targets) ** 2).sum(axis=1) / (np.where(known, errors, 1.0) ** 2 + 0.08**2)
        trust = np.where(errors <= EXACT, 1.0, known / (1 + surprise / 4))
        weights = precision * trust
    return path, trust


def _prior(seconds: Floats, agility: float, pace: float) -> Floats:
    """The lower bands of the precision that penalises speed and acceleration."""
    lapse = np.maximum(np.diff(seconds), 1e-3)
    bands = np.zeros((3, len(seconds)))
    # Both penalties are scaled to a frame of 40 ms, so that they mean the same at every rate.
    stiffness = 1 / (pace**2 * lapse * 0.04)
    bands[0, :-1] += stiffness
    bands[0, 1:] += stiffness
    bands[1, :-1] -= stiffness
    before, after = 1 / lapse[:-1], 1 / lapse[1:]
    middle = -before - after
    weight = 2 / (agility**2 * (lapse[:-1] + lapse[1:]) * 0.04)
    bands[0, :-2] += weight * before**2
    bands[0, 1:-1] += weight * middle**2
    bands[0, 2:] += weight * after**2
    bands[1, :-2] += weight * before * middle
    bands[1, 1:-1] += weight * middle * after
    bands[2, :-2] += weight * before * after
    return bands
