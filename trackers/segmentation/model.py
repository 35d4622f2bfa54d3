"""A segmenter's model: what turns the cues into scores for the hidden semi-Markov model."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from trackers.segmentation import network
from trackers.segmentation.choice import FORMAT_1_VALUATION, USUAL_VALUATION, Valuation
from trackers.segmentation.evidence import CUES, Evidence
from trackers.segmentation.examples import Examples
from trackers.segmentation.forest import Forest
from trackers.segmentation.lattice import SCORE_COLUMNS, SIGN, Posterior, posterior
from trackers.segmentation.moments import Moments
from trackers.segmentation.series import Signal

COLUMNS = ("rest", "transition", "sign", "start", "end")
CONSTANT = "constant"
Rules = dict[str, dict[str, float]]
"""For each of COLUMNS, the weight of each signal."""
LARGEST_INPUT = 6.0  # deviations; a tracker's glitch must not swamp the network
STILL_PENALTY = 5.0
WORTH_COMPARING = 5e-4  # the probability, from its steps alone, under which a stretch is not compared with examples


@dataclass
class Reader:
    """The signals that learners read, and how to bring them to a common scale."""

    names: list[str]
    mean: Signal
    deviation: Signal

    def read(self, evidence: Evidence) -> Signal:
        """(steps + 1, names)"""
        table = evidence.table(self.names)
        table -= self.mean
        table /= self.deviation
        return np.clip(table, -LARGEST_INPUT, LARGEST_INPUT, out=table)


@dataclass
class Memory:
    """What the expert's signing looked like, for the learners that work by comparison."""

    projection: Signal  # (signals, measures) describes a step
    moments: Moments
    examples: Examples


@dataclass
class Learnt:
    """Several kinds of learner, since they err in different places. Their outputs are already weighted."""

    reader: Reader
    networks: list[network.Weights]  # their mean scores every column
    memory: Memory | None = None
    forest: Forest | None = None  # in place of the memory, in models of format 1

    def with_networks_weighted(self, by_column: Signal) -> Learnt:
        outputs = ("output", "output_bias")
        return replace(
            self, networks=[each | {name: each[name] * by_column for name in outputs} for each in self.networks]
        )

    def scores(self, table: Signal, roughly: bool = False) -> Signal:
        """`roughly`, the networks are left out, and every third step's votes stand for its neighbours' too."""
        scores, stride = np.zeros((len(table), SCORE_COLUMNS), np.float32), 3 if roughly else 1
        for weights in [] if roughly else self.networks:
            scores += network.predict(weights, table) / len(self.networks)
        if self.memory:
            middles = np.arange(0, len(table), stride) + stride // 2
            votes = self.memory.moments.predict(table @ self.memory.projection, middles)
            scores[:, SIGN:] += votes.repeat(stride, axis=0)[: len(table)]
        if self.forest:
            scores[:, SIGN:] += self.forest.predict(table)
        return scores


@dataclass
class Model:
    rules: Rules
    lengths: Signal  # (3, longest + 1) log potential of each state's length in steps
    successions: Signal  # (3, 3) log potential of each change of state
    learnt: Learnt | None = None
    price: float = 0.16  # what a proposal must be worth, from 0 to 1, with the slider in the middle
    about: dict[str, Any] = field(default_factory=dict)  # JSON, for people
    primer: Learnt | None = None  # a network that has seen only simulated signing

    @property
    def valuation(self) -> Valuation:
        return FORMAT_1_VALUATION if self.learnt and self.learnt.forest else USUAL_VALUATION

    @property
    def reads_fingers(self) -> bool:
        """Whether most of what it learnt from had finger landmarks."""
        if self.learnt is None:
            return False
        means = dict(zip(self.learnt.reader.names, self.learnt.reader.mean.tolist(), strict=True))
        # A signal that never varied is not read, so `shape_known` is missing when the fingers were always seen.
        return "shape_change" in means and means.get("shape_known", 1) > 0.5

    def scores(self, evidence: Evidence, roughly: bool = False) -> Signal:
        """(steps + 1, SCORE_COLUMNS). `roughly`, a learnt model asks none of its networks."""
        scores = np.zeros((len(evidence.motion) + 1, SCORE_COLUMNS), np.float32)
        for column, name in enumerate(COLUMNS):
            weights = dict(self.rules[name])
            constant = weights.pop(CONSTANT, 0)
            scores[:, column] = constant + evidence.table(list(weights)) @ np.array(list(weights.values()), np.float32)
        if self.learnt:
            scores += self.learnt.scores(self.learnt.reader.read(evidence), roughly)
        if self.primer and not (roughly and self.learnt):
            scores += self.primer.scores(self.primer.reader.read(evidence))
        # Whatever was learnt, hands that never move do not sign.
        scores[:-1, SIGN] -= np.where(evidence.motion.lively.max(axis=1) > 0, 0, STILL_PENALTY)
        return scores

    def describe(self, evidence: Evidence) -> Signal | None:
        """What `decode` compares with the examples, if the model has any."""
        if self.learnt and self.learnt.memory:
            return self.learnt.reader.read(evidence) @ self.learnt.memory.projection
        return None

    def decode(self, scores: Signal, description: Signal | None, first: int = 0) -> Posterior:
        """The scores may be those of a part of the recording, from the step `first` on."""
        rough = posterior(scores, self.lengths, self.successions)
        if description is None or not (self.learnt and self.learnt.memory):
            return rough
        examples = self.learnt.memory.examples
        bonus = examples.resemblance(description, first, rough.signs > WORTH_COMPARING) * examples.weights
        return posterior(scores, self.lengths, self.successions, bonus)

    def influence(self, evidence: Evidence) -> Signal:
        """(steps + 1, SCORE_COLUMNS, cues) how much each cue adds to each score, against saying nothing."""
        scores = self.scores(evidence, roughly=True)
        return np.stack([scores - self.scores(evidence.muted(cue), roughly=True) for cue in CUES], axis=2)
