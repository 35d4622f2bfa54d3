"""The signer in 3D from one camera.

A hand's depth is the weighted mean of what each cue says: the body network's own depth, the foreshortening of
the arm, the hand's apparent size, and where hands usually are. The weights give the uncertainty.
"""

from collections.abc import Callable

import numpy as np

from trackers.depth.body import CAMERA_DISTANCE, SHOULDER_WIDTH, TRIANGULATED, BodyEstimate, Floats, Framing
from trackers.depth.triangulation import hands_before_signer
from trackers.series import Clock, median_of_known, running_median
from trackers.tracks import BODY_LANDMARKS, FACE_BOX, HAND_LANDMARKS, HEAD, SCALE, State, Tracks

_NETWORK_ARMS = [[12, 14, 16], [11, 13, 15]]  # right then left: shoulder, elbow, wrist
_SKELETON, _SKELETON_ARMS = "skeleton", [[2, 3, 4], [5, 6, 7]]
_PALM = [0, 5, 9, 13, 17]
_UPPER_ARM = (0.28, 0.36)  # the shortest and the longest, in metres
_FOREARM_SHARE = 0.85  # of the upper arm's length
_HEAD_HEIGHT, _FACE_HEIGHT = 0.21, 0.19
_USUAL_DEPTH = 0.27
_WRIST_TO_HAND = 0.04
# One standard deviation of each cue, in metres.
_NETWORK_ERROR, _ARM_ERROR, _SIZE_ERROR, _USUAL_ERROR = 0.11, 0.14, 0.25, 0.16
_STEADY_MS, _DEPTH_SMOOTH_MS = 4000, 70
_BLOCK_FRAMES = 2000


def estimate_body(tracks: Tracks, mirrored: bool = False) -> BodyEstimate:
    """Triangulated hands, where the tracks have them, replace the estimate."""
    clock = Clock(tracks.time_ms)
    arms = _arm_joints(tracks)
    framing = estimate_framing(tracks, mirrored)
    gain = _network_gain(arms, framing.pixels_per_metre, tracks.pixel_aspect)
    per_metre = framing.pixels_per_metre[:, None]
    square = np.array([tracks.pixel_aspect, 1.0, 1.0])
    landmarks = tracks.channels.get(HAND_LANDMARKS, np.full((len(tracks), 2, 21, 3), np.nan, np.float32))
    shapes = landmarks * square.astype(np.float32)

    network = -gain * (arms[..., 2] - arms[:, :, 0, 2].mean(axis=1)[:, None, None]) / per_metre[..., None]
    shoulder_depth = np.sin(framing.heading)[:, None] * np.array([-0.5, 0.5]) * SHOULDER_WIDTH
    reach = (
        _foreshortening(arms[..., :2] * square[:2] / per_metre[..., None, None], network) + shoulder_depth[..., None]
    )
    ahead_of_wrist = (shapes[:, :, 0, 2] - shapes[..., 2].mean(axis=2)) / per_metre
    ahead_of_wrist = np.where(np.isfinite(ahead_of_wrist), ahead_of_wrist, _WRIST_TO_HAND)
    cues = [(network[..., 2] + ahead_of_wrist, _NETWORK_ERROR), (reach[..., 1] + ahead_of_wrist, _ARM_ERROR)]
    cues.append((np.full((len(tracks), 2), _USUAL_DEPTH), _USUAL_ERROR))
    cues.append((_depth_from_size(shapes, per_metre, _fuse(cues)[0]), _SIZE_ERROR))
    depth, error = _fuse(cues)
    depth = clock.smooth(np.clip(depth, -0.1, 0.7), _DEPTH_SMOOTH_MS)

    pixels = np.where((tracks.state[:, 1:] == State.LOST)[..., None], np.nan, tracks.position[:, 1:])
    hands = framing.to_signer(pixels, depth)
    error = np.where(tracks.state[:, 1:] == State.SEEN, error, np.maximum(error, _USUAL_ERROR))
    index = shapes[:, :, [5, 8]]
    index_depth = depth[..., None] - (index[..., 2] - shapes[..., 2].mean(axis=2)[..., None]) / per_metre[..., None]
    knuckles, tips = np.moveaxis(framing.to_signer(landmarks[:, :, [5, 8], :2], index_depth), 2, 0)
    aims = (tips - knuckles) / np.maximum(np.linalg.norm(tips - knuckles, axis=-1, keepdims=True), 1e-6)
    if TRIANGULATED in tracks.channels:
        triangulated = hands_before_signer(tracks.channels[TRIANGULATED], _STEADY_MS / clock.step_ms)
        better = np.isfinite(triangulated).all(axis=-1) & ~(triangulated[..., 3] > error)
        tips = np.where(better[..., None], tips + triangulated[..., :3] - hands, tips)
        hands = np.where(better[..., None], triangulated[..., :3], hands)
        error = np.where(better, triangulated[..., 3], error)

    elbow_depth = _fuse([(network[..., 1], _NETWORK_ERROR), (reach[..., 0], _ARM_ERROR)])[0]
    return BodyEstimate(
        time_ms=tracks.time_ms,
        framing=framing,
        head=framing.to_signer(tracks.position[:, HEAD], np.full(len(tracks), 0.03)),
        shoulders=framing.to_signer(
            arms[:, :, 0, :2], np.where(np.isfinite(network[..., 0]), network[..., 0], shoulder_depth)
        ),
        elbows=framing.to_signer(arms[:, :, 1, :2], clock.smooth(elbow_depth, _DEPTH_SMOOTH_MS)),
        hands=hands,
        depth_error=np.where(np.isfinite(hands[..., 0]), error, np.nan),
        fingertips=tips,
        aims=aims,
        straightness=_in_blocks(_straightness, shapes),
    )


