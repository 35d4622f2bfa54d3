"""Cutting the signals into events of thirteen kinds. A miss costs more than a false alarm, so thresholds are low."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from resources.messages import tr, tr_later
from trackers.events import Event
from trackers.face.channels import FacePart
from trackers.face.shape import Floats
from trackers.nonmanual.face import EYES_CLOSED_BELOW, FaceSignals
from trackers.nonmanual.torso import TorsoSignals, believed_turn
from trackers.series import Clock, run_slices

VALUES = {
    "right": tr_later("to the right"),
    "left": tr_later("to the left"),
    "up": tr_later("upwards"),
    "down": tr_later("downwards"),
    "forward": tr_later("forwards"),
    "back": tr_later("backwards"),
    "blink": tr_later("blink"),
    "closed": tr_later("held shut"),
    "eyes": tr_later("eyes"),
    "forehead": tr_later("forehead"),
    "mouth": tr_later("mouth"),
}
_LONGEST_BLINK_MS = 400
_STROKE_SPEED = 12.0  # degrees a second
_LONGEST_STROKE_MS = 500
_LONGEST_PAUSE_MS = 160


@dataclass(frozen=True)
class SignalRule:
    """A signal is an event while it stays above `hold`, provided that it reaches `peak` and lasts."""

    peak: float
    hold: float
    shortest_ms: int
    gap_ms: int  # dips and unknown stretches up to this long do not end it
    release: float = -math.inf  # provided that they stay above this


RULES = {
    "eyes_closed": SignalRule(1 - EYES_CLOSED_BELOW, 0.24, 0, 160, release=0.12),  # lids that hardly part: one blink
    "brows_raised": SignalRule(2.1, 1.6, 200, 160),
    "brows_lowered": SignalRule(2.1, 1.6, 240, 160),
    "mouth_open": SignalRule(7.0, 4.5, 100, 80),
    "gaze": SignalRule(12.0, 8.5, 200, 160),
    "head_tilt": SignalRule(8.0, 5.5, 280, 120),
    "head_turn": SignalRule(14.0, 10.0, 280, 120),
    "torso_lean": SignalRule(5.0, 3.5, 360, 160),
    "torso_turn": SignalRule(11.0, 7.5, 360, 160),
    "shoulders_raised": SignalRule(4.0, 2.5, 200, 120),
    "hand_over_face": SignalRule(0.012, 0.004, 0, 100),
}


def detect(face: FaceSignals, torso: TorsoSignals, clock: Clock, sensitivity: float = 1.0) -> list[Event]:
    """Every event, by start. Events of one kind never overlap. A higher sensitivity lowers every threshold."""
    turn = believed_turn(torso.turn, face.yaw)
    held: dict[str, dict[str, Floats]] = {
        "eyes_closed": {"": 1 - face.eyes},
        "brows_raised": {"": face.brows},
        "brows_lowered": {"": -face.brows},
        "mouth_open": {"": face.mouth},
        "gaze": {"right": face.gaze_yaw, "left": -face.gaze_yaw, "up": face.gaze_pitch, "down": -face.gaze_pitch},
        "head_tilt": {"right": face.roll, "left": -face.roll, "forward": -0.6 * face.pitch, "back": 0.6 * face.pitch},
        "head_turn": {"right": face.yaw, "left": -face.yaw},
        "torso_lean": {
            "right": torso.lean_right,
            "left": -torso.lean_right,
            "forward": 0.6 * torso.lean_forward,
            "back": -0.6 * torso.lean_forward,
        },
        "torso_turn": {"right": turn, "left": -turn},
        "shoulders_raised": {"": torso.shoulders},
        "hand_over_face": {"": face.cover[:, FacePart.FACE]},
    }
    events = []
    for kind, directions in held.items():
        for direction, rows, strength in _held(directions, RULES[kind], clock, sensitivity):
            start, end = clock.span(rows)
            if kind == "eyes_closed":
                direction = "blink" if end - start <= _LONGEST_BLINK_MS else "closed"
            elif kind == "hand_over_face":
                direction = _covered_part(face.cover[rows])
            value, details = (tr(VALUES[direction]), {"value": direction}) if direction else ("", {})
            events.append(Event(kind, start, end, _confidence(strength), value, details=details))
    events += _swings("head_nod", face.pitch, face.yaw, clock, 4.0 / sensitivity, fewest=2)
    events += _swings("head_shake", face.yaw, face.pitch, clock, 3.0 / sensitivity, fewest=3)
    return sorted(events, key=lambda event: (event.start_ms, event.kind))


def _held(
    directions: dict[str, Floats], rule: SignalRule, clock: Clock, sensitivity: float
) -> Iterator[tuple[str, slice, float]]:
    """Each stretch with its direction, and its height as a multiple of the threshold."""
    signals = np.nan_to_num(sensitivity * np.array(list(directions.values())), nan=-np.inf)
    leading, height = signals.argmax(axis=0), signals.max(axis=0)
    active = height >= rule.hold
    for index, direction in enumerate(directions):
        mask = active & (leading == index)
        for gap in run_slices(~mask):
            start, end = clock.span(gap)
            is_dip = gap.start > 0 and gap.stop < len(mask) and end - start <= rule.gap_ms and not active[gap].any()
            if is_dip and not (np.isfinite(height[gap]) & (height[gap] < rule.release)).any():
                mask[gap] = True
        for rows in run_slices(mask):
            start, end = clock.span(rows)
            is_cut_short = rows.start == 0 or rows.stop == len(mask)
            if height[rows].max() >= rule.peak and (end - start >= rule.shortest_ms or is_cut_short):
                yield direction, rows, float(height[rows].max() / rule.peak)


def _swings(kind: str, angle: Floats, other: Floats, clock: Clock, smallest: float, fewest: int) -> list[Event]:
    """Chains of at least `fewest` quick strokes to and fro, each of `smallest` degrees, mostly about this axis."""
    speed = 1000 * np.diff(angle) / np.maximum(np.diff(clock.time_ms), 1)
    chains: list[list[tuple[slice, float]]] = []
    for steps in sorted(
        run_slices(speed > _STROKE_SPEED) + run_slices(speed < -_STROKE_SPEED), key=lambda rows: rows.start
    ):
        start, end = clock.span(steps)
        sweep = float(angle[steps.stop] - angle[steps.start])
        crosswise = abs(other[steps.stop] - other[steps.start])
        if abs(sweep) < max(smallest, 0.8 * crosswise) or end - start > _LONGEST_STROKE_MS:
            continue
        last = chains[-1][-1] if chains else None
        if last is None or last[1] * sweep > 0 or start - clock.span(last[0])[1] > _LONGEST_PAUSE_MS:
            chains.append([])
        chains[-1].append((steps, sweep))
    events = []
    for chain in chains:
        if len(chain) >= fewest:
            degrees = float(np.median([abs(sweep) for _, sweep in chain]))
            span = clock.span(slice(chain[0][0].start, chain[-1][0].stop))
            strength = degrees / smallest * len(chain) / fewest
            details = {"strokes": len(chain), "degrees": round(degrees, 1)}
            events.append(Event(kind, *span, _confidence(strength), details=details))
    return events


def _covered_part(cover: Floats) -> str:
    most = np.nan_to_num(cover).max(axis=0)
    parts = {
        "eyes": max(most[FacePart.RIGHT_EYE], most[FacePart.LEFT_EYE]),
        "mouth": most[FacePart.MOUTH],
        "forehead": max(most[FacePart.RIGHT_BROW], most[FacePart.LEFT_BROW]),
        "": 0.2,
    }
    return max(parts, key=lambda part: parts[part])


def _confidence(strength: float) -> float:
    """A ranking, not a probability: 0.4 at the threshold, 0.85 at twice the threshold."""
    return round(min(1 - 0.6 / strength**2, 0.99), 3)
