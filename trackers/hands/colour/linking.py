"""Which of each frame's candidate places are the right and the left hand.

A filter knows only the past, and two hands look alike. So the filters' estimates and the places that they left
unexplained are linked over several seconds, by the cheapest pair of paths (Viterbi). A click is a place that a
path must take, which corrects the frames before it as well as those after.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from trackers.filtering import Floats

CANDIDATES = 9
OUTSIDE = CANDIDATES - 1
"""The candidate that stands for a hand out of the picture."""
IMPOSSIBLE = 1e6

_SURPRISE = 0.2  # face widths of unforeseen movement in a frame that cost 1
_LONGEST_JUMP = 14.0
_INERTIA = 0.7


def pair_costs(places: Floats, values: Floats, joined: Floats, outside_value: float) -> Floats:
    """(frames, right, left) the cost of each pair of candidates.

    `places` is (frames, CANDIDATES, 2), in face widths from the head, x growing towards the signer's left.
    `values` is their evidence; `joined` (frames, CANDIDATES, CANDIDATES) tells how much skin lies between two.
    """
    values = values.copy()
    values[:, OUTSIDE] = outside_value
    x = places[..., 0]
    right, left = values[:, :, None], values[:, None, :]
    distance = np.linalg.norm(places[:, :, None] - places[:, None, :], axis=-1)
    # One patch of skin is evidence for one hand: the weaker of two that share a patch, or an arm, is discounted.
    shared = np.maximum(0.65 * np.exp(-((distance / 0.5) ** 2)), 0.55 * joined * np.clip(distance - 0.5, 0, 1))
    crossed = np.clip(x[:, :, None] - x[:, None, :], 0, 1)
    for costs in (shared, crossed):
        costs[:, OUTSIDE] = costs[:, :, OUTSIDE] = 0
    evidence = np.log(np.maximum(right, left) + 0.05) + np.log(np.minimum(right, left) * (1 - shared) + 0.05)
    astray = np.clip(x[:, :, None] + 0.2, 0, 2) + np.clip(0.2 - x[:, None, :], 0, 2)
    return -1.5 * evidence + 0.3 * crossed + 0.3 * astray


@njit(cache=True, nogil=True)
def cheapest_paths(costs: Floats, places: Floats, to_edge: Floats, frames: Floats) -> NDArray[np.int64]:
    """(frames, 2) the candidates of the right and left hands.

    `places` is in face widths, `to_edge` is each one's distance to the picture's edge, and `frames` the time since
    the frame before. Each pair keeps the velocities of its best path, which carry the hands through a crossing.
    """
    length, count = costs.shape[:2]
    pairs = count * count
    came_from = np.zeros((length, pairs), np.int64)
    total = costs[0].copy().reshape(pairs)
    velocity = np.zeros((pairs, 2, 2))
    step_cost = np.zeros((2, count))
    for t in range(1, length):
        best = np.full(pairs, np.inf)
        for pair in range(pairs):
            for hand in range(2):
                old = pair // count if hand == 0 else pair % count
                x = places[t - 1, old, 0] + _INERTIA * velocity[pair, hand, 0] * frames[t]
                y = places[t - 1, old, 1] + _INERTIA * velocity[pair, hand, 1] * frames[t]
                for new in range(count):
                    if old == OUTSIDE:
                        miss = 0.0 if new == OUTSIDE else to_edge[t, new] + 0.3
                    elif new == OUTSIDE:
                        miss = to_edge[t - 1, old] + 0.3
                    else:
                        miss = np.sqrt((places[t, new, 0] - x) ** 2 + (places[t, new, 1] - y) ** 2)
                    step_cost[hand, new] = min(miss / _SURPRISE, _LONGEST_JUMP)
            for new in range(pairs):
                cost = total[pair] + step_cost[0, new // count] + step_cost[1, new % count]
                if cost < best[new]:
                    best[new], came_from[t, new] = cost, pair
        for pair in range(pairs):
            total[pair] = best[pair] + costs[t, pair // count, pair % count] * frames[t]
            for hand in range(2):
                new = pair // count if hand == 0 else pair % count
                old = came_from[t, pair] // count if hand == 0 else came_from[t, pair] % count
                for axis in range(2):
                    speed = (places[t, new, axis] - places[t - 1, old, axis]) / frames[t]
                    velocity[pair, hand, axis] = speed if max(old, new) < OUTSIDE and abs(speed) < 1.5 else 0.0
    path = np.empty((length, 2), np.int64)
    pair = int(np.argmin(total))
    for t in range(length - 1, -1, -1):
        path[t, 0], path[t, 1] = pair // count, pair % count
        pair = came_from[t, pair]
    return path
