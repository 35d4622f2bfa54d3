"""Boosted symmetric trees: every node of one level asks the same question, "was this signal high at that offset?".

Such trees resist noisy labels well, and a forest of them is four plain arrays.
"""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np
from numba import njit

from trackers.segmentation.series import Signal

REACH = 12  # steps that a question may look back or ahead
DEPTH, TREES, LEARNING_RATE = 5, 500, 0.12
ROWS_A_TREE, QUESTIONS_A_LEVEL, BINS = 3000, 32, 16
SHRINKAGE = 3.0  # added to each leaf's curvature, so that a leaf with few steps says little
OFFSET_SPREAD = 5.0


@dataclass
class Forest:
    signal: Signal  # (trees, depth) the column that each level reads
    offset: Signal  # (trees, depth) in steps
    threshold: Signal  # (trees, depth)
    leaves: Signal  # (trees, 2 ** depth, outputs) log odds

    def predict(self, table: Signal) -> Signal:
        """(steps, outputs) log odds from (steps, signals)."""
        return _predict(padded(table), self.signal, self.offset, self.threshold, self.leaves)


def padded(table: Signal) -> Signal:
    """(signals, steps + 2 REACH), the ends held."""
    return np.ascontiguousarray(np.pad(table.T, ((0, 0), (REACH, REACH)), mode="edge"), np.float32)


def grow(
    tables: list[Signal], targets: list[Signal], appeal: Signal, rng: np.random.Generator
) -> Generator[float, None, Forest]:
    """Fit targets from 0 to 1, yielding the share done. `appeal` is how often each signal is tried."""
    values = np.hstack([padded(table) for table in tables])
    wanted = np.vstack([np.pad(target, ((REACH, REACH), (0, 0)), constant_values=np.nan) for target in targets])
    rows = np.flatnonzero(np.isfinite(wanted[:, 0]))
    cuts = np.quantile(values[:, rows], np.arange(1, BINS) / BINS, axis=1).T.astype(np.float32)
    bins = np.stack([np.searchsorted(*pair) for pair in zip(cuts, values, strict=True)]).astype(np.uint8)
    usual = np.clip(wanted[rows].mean(axis=0), 1e-3, 1 - 1e-3)
    prior = np.log(usual / (1 - usual))
    odds = np.tile(prior, (len(wanted), 1))
    signal, offset = np.zeros((2, TREES, DEPTH), np.int32)
    threshold = np.zeros((TREES, DEPTH), np.float32)
    leaves = np.zeros((TREES, 2**DEPTH, wanted.shape[1]), np.float32)
    for tree in range(TREES):
        sample = np.sort(rng.choice(rows, min(ROWS_A_TREE, len(rows) // 2 + 1), replace=False))
        chance = 1 / (1 + np.exp(-odds[sample]))
        slopes = np.hstack([wanted[sample] - chance, chance * (1 - chance)]).astype(np.float32)
        signals = rng.choice(len(values), (DEPTH, QUESTIONS_A_LEVEL), p=appeal / appeal.sum())
        offsets = np.clip(rng.normal(0, OFFSET_SPREAD, signals.shape).round(), -REACH, REACH).astype(np.int64)
        signal[tree], offset[tree], cut, newton_steps = _best_tree(bins, sample, slopes, signals, offsets)
        threshold[tree], leaves[tree] = cuts[signal[tree], cut], LEARNING_RATE * newton_steps
        this = slice(tree, tree + 1)
        odds[REACH:-REACH] += _predict(values, signal[this], offset[this], threshold[this], leaves[this])
        if tree % 20 == 0:
            yield tree / TREES
    leaves[0] += prior
    return Forest(signal, offset, threshold, leaves)


@njit(cache=True, nogil=True)
def _predict(values: Signal, signal: Signal, offset: Signal, threshold: Signal, leaves: Signal) -> Signal:
    count = values.shape[1] - 2 * REACH
    odds, leaf = np.zeros((count, leaves.shape[2]), np.float32), np.zeros(count, np.uint8)
    for tree in range(len(signal)):
        leaf[:] = 0
        for level in range(signal.shape[1]):
            row, limit = values[signal[tree, level], REACH + offset[tree, level] :], threshold[tree, level]
            for step in range(count):
                leaf[step] = 2 * leaf[step] + (row[step] > limit)
        for step in range(count):
            for output in range(leaves.shape[2]):
                odds[step, output] += leaves[tree, leaf[step], output]
    return odds


@njit(cache=True, nogil=True, fastmath=True)
def _best_tree(
    bins: Signal, rows: Signal, slopes: Signal, signals: Signal, offsets: Signal
) -> tuple[Signal, Signal, Signal, Signal]:
    """`slopes` holds each row's residuals, then their curvatures."""
    depth, outputs = len(signals), slopes.shape[1] // 2
    signal, offset, cut = np.zeros(depth, np.int32), np.zeros(depth, np.int32), np.zeros(depth, np.int32)
    leaf = np.zeros(len(rows), np.int64)
    for level in range(depth):
        best = -1.0
        for question in range(signals.shape[1]):
            sums = np.zeros((2**level, BINS, 2 * outputs), np.float32)
            column, shift = bins[signals[level, question]], offsets[level, question]
            for index in range(len(rows)):
                node, value = leaf[index], column[rows[index] + shift]
                for part in range(2 * outputs):
                    sums[node, value, part] += slopes[index, part]
            for node in range(2**level):
                for value in range(1, BINS):
                    for part in range(2 * outputs):
                        sums[node, value, part] += sums[node, value - 1, part]
            for value in range(BINS - 1):
                gain = 0.0
                for node in range(2**level):
                    for output in range(outputs):
                        pull, curve = sums[node, value, output], sums[node, value, outputs + output]
                        all_pull, all_curve = sums[node, -1, output], sums[node, -1, outputs + output]
                        gain += pull**2 / (curve + SHRINKAGE) + (all_pull - pull) ** 2 / (all_curve - curve + SHRINKAGE)
                if gain > best:
                    best, signal[level], offset[level], cut[level] = gain, signals[level, question], shift, value
        for index in range(len(rows)):
            leaf[index] = 2 * leaf[index] + (bins[signal[level], rows[index] + offset[level]] > cut[level])
    pulls, curves = np.zeros((2**depth, outputs)), np.full((2**depth, outputs), SHRINKAGE)
    for index in range(len(rows)):
        for output in range(outputs):
            pulls[leaf[index], output] += slopes[index, output]
            curves[leaf[index], output] += slopes[index, outputs + output]
    return signal, offset, cut, pulls / curves
