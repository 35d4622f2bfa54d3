"""Labelled sequences for the network, and their augmentations."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from trackers.segmentation.motion.signals import Array
from trackers.series import sample_at


@dataclass
class TrainingSequence:
    table: Array  # (steps + 1, signals)
    signs: Array  # (signs, 2) in steps, not rounded

    def stretched(self, ratio: float) -> TrainingSequence:
        steps = len(self.table) - 1
        rows = np.linspace(0, steps, max(round(steps * ratio), 1) + 1)
        return TrainingSequence(sample_at(self.table, rows), self.signs * (len(rows) - 1) / steps)

    def pieces(self, steps: int) -> list[TrainingSequence]:
        """Of about `steps` steps each. A cut may fall within a sign, as the end of a recording may."""
        cuts = np.linspace(0, len(self.table) - 1, max(round(len(self.table) / steps), 1) + 1).astype(int)
        found = []
        for start, stop in pairwise(cuts):
            within = (self.signs[:, 1] > start + 1) & (self.signs[:, 0] < stop - 1)
            found.append(TrainingSequence(self.table[start : stop + 1], self.signs[within].clip(start, stop) - start))
        return found

    def jittered(self, deviation: float, rng: np.random.Generator) -> TrainingSequence:
        """With each edge moved a little, as another annotator might have put it."""
        edges, places = np.unique(self.signs, return_inverse=True)
        moved = np.maximum.accumulate(edges + deviation * rng.standard_normal(len(edges)))
        return TrainingSequence(self.table, moved[places].reshape(-1, 2))
