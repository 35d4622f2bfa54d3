"""Which of each frame's candidate places are the right and the left hand.

A filter knows only the past, and two hands look alike. So the filters' estimates and the places that they left
unexplained are linked over several seconds, by the cheapest pair of paths (Viterbi). A click is a place that a
path must take, which corrects the frames before it as well as those after. Lengths here are in face widths.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from trackers.filtering import Floats

CANDIDATES = 9
OUTSIDE = CANDIDATES - 1
"""The candidate that stands for a hand out of the picture."""
IMPOSSIBLE = 1e6

# Costs for one frame.
_EVIDENCE_COST = 4.0  # for each unit of negative log evidence
_CROSSED_COST = 2.5
_ASTRAY_COST = 0.4  # of each face width that a lone hand is on the other's side
_ELBOW_COST = 1.0
_MISS_COST = 9.0  # of each face width from where the hand was expected
_JUMP_COST = 14.0
_CLICK_COST = 300.0  # of each face width jumped next to a click
_CLICK_SECONDS = 0.25

_ELBOW = (1.3, 2.45)  # where elbows usually are, from the head
_BRIEF_CROSSING = 6.0  # frames for which hands may be fully crossed at no cost
_INERTIA = 0.85
_TRUST_IN_FLOW = 0.55


def pair_costs(places: Floats, values: Floats, joined: Floats, outside_value: float) -> tuple[Floats, Floats]:
    """(frames, right, left) the cost of each pair of candidates, and how far it is crossed, from 0 to 1.

    `places` is (frames, CANDIDATES, 2), from the head, x growing towards the signer's left. `values` is their
    (frames, 2, CANDIDATES) evidence, and `joined` tells how much skin lies between each two.
    """
    values = np.maximum(values, 0)
    values[..., OUTSIDE] = outside_value
    x, y = np.where(np.arange(CANDIDATES) == OUTSIDE, 0, np.moveaxis(places, -1, 0))
    apart = x[:, :, None] - x[:, None, :]
    distance = np.hypot(apart, y[:, :, None] - y[:, None, :])
    # One patch of skin is evidence for one hand: the weaker of two that share a patch, or an arm, is discounted.
    shared = np.maximum(0.7 * np.exp(-((distance / 0.5) ** 2)), 0.4 * joined)
    crossed = np.clip(apart, 0, 1)
    for table in (shared, crossed):
        table[:, OUTSIDE] = table[:, :, OUTSIDE] = 0
    right, left = values[:, 0, :, None], values[:, 1, None, :]
    evidence = np.log(np.maximum(right, left) + 0.1) + np.log(np.minimum(right, left) * (1 - shared) + 0.1)
    on_elbow = _ELBOW_COST * np.exp(-((np.abs(x) - _ELBOW[0]) ** 2 + (y - _ELBOW[1]) ** 2) / 0.6)
    costs = on_elbow[:, :, None] + on_elbow[:, None, :] - _EVIDENCE_COST * evidence
    costs[:, :, OUTSIDE] += _ASTRAY_COST * np.clip(x, 0, 2)
    costs[:, OUTSIDE, :] += _ASTRAY_COST * np.clip(-x, 0, 2)
    return costs, crossed


def hold_of_clicks(clicked: NDArray[np.bool_], seconds: Floats) -> Floats:
    """The added cost of a jump near each hand's clicks, lest a path visit a click for one frame and leave again."""
    time = np.cumsum(seconds)
    waits = [np.abs(time[:, None] - time[rows]).min(axis=1, initial=np.inf) for rows in clicked.T]
    return _CLICK_COST * np.exp(-np.column_stack(waits) / _CLICK_SECONDS)


@njit(cache=True, nogil=True)
def cheapest_paths(
    costs: Floats, crossed: Floats, places: Floats, carried: Floats, to_edge: Floats, frames: Floats, hold: Floats
) -> NDArray[np.int64]:
    """(frames, 2) the candidates of the right and left hands.

    `carried` is where the optical flow takes the previous frame's places, `to_edge` is each place's distance to the
    picture's edge, and `frames` the time since the frame before. `hold` is (frames, 2), from `hold_of_clicks`.
    Each pair keeps the velocities of its best path,
    which carry the hands through a crossing, and how long that path has been crossed.
    """
    length, count = costs.shape[:2]
    pairs = count * count
    came_from = np.zeros((length, pairs), np.int64)
    total = costs[0].copy().reshape(pairs)
    velocity = np.zeros((pairs, 2, 2))
    crossed_for = np.zeros(pairs)
    step_cost = np.zeros((2, count))
    for t in range(1, length):
        best = np.full(pairs, np.inf)
        for pair in range(pairs):
            for hand in range(2):
                old = divmod(pair, count)[hand]
                x = places[t - 1, old, 0] + _INERTIA * velocity[pair, hand, 0] * frames[t]
                y = places[t - 1, old, 1] + _INERTIA * velocity[pair, hand, 1] * frames[t]
                if np.isfinite(carried[t, old, 0]):
                    x += _TRUST_IN_FLOW * (carried[t, old, 0] - x)
                    y += _TRUST_IN_FLOW * (carried[t, old, 1] - y)
                for new in range(count):
                    if old == OUTSIDE:
                        miss = 0.0 if new == OUTSIDE else to_edge[t, new] + 0.3
                    elif new == OUTSIDE:
                        miss = to_edge[t - 1, old] + 0.3
                    else:
                        miss = np.sqrt((places[t, new, 0] - x) ** 2 + (places[t, new, 1] - y) ** 2)
                    step_cost[hand, new] = min(_MISS_COST * np.sqrt(miss * miss + 0.01), _JUMP_COST)
                    step_cost[hand, new] += hold[t, hand] * max(miss - 0.3, 0.0)
            for new in range(pairs):
                cost = total[pair] + step_cost[0, new // count] + step_cost[1, new % count]
                if cost < best[new]:
                    best[new], came_from[t, new] = cost, pair
        crossed_before = crossed_for.copy()
        for pair in range(pairs):
            right, left = divmod(pair, count)
            crossed_for[pair] = crossed_before[came_from[t, pair]] * 0.95 + crossed[t, right, left] * frames[t]
            penalty = (
                _CROSSED_COST * crossed[t, right, left] * min(max(crossed_for[pair] - _BRIEF_CROSSING, 0) / 4, 1.0)
            )
            total[pair] = best[pair] + (costs[t, right, left] + penalty) * frames[t]
            for hand in range(2):
                new, old = divmod(pair, count)[hand], divmod(came_from[t, pair], count)[hand]
                for axis in range(2):
                    speed = (places[t, new, axis] - places[t - 1, old, axis]) / frames[t]
                    velocity[pair, hand, axis] = speed if max(old, new) < OUTSIDE and abs(speed) < 1.5 else 0.0
    path = np.empty((length, 2), np.int64)
    pair = 0
    for other in range(pairs):
        if total[other] < total[pair]:
            pair = other
    for t in range(length - 1, -1, -1):
        path[t, 0], path[t, 1] = divmod(pair, count)
        pair = came_from[t, pair]
    return path
