"""How alike two signs are, by dynamic time warping of their movement and handshape."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numba import njit

from trackers.segmentation.cues import outline
from trackers.segmentation.motion.motion import DOMINANT, OTHER, Motion
from trackers.segmentation.motion.signals import Array, ramp, smooth
from trackers.segmentation.scoring import Span
from trackers.series import sample_at

SAMPLES = 12  # a sign is resampled to this many points
BAND = 4  # the Sakoe-Chiba band: how many points the warping may shift
# Weights that bring each measure to the scale of a shoulder width.
VELOCITY, SHAPE, ORIENTATION, OUTLINE, OTHER_HAND, DURATION = 0.25, 0.6, 0.35, 0.4, 0.7, 0.08
TEMPERATURE = 0.09  # of the vote between examples; the lower, the more the nearest one dominates
STRETCH_COST = 0.06
MOST_OCCURRENCES = 40


def description(motion: Motion) -> Array:
    """(steps, measures) in which Euclidean distance stands for how different two steps look."""
    form = smooth(motion.form, 0.03)
    weights = np.repeat([SHAPE, ORIENTATION], [motion.shape.shape[2], motion.orientation.shape[2]])
    in_play = ramp(motion.position[:, :, 1], -1.7, -1.1)[:, :, None]
    # Where an idle hand lies, and in what shape, says nothing of the sign.
    hands = np.concatenate(
        [
            motion.position * np.concatenate([in_play, np.ones_like(in_play)], axis=2),
            VELOCITY * np.arcsinh(1.5 * motion.velocity),
            form * weights * in_play,
            OUTLINE * outline.patterns(motion) * in_play,
        ],
        axis=2,
    )
    return np.hstack([hands[:, DOMINANT], OTHER_HAND * hands[:, OTHER]]).astype(np.float32)


@dataclass(frozen=True)
class Occurrence:
    start_ms: int
    end_ms: int
    similarity: float  # 1 for the same movement, 0 for one no closer than signing usually is


class Comparer:
    """Compares the signs of one recording. Times are those of its tracks."""

    def __init__(self, motion: Motion) -> None:
        self._motion = motion
        self._description = description(motion)
        self._sketches: dict[Span, Array] = {}

    def covers(self, span: Span) -> bool:
        return self._motion.step_at(span[1]) > self._motion.step_at(span[0])

    def sketch(self, span: Span) -> Array:
        """(SAMPLES, measures + 1) a sign that the tracks cover, with its duration."""
        if span not in self._sketches:
            start, stop = (self._motion.step_at(time) for time in span)
            sampled = sample_at(self._description, np.linspace(start, stop - 1, SAMPLES))
            duration = np.full((SAMPLES, 1), np.sqrt(DURATION) * np.log(stop - start))
            self._sketches[span] = np.hstack([sampled, duration]).astype(np.float32)
        return self._sketches[span]

    def occurrences(self, sketch: Array, steps: int, apart_from: Span | None = None) -> list[Occurrence]:
        """The stretches most like a sign that lasts so many steps, best first, wherever they start and end."""
        query = np.ascontiguousarray(sketch[np.linspace(0, SAMPLES - 1, max(steps, 3)).round().astype(int), :-1])
        cost, start = _search(query, self._description)
        signing = self._motion.signing > 0.5
        usual = float(np.median(cost[signing])) if signing.any() else 0.0
        taken = np.zeros(len(cost), bool)
        if apart_from:
            taken[self._motion.step_at(apart_from[0]) : self._motion.step_at(apart_from[1])] = True
        found: list[Occurrence] = []
        for last in np.argsort(cost):
            if cost[last] >= 0.7 * usual or len(found) == MOST_OCCURRENCES:
                break
            stretch = slice(start[last], last + 1)
            span = self._motion.span_ms(stretch.start, stretch.stop)
            if 2 * (last + 1 - start[last]) >= len(query) and taken[stretch].mean() < 0.1 and span[1] > span[0]:
                taken[stretch] = True
                found.append(Occurrence(*span, 1 - float(cost[last]) / usual))
        return found

    def steps_in(self, span: Span) -> int:
        return self._motion.step_at(span[1]) - self._motion.step_at(span[0])


def likeliest_glosses(sketch: Array, examples: Sequence[tuple[str, Array]], count: int = 5) -> list[str]:
    """A distance-weighted vote of the examples, so that a frequent gloss gains without always winning."""
    if not examples:
        return []
    distances = _warped_distances(sketch, np.stack([example for _, example in examples])) + 1e-3
    votes: dict[str, float] = defaultdict(float)
    for (gloss, _), vote in zip(examples, (distances.min() / distances) ** (1 / TEMPERATURE), strict=True):
        votes[gloss] += float(vote)
    return sorted(votes, key=votes.__getitem__, reverse=True)[:count]


def warm_up() -> None:
    """Compiles the kernels of `likeliest_glosses`; call it off the GUI thread."""
    blank = np.zeros((SAMPLES, 1), np.float32)
    likeliest_glosses(blank, [("", blank)])


@njit(cache=True, nogil=True, fastmath=True)
def _distance(first: Array, second: Array) -> float:
    total = np.float32(0)
    for index in range(len(first)):
        total += (first[index] - second[index]) ** 2
    return np.sqrt(total)


@njit(cache=True, nogil=True)
def _warped_distances(sketch: Array, examples: Array) -> Array:
    distances = np.zeros(len(examples))
    cost = np.full((SAMPLES + 1, SAMPLES + 1), np.inf)
    cost[0, 0] = 0
    for index in range(len(examples)):
        for row in range(SAMPLES):
            for column in range(max(row - BAND, 0), min(row + BAND + 1, SAMPLES)):
                here = _distance(sketch[row], examples[index, column])
                straight = cost[row, column] + 1.5 * here
                cost[row + 1, column + 1] = min(straight, min(cost[row, column + 1], cost[row + 1, column]) + here)
        distances[index] = cost[SAMPLES, SAMPLES] / SAMPLES
    return distances


@njit(cache=True, nogil=True)
def _search(query: Array, recording: Array) -> tuple[Array, Array]:
    """For each step, the mean cost and the start of the best match that ends there."""
    cost, start = np.zeros(len(recording)), np.arange(len(recording))
    for row in range(len(query)):
        # Backwards, so that the earlier steps still hold the previous row.
        for step in range(len(recording) - 1, -1, -1):
            best, source = cost[step] + STRETCH_COST, step
            if row > 0 and step >= 1 and cost[step - 1] < best:
                best, source = cost[step - 1], step - 1
            if row > 0 and step >= 2 and cost[step - 2] + STRETCH_COST < best:
                best, source = cost[step - 2] + STRETCH_COST, step - 2
            cost[step] = (best if row > 0 else 0.0) + _distance(query[row], recording[step])
            start[step] = start[source]
    return cost / len(query), start
