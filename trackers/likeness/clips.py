"""Finds the sign in a dictionary's clip, which may hold rests, or the sign twice."""

import numpy as np

from trackers.likeness.layout import Array, Span
from trackers.likeness.measures import IDLE, LOWEST_IN_PLAY, places_of
from trackers.segmentation.motion.resampling import motion_of
from trackers.segmentation.motion.signals import derivative, smooth, steps
from trackers.series import runs
from trackers.tracks import Tracks

SHORTEST_WITH_REST_S = 1.0  # a shorter clip was cut out of signing
SHORTEST_SIGN_S, SHORTEST_REST_S = 0.3, 0.15
LEAST_LIFT, LIFT_SHARE = 0.25, 0.3  # above the rest: in shoulder widths, and as a share of the highest reach
LIFTING_SPEED, STILL = 1.0, 0.3  # shoulder widths a second
MOST_TRIMMED = 0.3  # of each end, since a sign may itself rise or fall
FRAGMENT = 0.6  # of the longest showing


def signs_in_clip(tracks: Tracks) -> list[Span]:
    """A span for each time that the sign is shown; the whole clip if it has no rest."""
    motion = motion_of(tracks, "right")
    if not motion.present.any():
        return []
    height = smooth(places_of(tracks, motion)[:, :, 1].max(axis=1), 0.03)
    rising = derivative(height, 0.03)
    found = [motion.span_ms(*_trimmed(start, stop, rising)) for start, stop in _raised(height, rising)]
    return [span for span in found if span[1] > span[0]] or [motion.span_ms(0, len(motion))]


def _raised(height: Array, rising: Array) -> list[tuple[int, int]]:
    rest = height.min()
    # Hands may rest at the waist, but a sign that only dips there does not stay.
    stays = runs((height < rest + 0.1) & (np.abs(rising) < STILL), steps(2 * SHORTEST_REST_S))
    if len(height) < steps(SHORTEST_WITH_REST_S) or rest > (LOWEST_IN_PLAY if stays else IDLE + 0.2):
        return []
    is_up = height > min(rest + max(LEAST_LIFT, LIFT_SHARE * (height.max() - rest)), LOWEST_IN_PLAY + 0.1)
    for start, stop in runs(~is_up):
        is_up[start:stop] = start > 0 and stop < len(height) and stop - start < steps(SHORTEST_REST_S)
    found = runs(is_up, steps(SHORTEST_SIGN_S))
    longest = max((stop - start for start, stop in found), default=0)
    found = [(start, stop) for start, stop in found if stop - start >= FRAGMENT * longest]
    # A clip cut from a long take may start with the end of the sign before.
    return [(start, stop) for start, stop in found if start > 0] or found


def _trimmed(start: int, stop: int, rising: Array) -> tuple[int, int]:
    """Without the lift from the rest, and the drop back to it."""
    most = round(MOST_TRIMMED * (stop - start))
    lift = np.cumprod(rising[start : start + most] > LIFTING_SPEED).sum()
    drop = np.cumprod(rising[stop - most : stop][::-1] < -LIFTING_SPEED).sum()
    return start + int(lift), stop - int(drop)