def estimate_framing(tracks: Tracks, mirrored: bool = False) -> Framing:
    step_ms, arms = Clock(tracks.time_ms).step_ms, _arm_joints(tracks)
    gain = _network_gain(arms, _pixels_per_metre(tracks, arms, step_ms), tracks.pixel_aspect)
    return _framing(tracks, arms, gain, step_ms, mirrored)


def _arm_joints(tracks: Tracks) -> Floats:
    """(frames, 2, 3, 3) pixels and the network's depth. The upper-body tracker's joints come first in the picture."""
    arms = np.full((len(tracks), 2, 3, 3), np.nan)
    if (body := tracks.channels.get(BODY_LANDMARKS)) is not None:
        joints = body[:, _NETWORK_ARMS]
        arms = np.where(joints[..., 3:] > 0.3, joints[..., :3], arms)
    if (skeleton := tracks.channels.get(_SKELETON)) is not None:
        joints = skeleton[:, _SKELETON_ARMS]
        arms[..., :2] = np.where(np.isfinite(joints), joints, arms[..., :2])
    return arms


def _pixels_per_metre(tracks: Tracks, arms: Floats, step_ms: float) -> Floats:
    """From the best measure of the signer's size that the tracks have."""
    unknown = np.full(len(tracks), np.nan)
    across = (arms[:, 0, 0, :2] - arms[:, 1, 0, :2]) * (tracks.pixel_aspect, 1)
    face = tracks.channels[FACE_BOX][:, 3] if FACE_BOX in tracks.channels else unknown
    widths = [tracks.channels.get(SCALE, unknown), np.linalg.norm(across, axis=1)]
    if _SKELETON in tracks.channels:
        widths.reverse()  # the colour tracker only guesses its scale from the face
    for measure in (*(width / SHOULDER_WIDTH for width in widths), face / _FACE_HEIGHT):
        if (measure > 0).any():
            return running_median(np.where(measure > 0, measure, np.nan), 2 * _STEADY_MS / step_ms, 1.0)
    # The hands seldom go much lower than 0.65 m below the head.
    drop = tracks.position[:, 1:, 1] - tracks.position[:, :1, 1]
    drop = drop[drop > 0]
    return np.full(len(tracks), np.quantile(drop, 0.95) / 0.65 if len(drop) else max(tracks.size[1], 1.0))


def _bone_lengths(flat: Floats) -> Floats:
    """Upper arm and forearm. The upper arm often hangs in the picture's plane, where it shows its whole length."""
    seen = np.linalg.norm(flat[..., 0, :2], axis=-1)
    seen = seen[np.isfinite(seen)]
    upper_arm = np.clip(np.median(seen), *_UPPER_ARM) if len(seen) else _UPPER_ARM[0]
    return upper_arm * np.array([1, _FOREARM_SHARE])


