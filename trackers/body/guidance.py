"""What the head and hand tracks give the upper-body tracker: joints to lean on, and poses to start from."""

from itertools import pairwise

import numpy as np

from resources.messages import UserError, tr
from trackers.body.skeleton import (
    ELBOWS,
    PALMS,
    SHOULDERS,
    SKELETON_JOINTS,
    WRISTS,
    BodyPose,
    Floats,
    Joint,
    network_skeleton,
    shoulder_width,
)
from trackers.region.stretches import AnchoredStretch
from trackers.tracks import HAND_LANDMARKS, HEAD, RIGHT, SCALE, State, Tracks

_LONGEST_STRETCH = 500  # frames; a new start follows changes of light, and makes resuming cheap
_CUT = 0.5  # shoulder widths; a head that jumps further in one frame means a cut
_CUT_ZOOM = 0.25


def guide_from(tracks: Tracks, networks: bool) -> Floats:
    """(frames, 10, 2) the tracked head and hands and, with `networks`, their joints. NaN where unknown."""
    guide = np.full((len(tracks), len(Joint), 2), np.nan)
    if networks:
        guide[:, :SKELETON_JOINTS] = network_skeleton(tracks)
        if (hands := tracks.channels.get(HAND_LANDMARKS)) is not None:
            guide[:, WRISTS] = np.where(np.isfinite(hands[:, :, 0, :2]), hands[:, :, 0, :2], guide[:, WRISTS])
    is_found = (tracks.state != State.LOST)[..., None]
    guide[:, [Joint.HEAD, *PALMS]] = np.where(is_found, tracks.position, np.nan)
    return guide


def starting_poses(tracks: Tracks, networks: bool) -> list[tuple[AnchoredStretch, BodyPose]]:
    """Without clicks: the video cut into stretches, each with the frame on which its joints are surest."""
    guessed = _from_proportions(tracks)
    seen = guide_from(tracks, networks)[:, :SKELETON_JOINTS]
    joints = np.where(np.isfinite(seen), seen, network_skeleton(tracks, 0.0) if networks else np.nan)
    joints = np.where(np.isfinite(joints), joints, guessed)
    width = shoulder_width(joints, tracks.pixel_aspect)
    merit = _merit(tracks, seen, width)
    merit[~np.isfinite(joints).all(axis=(1, 2)) | ~(width > 12)] = -np.inf
    found = []
    for start, stop in _shots(tracks.position[:, HEAD].astype(np.float64), tracks.channels.get(SCALE, width)):
        if np.isfinite(merit[row := start + int(np.argmax(merit[start:stop]))]):
            found.append((start, row))
    if not found:
        raise UserError(tr("No body was found to start from. Click the joints on one frame."))
    edges = [0, *(start for start, _ in found[1:]), len(tracks)]
    first = tracks.first_frame
    return [
        (AnchoredStretch(first + start, first + row, first + stop), BodyPose(first + row, joints[row]))
        for (start, stop), (_, row) in zip(pairwise(edges), found, strict=True)
    ]


def _merit(tracks: Tracks, seen: Floats, width: Floats) -> Floats:
    """Colours are best learnt where every joint is in view, and the hands are still and clear of the face."""
    places = tracks.position * (tracks.pixel_aspect, 1) / np.maximum(width, 1)[:, None, None]
    apart = np.linalg.norm(places - np.roll(places, 1, axis=1), axis=2)
    steps = np.diff(tracks.position, axis=0, prepend=np.nan) / np.maximum(width, 1)[:, None, None]
    is_inside = ((seen >= 0) & (seen < np.array(tracks.size))).all(axis=2)
    return np.asarray(
        is_inside.sum(axis=1)
        + (tracks.state == State.SEEN).sum(axis=1)
        + 2 * np.minimum(np.nan_to_num(apart), 0.7).sum(axis=1)
        - 3 * np.nan_to_num(np.linalg.norm(steps, axis=2), nan=0.1).sum(axis=1)
    )


def _shots(head: Floats, width: Floats) -> list[tuple[int, int]]:
    """Ranges of rows that hold no cut, and are not too long."""
    width = np.maximum(width, 1)
    jumps = np.linalg.norm(np.diff(head, axis=0), axis=1) / width[1:] > _CUT
    zooms = np.abs(np.diff(np.log(width))) > _CUT_ZOOM
    appears = np.isnan(head[:-1, 0]) & np.isfinite(head[1:, 0])
    shots: list[tuple[int, int]] = []
    for start, stop in pairwise([0, *(np.flatnonzero(jumps | zooms | appears) + 1).tolist(), len(head)]):
        parts = -((start - stop) // _LONGEST_STRETCH)
        shots += pairwise(np.linspace(start, stop, parts + 1).astype(int).tolist())
    return shots


def _from_proportions(tracks: Tracks) -> Floats:
    """(frames, 8, 2) an average body under the tracked head, with its forearms towards the tracked hands."""
    width = tracks.channels.get(SCALE, np.full(len(tracks), np.nan))[:, None, None]
    unit = width / np.array([tracks.pixel_aspect, 1])
    head, hands = tracks.position[:, HEAD, None], tracks.position[:, RIGHT:]
    # The right hand mostly keeps to the picture's left, unless the video is mirrored.
    side = 1 if np.nansum(hands[:, 1, 0] - hands[:, 0, 0]) >= 0 else -1
    outwards = np.array([[-side, 1], [side, 1]])
    joints = np.empty((len(tracks), SKELETON_JOINTS, 2))
    joints[:, [Joint.HEAD]], joints[:, [Joint.NECK]] = head, head + unit * (0, 0.58)
    joints[:, SHOULDERS] = head + unit * outwards * (0.5, 0.58)
    elbows = joints[:, ELBOWS] = head + unit * outwards * (0.63, 1.28)
    joints[:, WRISTS] = np.where(np.isfinite(hands), hands + 0.22 * (elbows - hands), elbows + unit * (0, 0.7))
    return joints
