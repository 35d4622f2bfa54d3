"""Finds, for many intervals at once, another that stands in a given relation to each."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from resources.messages import tr_later

Relation = Literal["during", "inside", "contains", "before", "after", "without"]
RELATIONS: dict[Relation, str] = {
    "during": tr_later("during (overlaps)"),
    "inside": tr_later("wholly inside"),
    "contains": tr_later("containing"),
    "before": tr_later("just before"),
    "after": tr_later("just after"),
    "without": tr_later("not during"),
}
NONE = -1
Integers = NDArray[np.int64]


def partners(
    start: Integers, end: Integers, rows: Integers, others: Integers, relation: Relation, gap_ms: int
) -> Integers:
    """For each of `rows`, one of `others` to which it has the relation, or NONE. No row is its own partner.

    Both index `start` and `end`. “without” finds the partners of “during”, for the caller to negate.
    """
    found = np.full(len(rows), NONE)
    if not len(rows) or not len(others):
        return found
    others = others[np.lexsort((-end[others], start[others]))]
    place = np.full(len(start), NONE)
    place[others] = np.arange(len(others))
    own = place[rows]
    is_other = own != NONE
    starts, ends, a, b = start[others], end[others], start[rows], end[rows]

    if relation == "before":
        best = np.searchsorted(starts, b)
    elif relation == "after":
        by_end = np.argsort(ends, kind="stable")
        best = by_end[np.searchsorted(ends[by_end], a, side="right") - 1]
    elif relation == "contains":
        earliest_end_from = (len(others) - 1 - _running_argmax(-ends[::-1]))[::-1]
        first = np.where(is_other, own + 1, np.searchsorted(starts, a))
        best = earliest_end_from[first.clip(max=len(others) - 1)]
    else:
        stop = np.searchsorted(starts, a, side="right") if relation == "inside" else np.searchsorted(starts, b)
        best = _running_argmax(ends)[np.where(is_other, own, stop) - 1]

    # A row that is itself among the others was searched on one side only; its neighbours cover the other side.
    for candidate in (own - 1, own + 1, best):
        partner = others[candidate.clip(0, len(others) - 1)]
        holds = _holds(relation, a, b, start[partner], end[partner], gap_ms) & (partner != rows)
        found[holds] = partner[holds]
    return found


def _running_argmax(values: Integers) -> Integers:
    is_record = values == np.maximum.accumulate(values)
    return np.maximum.accumulate(np.where(is_record, np.arange(len(values)), 0))


def _holds(
    relation: Relation, start: Integers, end: Integers, other_start: Integers, other_end: Integers, gap_ms: int
) -> NDArray[np.bool_]:
    if relation == "inside":
        return (other_start <= start) & (end <= other_end)
    if relation == "contains":
        return (start <= other_start) & (other_end <= end)
    if relation == "before":
        return (end <= other_start) & (other_start - end <= gap_ms)
    if relation == "after":
        return (other_end <= start) & (start - other_end <= gap_ms)
    return (other_start < end) & (start < other_end)
