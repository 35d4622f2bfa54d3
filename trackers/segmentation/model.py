"""A segmenter's model: what turns the cues into scores for the hidden semi-Markov model."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from trackers.segmentation.evidence import Evidence
from trackers.segmentation.lattice import IMPOSSIBLE, LONGEST, SCORE_COLUMNS, SIGN
from trackers.segmentation.series import RATE, Signal

COLUMNS = ("rest", "transition", "sign", "start", "end")
CONSTANT = "constant"
Rules = dict[str, dict[str, float]]
"""For each of COLUMNS, the weight of each signal."""

_EDGE = {
    "speed_peak": 1.5,
    "travel": 1.0,
    "symmetry_break": 0.3,
    "within_repetition": -2.0,
    "other_shift": 0.5,
    "shape_change": 0.8,
    "circle": -1.0,
    "face_contact": -0.3,
    "hand_contact": -0.3,
}
DEFAULT_RULES: Rules = {
    "rest": {CONSTANT: 0.6, "signing": -2.0},
    "transition": {CONSTANT: -0.2, "travel": 0.2},
    "sign": {CONSTANT: -1.0, "signing": 1.0},
    "start": _EDGE | {CONSTANT: -0.5},
    "end": _EDGE | {CONSTANT: -0.5},
}


@dataclass
class Model:
    rules: Rules
    lengths: Signal  # (3, longest + 1) log potential of each state's length in steps
    successions: Signal  # (3, 3) log potential of each change of state
    about: dict[str, Any] = field(default_factory=dict)

    def scores(self, evidence: Evidence) -> Signal:
        """(steps + 1, SCORE_COLUMNS)"""
        scores = np.zeros((len(evidence.motion) + 1, SCORE_COLUMNS), np.float32)
        for column, name in enumerate(COLUMNS):
            scores[:, column] = self.rules[name].get(CONSTANT, 0)
            for signal, weight in self.rules[name].items():
                if signal in evidence.signals:
                    scores[:-1, column] += weight * evidence.signals[signal]
        return scores


def log_normal_lengths(median_seconds: float, spread: float) -> Signal:
    seconds = np.maximum(np.arange(LONGEST[SIGN] + 1), 0.5) / RATE
    density = -0.5 * (np.log(seconds / median_seconds) / spread) ** 2 - np.log(seconds)
    return density - np.logaddexp.reduce(density)


def default_model() -> Model:
    lengths = np.stack([np.zeros(LONGEST[SIGN] + 1), log_normal_lengths(0.1, 0.8), log_normal_lengths(0.4, 0.45)])
    successions = np.array([[0, -1, -3], [-1, IMPOSSIBLE, 0], [-3, -1, -0.5]])
    return Model(DEFAULT_RULES, lengths, successions)
