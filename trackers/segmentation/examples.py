"""Remembered signs. A stretch that looks like one of them from end to end is probably a sign, with the same edges."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numba import njit

from trackers.segmentation.description import likeness
from trackers.segmentation.lattice import LONGEST, SIGN
from trackers.segmentation.series import Signal
from trackers.series import sample_at

INSIDE, OUTSIDE = 7, (1, 4)  # a sign is compared at so many moments, and so many steps beyond each edge
POINTS = INSIDE + 2 * len(OUTSIDE)
MOST_EXAMPLES = 600  # comparing with more would take an hour of tracks past ten seconds
BLUR = 0.15
RARITY = 0.25  # how far a common example is discounted; at 0.5 it would be so in full
SAMPLE = 1500  # moments against which an example is found common or rare
UNLIKE = -0.1  # the resemblance granted to a stretch that is not worth comparing
BLOCK, GROUP = 1024, 64  # starts and examples compared at once, so that they stay in the processor's cache
FAINTEST = 1e-35  # of the products, which are in single precision


@dataclass
class Examples:
    points: Signal  # (POINTS, examples, measures)
    steps: Signal  # (examples,) how long each lasted
    rarity: Signal  # (examples,) how much it means to look like each, as a factor
    usual: float  # the resemblance of a true sign, which is made the zero; 0 if no sign could be held out
    weights: Signal  # (longest + 1,) what a unit of resemblance adds to the score of a sign of each length

    def resemblance(self, description: Signal, first: int, wanted: Signal) -> Signal:
        """For the stretches `wanted`, by their start counted from `first` and their length, the log of how much more
        they look like some example than their steps look like any, taken one by one."""
        sizes = np.arange(wanted.shape[1])
        offsets = _moments_in(sizes).round().astype(np.int64) + OUTSIDE[-1]
        # A sign is seldom made more than twice as fast or as slowly.
        tempo = np.exp(-(np.log(np.maximum(sizes, 1)[:, None] / self.steps) ** 2)) * self.rarity
        groups = [
            (self.points[:, some].reshape(-1, description.shape[1]), tempo[:, some].astype(np.float32))
            for some in (slice(index, index + GROUP) for index in range(0, len(self.steps), GROUP))
        ]
        found = np.full(wanted.shape, UNLIKE, np.float32)
        for start in range(0, len(wanted), BLOCK):
            starts, lengths = np.nonzero(wanted[start : start + BLOCK])
            if len(starts):
                needed = np.arange(-OUTSIDE[-1], (starts + lengths).max() + OUTSIDE[-1]) + first + start
                rows = description[np.clip(needed, 0, len(description) - 1)]
                moments = starts[:, None] + offsets[lengths]
                whole, each_step = np.full(len(starts), FAINTEST), np.zeros(len(rows))
                for points, own_tempo in groups:
                    alike = likeness(rows, points, BLUR).reshape(len(rows), POINTS, -1)
                    _add_likeness(alike, moments, lengths, own_tempo, whole, each_step)
                # A step that is like everything, such as a still hand, must not count for more than a rare one.
                by_chance = 0.5 * np.log(each_step / (POINTS * len(self.steps)))[moments].mean(axis=1)
                found[start + starts, lengths] = np.log(whole / len(self.steps)) / POINTS - by_chance
        return found - np.float32(self.usual)


def remember(description: Signal, signs: Signal, rng: np.random.Generator) -> Examples:
    """From (signs, 2) steps, not rounded. `usual` and the weights are left at zero."""
    start, stop = signs[rng.permutation(len(signs))[:MOST_EXAMPLES]].T
    points = sample_at(description, (start[:, None] + _moments_in(stop - start)).T)
    # Some signs look a little like all signing, and would otherwise be seen everywhere.
    moments = rng.permutation(points.reshape(-1, points.shape[2]))[:SAMPLE]
    commonness = [np.log(np.mean(likeness(each, moments, BLUR) ** 2, axis=1)) for each in points]
    rarity = np.exp(-RARITY * (np.sum(commonness, axis=0) - POINTS * np.mean(commonness)))
    steps = np.maximum(stop - start, 1).astype(np.float32)
    return Examples(points, steps, rarity.clip(1e-3, 1e3), 0, np.zeros(LONGEST[SIGN] + 1, np.float32))


def _moments_in(lengths: Signal) -> Signal:
    """(lengths, POINTS) steps from the start."""
    lengths, outside = lengths[:, None], np.array(OUTSIDE)
    return np.hstack([0 * lengths - outside, lengths * (np.arange(INSIDE) + 0.5) / INSIDE - 0.5, lengths + outside - 1])


@njit(cache=True, nogil=True, fastmath=True)
def _add_likeness(
    alike: Signal, moments: Signal, lengths: Signal, tempo: Signal, whole: Signal, each_step: Signal
) -> None:
    """Adds to each stretch the product of its likenesses with each example, and to each step their squares."""
    for step in range(len(alike)):
        row, total = alike[step].ravel(), np.float32(0)
        for index in range(len(row)):
            total += row[index] * row[index]
        each_step[step] += total
    for stretch in range(len(moments)):
        at, total = moments[stretch], np.float32(0)
        for example in range(alike.shape[2]):
            product = tempo[lengths[stretch], example]
            for point in range(POINTS):
                product *= alike[at[point], point, example]
            total += product
        whole[stretch] += total
