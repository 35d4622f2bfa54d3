"""From the probability of every possible sign to the proposals that save the expert the most work.

The single likeliest division is brittle when edges are vague. Instead each candidate is valued by how well it is
expected to match the true sign, and the best set that does not overlap is kept, each proposal paying a price.
"""

from dataclasses import dataclass

import numpy as np
from numba import njit

from trackers.segmentation.series import Signal

UNLIKELY = 0.001  # signs under this probability are not candidates
NEAR_STEPS = 2  # an edge this near the true one needs no dragging
# What a proposal is worth: it points at a sign, it covers that sign closely, and each edge is in place.
FOUND_WORTH, OVERLAP_WORTH, EDGE_WORTH = 0.25, 0.55, 0.1


@dataclass
class Candidates:
    """Sorted by start."""

    start: Signal
    stop: Signal
    worth: Signal  # from 0 to 1
    confidence: Signal  # the probability that a sign shares at least half of their joint span

    def choose(self, price: float) -> Signal:
        """The indices of the best candidates that do not overlap, in order."""
        if not len(self.start):
            return np.zeros(0, np.int64)
        return _best_chain(self.start, self.stop, self.worth - price, int(self.stop.max()))


def candidates_of(signs: Signal) -> Candidates:
    """From the probability of a sign by start and length."""
    start, size = np.nonzero(signs > UNLIKELY)
    chance = signs[start, size]
    start, stop = start.astype(np.int32), (start + size).astype(np.int32)
    first = np.searchsorted(start, np.arange(len(signs) + 1))
    return Candidates(start, stop, *_expected_match(start, stop, chance, first))


@njit(cache=True, nogil=True, fastmath=True)
def _expected_match(start: Signal, stop: Signal, chance: Signal, first: Signal) -> tuple[Signal, Signal]:
    worth, confidence = np.zeros(len(start), np.float32), np.zeros(len(start), np.float32)
    single = np.float32  # keeps the inner loop in one precision, which lets it vectorise
    for index in range(len(start)):
        begin, end = start[index], stop[index]
        low, high = first[max(begin - 2 * (end - begin), 0)], first[end]
        starts, stops, chances = start[low:high], stop[low:high], chance[low:high]
        found = close = edges = half = single(0)
        for other in range(len(starts)):
            common = single(min(end, stops[other]) - max(begin, starts[other]))
            overlap = common / single(max(end, stops[other]) - min(begin, starts[other]))
            weight = chances[other] * single(overlap >= single(0.3))
            found += weight
            half += weight * single(overlap >= single(0.5))
            close += weight * min(max((overlap - single(0.35)) * single(2.3), single(0)), single(1))
            edges += weight * single(abs(begin - starts[other]) <= NEAR_STEPS)
            edges += weight * single(abs(end - stops[other]) <= NEAR_STEPS)
        worth[index] = FOUND_WORTH * min(found, single(1)) + OVERLAP_WORTH * close + EDGE_WORTH * edges
        confidence[index] = min(half, single(1))
    return worth, confidence


@njit(cache=True, nogil=True)
def _best_chain(start: Signal, stop: Signal, gain: Signal, last_step: int) -> Signal:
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
