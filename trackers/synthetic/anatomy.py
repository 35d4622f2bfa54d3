"""The synthetic signer's joints, from the angles and places that a script gives. Rows are frames."""

import numpy as np

from trackers.synthetic.camera import Floats
from trackers.synthetic.gestures import Shape

HANDSHAPES: dict[Shape, tuple[float, ...]] = {
    # How far each finger is curled, thumb first, then how far they are spread.
    "flat": (0.15, 0, 0, 0, 0, 0.1),
    "open": (0, 0, 0, 0, 0, 1),
    "index": (0.9, 0, 1, 1, 1, 0.2),
    "two": (0.9, 0, 0, 1, 1, 1.2),
    "fist": (0.9, 1, 1, 1, 1, 0),
    "claw": (0.2, 0.36, 0.36, 0.36, 0.36, 1),
    "relaxed": (0.25, 0.16, 0.2, 0.25, 0.3, 0.4),
}
_ARM_SEGMENT = 0.275
# In the hand's frame: towards the thumb, along the fingers, out of the palm.
_KNUCKLES = np.array(
    [(0.02, 0.018, 0.006), (0.029, 0.088, 0), (0.009, 0.093, 0), (-0.011, 0.088, 0), (-0.03, 0.078, 0)]
)
_BONES = np.array([(36, 30, 25), (38, 24, 20), (42, 27, 21), (39, 25, 20), (30, 19, 18)]) / 1000
_FAN = np.radians([22, 13, 1, -11, -25])
_FULL_CURL = np.radians([70, 165, 215])


def unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-9)


def rotations(turn: Floats, raise_: Floats, tilt: Floats) -> Floats:
    """(frames, 3, 3) from degrees: a turn to the signer's right, a look upwards, and a tilt to the right."""

    def in_plane(angle: Floats, towards: int, axis: int) -> Floats:
        matrix = np.tile(np.eye(3), (len(angle), 1, 1))
        cosine, sine = np.cos(np.radians(angle)), np.sin(np.radians(angle))
        matrix[:, towards, towards] = matrix[:, axis, axis] = cosine
        matrix[:, towards, axis], matrix[:, axis, towards] = sine, -sine
        return matrix

    return in_plane(tilt, 0, 1) @ in_plane(turn, 0, 2) @ in_plane(raise_, 1, 2)


def hand_joints(centre: Floats, direction: Floats, shape: Floats, outwards: int) -> Floats:
    """(frames, 21, 3) in MediaPipe's order, whose mean is `centre`. `outwards` is 1 for the right hand, else -1."""
    curl, spread = shape[:, :5, None], shape[:, 5, None, None]
    bend, fan = curl * _FULL_CURL, spread * _FAN[:, None] + np.zeros(3)
    bend[:, 0] *= 0.3  # the thumb folds across the palm rather than into it
    fan[:, 0] += np.radians(28) - curl[:, 0] * np.radians([15, 60, 95])
    bones = np.stack([np.sin(fan) * np.cos(bend), np.cos(fan) * np.cos(bend), np.sin(bend)], axis=-1)
    steps = np.concatenate([np.zeros_like(bones[:, :, :1]), bones * _BONES[..., None]], axis=2)
    fingers = (_KNUCKLES[:, None] + steps.cumsum(axis=2)).reshape(-1, 20, 3)
    local = np.concatenate([np.zeros_like(fingers[:, :1]), fingers], axis=1)
    along = unit(direction)
    # The palm faces the camera, and turns down as the fingers point forwards.
    thumbwards = unit(np.cross((0, -0.35, 1), along)) * outwards
    joints = local @ np.stack([thumbwards, along, np.cross(along, thumbwards) * outwards], axis=1)
    return joints + (centre - joints.mean(axis=1))[:, None]


def elbow(shoulder: Floats, wrist: Floats, outwards: int) -> Floats:
    """The elbow hangs down and out. An arm stretches rather than miss its target."""
    half = (wrist - shoulder) / 2
    axis, hang = unit(half), np.array([0.55 * outwards, -1, -0.45])
    sideways = unit(hang - axis * (axis @ hang)[:, None])
    return shoulder + half + sideways * np.sqrt(np.maximum(_ARM_SEGMENT**2 - (half**2).sum(axis=1), 0))[:, None]
