"""A script played out: the synthetic signer's whole pose on every frame."""

from dataclasses import dataclass

import numpy as np

from trackers.synthetic.anatomy import HANDSHAPES, elbow, hand_joints, rotations, unit
from trackers.synthetic.camera import Floats
from trackers.synthetic.gestures import SHOULDER_WIDTH, HandPath, Script, ScriptedGesture

_REST = HandPath(((0.13, -0.48, 0.2),), "relaxed", direction=(-0.8, -0.45, 0.3))
_PELVIS = np.array([0, -0.55, 0])
_NECK = np.array([0, 0.11, 0])
_NECK_TO_HEAD = np.array([0, 0.105, 0.02])
_ADDRESSEE = (0.0, 0.21, 2.4)
_BLINK_MS = 160


@dataclass(frozen=True)
class SyntheticMotion:
    """Rows are frames; places are in the signer's frame; pairs are right then left."""

    hands: Floats  # (frames, 2, 21, 3)
    shoulders: Floats  # (frames, 2, 3)
    elbows: Floats  # (frames, 2, 3)
    torso: Floats  # (frames, 3, 3) rotation about the pelvis
    head: Floats  # (frames, 3) centre
    head_rotation: Floats  # (frames, 3, 3)
    eyes: Floats  # (frames, 2) degrees to the right and up, relative to the head
    eyes_open: Floats  # (frames,) from 0 to 1
    brows: Floats
    mouth: Floats

    def on_torso(self, points: Floats, rows: int | slice = slice(None)) -> Floats:
        """Where points of the upright torso are on these frames."""
        return (points - _PELVIS) @ self.torso[rows].swapaxes(-1, -2) + _PELVIS

    def on_head(self, points: Floats, rows: int | slice = slice(None)) -> Floats:
        """Where points given from the centre of the head are on these frames."""
        return points @ self.head_rotation[rows].swapaxes(-1, -2) + self.head[rows][..., None, :]


def play(script: Script, time_ms: Floats, seed: int) -> SyntheticMotion:
    rng = np.random.default_rng(seed)

    def sway(amplitude: float, columns: int) -> Floats:
        periods, phases = rng.uniform(1500, 5000, (2, columns)), rng.uniform(0, 2 * np.pi, (2, columns))
        return amplitude / 2 * np.sin(2 * np.pi * time_ms[:, None, None] / periods + phases).sum(axis=1)

    posture = _posture(script, time_ms)
    brows, mouth, head_tilt, lean, turn = posture[:, 2:].T
    torso = rotations(turn, np.zeros_like(turn), lean + sway(0.6, 1)[:, 0])
    head_angles = posture[:, :2] * (0.4, 0.2) + sway(2.0, 2)
    head_rotation = rotations(head_angles[:, 0], head_angles[:, 1], head_tilt + lean / 2)
    hands, shoulders, elbows = [], [], []
    for outwards in (1, -1):
        values = _hand_values(script, time_ms, outwards)
        hands.append(hand_joints(values[:, :3] + sway(0.002, 3), values[:, 3:6], values[:, 6:], outwards))
        shoulders.append(torso @ ((outwards * SHOULDER_WIDTH / 2, 0, 0) - _PELVIS) + _PELVIS)
        elbows.append(elbow(shoulders[-1], hands[-1][:, 0], outwards))
    blinks = np.cumsum(rng.uniform(2200, 4500, int(time_ms[-1] / 2200) + 2))
    to_blink_end = blinks[np.searchsorted(blinks, time_ms)] - time_ms
    return SyntheticMotion(
        hands=np.stack(hands, axis=1),
        shoulders=np.stack(shoulders, axis=1),
        elbows=np.stack(elbows, axis=1),
        torso=torso,
        head=torso @ (_NECK - _PELVIS) + _PELVIS + head_rotation @ _NECK_TO_HEAD,
        head_rotation=head_rotation,
        eyes=posture[:, :2] - head_angles,
        eyes_open=np.clip(3 * np.abs(to_blink_end / _BLINK_MS - 0.5) - 0.5, 0, 1),
        brows=brows,
        mouth=mouth,
    )


