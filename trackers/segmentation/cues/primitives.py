"""Cue 6: each stroke between two slowings is straight, an arc or a circle, by how far its direction turns."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from resources.messages import tr, tr_later
from trackers.events import Curve, Event
from trackers.segmentation.cues.common import Signals, event, hand_curves
from trackers.segmentation.motion.motion import DOMINANT, OTHER, Motion
from trackers.segmentation.motion.signals import RATE, Array, ahead, dot, length, moving_max, ramp, smooth, steps
from trackers.series import runs

LABELS = {"straight": tr_later("straight"), "arc": tr_later("arc"), "circle": tr_later("circle")}
ARC_DEGREES, CIRCLE_DEGREES = 55, 290
SHORTEST_PATH = 0.15  # shoulder widths


@dataclass(frozen=True)
class Primitive:
    start: int
    stop: int
    shape: str  # a key of LABELS
    turn: float  # degrees, positive from the dominant side towards the top
    path: float  # shoulder widths


def turning(motion: Motion) -> Array:
    """(steps, 2) degrees that the direction turns in each step; a nearly still hand has no direction."""
    before, after = ahead(motion.velocity, -1), ahead(motion.velocity, 1)
    cross = before[..., 0] * after[..., 1] - before[..., 1] * after[..., 0]
    return np.degrees(np.arctan2(cross, dot(before, after))) / 2 * ramp(motion.speed, 0.15, 0.4)


def strokes(motion: Motion, hand: int) -> list[Primitive]:
    speed, turns = motion.speed[:, hand], turning(motion)[:, hand]
    around = np.minimum(*(ahead(moving_max(speed, 7), offset) for offset in (-3, 3)))
    slowing = (speed <= ahead(speed, -1)) & (speed <= ahead(speed, 1)) & (speed < 0.55 * around)
    found = []
    for start, stop in runs((speed > 0.3) & ~slowing, steps(0.13)):
        path = float(speed[start:stop].sum()) / RATE
        if path >= SHORTEST_PATH:
            # The ends are left out: there the hand is turning into the next stroke.
            turn = float(turns[start + 1 : stop - 1].sum())
            primitive = "straight" if abs(turn) < ARC_DEGREES else "arc" if abs(turn) < CIRCLE_DEGREES else "circle"
            found.append(Primitive(start, stop, primitive, turn, path))
    return found


def signals(motion: Motion) -> Signals:
    found: Signals = {name: np.zeros(len(motion), np.float32) for name in (*LABELS, "stroke_length", "stroke_phase")}
    for stroke in strokes(motion, DOMINANT):
        span = slice(stroke.start, stroke.stop)
        found[stroke.shape][span] = 1
        found["stroke_length"][span] = min(stroke.path, 2)
        found["stroke_phase"][span] = np.linspace(-1, 1, stroke.stop - stroke.start)
    found["long_stroke_next"] = ahead(found["stroke_length"], 2)
    velocity = motion.velocity[:, DOMINANT]
    found["straightness"] = length(smooth(velocity, 0.13)) / (smooth(length(velocity), 0.13) + 0.2)
    found["turning"] = np.abs(smooth(turning(motion)[:, DOMINANT], 0.08)) / 20
    return found


def _direction(motion: Motion, hand: int, stroke: Primitive) -> str:
    """As the signer sees it."""
    right_handed = motion.dominant == "right"
    if stroke.shape == "circle":
        return tr("anticlockwise") if (stroke.turn > 0) == right_handed else tr("clockwise")
    sideways, upwards = motion.position[stroke.stop - 1, hand] - motion.position[stroke.start, hand]
    if abs(upwards) > abs(sideways):
        return tr("upwards") if upwards > 0 else tr("downwards")
    return tr("to the signer's right") if (sideways > 0) == right_handed else tr("to the signer's left")


def events(motion: Motion) -> Iterator[Event]:
    for hand in (DOMINANT, OTHER):
        for stroke in strokes(motion, hand):
            if motion.raised[stroke.start : stroke.stop, hand].mean() > 0.5:
                value = f"{tr(LABELS[stroke.shape])}, {_direction(motion, hand, stroke)}"
                strength = min(0.35 + stroke.path, 0.95)
                yield from event(
                    motion, "primitive", stroke.start, stroke.stop, strength, value, hand, primitive=stroke.shape
                )


def curves(motion: Motion) -> list[Curve]:
    return hand_curves(
        motion, "turning", tr("Turning of the path"), "°/s", np.abs(smooth(turning(motion), 0.05)) * RATE
    )
