"""Kernel regression: remembered moments vote on whether a step is in a sign, at its start or at its end."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve

from trackers.segmentation.description import likeness, main_axes
from trackers.segmentation.series import Signal

OFFSETS = np.arange(-8, 9, 2)  # the steps around a moment that belong to it
FADING = 3.5  # steps over which they count less
MEASURES, MOST_CENTRES, MOST_ROWS = 48, 1400, 20_000
BLUR, RIDGE = 1.0, 1.5
BLOCK = 256  # steps compared at once, so that they stay in the processor's cache


@dataclass
class Moments:
    axes: Signal  # (OFFSETS × measures of a step, measures of a moment)
    centres: Signal  # (centres, measures of a moment)
    votes: Signal  # (centres + 1, 3) for sign, start and end; the last row is a constant

    def predict(self, description: Signal, steps: Signal) -> Signal:
        """(steps, 3)"""
        found = np.zeros((len(steps), 3), np.float32)
        for first in range(0, len(steps), BLOCK):
            rows = _around(description, steps[first : first + BLOCK]) @ self.axes
            found[first : first + BLOCK] = likeness(rows, self.centres, BLUR) @ self.votes[:-1]
        return found + self.votes[-1]


def fit_moments(
    description: Signal, steps: Signal, targets: Signal, subsets: Sequence[Signal], rng: np.random.Generator
) -> list[Moments]:
    """One regression for each mask over the steps. They share their centres, which hold nothing of the targets."""
    sample = rng.permutation(len(steps))[:MOST_ROWS]
    rows, targets = _around(description, steps[sample]), targets[sample]
    fading = np.exp(-np.abs(OFFSETS) / FADING / 2).repeat(description.shape[1]).astype(np.float32)
    axes = fading[:, None] * main_axes(rows * fading, MEASURES)
    rows = rows @ axes
    centres = rows[:MOST_CENTRES]
    alike = likeness(rows, centres, BLUR)
    penalty = RIDGE * alike[: len(centres)].astype(np.float64) + 0.01 * np.eye(len(centres))
    usual = alike.mean(axis=0)
    alike -= usual
    whole = (alike.T @ alike).astype(np.float64)
    fitted = []
    for subset in subsets:
        kept = subset[sample]
        left_out, mean = alike[~kept], targets[kept].mean(axis=0)
        wanted = alike.T @ ((targets - mean) * kept[:, None])
        votes = solve(whole - left_out.T @ left_out + penalty, wanted, assume_a="pos", check_finite=False)
        fitted.append(Moments(axes, centres, np.vstack([votes, -usual @ votes]).astype(np.float32)))
    return fitted


def _around(description: Signal, steps: Signal) -> Signal:
    return description[np.clip(steps[:, None] + OFFSETS, 0, len(description) - 1)].reshape(len(steps), -1)
