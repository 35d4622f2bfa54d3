"""The fully annotated stretches of a recording: the only ones where a gap means that there is no sign."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from trackers.segmentation.cues.features import Features
from trackers.segmentation.decoding.semi_markov import LONGEST, SIGN
from trackers.segmentation.motion.signals import RATE, Array, steps
from trackers.segmentation.scoring import Span
from trackers.series import runs

LONGEST_PAUSE = steps(0.8)  # longer signing with no annotation is taken as not annotated yet
LONGEST_REST = steps(2.0)  # kept at each end of a long rest; the remainder adds nothing
EXCERPT_STEPS = steps(6.0)
TOUCHING = 0.8  # steps; signs this close share one edge
SHORTEST_SIGN_MS = 60  # anything shorter is a slip of the mouse


@dataclass(frozen=True)
class Marks:
    """In the time of the tracks."""

    signs: Sequence[Span]
    rejected: Sequence[Span] = ()
    undecided: Sequence[Span] = ()  # pending proposals: neither a sign nor the absence of one


@dataclass(frozen=True)
class Excerpt:
    """A stretch of a recording, in steps, whose signs are all known."""

    features: Features
    start: int
    stop: int
    signs: tuple[Span, ...]  # in milliseconds
    slow_steps: int  # where active hands slow down, as they do within signs and seldom between them
    unmarked_steps: int  # those of them in no sign and no rejected proposal

    def __len__(self) -> int:
        return self.stop - self.start

    @property
    def usable_signs(self) -> list[Span]:
        """Those long enough to learn from."""
        return [(start, end) for start, end in self.signs if end - start > SHORTEST_SIGN_MS]

    @cached_property
    def sign_steps(self) -> Array:
        """(signs, 2) the usable signs, in steps from the excerpt's start, not rounded."""
        spans = np.array(self.usable_signs).reshape(-1, 2)
        signs = (spans - self.features.motion.frame_edges_ms[0]) * RATE / 1000 - self.start
        touching = np.flatnonzero(signs[:-1, 1] > signs[1:, 0] - TOUCHING)
        signs[touching, 1] = signs[touching + 1, 0] = (signs[touching, 1] + signs[touching + 1, 0]) / 2
        return signs

    def overlaps(self, other: Excerpt) -> bool:
        return self.features is other.features and self.start < other.stop and other.start < self.stop

    @property
    def span_ms(self) -> Span:
        return self.features.motion.span_ms(self.start, self.stop)


def excerpts_of(features: Features, marks: Marks) -> list[Excerpt]:
    """Stretches of a few seconds, so that even one recording can be cross-validated."""
    motion = features.motion

    def covered(spans: Sequence[Span]) -> Array:
        mask = np.zeros(len(motion), bool)
        for start_ms, end_ms in spans:
            mask[motion.step_at(start_ms) : motion.step_at(end_ms)] = True
        return mask

    sizes = {span: motion.step_at(span[1]) - motion.step_at(span[0]) for span in marks.signs}
    signs = sorted(span for span, size in sizes.items() if 0 < size <= LONGEST[SIGN])
    signed, rejected = covered(signs), covered(marks.rejected)
    unknown = covered([span for span, size in sizes.items() if size > LONGEST[SIGN]])
    for start_ms, end_ms in marks.undecided:
        stretch = slice(motion.step_at(start_ms), motion.step_at(end_ms))
        unknown[stretch] |= 2 * signed[stretch].sum() < stretch.stop - stretch.start
    signing = motion.signing > 0.7
    unmarked = signing & ~signed & ~rejected
    for start, stop in runs(unmarked, LONGEST_PAUSE):
        unknown[start:stop] = True
    for start, stop in runs(~signed & ~rejected, 2 * LONGEST_REST + 1):
        unknown[start + LONGEST_REST : stop - LONGEST_REST] = True
    # An excerpt cannot end within a sign, so the signs always count as known.
    known = ~unknown | signed

    starts = np.array([motion.step_at(start_ms) for start_ms, _ in signs], int)
    slow = signing & (features.signals["speed_peak"] < -0.1)
    excerpts = []
    for first, last in runs(known):
        if (signed | rejected)[first:last].any():
            for start, stop in pairwise(_cuts(first, last, starts)):
                inside = signs[np.searchsorted(starts, start) : np.searchsorted(starts, stop)]
                counts = (int(mask[start:stop].sum()) for mask in (slow, slow & unmarked))
                excerpts.append(Excerpt(features, start, stop, tuple(inside), *counts))
    return excerpts


def _cuts(first: int, last: int, sign_starts: Array) -> Iterator[int]:
    yield (cut := first)
    for start in sign_starts[np.searchsorted(sign_starts, first) : np.searchsorted(sign_starts, last)].tolist():
        if start - cut >= EXCERPT_STEPS and last - start >= EXCERPT_STEPS // 2:
            yield (cut := start)
    yield last


def merge_tiers(tiers: Sequence[Sequence[Span]]) -> list[Span]:
    """One sequence of signs from a tier for each hand. Where both hands have a sign, the fuller tier's is kept."""
    merged: list[Span] = []
    for tier in sorted(tiers, key=len, reverse=True):
        kept = np.array(merged, np.int64).reshape(-1, 2)
        for start, end in tier:
            shared = np.maximum(np.minimum(kept[:, 1], end) - np.maximum(kept[:, 0], start), 0)
            if end > start and 2 * shared.sum() < end - start and not (2 * shared > kept[:, 1] - kept[:, 0]).any():
                merged.append((start, end))
    return sorted(merged)
