"""The face and head as signals that are zero, or one for the eyes, when the signer is neutral."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from trackers.face.channels import APPEARANCE, GAZE, HEAD_POSE, HIDDEN, QUICK, FacePart, Reading
from trackers.face.shape import Floats
from trackers.series import Clock, mean_of_known
from trackers.tracks import Tracks

EYES_CLOSED_BELOW = 0.74
_TYPICAL_BROW = 0.235
_IRIS_SHOWS_ABOVE = 0.55
_LID_DEGREES = 20.0
_DISTURBED_TRUST = 0.6
_BLINK_MS = 600
_FACING_DEGREES, _UNREADABLE_TURN = 12.0, 55.0
_SURE_CORRELATION = 0.35


@dataclass(frozen=True)
class FaceSignals:
    """One value a frame; NaN where the part is hidden or was not measured."""

    eyes: Floats  # opening, as a share of the usual one
    brows: Floats  # height, in hundredths of the span of the eyes
    mouth: Floats  # gap between the lips, in the same unit
    yaw: Floats  # degrees
    pitch: Floats
    roll: Floats
    gaze_yaw: Floats
    gaze_pitch: Floats
    size: Floats  # of the face, as a share of the usual one
    cover: Floats  # (frames, FacePart)


def face_signals(tracks: Tracks, clock: Clock) -> FaceSignals:
    """From whichever measures the tracks hold. The networks are read first; the face tracker fills their gaps."""
    cover = _cover(tracks)
    sources = [tracks.channels[way.readings] for way in (QUICK, APPEARANCE) if way.readings in tracks.channels]
    columns = np.full((7, len(tracks)), np.nan)
    for readings in sources:
        columns = np.where(np.isfinite(columns), columns, _relative(readings.astype(np.float64), cover, clock))
    eyes, brows, mouth, size, *angles = columns
    if (pose := tracks.channels.get(HEAD_POSE)) is not None:
        for axis in range(3):
            tracked = clock.relative(np.where(pose[:, 6] > _SURE_CORRELATION, pose[:, 3 + axis], np.nan), 30)
            angles[axis] = np.where(np.isfinite(tracked), tracked, angles[axis])
    yaw, pitch, roll = angles
    gaze_yaw, gaze_pitch = yaw, pitch
    if (gaze := tracks.channels.get(GAZE)) is not None and np.isfinite(gaze).any():
        # The lids follow the eyes down, and hide the iris as they do.
        sight = np.where((eyes > _IRIS_SHOWS_ABOVE)[:, None], gaze, np.nan)
        gaze_yaw, gaze_pitch = clock.relative(sight[:, 0], 50), clock.relative(sight[:, 1] + _LID_DEGREES * eyes, 70)
    return FaceSignals(eyes, brows, mouth, yaw, pitch, roll, gaze_yaw, gaze_pitch, size, cover)


def _cover(tracks: Tracks) -> Floats:
    cover = np.full((len(tracks), len(FacePart)), np.nan)
    for way in (QUICK, APPEARANCE):
        cover = np.fmax(cover, tracks.channels.get(way.cover, np.nan))
    return cover


def _relative(readings: Floats, cover: Floats, clock: Clock) -> Floats:
    """(7, frames) eyes, brows, mouth, size, yaw, pitch and roll from one source of readings."""
    turn = np.hypot(readings[:, Reading.YAW], readings[:, Reading.PITCH])
    # A quick hand is blurred, and a frame ahead of or behind its track.
    hidden = ndimage.maximum_filter1d(cover > HIDDEN, clock.frames(80), axis=0) | (turn > _UNREADABLE_TURN)[:, None]

    def visible(reading: Reading) -> Floats:
        return np.where(hidden[:, FacePart[reading.name]], np.nan, readings[:, reading])

    eyes = _eyes([visible(Reading.RIGHT_EYE), visible(Reading.LEFT_EYE)], cover[:, FacePart.FACE], clock)
    angles = [clock.relative(readings[:, axis], 30) for axis in (Reading.YAW, Reading.PITCH, Reading.ROLL)]
    is_facing = np.hypot(angles[0], angles[1]) < _FACING_DEGREES
    brows = _brows([visible(Reading.RIGHT_BROW), visible(Reading.LEFT_BROW)], eyes, is_facing, clock)
    # Depth is guessed less well on a turned head, so its brows must move further to count.
    brows /= 1 + (turn / _UNREADABLE_TURN) ** 2
    mouth = clock.smooth(visible(Reading.MOUTH), 25)
    size = clock.smooth(readings[:, Reading.SIZE], 100)
    return np.array([eyes, brows, 100 * (mouth - clock.neutral(mouth, 0.1)), size / clock.neutral(size), *angles])


def _eyes(sides: list[Floats], covered: Floats, clock: Clock) -> Floats:
    shares = [side / np.maximum(clock.neutral(side, 0.6), 1e-6) for side in sides]
    opening = clock.smooth(mean_of_known(np.column_stack(shares)), 15)
    if not np.isfinite(opening).any():
        return opening
    # A blink of wide-open eyes is measured against the opening just before and after it.
    around = ndimage.grey_closing(clock.bridge(opening), clock.frames(_BLINK_MS), mode="nearest")
    closure = 1 - opening / np.maximum(around, 1.0)
    # A hand on the face pulls about even the points that it leaves showing, so an eye must then close further.
    is_disturbed = np.isnan(shares).any(axis=0) | (covered > HIDDEN / 2)
    return 1 - closure * np.where(is_disturbed, _DISTURBED_TRUST, 1.0)


def _brows(sides: list[Floats], eyes: Floats, is_facing: NDArray[np.bool_], clock: Clock) -> Floats:
    both = np.column_stack(sides)
    if np.isfinite(lopsided := both[:, 0] - both[:, 1]).any():
        both += np.nanmedian(lopsided) * np.array([-0.5, 0.5])  # so that hiding one brow moves nothing
    height = mean_of_known(both)
    # Closing the eyes drags their corners down, which would read as a rise.
    steady = clock.bridge(np.where(eyes < EYES_CLOSED_BELOW, np.nan, height))
    height = clock.smooth(np.where(np.isfinite(height), np.fmin(height, steady), np.nan), 50)
    # Brows may be up, or down, for most of a short recording: of their usual heights, take the most typical.
    doubt = np.interp(np.ptp(clock.time_ms), (30_000, 120_000), (0.35, 0.2))
    sample = np.where(is_facing, height, np.nan) if np.isfinite(height[is_facing]).any() else height
    low, high = (clock.neutral(sample, quantile) for quantile in (0.5 - doubt, 0.5 + doubt / 4))
    return 100 * (height - np.clip(_TYPICAL_BROW, low, high))
