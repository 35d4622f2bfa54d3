"""From the probability of every possible sign to the proposals that save the expert the most work.

The single likeliest division is brittle when edges are vague. Instead each candidate is valued by how well it is
expected to match the true sign, and the best set that does not overlap is kept, each proposal paying a price.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numba import njit

from trackers.segmentation.series import Signal

UNLIKELY = 0.001  # signs under this probability are not candidates
NEAR_STEPS = 2  # an edge this near the true one needs no dragging
TEMPERING, DOUBT = 0.85, 0.7  # a power and a factor on the odds


class Valuation(NamedTuple):
    """What a proposal is worth: it points at a sign, it covers that sign closely, and each edge is in place."""

    found: float = 0.43
    overlap: float = 0.43
    edge: float = 0.07
    # One sign pairs with one proposal.
    lesser_part: float = 0.25  # the credit left to a proposal that holds the lesser part of a sign
    knee: float = 0.6  # the expected number of signs beyond which covering more of them gains ever less


USUAL_VALUATION = Valuation()
FORMAT_1_VALUATION = Valuation(0.25, 0.55, 0.1, 1.0, 0.999)  # for which those models' prices were chosen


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


def candidates_of(signs: Signal, valuation: Valuation = USUAL_VALUATION) -> Candidates:
    """From the probability of a sign by start and length."""
    start, size = np.nonzero(signs > UNLIKELY)
    chance = signs[start, size]
    start, stop = start.astype(np.int32), (start + size).astype(np.int32)
    first = np.searchsorted(start, np.arange(len(signs) + 1))
    return Candidates(start, stop, *_expected_match(start, stop, chance, first, valuation))


def calibrated(confidence: Signal) -> Signal:
    """About how often such a proposal is right: every model is surer than experts bear out."""
    odds = DOUBT * confidence**TEMPERING
    return odds / (odds + (1 - confidence) ** TEMPERING)


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _expected_match(
    start: Signal, stop: Signal, chance: Signal, first: Signal, valuation: Valuation
) -> tuple[Signal, Signal]:
    worth, confidence = np.zeros(len(start), np.float32), np.zeros(len(start), np.float32)
    single = np.float32  # keeps the inner loop in one precision, which lets it vectorise
    lesser_part, knee = single(valuation.lesser_part), valuation.knee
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
        worth[index] = valuation.found * once + valuation.overlap * close + valuation.edge * edges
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
