"""Giving the two hands each other's names: over the expert's swaps, or throughout a mirrored video."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from trackers.hands.settings import Click, TrackSettings
from trackers.tracks import BODY_LANDMARKS, HAND_LANDMARKS, HAND_OUTLINES, HEAD, LEFT, RIGHT, Part, Tracks

_OTHER: dict[Part, Part] = {"head": "head", "right": "left", "left": "right"}
_OTHER_ARM = [*range(13), *(joint + 1 if joint % 2 else joint - 1 for joint in range(13, 23)), *range(23, 33)]
_OTHER_SIDE = [0, 4, 5, 6, 1, 2, 3, *(joint + 1 if joint % 2 else joint - 1 for joint in range(7, 33))]


def _are_swapped(frames: NDArray[np.int64], swaps: tuple[tuple[int, int], ...]) -> NDArray[np.bool_]:
    """Swapping a frame twice leaves it as it was."""
    swapped = np.zeros(len(frames), bool)
    for start, stop in swaps:
        swapped ^= (frames >= start) & (frames < stop)
    return swapped


def _exchanged(tracks: Tracks, rows: NDArray[np.bool_], joints: list[int]) -> Tracks:
    if not rows.any():
        return tracks

    def reordered(values: NDArray[np.generic], order: list[int]) -> NDArray[np.generic]:
        values = values.copy()
        values[rows] = values[rows][:, order]
        return values

    orders = {HAND_LANDMARKS: [1, 0], HAND_OUTLINES: [1, 0], BODY_LANDMARKS: joints}
    arrays = tracks.to_arrays()
    for name in ("position", "confidence", "state"):
        arrays[name] = reordered(arrays[name], [HEAD, LEFT, RIGHT])
    channels = {
        name: reordered(values, orders[name]) if name in orders else values for name, values in tracks.channels.items()
    }
    return replace(Tracks.from_arrays(arrays), channels=channels)


def swap_hands(tracks: Tracks, swaps: tuple[tuple[int, int], ...]) -> Tracks:
    """The tracks with the hands, and their forearms, exchanged over half-open frame ranges."""
    return _exchanged(tracks, _are_swapped(np.arange(tracks.first_frame, tracks.stop_frame), swaps), _OTHER_ARM)


def mirror(tracks: Tracks) -> Tracks:
    """The tracks with right and left exchanged throughout. Positions stay those of the picture."""
    return _exchanged(tracks, np.ones(len(tracks), bool), _OTHER_SIDE)


def points_before_renaming(settings: TrackSettings, mirrored: bool) -> tuple[Click, ...]:
    """The clicks as a tracker must take them, if its hands are then to be swapped and perhaps mirrored."""
    swapped = _are_swapped(np.array([point.frame for point in settings.points], np.int64), settings.swaps)
    return tuple(
        replace(point, part=_OTHER[point.part]) if is_swapped != mirrored else point
        for point, is_swapped in zip(settings.points, swapped, strict=True)
    )
