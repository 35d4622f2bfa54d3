"""Groups of signs that look alike, found without their glosses."""

import numpy as np

from trackers.likeness.layout import Array
from trackers.likeness.metric import Metric, distances, squared_distances
from trackers.likeness.signers import NormalisedSigns

GROUP_DISTANCE = 1.2  # from a group's first sign to any other
MOST_NEIGHBOURS, CROWD = 48, 3
_CHUNK = 256


def look_alikes(signs: NormalisedSigns, metric: Metric) -> list[Array]:
    """Leader clustering, from the signs with the closest neighbours. Each group starts with its leader."""
    if len(signs) < 2:
        return []
    neighbours, loneliness = _neighbours(metric.summaries(signs))
    is_free, groups = np.ones(len(signs), bool), []
    for leader in np.argsort(loneliness, kind="stable"):
        near = neighbours[leader][is_free[neighbours[leader]]]
        if not is_free[leader] or not len(near):
            continue
        apart = distances(metric.weighted(signs[leader : leader + 1]), metric.weighted(signs[near]))[0]
        if count := (apart < GROUP_DISTANCE).sum():
            groups.append(np.append(leader, near[np.argsort(apart)[:count]]))
            is_free[groups[-1]] = False
    return sorted(groups, key=len, reverse=True)


def _neighbours(summaries: Array) -> tuple[Array, Array]:
    """The nearest other signs of each, and how far the very nearest are."""
    count = min(MOST_NEIGHBOURS, len(summaries) - 1)
    neighbours, loneliness = np.empty((len(summaries), count), int), np.empty(len(summaries))
    for start in range(0, len(summaries), _CHUNK):
        chunk = slice(start, start + _CHUNK)
        squares = squared_distances(summaries[chunk], summaries)
        np.fill_diagonal(squares[:, chunk], np.inf)
        neighbours[chunk] = np.argpartition(squares, count - 1)[:, :count]
        loneliness[chunk] = np.sort(np.take_along_axis(squares, neighbours[chunk], 1))[:, :CROWD].mean(axis=1)
    return neighbours, loneliness
