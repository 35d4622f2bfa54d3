"""Every cue's signals for one recording, side by side."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from trackers.segmentation.cues import handshape, movement, primitives, repetition, singular_points, stillness, symmetry
from trackers.segmentation.cues.tempo import SLOWNESS, slowness
from trackers.segmentation.motion.motion import DOMINANT, OTHER, Motion
from trackers.segmentation.motion.signals import Array, moving_max, smooth, steps
from trackers.series import runs

CUES = {
    "movement": movement,
    "symmetry": symmetry,
    "repetition": repetition,
    "singular_points": singular_points,
    "stillness": stillness,
    "handshape": handshape,
    "primitives": primitives,
}
SHORTEST_SOLO = steps(0.3)
CONTEXT = steps(1.5)  # how far the cues read on either side of a step


@dataclass
class Features:
    motion: Motion
    signals: dict[str, Array]
    cue_of: dict[str, str]  # by signal name

    def table(self, names: Sequence[str]) -> Array:
        """(steps + 1, names), with a last row for the end of the recording; zeros for a signal that was left out."""
        table = np.zeros((len(names), len(self.motion) + 1), np.float32)
        for row, name in zip(table, names, strict=True):
            row[:-1] = self.signals.get(name, 0)
        table[:, -1] = table[:, -2]
        return table.T

    def muted(self, cue: str) -> Features:
        """With a cue's signals replaced by their means."""
        usual = {
            name: np.broadcast_to(values.mean(), values.shape)
            for name, values in self.signals.items()
            if self.cue_of[name] == cue
        }
        return replace(self, signals=self.signals | usual)


def features_of(motion: Motion, without: Collection[str] = ()) -> Features:
    by_cue = {cue: module.signals(motion) for cue, module in CUES.items() if cue not in without}
    signals = {name: values for found in by_cue.values() for name, values in found.items()}
    # The cues mostly read the dominant hand, so the roles are exchanged while the other hand signs alone.
    share = _other_hand_alone(motion)
    if len(rows := np.flatnonzero(moving_max(share, 2 * CONTEXT + 1) > 0)):
        exchanged = motion.with_roles_exchanged(rows)
        for cue in by_cue:
            for name, values in CUES[cue].signals(exchanged).items():
                signals[name] = signals[name].astype(np.float32)
                signals[name][rows] += share[rows] * (values - signals[name][rows])
    cue_of = {name: cue for cue, found in by_cue.items() for name in found}
    # Slowness reads far beyond the context, and already follows whichever hand signs.
    signals[SLOWNESS], cue_of[SLOWNESS] = slowness(motion), "movement"
    return Features(motion, signals, cue_of)


def _other_hand_alone(motion: Motion) -> Array:
    """(steps,) from 0 to 1."""
    active, share = motion.active, np.zeros(len(motion), np.float32)
    for start, stop in runs((active[:, OTHER] > 0.5) & (active[:, DOMINANT] < 0.3), SHORTEST_SOLO):
        share[max(start - 2, 0) : stop + 2] = 1
    return smooth(share, 0.05)
