"""The hidden semi-Markov model over rest, transition and sign: how likely each possible sign is."""

from dataclasses import dataclass

import numpy as np
from numba import njit

from trackers.segmentation.motion.signals import Array, steps

REST, TRANSITION, SIGN = range(3)
START, END = 3, 4
"""Columns of the scores, after the three states: a sign starts at this step, or has ended just before it."""
SCORE_COLUMNS = 5
LONGEST = (1, steps(0.6), steps(3.0))
"""Steps that each state can last. A rest follows itself, so it lasts as long as it needs."""
IMPOSSIBLE = -1e4
NEGLIGIBLE = -14.0  # terms whose log is this far under the largest are skipped, to save the exponential


@dataclass
class Posterior:
    marginals: Array  # (steps + 1, SCORE_COLUMNS) the probability of each state, and of a start and an end
    signs: Array  # (steps, longest + 1) the probability of a sign, by its start and its length
    log_total: float  # the log partition function


def posterior(scores: Array, lengths: Array, successions: Array, bonus: Array | None = None) -> Posterior:
    """The forward-backward algorithm, over every way to divide the steps into states.

    The arguments are log potentials: `scores` (steps + 1, SCORE_COLUMNS), `lengths` (state, length in steps),
    `successions` (state, next state) and `bonus` (steps, longest + 1), for a whole sign by its start and its length.
    """
    arrays = [np.ascontiguousarray(array, np.float64) for array in (scores, lengths, successions)]
    bonus = np.zeros((len(scores) - 1, lengths.shape[1]), np.float32) if bonus is None else bonus
    return Posterior(*_forward_backward(*arrays, np.ascontiguousarray(bonus, np.float32), np.array(LONGEST)))


@njit(cache=True, nogil=True, fastmath=True)
def _log_sum(terms: Array, count: int) -> float:
    top = terms[0]
    for index in range(1, count):
        top = max(top, terms[index])
    total = 0.0
    for index in range(count):
        if terms[index] - top > NEGLIGIBLE:
            total += np.exp(terms[index] - top)
    return top + np.log(total)


@njit(cache=True, nogil=True, fastmath=True)
def _forward_backward(
    scores: Array, lengths: Array, successions: Array, bonus: Array, longest: Array
) -> tuple[Array, Array, float]:
    count = len(scores) - 1
    # A stretch of one state from a to b scores opening[a] + closing[b] + its length's potential.
    opening, closing = np.zeros((3, count + 1)), np.zeros((3, count + 1))
    for state in range(3):
        running = 0.0
        for step in range(count + 1):
            opening[state, step] = -running + (scores[step, START] if state == SIGN else 0.0)
            closing[state, step] = running + (scores[step, END] if state == SIGN else 0.0)
            running += scores[step, state]
    terms = np.zeros(lengths.shape[1] + 3)

    # Forward: everything up to a state that opens, or has closed, at a step.
    opened, closed = np.zeros((3, count + 1)), np.zeros((3, count + 1))
    for state in range(3):
        opened[state, 0] = opening[state, 0]
    for step in range(1, count + 1):
        for state in range(3):
            reach = min(longest[state], step)
            for size in range(1, reach + 1):
                terms[size - 1] = opened[state, step - size] + lengths[state, size]
                if state == SIGN:
                    terms[size - 1] += bonus[step - size, size]
            closed[state, step] = _log_sum(terms, reach) + closing[state, step]
        for state in range(3):
            for before in range(3):
                terms[before] = closed[before, step] + successions[before, state]
            opened[state, step] = _log_sum(terms, 3) + opening[state, step]
    for state in range(3):
        terms[state] = closed[state, count]
    total = _log_sum(terms, 3)

    marginals, signs = np.zeros(scores.shape), np.zeros((count, lengths.shape[1]), np.float32)
    # Backward: everything from a state's close, and from its opening, to the end.
    from_close, from_opening = np.zeros((3, count + 1)), np.zeros(3)
    for state in range(3):
        from_close[state, count] = closing[state, count]
    for step in range(count - 1, -1, -1):
        for state in range(3):
            reach = min(longest[state], count - step)
            for size in range(1, reach + 1):
                terms[size - 1] = from_close[state, step + size] + lengths[state, size]
                if state == SIGN:
                    terms[size - 1] += bonus[step, size]
                log_chance = opened[state, step] + terms[size - 1] - total
                if log_chance > NEGLIGIBLE:
                    chance = np.exp(log_chance)
                    marginals[step, state] += chance
                    marginals[step + size, state] -= chance
                    if state == SIGN:
                        signs[step, size] = chance
                        marginals[step, START] += chance
                        marginals[step + size, END] += chance
            from_opening[state] = _log_sum(terms, reach) + opening[state, step]
        for state in range(3):
            for after in range(3):
                terms[after] = successions[state, after] + from_opening[after]
            from_close[state, step] = _log_sum(terms, 3) + closing[state, step]
    for step in range(1, count + 1):
        for state in range(3):
            marginals[step, state] += marginals[step - 1, state]
    return marginals, signs, total
