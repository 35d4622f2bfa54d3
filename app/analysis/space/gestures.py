"""Measures on a signer's stops, movements and turns the facts that construction rules ask about."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from app.analysis.signers.options import (
    NEUTRAL_MS,
)
from app.analysis.signers.signer import Signer
from signing_space.geometry import LOW, Point
from signing_space.rules import Fact, Gesture
from trackers.depth.body import TRIANGULATED, BodyEstimate, Floats
from trackers.depth.stops import Stop, distance, is_index, typical
from trackers.nonmanual.face import face_signals
from trackers.nonmanual.torso import torso_signals
from trackers.pointing.judging import Aim
from trackers.series import Clock, median_of_known, run_slices
from trackers.tracks import HANDS, Tracks

NEUTRAL_LOW, NEUTRAL_HIGH = np.array([-0.13, -1.0, -1.0]), np.array([0.25, 0.36, 0.5])
"""Neutral space for the right hand, which is at ease farther out on its own side; the left's is its mirror."""
BEYOND_FINGERTIP = 0.1  # where a pointing is taken to aim when no locus lies along it
CHEST: Point = (0.0, -0.12, LOW[2])
_EYES = np.array([0.0, 0.22, 0.08])
_GAZE_LEAD_MS, _AVERTED_DEG, _TURNED_DEG = 300, 10, 11
_LONGEST_MOVEMENT_MS, _LONGEST_WAIT_MS = 1500, 280
_RAY_M, _FORWARD = 0.3, np.array([0.0, 0.0, 1.0])


def _point(values: Floats) -> Point:
    return float(values[0]), float(values[1]), float(values[2])


def _away(point: Floats, hand: int | None) -> float:
    """How far outside neutral space; `hand` is None for a sign made with both."""
    own = np.array([-abs(point[0]) if hand is None else point[0] * (1 - 2 * hand), point[1], point[2]])
    return float(np.linalg.norm(own - np.clip(own, NEUTRAL_LOW, NEUTRAL_HIGH)))


