"""A followed region's curves, and the stretches over which it moves."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d

from trackers.events import Event
from trackers.region.boxes import MOVEMENT, UNSURE_BELOW, Column
from trackers.series import Clock, Floats, run_slices

_SMOOTH_MS = 45
# Speeds are in sizes of the box a second, so that they suit a head as well as a fingertip.
_MOVING, _CLEARLY_MOVING = 0.3, 0.6
_SMALLEST_TRAVEL = 0.12
_CONTEXT_MS, _SLOW_SHARE = 800, 0.2
_LONGEST_PAUSE_MS = 120
_GROWTH_WEIGHT = 0.6  # the scale is measured less well than the place


@dataclass(frozen=True)
class RegionMotion:
    """One value a frame, NaN while the target is lost."""

    across: Floats  # from its usual place towards the picture's right, in its usual sizes
    up: Floats
    scale: Floats  # over its usual size
    speed: Floats  # its own sizes a second; growing and shrinking count
    sure: NDArray[np.bool_]


def region_motion(rows: Floats, clock: Clock, pixel_aspect: float = 1.0) -> RegionMotion:
    sure = rows[:, Column.SURE] >= UNSURE_BELOW
    if np.isfinite(rows[:, Column.X]).sum() < 2:
        return RegionMotion(clock.unknown(), clock.unknown(), clock.unknown(), clock.unknown(), sure)
    x = clock.smooth(rows[:, Column.X] * pixel_aspect, _SMOOTH_MS)
    y = clock.smooth(-rows[:, Column.Y], _SMOOTH_MS)
    size = clock.smooth(np.sqrt(rows[:, Column.WIDTH] * pixel_aspect * rows[:, Column.HEIGHT]), 2 * _SMOOTH_MS)
    rates = np.gradient([x, y, _GROWTH_WEIGHT * size], axis=1) * 1000 / np.maximum(np.gradient(clock.time_ms), 1)
    usual = np.nanmedian(size)
    speed = np.linalg.norm(rates, axis=0) / size
    return RegionMotion((x - np.nanmedian(x)) / usual, (y - np.nanmedian(y)) / usual, size / usual, speed, sure)


def movements(motion: RegionMotion, clock: Clock) -> list[Event]:
    """Each has its main direction in the picture as details["direction"]."""
    # A hand hardly ever stops between two strokes, so stillness is also judged against the speeds around it.
    around = maximum_filter1d(np.nan_to_num(motion.speed), clock.frames(_CONTEXT_MS))
    moving = motion.speed > np.maximum(_MOVING, _SLOW_SHARE * around)
    for pause in run_slices(~moving):
        start_ms, end_ms = clock.span(pause)
        if pause.start > 0 and pause.stop < len(moving) and end_ms - start_ms <= _LONGEST_PAUSE_MS:
            moving[pause] = True
    events = []
    for rows in run_slices(moving):
        path = np.stack([motion.across[rows], motion.up[rows], _GROWTH_WEIGHT * np.log(motion.scale[rows])], axis=1)
        path = path[np.isfinite(path).all(axis=1)]
        peak, extents = float(np.nanmax(motion.speed[rows])), np.ptp(path, axis=0)
        if extents.max() < (1 if peak >= _CLEARLY_MOVING else 2) * _SMALLEST_TRAVEL:
            continue
        axis = int(np.argmax(extents))
        net = path[-1, axis] - path[0, axis]
        directions = (("left", "right"), ("down", "up"), ("away", "nearer"))[axis]
        direction = directions[int(net > 0)] if abs(net) > 0.5 * extents[axis] else "to_and_fro"
        sure = float(np.mean(motion.sure[rows]))
        confidence = sure * float(1 - np.exp(-extents.max() / (2 * _SMALLEST_TRAVEL)))
        details = {"direction": direction, "travel": round(float(extents.max()), 2)}
        events.append(Event(MOVEMENT, *clock.span(rows), confidence, details=details))
    return events
