"""A segmenter's model: what turns the cues into scores for the hidden semi-Markov model."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from trackers.segmentation import network
from trackers.segmentation.evidence import CUES, Evidence
from trackers.segmentation.forest import Forest
from trackers.segmentation.lattice import SCORE_COLUMNS, SIGN
from trackers.segmentation.series import Signal

COLUMNS = ("rest", "transition", "sign", "start", "end")
CONSTANT = "constant"
Rules = dict[str, dict[str, float]]
"""For each of COLUMNS, the weight of each signal."""
LARGEST_INPUT = 6.0  # deviations; a tracker's glitch must not swamp the network
STILL_PENALTY = 2.0


@dataclass
class Reader:
    """The signals that learners read, and how to bring them to a common scale."""

    names: list[str]
    mean: Signal
    deviation: Signal

    def read(self, evidence: Evidence) -> Signal:
        """(steps + 1, names)"""
        table = (evidence.table(self.names) - self.mean) / self.deviation
        return np.clip(table, -LARGEST_INPUT, LARGEST_INPUT)


@dataclass
class Learnt:
    """Two kinds of learner, since they err in different places. Their outputs are already weighted."""

    reader: Reader
    forest: Forest  # scores the sign, its start and its end
    networks: list[network.Weights]  # their mean scores every column

    def scores(self, evidence: Evidence) -> Signal:
        table = self.reader.read(evidence)
        scores = np.mean([network.run(weights, table).outputs for weights in self.networks], axis=0)
        scores[:, SIGN:] += self.forest.predict(table)
        return scores


@dataclass
class Model:
    rules: Rules
    lengths: Signal  # (3, longest + 1) log potential of each state's length in steps
    successions: Signal  # (3, 3) log potential of each change of state
    learnt: Learnt | None = None
    price: float = 0.2  # what a proposal must be worth, from 0 to 1, with the slider in the middle
    about: dict[str, Any] = field(default_factory=dict)  # JSON, for people

    @property
    def reads_fingers(self) -> bool:
        return self.learnt is not None and "shape_change" in self.learnt.reader.names

    def scores(self, evidence: Evidence) -> Signal:
        """(steps + 1, SCORE_COLUMNS)"""
        scores = np.zeros((len(evidence.motion) + 1, SCORE_COLUMNS), np.float32)
        for column, name in enumerate(COLUMNS):
            weights = dict(self.rules[name])
            constant = weights.pop(CONSTANT, 0)
            scores[:, column] = constant + evidence.table(list(weights)) @ np.array(list(weights.values()), np.float32)
        if self.learnt:
            scores += self.learnt.scores(evidence)
        # Whatever was learnt, hands that never move do not sign.
        scores[:-1, SIGN] -= np.where(evidence.motion.lively.max(axis=1) > 0, 0, STILL_PENALTY)
        return scores

    def influence(self, evidence: Evidence) -> Signal:
        """(steps + 1, SCORE_COLUMNS, cues) how much each cue adds to each score, against saying nothing."""
        # One network and the first trees tell which cues matter, in a fraction of the time.
        learnt = self.learnt and Learnt(self.learnt.reader, self.learnt.forest.first(25), self.learnt.networks[:1])
        model = replace(self, learnt=learnt)
        scores = model.scores(evidence)
        return np.stack([scores - model.scores(evidence.muted(cue)) for cue in CUES], axis=2)