def _network_gain(arms: Floats, per_metre: Floats, pixel_aspect: float) -> float:
    """The body network overstates depth by a factor that varies: take the one that gives arms their length."""
    bones = np.diff(arms, axis=2) * (pixel_aspect, 1, 1) / per_metre[:, None, None, None]
    bones = bones[np.isfinite(bones).all(axis=(2, 3))]
    if not len(bones):
        return 0.0
    bones = bones[:: len(bones) // 2000 + 1]
    gains = np.linspace(0.2, 1.1, 19)
    nearness = 1 - _USUAL_DEPTH / 2 / CAMERA_DISTANCE
    lengths = [np.median(np.linalg.norm(bones * (nearness, nearness, gain), axis=-1).sum(axis=1)) for gain in gains]
    return float(np.interp(_bone_lengths(bones).sum(), lengths, gains))


def _framing(tracks: Tracks, arms: Floats, gain: float, step_ms: float, mirrored: bool) -> Framing:
    window = _STEADY_MS / step_ms
    per_metre = _pixels_per_metre(tracks, arms, step_ms)
    origin = arms[:, :, 0, :2].mean(axis=1)
    if not np.isfinite(origin).any():
        origin = tracks.position[:, HEAD] + np.outer(per_metre, (0, _HEAD_HEIGHT))
    origin = np.stack([running_median(origin[:, axis], window, tracks.size[axis] / 2) for axis in range(2)], axis=1)
    across = (arms[:, 0, 0] - arms[:, 1, 0]) * (tracks.pixel_aspect, 1, gain)
    # A role shift lasts seconds; only a longer turn is a new way of facing.
    heading = running_median(np.arctan2(across[:, 2], np.hypot(across[:, 0], across[:, 1])), 8 * window, 0.0)
    centre = (tracks.size[0] / 2, tracks.size[1] / 2) if all(tracks.size) else tuple(np.median(origin, axis=0))
    return Framing(origin, per_metre, heading, (centre[0], centre[1]), tracks.pixel_aspect, mirrored)


def _foreshortening(flat: Floats, network: Floats) -> Floats:
    """(frames, 2, 2) how far elbow and wrist stand out from the shoulder, given how short the bones look."""
    seen = np.linalg.norm(np.diff(flat, axis=2), axis=-1) * (1 - np.array([0.05, 0.2]) / CAMERA_DISTANCE)
    out = np.sqrt(np.maximum(_bone_lengths(np.diff(flat, axis=2)) ** 2 - seen**2, 0))
    # A short upper arm may point backwards; the forearm of someone signing does not.
    out[..., 0] *= np.where(network[..., 1] - network[..., 0] < -0.03, -1, 1)
    return out.cumsum(axis=-1)


def _depth_from_size(shapes: Floats, per_metre: Floats, otherwise: Floats) -> Floats:
    """The signer's hand size is unknown, so this cue says only how depth varies round what the others say."""
    size = _in_blocks(_palm_size, shapes) / per_metre
    size = np.where(size > 0, size, np.nan)
    true_size = median_of_known(size * (1 - otherwise / CAMERA_DISTANCE))
    return np.clip(CAMERA_DISTANCE * (1 - true_size / size), -0.2, 0.9)


def _palm_size(shapes: Floats) -> Floats:
    palm = shapes[:, :, _PALM]
    return np.linalg.norm(palm - palm.mean(axis=2, keepdims=True), axis=-1).mean(axis=-1)


def _in_blocks(measure: Callable[[Floats], Floats], frames: Floats) -> Floats:
    """The same as on all the frames at once, without an hour's worth of intermediate arrays."""
    return np.concatenate([measure(block) for block in np.array_split(frames, len(frames) // _BLOCK_FRAMES + 1)])


def _fuse(cues: list[tuple[Floats, float]]) -> tuple[Floats, Floats]:
    """The inverse-variance mean of the cues that are known, and its standard deviation."""
    values = np.array([value for value, _ in cues])
    weights = np.isfinite(values) / np.array([error for _, error in cues])[:, None, None] ** 2
    total = weights.sum(axis=0)
    total[total == 0] = np.nan
    return np.nansum(values * weights, axis=0) / total, total**-0.5


def _straightness(shapes: Floats) -> Floats:
    """Each finger's reach from the wrist over its length along the bones."""
    fingers = shapes[:, :, 5:].reshape(len(shapes), 2, 4, 4, 3) - shapes[:, :, None, :1]
    length = np.linalg.norm(np.diff(fingers, axis=3, prepend=0), axis=-1).sum(axis=-1)
    return np.linalg.norm(fingers[..., 3, :], axis=-1) / np.maximum(length, 1e-6)
