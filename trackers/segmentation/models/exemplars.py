"""Exemplars of the expert's signs. A stretch that matches one from end to end is probably a sign, with those edges."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numba import njit

from trackers.segmentation.decoding.semi_markov import LONGEST, SIGN
from trackers.segmentation.models.embedding import cauchy_kernel
from trackers.segmentation.motion.signals import Array
from trackers.series import sample_at

INSIDE, OUTSIDE = 7, (1, 4)  # a sign is compared at this many points, and at these steps beyond each edge
POINTS = INSIDE + 2 * len(OUTSIDE)
MOST_EXEMPLARS = 600  # comparing with more would take an hour of tracks past ten seconds
BANDWIDTH = 0.15
RARITY = 0.25  # how far a common exemplar is discounted; at 0.5 it would be so in full
SAMPLE = 1500  # points against which an exemplar's rarity is estimated
PRUNED = -0.1  # the similarity given to a stretch too unlikely to be compared
BLOCK, GROUP = 1024, 64  # starts and exemplars compared at once, so that they stay in the processor's cache
SMALLEST_PRODUCT = 1e-35  # keeps the logarithm finite when single precision underflows


@dataclass
class Exemplars:
    points: Array  # (POINTS, exemplars, dimensions)
    steps: Array  # (exemplars,) how long each lasted
    rarity: Array  # (exemplars,) the weight of a match with each
    baseline: float  # the mean similarity of held-out true signs, which is subtracted; 0 if there were none
    weights: Array  # (longest + 1,) what a unit of similarity adds to the score of a sign of each length

    def similarity(self, embedding: Array, first: int, wanted: Array) -> Array:
        """For the stretches `wanted`, by their start counted from `first` and their length: the log ratio of their
        match with the exemplars from end to end, to the match that their steps would reach by chance."""
        sizes = np.arange(wanted.shape[1])
        offsets = _points_in(sizes).round().astype(np.int64) + OUTSIDE[-1]
        # A sign is seldom made more than twice as fast or as slowly.
        tempo = np.exp(-(np.log(np.maximum(sizes, 1)[:, None] / self.steps) ** 2)) * self.rarity
        groups = [
            (self.points[:, some].reshape(-1, embedding.shape[1]), tempo[:, some].astype(np.float32))
            for some in (slice(index, index + GROUP) for index in range(0, len(self.steps), GROUP))
        ]
        found = np.full(wanted.shape, PRUNED, np.float32)
        for start in range(0, len(wanted), BLOCK):
            starts, lengths = np.nonzero(wanted[start : start + BLOCK])
            if len(starts):
                needed = np.arange(-OUTSIDE[-1], (starts + lengths).max() + OUTSIDE[-1]) + first + start
                rows = embedding[np.clip(needed, 0, len(embedding) - 1)]
                rows_at = starts[:, None] + offsets[lengths]
                whole, each_step = np.full(len(starts), SMALLEST_PRODUCT), np.zeros(len(rows))
                for points, own_tempo in groups:
                    kernel = cauchy_kernel(rows, points, BANDWIDTH).reshape(len(rows), POINTS, -1)
                    _accumulate(kernel, rows_at, lengths, own_tempo, whole, each_step)
                # A step that is like everything, such as a still hand, must not count for more than a rare one.
                by_chance = 0.5 * np.log(each_step / (POINTS * len(self.steps)))[rows_at].mean(axis=1)
                found[start + starts, lengths] = np.log(whole / len(self.steps)) / POINTS - by_chance
        return found - np.float32(self.baseline)


def fit_exemplars(embedding: Array, signs: Array, rng: np.random.Generator) -> Exemplars:
    """From (signs, 2) steps, not rounded. The baseline is left at 0, and the weights at 1."""
    start, stop = signs[rng.permutation(len(signs))[:MOST_EXEMPLARS]].T
    points = sample_at(embedding, (start[:, None] + _points_in(stop - start)).T)
    # Some signs look a little like all signing, and would otherwise match everywhere.
    sample = rng.permutation(points.reshape(-1, points.shape[2]))[:SAMPLE]
    commonness = [np.log(np.mean(cauchy_kernel(each, sample, BANDWIDTH) ** 2, axis=1)) for each in points]
    rarity = np.exp(-RARITY * (np.sum(commonness, axis=0) - POINTS * np.mean(commonness)))
    steps = np.maximum(stop - start, 1).astype(np.float32)
    return Exemplars(points, steps, rarity.clip(1e-3, 1e3), 0, np.ones(LONGEST[SIGN] + 1, np.float32))


def _points_in(lengths: Array) -> Array:
    """(lengths, POINTS) steps from the start."""
    lengths, outside = lengths[:, None], np.array(OUTSIDE)
    return np.hstack([0 * lengths - outside, lengths * (np.arange(INSIDE) + 0.5) / INSIDE - 0.5, lengths + outside - 1])


@njit(cache=True, nogil=True, fastmath=True)
def _accumulate(kernel: Array, rows_at: Array, lengths: Array, tempo: Array, whole: Array, each_step: Array) -> None:
    """Adds to each stretch the product of its kernel values with each exemplar, and to each step their squares."""
    for step in range(len(kernel)):
        row, total = kernel[step].ravel(), np.float32(0)
        for index in range(len(row)):
            total += row[index] * row[index]
        each_step[step] += total
    for stretch in range(len(rows_at)):
        at, total = rows_at[stretch], np.float32(0)
        for exemplar in range(kernel.shape[2]):
            product = tempo[lengths[stretch], exemplar]
            for point in range(POINTS):
                product *= kernel[at[point], point, exemplar]
            total += product
        whole[stretch] += total
