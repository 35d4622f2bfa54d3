"""The places where a hand slows down to do something, as against those that it only passes through."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from trackers.depth.body import BodyEstimate, Floats
from trackers.series import Clock, run_slices

_DEPTH_WEIGHT = np.array([1, 1, 0.35])  # depth is too noisy to count in full
_SLOW, _STILL = 0.45, 0.16  # metres a second
_SAME_PLACE = 0.16
_SAME_SIGN_GAP_MS, _SIGN_ENDING_HOLD_MS = 400, 320
_INDEX_STRAIGHT, _OTHERS_CURLED, _INDEX_STANDS_OUT = 0.85, 0.72, 0.24


@dataclass(frozen=True)
class Stop:
    """A hand stays about one place. It may make a small movement there, and ends with a hold, however brief."""

    hand: int  # 0 right, 1 left
    arrival: slice  # rows of the first hold
    hold: slice  # rows of the last one

    @property
    def rows(self) -> slice:
        return slice(self.arrival.start, self.hold.stop)


def typical(values: Floats) -> Floats:
    """The median of the rows that are known; NaN if none is."""
    known = values[np.isfinite(values).all(axis=-1)]
    if not len(known):
        return np.full(values.shape[1:], np.nan)
    # On a few rows, 150,000 times an hour, np.median spends most of its time on its arguments.
    known.sort(axis=0)
    return (known[(len(known) - 1) // 2] + known[len(known) // 2]) / 2


def distance(first: Floats, second: Floats) -> float:
    """Between two estimated points, trusting depth less."""
    return float(np.linalg.norm((first - second) * _DEPTH_WEIGHT))


def is_index(straightness: Floats) -> bool:
    """Whether the index alone is held out."""
    index, others = straightness[0], straightness[1:].max()
    # A finger aimed at the camera measures shorter than it is, so it is compared with the other fingers instead.
    return bool((index > _INDEX_STRAIGHT and others < _OTHERS_CURLED) or index - others > _INDEX_STANDS_OUT)


def hand_speeds(body: BodyEstimate) -> Floats:
    """(frames, 2) metres a second."""
    if len(body.time_ms) < 2:
        return np.full((len(body.time_ms), 2), np.nan)
    velocity = np.gradient(Clock(body.time_ms).smooth(body.hands, 30), axis=0) * _DEPTH_WEIGHT
    velocity[np.isnan(body.hands)] = np.nan
    return np.linalg.norm(velocity, axis=-1) * 1000 / np.maximum(np.gradient(body.time_ms), 1)[:, None]


def join_holds(body: BodyEstimate, holds: list[slice], hand: int, step_ms: float) -> list[Stop]:
    stops: list[Stop] = []
    for hold in holds:
        if stops and _continues(body, stops[-1], hold, step_ms):
            stops[-1] = Stop(hand, stops[-1].arrival, hold)
        else:
            stops.append(Stop(hand, hold, hold))
    return stops


def slowest_stop(speeds: Floats, hand: int, rows: slice) -> Stop | None:
    """The frame that stands for a stop where the hand makes none. None if it is not seen."""
    if np.isnan(speeds[rows, hand]).all():
        return None
    return _passing(hand, rows.start + int(np.nanargmin(speeds[rows, hand])))


def longest_stroke(body: BodyEstimate, hand: int, rows: slice) -> tuple[Stop, Stop] | None:
    """The two places of a stretch that are farthest apart, in the order in which the hand is there."""
    step = (rows.stop - rows.start) // 200 + 1
    places = body.hands[rows, hand][::step] * _DEPTH_WEIGHT
    gaps = np.triu(np.nan_to_num(np.linalg.norm(places[:, None] - places, axis=-1)))
    if not gaps.any():
        return None
    first, last = np.unravel_index(gaps.argmax(), gaps.shape)
    return _passing(hand, rows.start + step * int(first)), _passing(hand, rows.start + step * int(last))


def _passing(hand: int, row: int) -> Stop:
    return Stop(hand, slice(row, row + 1), slice(row, row + 1))


def find_holds(speed: Floats, step_ms: float) -> list[slice]:
    """Where the hand is still, or at its slowest: a fluent pointing turns back without ever halting."""
    speed = np.nan_to_num(speed, nan=np.inf)
    slowest = ndimage.minimum_filter1d(speed, 2 * round(120 / step_ms) + 1, mode="nearest")
    held = (speed < _STILL) | ((speed < _SLOW) & (speed <= 1.25 * slowest))
    return run_slices(held)


def _continues(body: BodyEstimate, stop: Stop, hold: slice, step_ms: float) -> bool:
    gap_ms, held_ms = (hold.start - stop.hold.stop) * step_ms, (stop.hold.stop - stop.hold.start) * step_ms
    if gap_ms > _SAME_SIGN_GAP_MS or (held_ms >= _SIGN_ENDING_HOLD_MS and gap_ms > 2 * step_ms):
        return False
    indexes = [is_index(typical(body.straightness[rows, stop.hand])) for rows in (stop.hold, hold)]
    if indexes[0] != indexes[1]:
        return False
    travel = typical(body.hands[hold, stop.hand]) - typical(body.hands[stop.arrival, stop.hand])
    if all(indexes):
        before, after = (typical(body.aims[rows, stop.hand]) for rows in (stop.hold, hold))
        if before @ after < 0.7:
            return False
        if travel @ after > 0.85 * np.linalg.norm(travel):  # the thrust of one pointing
            return True
    return distance(travel, np.zeros(3)) < _SAME_PLACE
