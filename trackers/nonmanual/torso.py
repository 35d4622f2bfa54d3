"""The torso and shoulders as signals that are zero when the signer is neutral."""

from dataclasses import dataclass

import numpy as np

from trackers.face.shape import Floats
from trackers.series import Clock
from trackers.tracks import BODY_LANDMARKS, HEAD, Tracks

_SKELETON = "skeleton"
_NETWORK_SHOULDERS, _SKELETON_SHOULDERS = [12, 11], [2, 5]  # right, then left
_TRUNK = 1.3  # from hips to shoulders, in shoulder widths
_DEPTH_GAIN = 0.7  # the body network overstates depth
_DEGREES_PER_GROWTH = 200.0  # of a forward lean, for a camera about two metres away
_WIDTH_NOISE = 0.025
_SMOOTH_MS = 90
_HEAD_FOLLOWS = (4.0, 14.0)  # degrees of yaw: from not at all to fully
_LONE_TURN_TRUST = 0.55


@dataclass(frozen=True)
class TorsoSignals:
    """One value a frame, NaN where the shoulders were not measured."""

    turn: Floats  # degrees; the chest faces the signer's right
    lean_right: Floats  # degrees
    lean_forward: Floats  # degrees, roughly: one camera sees it only as a change of size
    shoulders: Floats  # rise, in hundredths of their width


def torso_signals(
    tracks: Tracks, clock: Clock, face_size: Floats | None = None, mirrored: bool = False
) -> TorsoSignals:
    """From the body network's shoulders, or else the upper-body tracker's."""
    shoulders = _shoulders(tracks)
    if shoulders is None:
        return TorsoSignals(*(clock.unknown() for _ in range(4)))
    side = -1 if mirrored else 1
    across, middle = shoulders[:, 1] - shoulders[:, 0], shoulders.mean(axis=1)
    across[across[:, 0] < 0] *= -1  # from left to right in the picture, whichever shoulder was named first
    head = tracks.position[:, HEAD] * np.array([tracks.pixel_aspect, 1.0])
    width = clock.smooth(np.hypot(across[:, 0], across[:, 1]), _SMOOTH_MS)
    usual_width = np.maximum(clock.neutral(width), 1.0)

    # A step back narrows the shoulders too, and the face with them.
    distance = 1.0 if face_size is None else np.fmin(face_size, 1.0)
    narrowing = np.degrees(np.arccos(np.minimum(width / usual_width / distance + _WIDTH_NOISE, 1)))
    if np.isfinite(across[:, 2]).any():
        # The network's depth also moves when one arm reaches out, but only a real turn narrows the shoulders.
        depth = clock.relative(np.degrees(np.arctan2(-_DEPTH_GAIN * across[:, 2], width)), _SMOOTH_MS)
        turn = np.sign(depth) * np.minimum(np.abs(depth), narrowing + 0.3 * np.abs(depth))
    else:
        # Without depth, the side of a turn shows as the head standing out in front of the shoulders.
        offset = clock.relative((middle[:, 0] - head[:, 0]) / usual_width, 200)
        turn = narrowing * np.clip(offset / 0.04, -1, 1)

    sway = np.degrees(np.arctan(clock.relative(-middle[:, 0], _SMOOTH_MS) / (_TRUNK * usual_width)))
    shoulder_tilt = clock.relative(np.degrees(np.arctan2(-across[:, 1], across[:, 0])), _SMOOTH_MS)
    breadth = clock.smooth(width / np.cos(np.radians(np.clip(turn, -60, 60))), _SMOOTH_MS)
    with np.errstate(invalid="ignore", divide="ignore"):  # shoulders that were never seen apart
        growth = breadth / clock.neutral(breadth) - 1
    if face_size is not None:
        growth = np.where(np.isfinite(face_size), _agreed(growth, face_size - 1), growth)
    # A nod shortens the neck too, and sitting up lifts the shoulders too; only a shrug does both.
    rise = _agreed(clock.relative(-middle[:, 1], 60), clock.relative(head[:, 1] - middle[:, 1], 60))
    return TorsoSignals(
        side * turn,
        side * (2 * sway + shoulder_tilt) / 3,
        _DEGREES_PER_GROWTH * growth,
        100 * rise / usual_width,
    )


def believed_turn(turn: Floats, yaw: Floats) -> Floats:
    """A raised arm looks like a small turn of the torso, so a turn counts for less when the head does not follow."""
    following = np.nan_to_num(np.sign(turn) * yaw, nan=_HEAD_FOLLOWS[1])
    return turn * np.interp(following, _HEAD_FOLLOWS, (_LONE_TURN_TRUST, 1.0))


def _shoulders(tracks: Tracks) -> Floats | None:
    """(frames, 2, 3) in square pixels; depth is NaN when unknown."""
    square = np.array([tracks.pixel_aspect, 1.0, 1.0])
    if (body := tracks.channels.get(BODY_LANDMARKS)) is not None:
        joints = body[:, _NETWORK_SHOULDERS]
        if (seen := joints[..., 3:] > 0.5).any():
            return np.where(seen, joints[..., :3] * square, np.nan)
    if (skeleton := tracks.channels.get(_SKELETON)) is not None:
        return np.dstack([skeleton[:, _SKELETON_SHOULDERS], np.full((len(tracks), 2), np.nan)]) * square
    return None


def _agreed(first: Floats, second: Floats) -> Floats:
    """The smaller of two changes when they go the same way, and zero when they do not."""
    return np.sign(first) * np.minimum(np.abs(first), np.abs(second)) * (first * second > 0)
