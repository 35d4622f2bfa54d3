"""Each step as a short vector: the principal components of its signals, weighted by how well they tell signs apart."""

import re
from collections.abc import Sequence

import numpy as np

from trackers.segmentation.motion.signals import Array

DIMENSIONS = 36
# Place and movement count most. The fingers' signals are many and noisy, so each counts less.
SALIENCE = {
    "x": 1,
    "y": 1,
    "velocity_.": 1,
    "fingertip_.": 0.8,
    "speed": 0.6,
    "elbow_.*": 0.5,
    "form_.*": 0.4,
    ".*shape_change.*|rotation|new_.*": 0.5,
    "head_.*|outline_.*": 0.3,
}
USUAL_SALIENCE, OTHER_HAND = 0.2, 0.5


def fit_projection(names: Sequence[str], table: Array) -> Array:
    """(signals, dimensions) from standardised signals."""
    salience = np.array([_salience(name) for name in names], np.float32)
    return salience[:, None] * principal_axes(table * salience, DIMENSIONS)


def _salience(name: str) -> float:
    if name.startswith("other_"):
        return OTHER_HAND * _salience(name.removeprefix("other_"))
    return next((weight for names, weight in SALIENCE.items() if re.fullmatch(names, name)), USUAL_SALIENCE)


def principal_axes(rows: Array, count: int) -> Array:
    """(columns, count or fewer) the principal axes, scaled so that the rows' total variance along them is 1."""
    centred = rows - rows.mean(axis=0)
    variances, axes = np.linalg.eigh((centred.T @ centred).astype(np.float64) / len(rows))
    return (axes[:, -count:] / np.sqrt(max(variances[-count:].sum(), 0.01))).astype(np.float32)


def cauchy_kernel(rows: Array, others: Array, bandwidth: float) -> Array:
    """(rows, others) 1 / (1 + squared distance / bandwidth).

    Its heavy tail tolerates a stray frame, and it needs no exponential: an hour has hundreds of millions of pairs.
    """
    left = np.column_stack([rows, (rows**2).sum(axis=1) + bandwidth, np.ones(len(rows), np.float32)])
    right = np.column_stack([-2 * others, np.ones(len(others), np.float32), (others**2).sum(axis=1)])
    distances = left @ (right.T / np.float32(bandwidth))
    return np.reciprocal(distances, out=distances)
