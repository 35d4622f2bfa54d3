"""Signs and utterances from a recording's cues."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from resources.messages import tr
from trackers.events import Event
from trackers.segmentation.cues.features import CUES, Features
from trackers.segmentation.decoding.candidates import Candidates, calibrated, candidates_of
from trackers.segmentation.decoding.lead_in import pace_of, with_lead_in
from trackers.segmentation.decoding.semi_markov import END, LONGEST, REST, SCORE_COLUMNS, SIGN, START
from trackers.segmentation.models.model import SignModel
from trackers.segmentation.motion.motion import DOMINANT, OTHER
from trackers.segmentation.motion.signals import Array, length, ramp, steps
from trackers.segmentation.scoring import Span
from trackers.segmentation.settings import SignSettings

HIGHEST_PENALTY, LOWEST_PENALTY = 0.7, -0.02
"""The insertion penalty at the lowest and at the highest sensitivity."""
CERTAIN = 1000.0  # a log potential that outweighs any score, even seconds of stillness
UTTERANCE_PAUSE, SHORTEST_REST = steps(0.4), steps(0.15)  # between utterances; the rest is within the pause
SHARED_EFFORT = 0.4  # a hand that moves this much of what the other does takes part in the sign
SMALLEST_SHARE = 0.05  # a cue that explains less of a proposal is not listed


class Segmentation:
    """Decodes once; proposals for any settings then come at once. Times are those of the tracks."""

    def __init__(self, features: Features, model: SignModel) -> None:
        self.motion = features.motion
        self.caution = ""
        if model.reads_fingers and not self.motion.form_known.any():
            self.caution = tr("the sign model was learnt with finger landmarks, and these tracks have none")
        self._features, self._model = features, model
        self._scores, self._embedding = (
            model.scores(features),
            model.learners.embed(features) if model.learners else None,
        )
        found = model.decode(self._scores, self._embedding)
        self.marginals = found.marginals
        """(steps + 1, SCORE_COLUMNS) the probability of each state, and of a sign's start and end, at each step."""
        self.candidates = candidates_of(found.signs, model.utility)

    def spans(self, settings: SignSettings) -> list[Span]:
        spans_ms = (self.motion.span_ms(*span) for span in self._choose(self.candidates, settings)[0].tolist())
        return [(start, end) for start, end in spans_ms if end > start]

    def signs(self, settings: SignSettings) -> list[Event]:
        """One sequence for the signer. A two-handed sign is the dominant hand's, and is marked in its details."""
        return self.proposals(self.candidates, settings)

    def proposals(self, candidates: Candidates, settings: SignSettings) -> list[Event]:
        """The best sequence among these candidates."""
        return self.describe(*self._choose(candidates, settings))

    def decode_window(self, first: int, constraints: Array) -> Candidates:
        """Decodes the steps from `first` again, with (steps + 1, SCORE_COLUMNS) log potentials added to their scores.

        CERTAIN forces a state or an edge, and -CERTAIN forbids it. The candidates are in the recording's steps.
        """
        scores = self._scores[first : first + len(constraints)] + constraints
        found = candidates_of(self._model.decode(scores, self._embedding, first).signs, self._model.utility)
        return replace(found, start=found.start + first, stop=found.stop + first)

    def utterances(self, signs: list[Event]) -> list[Event]:
        """The runs of signs between rests."""
        groups: list[list[Event]] = []
        for sign in signs:
            gap = slice(self.motion.step_at(groups[-1][-1].end_ms) if groups else 0, self.motion.step_at(sign.start_ms))
            if not groups or (
                gap.stop - gap.start >= UTTERANCE_PAUSE and self.marginals[gap, REST].sum() >= SHORTEST_REST
            ):
                groups.append([])
            groups[-1].append(sign)
        return [
            Event(
                "utterance",
                group[0].start_ms,
                group[-1].end_ms,
                round(1 - float(np.prod([1 - 0.9 * sign.confidence for sign in group])), 2),
                details={"signs": len(group)},
            )
            for group in groups
        ]

    def sign_at(self, time_ms: int, room: Span, settings: SignSettings) -> Event | None:
        """The best edges within the free span `room`, given that there is a sign at a time. None outside the tracks."""
        motion = self.motion
        if not motion.frame_edges_ms[0] <= time_ms < motion.frame_edges_ms[-1]:
            return None
        step = min(motion.step_at(time_ms), len(motion) - 1)
        low = min(max(motion.step_at(room[0]), step - 2 * LONGEST[SIGN]), step)
        high = max(min(motion.step_at(room[1]), step + 2 * LONGEST[SIGN]), step + 1)
        constraints = np.zeros((high + 1 - low, SCORE_COLUMNS), np.float32)
        constraints[step - low, SIGN] = CERTAIN
        found = self.decode_window(low, constraints)
        covering = found[(found.start <= step) & (found.stop > step)]
        if not len(covering.start):
            return None
        best = covering[covering.gain.argmax(axis=0, keepdims=True)]
        ((start, stop),) = with_lead_in(best.spans, self._pace, settings.lead_in)
        for sign in self.describe(np.array([[min(start, step), max(stop, step + 1)]]), best):
            start_ms, end_ms = min(sign.start_ms, time_ms), max(sign.end_ms, time_ms + 1)
            return replace(sign, start_ms=max(start_ms, room[0]), end_ms=min(end_ms, room[1]))
        return None

    def _choose(self, candidates: Candidates, settings: SignSettings) -> tuple[Array, Candidates]:
        """The proposals' spans after the lead-in setting, and the candidates as decoded."""
        penalty = np.interp(settings.sensitivity, (0, 0.5, 1), (HIGHEST_PENALTY, self._model.penalty, LOWEST_PENALTY))
        chosen = candidates[candidates.choose(float(penalty))]
        return with_lead_in(chosen.spans, self._pace, settings.lead_in), chosen

    @cached_property
    def _pace(self) -> Array:
        return pace_of(self.motion)

    @cached_property
    def _influence(self) -> Array:
        return self._model.influence(self._features)

    @cached_property
    def _hand_totals(self) -> Array:
        """(steps + 1, 5) running sums of each hand's effort, of each hand's height, and of their closeness."""
        motion = self.motion
        near = ramp(length(motion.position[:, DOMINANT] - motion.position[:, OTHER]), 0.65, 0.45)
        in_play = ramp(motion.raised, 0, 0.4)
        rows = np.column_stack([motion.speed * in_play, in_play, near * motion.raised.min(axis=1)])
        return np.vstack([np.zeros(5), np.cumsum(rows, axis=0, dtype=np.float64)])

    def _signing_hands(self, spans: Array) -> Array:
        """(signs, 2) whether each hand takes part. The first third is skipped: there a hand may still be leaving."""
        start, stop = spans[:, 0] + (spans[:, 1] - spans[:, 0]) // 3, spans[:, 1]
        means = (self._hand_totals[stop] - self._hand_totals[start]) / (stop - start)[:, None]
        effort, is_up, near = means[:, :2], means[:, 2:4] > 0.5, means[:, 4:] > 0.5
        # A still hand takes part when it is the place on which the other signs.
        signing = is_up & ((effort >= SHARED_EFFORT * effort.max(axis=1, keepdims=True)) | near)
        neither = ~signing.any(axis=1)
        signing[neither, (effort + means[:, 2:4])[neither].argmax(axis=1)] = True
        return signing

    def describe(self, spans: Array, decoded: Candidates) -> list[Event]:
        """As events with their hands and cues. `spans` are those of the candidates after the lead-in setting."""
        support = np.maximum(self._influence[decoded.start, START], 0) + np.maximum(
            self._influence[decoded.stop, END], 0
        )
        support += np.maximum(self._influence[(decoded.start + decoded.stop) // 2, SIGN], 0)
        shares = support / np.maximum(support.sum(axis=1, keepdims=True), 1e-6)
        events = []
        rows = zip(
            spans.tolist(),
            calibrated(decoded.confidence).tolist(),
            self._signing_hands(spans),
            shares.tolist(),
            strict=True,
        )
        for span, confidence, signing, own_shares in rows:
            start_ms, end_ms = self.motion.span_ms(*span)
            if end_ms > start_ms:
                ranked = sorted(zip(own_shares, CUES, strict=True), reverse=True)
                cues = {cue: round(share, 2) for share, cue in ranked if share >= SMALLEST_SHARE}
                details = {"two_handed": bool(signing.all()), "cues": cues}
                hand = self.motion.hands[DOMINANT if signing[DOMINANT] else OTHER]
                events.append(Event("sign", start_ms, end_ms, round(confidence, 2), "", hand, details))
        return events
