"""Searches a whole recording for a sign, annotated or not, by subsequence dynamic time warping."""

from dataclasses import dataclass

import numpy as np
from numba import njit

from trackers.likeness.description import Describer
from trackers.likeness.layout import HEIGHT, Array, Span
from trackers.likeness.metric import WEIGHTS

OTHER_HAND, STRETCH_COST = 0.6, 0.06
FARTHEST = 0.7  # of the distance at which signing usually is
MOST_OCCURRENCES = 40


@dataclass(frozen=True)
class Occurrence:
    start_ms: int
    end_ms: int
    similarity: float  # 1 for the same movement, 0 for one no closer than signing usually is


def occurrences_of(span: Span, source: Describer, recording: Describer) -> list[Occurrence]:
    """The stretches of a recording most like a span of the source, made with either hand; best first."""
    sign, motion = source.measures[source.steps_of(span)], recording.motion
    right, left = sign[:, :, HEIGHT].mean(axis=0)
    query = _weighted(sign[:, ::-1] if left > right else sign)
    costs, starts = np.stack([_search(query, _weighted(recording.measures[:, ::way])) for way in (1, -1)], axis=1)
    cost, start = costs.min(axis=0), np.choose(costs.argmin(axis=0), starts).astype(int)
    signing = motion.signing > 0.5
    usual = float(np.median(cost[signing])) if signing.any() else 0.0
    taken = np.zeros(len(cost), bool)
    taken[source.steps_of(span)] = recording is source
    found: list[Occurrence] = []
    for last in np.argsort(cost):
        if cost[last] >= FARTHEST * usual or len(found) == MOST_OCCURRENCES:
            break
        stretch = slice(start[last], last + 1)
        times = motion.span_ms(stretch.start, stretch.stop)
        if 2 * (last + 1 - start[last]) >= len(query) and taken[stretch].mean() < 0.1 and times[1] > times[0]:
            taken[stretch] = True
            found.append(Occurrence(*times, 1 - float(cost[last]) / usual))
    return found


def _weighted(measures: Array) -> Array:
    weights = np.outer([1, OTHER_HAND], WEIGHTS[: measures.shape[2]]).astype(np.float32)
    return (measures * weights).reshape(len(measures), -1)


@njit(cache=True, nogil=True, fastmath=True)
def _distance(first: Array, second: Array) -> float:
    total = np.float32(0)
    for index in range(len(first)):
        total += (first[index] - second[index]) ** 2
    return np.sqrt(total)


@njit(cache=True, nogil=True)
def _search(query: Array, recording: Array) -> tuple[Array, Array]:
    """For each step, the mean cost and the start of the best match that ends there."""
    cost, start = np.zeros(len(recording)), np.arange(len(recording))
    for row in range(len(query)):
        # Backwards, so that the earlier steps still hold the previous row.
        for step in range(len(recording) - 1, -1, -1):
            best, source = cost[step] + STRETCH_COST, step
            if row > 0 and step >= 1 and cost[step - 1] < best:
                best, source = cost[step - 1], step - 1
            if row > 0 and step >= 2 and cost[step - 2] + STRETCH_COST < best:
                best, source = cost[step - 2] + STRETCH_COST, step - 2
            cost[step] = (best if row > 0 else 0.0) + _distance(query[row], recording[step])
            start[step] = start[source]
    return cost / len(query), start
