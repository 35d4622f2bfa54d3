"""From tracks to the description of a sign."""

import numpy as np

from trackers.likeness.layout import PLACE, SAMPLES, Array, Span, packed
from trackers.likeness.measures import measures_of
from trackers.segmentation.motion.resampling import motion_of
from trackers.segmentation.motion.signals import RATE
from trackers.series import sample_at
from trackers.tracks import Tracks

_POINTS = 3 * SAMPLES  # each sample is the mean of three
_SHARES = (np.arange(_POINTS) + 0.5) / _POINTS


class Describer:
    """Describes the signs of one signer's tracks, which must not be empty. Times are those of the tracks."""

    def __init__(self, tracks: Tracks) -> None:
        self.motion = motion_of(tracks, "right")
        self.measures = measures_of(tracks, self.motion)
        self._described: dict[Span, Array | None] = {}

    def steps_of(self, span: Span) -> slice:
        return slice(self.motion.step_at(span[0]), self.motion.step_at(span[1]))

    def describe(self, span: Span) -> Array | None:
        """(SIZE,), or None if the span shows no hand."""
        if span not in self._described:
            self._described[span] = self._row(self.steps_of(span))
        return self._described[span]

    def _row(self, steps: slice) -> Array | None:
        if not self.motion.present[steps].any():
            return None
        measures = self.measures[steps]
        samples = sample_at(measures, _SHARES * len(measures) - 0.5)
        hands = samples.reshape(SAMPLES, -1, *measures.shape[1:]).mean(axis=1).swapaxes(0, 1)
        path = hands[:, :, PLACE] - hands[:, :, PLACE].mean(axis=1, keepdims=True)
        return packed(np.concatenate([hands, path], axis=2), len(measures) / RATE)
