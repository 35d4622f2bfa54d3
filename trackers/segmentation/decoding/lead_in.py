"""Moves a sign's edges to include, or to leave out, the movement that leads into it. Corpora differ on this."""

import numpy as np

from trackers.segmentation.motion.motion import Motion
from trackers.segmentation.motion.signals import Array, length, smooth, steps
from trackers.segmentation.settings import LeadIn

LONGEST_LEAD = steps(0.5)
SHORTEST_SIGN = steps(0.12)
SETTLED = 0.3  # below this share of its top speed, a movement has not begun, or is over
STILL = 0.25  # shoulder widths a second


def pace_of(motion: Motion) -> Array:
    return length(smooth(motion.speed, 0.015))


def with_lead_in(spans: Array, pace: Array, lead_in: LeadIn) -> Array:
    """(signs, 2) steps, in order and not overlapping, as are the results."""
    if lead_in == "model":
        return spans
    adjusted = spans.tolist()
    for index, (start, stop) in enumerate(spans.tolist()):
        previous = adjusted[index - 1] if index else [-SHORTEST_SIGN, 0]
        following = adjusted[index + 1][0] if index + 1 < len(adjusted) else len(pace)
        began, arrived = _movement_around(pace, start)
        if lead_in == "exclude":
            start = max(min(arrived, start + 2 * (stop - start) // 3, stop - SHORTEST_SIGN), start)
        elif index and began - previous[1] <= SHORTEST_SIGN:
            start = previous[1]
        else:
            start = max(began, previous[1])
        if stop < len(pace):
            # Under both conventions the movement out of a sign is no part of it.
            leaving, _ = _movement_around(pace, stop)
            stop = min(max(leaving, (start + stop) // 2, start + SHORTEST_SIGN), stop, following)
        adjusted[index] = [start, stop]
    return np.array(adjusted, np.int64).reshape(-1, 2)


def _movement_around(pace: Array, step: int) -> tuple[int, int]:
    """Where the movement that is under way at a step begins and ends; (step, step) when the hands are still."""
    low, high = max(step - LONGEST_LEAD, 0), min(step + LONGEST_LEAD, len(pace) - 1)
    top = step
    while top < high and pace[top + 1] > pace[top]:
        top += 1
    while top > low and pace[top - 1] > pace[top]:
        top -= 1
    if pace[top] < STILL:
        return step, step
    began = ended = top
    floor = SETTLED * pace[top]
    while began > low and floor < pace[began] >= pace[began - 1]:
        began -= 1
    while ended < high and floor < pace[ended] >= pace[ended + 1]:
        ended += 1
    return min(began, step), max(ended, step)
