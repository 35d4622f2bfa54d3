"""Kernel ridge regression (Nyström) from the window around a step to its being in a sign, a start or an end."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve

from trackers.segmentation.models.embedding import cauchy_kernel, principal_axes
from trackers.segmentation.motion.signals import Array

OFFSETS = np.arange(-8, 9, 2)  # the steps of a window
FADING = 3.5  # steps; those further from the middle count less
DIMENSIONS, MOST_CENTRES, MOST_ROWS = 48, 1400, 20_000
BANDWIDTH, RIDGE = 1.0, 1.5
BLOCK = 256  # steps compared at once, so that they stay in the processor's cache


@dataclass
class KernelRidge:
    axes: Array  # (OFFSETS × dimensions of a step, dimensions of a window)
    centres: Array  # (centres, dimensions of a window)
    coefficients: Array  # (centres + 1, 3) for sign, start and end; the last row is a constant

    def predict(self, embedding: Array, steps: Array) -> Array:
        """(steps, 3)"""
        found = np.zeros((len(steps), 3), np.float32)
        for first in range(0, len(steps), BLOCK):
            rows = _windows(embedding, steps[first : first + BLOCK]) @ self.axes
            found[first : first + BLOCK] = cauchy_kernel(rows, self.centres, BANDWIDTH) @ self.coefficients[:-1]
        return found + self.coefficients[-1]


def fit_kernel_ridge(
    embedding: Array, steps: Array, targets: Array, subsets: Sequence[Array], rng: np.random.Generator
) -> list[KernelRidge]:
    """One regression for each mask over the steps. They share their centres, which do not depend on the targets."""
    sample = rng.permutation(len(steps))[:MOST_ROWS]
    rows, targets = _windows(embedding, steps[sample]), targets[sample]
    fading = np.exp(-np.abs(OFFSETS) / FADING / 2).repeat(embedding.shape[1]).astype(np.float32)
    axes = fading[:, None] * principal_axes(rows * fading, DIMENSIONS)
    rows = rows @ axes
    centres = rows[:MOST_CENTRES]
    kernel = cauchy_kernel(rows, centres, BANDWIDTH)
    penalty = RIDGE * kernel[: len(centres)].astype(np.float64) + 0.01 * np.eye(len(centres))
    kernel_mean = kernel.mean(axis=0)
    kernel -= kernel_mean
    gram = (kernel.T @ kernel).astype(np.float64)
    fitted = []
    for subset in subsets:
        kept = subset[sample]
        left_out, mean = kernel[~kept], targets[kept].mean(axis=0)
        right_side = kernel.T @ ((targets - mean) * kept[:, None])
        coefficients = solve(gram - left_out.T @ left_out + penalty, right_side, assume_a="pos", check_finite=False)
        fitted.append(
            KernelRidge(axes, centres, np.vstack([coefficients, -kernel_mean @ coefficients]).astype(np.float32))
        )
    return fitted


def _windows(embedding: Array, steps: Array) -> Array:
    return embedding[np.clip(steps[:, None] + OFFSETS, 0, len(embedding) - 1)].reshape(len(steps), -1)