def minimum_jerk(progress: Floats) -> Floats:
    """The profile of a human reach."""
    t = np.clip(progress, 0, 1)
    return t**3 * (10 - 15 * t + 6 * t * t)


def _spans(script: Script, time_ms: Floats) -> list[tuple[ScriptedGesture, slice, Floats]]:
    """Each gesture with its rows, and their times from its start as a column."""
    starts = np.cumsum([0, *(gesture.total_ms for gesture in script[:-1])])
    edges = [*np.searchsorted(time_ms, starts), len(time_ms)]
    rows = [slice(edges[i], edges[i + 1]) for i in range(len(script))]
    return [
        (gesture, row, time_ms[row, None] - start) for gesture, row, start in zip(script, rows, starts, strict=True)
    ]


def _posture(script: Script, time_ms: Floats) -> Floats:
    """(frames, 7): the gaze's two angles, brows, mouth, head tilt, torso lean and turn."""
    values, previous = np.zeros((len(time_ms), 7)), np.zeros(7)
    for gesture, rows, elapsed in _spans(script, time_ms):
        x, y, z = np.subtract(gesture.gaze or _ADDRESSEE, _NECK + _NECK_TO_HEAD)
        gaze = np.degrees([np.arctan2(x, z), np.arctan2(y, np.hypot(x, z))])
        target = np.array(
            [*gaze, gesture.brows, gesture.mouth, gesture.head_tilt, gesture.torso_lean, gesture.torso_turn]
        )
        values[rows] = previous + (target - previous) * minimum_jerk(elapsed / max(gesture.lead_ms, 1))
        previous = target
    return values


def _hand_values(script: Script, time_ms: Floats, outwards: int) -> Floats:
    """(frames, 12): one hand's centre, direction and shape."""
    resting = _REST if outwards == 1 else _REST.mirrored()
    values = np.zeros((len(time_ms), 12))
    previous = _along(resting, np.zeros((1, 1)), outwards)
    for gesture, rows, elapsed in _spans(script, time_ms):
        stroke = (gesture.right if outwards == 1 else gesture.left) or resting
        during = _along(stroke, (elapsed - gesture.lead_ms) / max(gesture.move_ms, 1), outwards)
        # A hand that has nothing to do sinks at its own pace.
        lead_ms = min(max(gesture.lead_ms, 440), gesture.total_ms) if stroke is resting else gesture.lead_ms
        values[rows] = previous + (during - previous) * minimum_jerk(elapsed / max(lead_ms, 1))
        previous = _along(stroke, np.ones((1, 1)), outwards)
    return values


def _along(stroke: HandPath, progress: Floats, outwards: int) -> Floats:
    """A hand's values at each (n, 1) share of a stroke."""
    path = np.array(stroke.path)
    last = len(path) - 1
    place = (minimum_jerk(progress) if stroke.curved else np.clip(progress, 0, 1)) * last
    leg = np.minimum(place[:, 0].astype(int), max(last - 1, 0))
    t = place - leg[:, None]
    before, start, end, after = (path[np.clip(leg + shift, 0, last)] for shift in (-1, 0, 1, 2))
    if stroke.curved:  # Catmull-Rom
        cubic = (3 * (start - end) + after - before) * t + 2 * before - 5 * start + 4 * end - after
        centre = start + 0.5 * t * (end - before + t * cubic)
    else:
        centre = start + (end - start) * minimum_jerk(t)
    if stroke.aim:
        direction = stroke.aim - centre
    else:
        direction = np.tile(stroke.direction or (-0.35 * outwards, 1, 0.3), (len(centre), 1))
    first, final = (np.array(HANDSHAPES[shape]) for shape in (stroke.shape, stroke.end_shape or stroke.shape))
    return np.hstack([centre, unit(direction), first + (final - first) * minimum_jerk(progress)])
