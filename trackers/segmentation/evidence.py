"""Every cue's signals for one recording, side by side."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from trackers.segmentation.cues import handshape, movement, primitives, repetition, singular_points, stillness, symmetry
from trackers.segmentation.motion import Motion
from trackers.segmentation.series import Signal

CUES = {
    "movement": movement,
    "symmetry": symmetry,
    "repetition": repetition,
    "singular_points": singular_points,
    "stillness": stillness,
    "handshape": handshape,
    "primitives": primitives,
}


@dataclass
class Evidence:
    motion: Motion
    signals: dict[str, Signal]
    cue_of: dict[str, str]  # by signal name

    def table(self, names: Sequence[str]) -> Signal:
        """(steps, names); zeros for a signal that was left out."""
        table = np.zeros((len(names), len(self.motion)), np.float32)
        for row, name in zip(table, names, strict=True):
            row[:] = self.signals.get(name, 0)
        return table.T


def evidence_of(motion: Motion, without: Collection[str] = ()) -> Evidence:
    by_cue = {cue: module.signals(motion) for cue, module in CUES.items() if cue not in without}
    signals = {name: values for found in by_cue.values() for name, values in found.items()}
    return Evidence(motion, signals, {name: cue for cue, found in by_cue.items() for name in found})
