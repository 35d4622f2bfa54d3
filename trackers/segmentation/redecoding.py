"""Decodes a stretch again, given the signs that are known and the stretches that hold none."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from trackers.events import Event
from trackers.segmentation.decoding.candidates import Candidates
from trackers.segmentation.decoding.semi_markov import END, LONGEST, SCORE_COLUMNS, SIGN, START
from trackers.segmentation.likely_edges import EdgeLikelihood
from trackers.segmentation.motion.signals import RATE, Array, steps
from trackers.segmentation.scoring import Span
from trackers.segmentation.segmenter import CERTAIN, Segmentation
from trackers.segmentation.settings import SignSettings
from trackers.series import runs

CONTEXT_MS = 1000  # decoded on either side of a window, so that its ends are not taken for edges
SHORTEST_MS = 60
SAME_EDGE_MS = 25  # under a step: what rounding leaves between a proposal and a known sign
SIGNING = 0.7
SHORTEST_MISSED = steps(1 / 3)  # briefer signing is mostly a transition, or the hands coming up or going down


class Redecoder:
    """One signer's segmentation, in the document's time. Slow to make, and then quick whatever the recording's length.

    `signs` are the known signs and `rejected` the stretches known to hold none. Where they overlap, it is a sign.
    """

    def __init__(self, segmentation: Segmentation, settings: SignSettings, origin_ms: int = 0) -> None:
        self._segmentation, self._motion = segmentation, segmentation.motion
        self._settings, self._origin_ms = settings, origin_ms
        self.frame_edges: Array = self._motion.frame_edges_ms.astype(np.int64) - origin_ms
        self.span: Span = max(int(self.frame_edges[0]), 0), int(self.frame_edges[-1])
        times_ms = self.frame_edges[0] + np.arange(len(segmentation.marginals)) * (1000 / RATE)
        self.starts, self.ends = (
            EdgeLikelihood.from_steps(times_ms, segmentation.marginals[:, column]) for column in (START, END)
        )
        # The cues behind proposals are worked out at the first request, which must not be a key press.
        segmentation.proposals(segmentation.candidates[:1], settings)

    def signs_within(self, window: Span, signs: Sequence[Span], rejected: Sequence[Span]) -> list[Event]:
        """The best proposals for what is free in the window. Give what is known up to CONTEXT_MS beyond it."""
        first, last = self._step(window[0] - CONTEXT_MS), self._step(window[1] + CONTEXT_MS)
        is_free = self._covered([window], first, last) & ~self._covered([*signs, *rejected], first, last)
        if not is_free.any():
            return []
        constraints = np.zeros((last + 1 - first, SCORE_COLUMNS), np.float32)
        constraints[:-1, SIGN] = np.where(self._covered(signs, first, last), CERTAIN, np.where(is_free, 0, -CERTAIN))
        for span in signs:
            start, stop = (self._step(time_ms) - first for time_ms in span)
            constraints[max(start + 1, 1) : max(min(stop, last - first), 0), START:] = -CERTAIN
        found = self._segmentation.decode_window(first, constraints)
        taken = np.concatenate([[0], np.cumsum(~is_free)])
        found = found[taken[found.stop - first] == taken[found.start - first]]
        return self._fitted(self._segmentation.proposals(found, self._settings), window, [*signs, *rejected])

    def missed_within(self, window: Span, taken: Sequence[Span]) -> list[Event]:
        """Proposals for the signing that nothing in `taken` accounts for, however unlikely the model finds them."""
        first, last = self._step(window[0]), self._step(window[1])
        is_left = (self._motion.signing[first:last] > SIGNING) & ~self._covered(taken, first, last)
        pieces = [
            piece for start, stop in runs(is_left, SHORTEST_MISSED) for piece in self._cut(first + start, first + stop)
        ]
        events = self._fitted(self._described(pieces), window, taken)
        return [replace(event, details=event.details | {"missed": True}) for event in events]

    def likeliest_within(self, room: Span) -> Event | None:
        """Given that there is a sign in it."""
        first, last = self._step(room[0]), self._step(room[1])
        if last <= first:
            return None
        step = first + int(self._segmentation.marginals[first:last, SIGN].argmax())
        low, high = (time_ms + self._origin_ms for time_ms in room)
        time_ms = min(max(round(self._motion.time_ms[step]), low), high - 1)
        sign = self._segmentation.sign_at(time_ms, (low, high), self._settings)
        # Where the hands seem not to sign, the model makes it as short as it can.
        blind = self._described([(first, min(last, first + SHORTEST_MISSED), 0.0)])
        return next(iter(self._fitted([sign, *blind] if sign else blind, room, [])), None)

    def _described(self, pieces: list[tuple[int, int, float]]) -> list[Event]:
        if not pieces:
            return []
        start, stop, confidence = map(np.array, zip(*pieces, strict=True))
        found = Candidates(start, stop, confidence, confidence)
        return self._segmentation.describe(found.spans, found)

    def _cut(self, first: int, last: int) -> list[tuple[int, int, float]]:
        """Start, stop and confidence of pieces that leave less than SHORTEST_MISSED between them."""
        pieces, everything = [], self._segmentation.candidates
        while last - first >= SHORTEST_MISSED:
            near = everything[slice(*np.searchsorted(everything.start, (first, first + SHORTEST_MISSED)))]
            near = near[(near.stop <= last) & (near.stop - near.start >= SHORTEST_MISSED // 3)]
            if len(near.start):
                best = near.gain.argmax()
                pieces.append((int(near.start[best]), int(near.stop[best]), float(near.confidence[best])))
            else:
                pieces.append((first, min(last, first + LONGEST[SIGN] // 3), 0.0))
            first = pieces[-1][1]
        return pieces

    def _fitted(self, events: list[Event], window: Span, taken: Sequence[Span]) -> list[Event]:
        """In the document's time, and clear to the millisecond of what is taken, which need not lie on frames."""
        starts, ends = np.array([(-1, max(window[0], 0)), *taken, (window[1], window[1] + 1)], np.int64).T
        fitted = []
        for event in events:
            start, end = event.start_ms - self._origin_ms, event.end_ms - self._origin_ms
            middle = (start + end) / 2
            is_before, is_after = ends <= middle, starts > middle
            if (is_before | is_after).all() and is_before[0] and is_after[-1]:
                low, high = int(ends[is_before].max()), int(starts[is_after].min())
                start, end = low if start < low + SAME_EDGE_MS else start, high if end > high - SAME_EDGE_MS else end
                if end - start >= SHORTEST_MS:
                    fitted.append(replace(event, start_ms=start, end_ms=end))
        return fitted

    def _step(self, time_ms: int) -> int:
        return self._motion.step_at(time_ms + self._origin_ms)

    def _covered(self, spans: Sequence[Span], first: int, last: int) -> Array:
        mask = np.zeros(last - first, bool)
        for start, end in spans:
            mask[max(self._step(start) - first, 0) : max(self._step(end) - first, 0)] = True
        return mask
