"""Asks of each sign what it does in space: its gestures, with its edges, for the construction rules to read."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest
from typing import Any

import numpy as np

from app.analysis.signers.signer import Signer
from app.analysis.space.gestures import GestureMeasures
from app.analysis.space.gloss_kinds import OTHER
from app.analysis.space.known_signs import Sign
from app.formats.lexicon.entries import DIRECTIONAL, POINTING
from resources.messages import UserError, tr
from signing_space.rules import Gesture
from trackers.depth.monocular import estimate_body
from trackers.depth.stops import Stop, distance, find_holds, join_holds, longest_stroke, slowest_stop
from trackers.pointing.built_in import THRESHOLD, pointing_score
from trackers.pointing.cues import SignCues
from trackers.pointing.judging import aim_of, likeliest_hands
from trackers.pointing.model import model_in
from trackers.series import Clock
from trackers.tracks import Tracks

_HOLD_CENTRE_MS = 150  # a hold is the sign's in which it has its middle, or has lasted this long
_EDGE_MS = 40  # a hand that stops this early in a sign is ending the one before
_HOLD_AFTER_MS = 250  # teams that annotate the stroke alone leave its hold in the pause after it
_AIM_MARGIN_MS = 50  # the fingers are often lost on the very frame of a brief stop
_SHORTEST_ACTION_M, _SAME_TARGET_M = 0.25, 0.12


class SignGestures:
    """For one signer's tracks and model. A sign is measured once, so that following a correction is quick."""

    def __init__(self, tracks: Tracks, signer: Signer, stored_model: Any) -> None:
        try:
            self._model = model_in(stored_model)
        except UserError as error:
            raise UserError(tr("The document’s sign model cannot be used: {cause}.", cause=error)) from None
        self._body = body = estimate_body(tracks, signer.tracking.mirrored)
        self._cues, self._measures = SignCues(tracks, body), GestureMeasures(tracks, body, signer)
        self._step_ms = step_ms = Clock(body.time_ms).step_ms
        self._holds = [find_holds(self._cues.speeds[:, hand], step_ms) for hand in range(2)]
        self._stops = [join_holds(body, holds, hand, step_ms) for hand, holds in enumerate(self._holds)]
        self._found: dict[Sign, list[Gesture]] = {}
        self.turns = self._measures.turns()

    def within(self, signs: Sequence[Sign]) -> list[Gesture]:
        """The signs are in order."""
        first_ms, last_ms = self._body.time_ms[[0, -1]].tolist()
        signs = [
            sign._replace(pause_ms=min(max(after.start - sign.end, 0), _HOLD_AFTER_MS) if after else _HOLD_AFTER_MS)
            for sign, after in zip_longest(signs, signs[1:])
            if sign.end > first_ms and sign.start <= last_ms
        ]
        if new := [sign for sign in signs if sign not in self._found]:
            hands, cues = likeliest_hands(self._cues, [sign[:3] for sign in new])
            scores = self._model.score(cues) if self._model else pointing_score(cues)
            for sign, hand, score in zip(new, hands, scores.tolist(), strict=True):
                self._found[sign] = [_of_sign(gesture, sign) for gesture in self._gestures(sign, hand, score)]
        return _each_pointing_once([gesture for sign in signs for gesture in self._found[sign]])

    def _gestures(self, sign: Sign, hand: int, score: float) -> list[Gesture]:
        """In the order in which to try them. `hand` is the likeliest to be pointing."""
        if sign.gloss == DIRECTIONAL:
            return self._action(sign, hand)
        if sign.gloss == POINTING:
            return self._pointing(sign, hand, 1.0)
        found = [gesture for each in sign.hands for gesture in self._movements(sign, each)]
        pointing = self._pointing(sign, hand, score) if score >= THRESHOLD and sign.gloss != OTHER else []
        stops = [stop for each in sign.hands if not (pointing and each == hand) for stop in self._stops_in(sign, each)]
        return found + pointing + list(map(self._measures.stopping, stops))

    def _stops_in(self, sign: Sign, hand: int) -> list[Stop]:
        """The longest hold first."""
        edges = sign.start + _EDGE_MS, sign.end + sign.pause_ms + _EDGE_MS
        first, last = (bisect_left(self._holds[hand], edge, key=self._time_of) for edge in edges)
        stops = join_holds(self._body, self._holds[hand][first:last], hand, self._step_ms)
        return sorted(stops, key=lambda stop: stop.hold.start - stop.hold.stop)

    def _time_of(self, hold: slice) -> int:
        start_ms, end_ms = self._body.time_ms[[hold.start, hold.stop - 1]].tolist()
        return int(start_ms + min((end_ms - start_ms) // 2, _HOLD_CENTRE_MS))

    def _movements(self, sign: Sign, hand: int) -> list[Gesture]:
        """From stop to stop, with their middle in the sign. The longest first."""
        rows, stops = self._cues.rows_of(sign.start, sign.end), self._stops[hand]
        first, last = (
            bisect_left(range(len(stops) - 1), 2 * row, key=lambda n: stops[n].hold.stop + stops[n + 1].arrival.start)
            for row in (rows.start, rows.stop)
        )
        found = filter(None, (self._measures.moving(stops[n], stops[n + 1]) for n in range(first, last)))
        return sorted(found, key=lambda gesture: -float(gesture.facts["travel_m"]))

    def _pointing(self, sign: Sign, hand: int, sureness: float) -> list[Gesture]:
        """A fluent pointing does not stop: it is read where the hand is slowest."""
        stops = self._stops_in(sign, hand)
        stop = stops[0] if stops else slowest_stop(self._cues.speeds, hand, self._cues.formed_rows(*sign[:2]))
        if stop is None:
            return []
        start_ms, end_ms = self._body.time_ms[[stop.hold.start, stop.hold.stop - 1]].tolist()
        end_ms = min(end_ms, max(start_ms, sign.end))
        aim = aim_of(self._body, hand, self._cues.rows_of(start_ms - _AIM_MARGIN_MS, end_ms + _AIM_MARGIN_MS))
        return [replace(self._measures.stopping(stop, aim), sureness=sureness)]

    def _action(self, sign: Sign, hand: int) -> list[Gesture]:
        """A directional verb goes from its agent towards its goal, and may stop well short of it."""
        stroke = longest_stroke(self._body, hand, self._cues.rows_of(sign.start, sign.end))
        found = self._movements(sign, hand)[:1] if len(self._stops_in(sign, hand)) > 1 else []
        gesture = found[0] if found else stroke and self._measures.moving(*stroke, is_known=True)
        if not gesture or not gesture.origin:
            return []
        travel = np.subtract(gesture.target, gesture.origin)
        x, y, z = (
            gesture.origin + travel * max(_SHORTEST_ACTION_M / max(float(np.linalg.norm(travel)), 1e-6), 1)
        ).tolist()
        return [replace(gesture, target=(x, y, z))]


def _each_pointing_once(gestures: list[Gesture]) -> list[Gesture]:
    """A slow pointing may be proposed as two signs, its approach and its hold. The one that holds longer stands."""
    pointings = [each for each in gestures if each.facts["points_at"] != "none" and each.facts["gloss"] != POINTING]
    halves = set()
    for first, second in pairwise(pointings):
        is_next = second.start_ms - first.end_ms < 2 * _EDGE_MS and first.facts["hand"] == second.facts["hand"]
        if is_next and distance(np.array(first.target), np.array(second.target)) < _SAME_TARGET_M:
            half = second if float(first.facts["hold_ms"]) > float(second.facts["hold_ms"]) else first
            halves.add((half.start_ms, half.facts["hand"]))
    return [each for each in gestures if (each.start_ms, each.facts["hand"]) not in halves]


def _of_sign(gesture: Gesture, sign: Sign) -> Gesture:
    """A hand does one thing in a sign, so all its gestures there share a part. The stops' parts are positive."""
    part = -1 - 2 * sign.start - (gesture.facts["hand"] == "left")
    facts = gesture.facts | {"gloss": sign.gloss}
    return replace(gesture, start_ms=sign.start, end_ms=sign.end, facts=facts, parts=gesture.parts | {part})
