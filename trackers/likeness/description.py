"""From tracks to the description of a sign."""

import numpy as np

from trackers.likeness.layout import DTYPE, SAMPLES, SIZE, VERSION, Array, Span, packed
from trackers.segmentation.motion.resampling import motion_of
from trackers.segmentation.motion.signals import ramp
from trackers.series import sample_at
from trackers.tracks import Tracks

__all__ = ["DTYPE", "SIZE", "VERSION", "Describer"]


class Describer:
    """Describes the signs of one signer's tracks, which must not be empty. Times are those of the tracks."""

    def __init__(self, tracks: Tracks) -> None:
        self._motion = motion = motion_of(tracks, "right")
        outwards = np.array([[1, 1], [-1, 1]], np.float32)
        in_play = ramp(motion.position[:, :, 1:], -1.7, -1.1)
        parts = [motion.position * outwards, 0.25 * np.arcsinh(1.5 * motion.velocity * outwards)]
        self._measures = np.concatenate([*parts, 0.5 * motion.form * in_play], axis=2)

    def describe(self, span: Span) -> Array | None:
        """(SIZE,), or None if the span shows no hand."""
        start, stop = (self._motion.step_at(time) for time in span)
        if not self._motion.present[start:stop].any():
            return None
        return packed(sample_at(self._measures, np.linspace(start, stop - 1, SAMPLES)).swapaxes(0, 1))
