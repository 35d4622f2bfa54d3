"""From the probability of every possible sign to the proposals that save the expert the most work.

The single likeliest segmentation is brittle when edges are vague. This is minimum Bayes risk decoding instead: a
candidate's gain is its expected match with the true sign, and the chosen candidates have the greatest total gain,
less an insertion penalty for each.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numba import njit

from trackers.segmentation.motion.signals import Array

UNLIKELY = 0.001  # signs under this probability are not candidates
NEAR_STEPS = 2  # an edge this near the true one needs no dragging
ODDS_POWER, ODDS_FACTOR = 0.85, 0.7  # of the calibration


class Utility(NamedTuple):
    """What a proposal gains by finding a sign, by overlapping it closely, and by each edge that is in place."""

    found: float = 0.43
    overlap: float = 0.43
    edge: float = 0.07
    # One sign pairs with one proposal, so neither splitting a sign nor merging two may gain twice.
    lesser_part: float = 0.25  # the credit left to a proposal that holds the lesser part of a sign
    knee: float = 0.6  # the expected number of signs beyond which the gain saturates


DEFAULT_UTILITY = Utility()


@dataclass
class Candidates:
    """Sorted by start."""

    start: Array
    stop: Array
    gain: Array  # from 0 to 1
    confidence: Array  # the probability that a true sign overlaps it by a half or more (intersection over union)

    def __getitem__(self, rows: Array | slice) -> "Candidates":
        return Candidates(self.start[rows], self.stop[rows], self.gain[rows], self.confidence[rows])

    @property
    def spans(self) -> Array:
        return np.column_stack([self.start, self.stop])

    def choose(self, penalty: float) -> Array:
        """The indices of the best candidates that do not overlap, in order."""
        if not len(self.start):
            return np.zeros(0, np.int64)
        return _best_chain(self.start, self.stop, self.gain - penalty, int(self.stop.max()))


def candidates_of(signs: Array, utility: Utility = DEFAULT_UTILITY) -> Candidates:
    """From the probability of a sign by start and length."""
    start, size = np.nonzero(signs > UNLIKELY)
    chance = signs[start, size]
    start, stop = start.astype(np.int32), (start + size).astype(np.int32)
    first = np.searchsorted(start, np.arange(len(signs) + 1))
    return Candidates(start, stop, *_expected_match(start, stop, chance, first, utility))


def calibrated(confidence: Array) -> Array:
    """Platt scaling towards the share of proposals that prove right, since the models are overconfident."""
    odds = ODDS_FACTOR * confidence**ODDS_POWER
    return odds / (odds + (1 - confidence) ** ODDS_POWER)


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _expected_match(start: Array, stop: Array, chance: Array, first: Array, utility: Utility) -> tuple[Array, Array]:
    gain, confidence = np.zeros(len(start), np.float32), np.zeros(len(start), np.float32)
    single = np.float32  # keeps the inner loop in one precision, which lets it vectorise
    lesser_part, knee = single(utility.lesser_part), utility.knee
    opens, closes = start.astype(single), stop.astype(single)
    for index in range(len(start)):
        begin, end = opens[index], closes[index]
        low, high = first[max(3 * start[index] - 2 * stop[index], 0)], first[stop[index]]
        starts, stops, chances = opens[low:high], closes[low:high], chance[low:high]
        found = close = edges = half = single(0)
        for other in range(len(starts)):
            common = min(end, stops[other]) - max(begin, starts[other])
            joint = max(end, stops[other]) - min(begin, starts[other])
            lead = common - max(begin - starts[other], stops[other] - end)
            credit = min(max(single(0.6) + single(0.4) * lead, lesser_part), single(1))
            half += chances[other] * single(common + common >= joint)
            weight = chances[other] * single(single(10) * common >= single(3) * joint) * credit
            found += weight
            close += weight * min(max((common / joint - single(0.35)) * single(2.3), single(0)), single(1))
            edges += weight * single(abs(begin - starts[other]) <= single(NEAR_STEPS))
            edges += weight * single(abs(end - stops[other]) <= single(NEAR_STEPS))
        once = found if found < knee else knee + (1 - knee) * np.tanh((found - knee) / (1 - knee))
        gain[index] = utility.found * once + utility.overlap * close + utility.edge * edges
        confidence[index] = min(half, single(1))
    return gain, confidence


@njit(cache=True, nogil=True)
def _best_chain(start: Array, stop: Array, gain: Array, last_step: int) -> Array:
    best, taken = np.zeros(last_step + 1), np.full(last_step + 1, -1)
    index = len(start) - 1
    for step in range(last_step - 1, -1, -1):
        best[step] = best[step + 1]
        while index >= 0 and start[index] == step:
            if gain[index] + best[stop[index]] > best[step]:
                best[step], taken[step] = gain[index] + best[stop[index]], index
            index -= 1
    chain, count, step = np.zeros(last_step, np.int64), 0, 0
    while step < last_step:
        if taken[step] < 0:
            step += 1
        else:
            chain[count], step = taken[step], stop[taken[step]]
            count += 1
    return chain[:count]