class GestureMeasures:
    def __init__(self, tracks: Tracks, body: BodyEstimate, signer: Signer) -> None:
        self._body, self._triangulated = body, tracks.channels.get(TRIANGULATED)
        self._sureness = tracks.confidence[:, 1:]
        self._clock = Clock(tracks.time_ms, NEUTRAL_MS.of(signer))
        face = face_signals(tracks, self._clock)
        self._gaze = np.stack([face.gaze_yaw, face.gaze_pitch], axis=1)
        self._turn = torso_signals(tracks, self._clock, face.size, signer.tracking.mirrored).turn

    def turns(self) -> list[Gesture]:
        return [self._turning(rows) for side in (1, -1) for rows in run_slices(side * self._turn > _TURNED_DEG)]

    def stopping(self, stop: Stop, pointing: Aim | None = None) -> Gesture:
        body, hand = self._body, stop.hand
        place, other = (typical(body.hands[stop.hold, each]) for each in (hand, 1 - hand))
        facts = self._hand_facts(stop, place, other)
        if pointing:
            facts |= {"points_at": pointing.whom, "aim": "self" if pointing.whom == "self" else "out"}
        target, finger, ray = place, None, None
        together = facts["other_hand"] == "beside" and not pointing
        if facts["aim"] == "self":
            target = np.array(CHEST)
        elif facts["aim"] == "out":
            tip, aim = typical(body.fingertips[stop.hold, hand]), typical(body.aims[stop.hold, hand])
            tip, aim = pointing[:2] if pointing else (tip, aim)
            target, finger = tip + BEYOND_FINGERTIP * aim, _point(tip - 0.1 * aim)
            along = _FORWARD if facts["points_at"] == "addressee" else aim
            ray = _point(tip), _point(tip + _RAY_M * along)
        elif together:
            target = (place + other) / 2
        start_ms, end_ms = self._clock.span(stop.rows)
        facts |= {"gesture": "stop", "duration_ms": end_ms - start_ms, "height_m": float(place[1])}
        facts |= {
            "away_m": _away((place + other) / 2, None) if together else _away(target, hand),
            "local_m": self._local(stop),
        }
        facts["gaze"] = self._gaze_at(stop.rows, target)
        return replace(self._gesture(stop, facts, _point(target), finger, [stop]), ray=ray)

    def moving(self, first: Stop, second: Stop, is_known: bool = False) -> Gesture | None:
        """None if it is too slow or too little seen to be one movement, unless it is known to be one."""
        body, hand = self._body, first.hand
        rows = slice(first.hold.stop - 1, second.arrival.start + 1)
        start_ms, end_ms = self._clock.span(rows)
        is_doubtful = end_ms - start_ms > _LONGEST_MOVEMENT_MS or np.isnan(body.hands[rows, hand, 0]).mean() > 0.3
        if is_doubtful and not is_known:
            return None
        start, end = typical(body.hands[first.hold, hand]), typical(body.hands[second.arrival, hand])
        before, after = typical(body.straightness[first.hold, hand]), typical(body.straightness[second.arrival, hand])
        # An index that turns as it travels makes two pointings, not one classifier moving.
        aims_anew = (
            is_index(after) and typical(body.aims[first.hold, hand]) @ typical(body.aims[second.arrival, hand]) < 0.6
        )
        facts = self._hand_facts(second, end, typical(body.hands[second.arrival, 1 - hand]))
        facts |= {
            "gesture": "movement",
            "duration_ms": end_ms - start_ms,
            "height_m": float(min(start[1], end[1])),
            "away_m": _away(end, hand),
            "origin_away_m": _away(start, hand),
            "travel_m": distance(start, end),
            "local_m": max(self._local(first), self._local(second)),
            "same_handshape": not ((np.abs(before - after) > 0.2).any() or aims_anew),
            "gaze": self._gaze_at(rows, end),
        }
        # A hand that lingered before leaving made a sign of its own there.
        departs_at_once = self._length_ms(first.rows) <= _LONGEST_WAIT_MS
        return self._gesture(
            second, facts, _point(end), _point(start), [first, second] if departs_at_once else [second]
        )

    def _turning(self, rows: slice) -> Gesture:
        start_ms, end_ms = self._clock.span(rows)
        turn, yaw = float(np.median(self._turn[rows])), typical(self._gaze[rows])[0]
        gaze = "unknown" if np.isnan(yaw) else "elsewhere" if abs(yaw) > _AVERTED_DEG else "addressee"
        facts: dict[str, Fact] = {
            "gesture": "turn",
            "duration_ms": end_ms - start_ms,
            "turn_deg": abs(turn),
            "gaze": gaze,
        }
        # Someone who stands on the right faces left.
        return Gesture(start_ms, end_ms, facts, (-0.4 if turn > 0 else 0.4, -0.05, 0.36))

    def _hand_facts(self, stop: Stop, place: Floats, other: Floats) -> dict[str, Fact]:
        straightness = typical(self._body.straightness[stop.hold, stop.hand])
        handshape = "unknown" if np.isnan(straightness[0]) else "index" if is_index(straightness) else "other"
        head = typical(self._body.head[stop.hold])
        face_m, aim = float(np.linalg.norm((place - np.where(np.isfinite(head), head, _EYES))[:2])), "none"
        if handshape == "index":
            direction = typical(self._body.aims[stop.hold, stop.hand])
            tip = typical(self._body.fingertips[stop.hold, stop.hand])
            at_chest = direction[2] < -0.25 and abs(tip[0]) < 0.15
            at_face = direction[2] < 0.45 and face_m < 0.2
            upright = direction[1] > 0.8 and direction[2] < 0.45
            aim = "face" if at_face else "self" if at_chest else "up" if upright else "out"
        other_hand = "apart"
        if other[1] > LOW[1] + 0.1:
            by_the_belly = place[1] < -0.15 and abs(place[0]) < 0.25
            both_indexes = handshape == "index" and is_index(typical(self._body.straightness[stop.hold, 1 - stop.hand]))
            if by_the_belly and other[1] > place[1] + 0.12:
                other_hand = "leads"
            elif both_indexes and abs(place[1] - other[1]) < 0.12:
                other_hand = "mirrors"
            elif distance(place, other) < 0.22:
                other_hand = "beside"
            elif distance(place, other * (-1, 1, 1)) < 0.16:
                other_hand = "mirrors"
        hold_ms = self._length_ms(stop.hold)
        return {
            "hand": HANDS[stop.hand],
            "handshape": handshape,
            "aim": aim,
            "points_at": "none",
            "other_hand": other_hand,
            "face_m": face_m,
            "hold_ms": hold_ms,
        }

    def _gaze_at(self, rows: slice, target: Floats) -> str:
        """The gaze often goes to a locus just before the hand, and has left when the hand arrives."""
        gaze = self._gaze[max(rows.start - self._clock.frames(_GAZE_LEAD_MS), 0) : rows.stop]
        gaze = gaze[np.isfinite(gaze).all(axis=1)]
        if len(gaze) < 3:
            return "unknown"
        x, y, z = target - _EYES
        wanted = np.array([np.arctan2(x, z), np.arctan2(y, np.hypot(x, z))])
        averted = gaze[np.linalg.norm(gaze, axis=1) > _AVERTED_DEG]
        # The measured gaze turns less than the true angle to the locus, so only the direction of the turn is compared.
        towards = averted @ wanted > 0.7 * np.linalg.norm(averted, axis=1) * np.linalg.norm(wanted)
        enough = max(len(gaze) / 4, 2)
        return "target" if towards.sum() >= enough else "elsewhere" if len(averted) >= enough else "addressee"

    def _local(self, stop: Stop) -> float:
        return distance(*(typical(self._body.hands[rows, stop.hand]) for rows in (stop.arrival, stop.hold)))

    def _length_ms(self, rows: slice) -> int:
        start_ms, end_ms = self._clock.span(rows)
        return end_ms - start_ms

    def _gesture(
        self, stop: Stop, facts: dict[str, Fact], target: Point, origin: Point | None, explained: list[Stop]
    ) -> Gesture:
        """It ends with `stop`, whose times it has until it is given its sign's."""
        error = median_of_known(self._body.depth_error[stop.hold, stop.hand], 0.0)
        sureness = 0.5 + 0.5 * float(self._sureness[stop.hold, stop.hand].mean())
        parts = frozenset(2 * each.arrival.start + each.hand for each in explained)
        joints = self._triangulated
        is_seen = joints is not None and bool(np.isfinite(joints[stop.hold, stop.hand - 2]).all(axis=-1).mean() > 0.5)
        return Gesture(*self._clock.span(stop.rows), facts, target, origin, parts, error, sureness, depth_seen=is_seen)
