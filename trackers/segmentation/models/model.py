"""A sign model: what turns the cues into scores for the hidden semi-Markov model."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from trackers.segmentation.cues.features import CUES, Features
from trackers.segmentation.decoding.candidates import DEFAULT_UTILITY, Utility
from trackers.segmentation.decoding.semi_markov import SCORE_COLUMNS, SIGN, Posterior, posterior
from trackers.segmentation.models import network
from trackers.segmentation.models.exemplars import Exemplars
from trackers.segmentation.models.kernel_ridge import KernelRidge
from trackers.segmentation.motion.signals import Array

COLUMNS = ("rest", "transition", "sign", "start", "end")
CONSTANT = "constant"
Rules = dict[str, dict[str, float]]
"""For each of COLUMNS, the weight of each signal."""
LARGEST_INPUT = 6.0  # standard deviations; clipping keeps a tracker's glitch from dominating
STILL_PENALTY = 5.0
PRUNE_BELOW = 5e-4  # stretches less likely than this in a first pass are not compared with the exemplars


@dataclass
class Standardiser:
    """The signals that a learner reads, and how to bring them to a common scale."""

    names: list[str]
    mean: Array
    deviation: Array

    def read(self, features: Features) -> Array:
        """(steps + 1, names)"""
        table = features.table(self.names)
        table -= self.mean
        table /= self.deviation
        return np.clip(table, -LARGEST_INPUT, LARGEST_INPUT, out=table)


@dataclass
class Networks:
    """One network, or the mean of several."""

    standardiser: Standardiser
    weights: list[network.Weights]

    def scores(self, features: Features) -> Array:
        table = self.standardiser.read(features)
        return np.mean([network.predict(each, table) for each in self.weights], axis=0)

    def scaled(self, by_column: Array) -> Networks:
        outputs = ("output", "output_bias")
        return replace(
            self, weights=[each | {name: each[name] * by_column for name in outputs} for each in self.weights]
        )


@dataclass
class Learners:
    """What was learnt from an expert's signs. Both learners compare embeddings, and their outputs are weighted."""

    standardiser: Standardiser
    projection: Array  # (signals, dimensions)
    ridge: KernelRidge
    exemplars: Exemplars

    def embed(self, features: Features) -> Array:
        return self.standardiser.read(features) @ self.projection

    def scores(self, features: Features, stride: int) -> Array:
        """(steps + 1, 3) for sign, start and end, computed once in every `stride` steps."""
        embedding = self.embed(features)
        middles = np.arange(0, len(embedding), stride) + stride // 2
        return self.ridge.predict(embedding, middles).repeat(stride, axis=0)[: len(embedding)]


@dataclass
class SignModel:
    rules: Rules
    lengths: Array  # (3, longest + 1) log potential of each state's length in steps
    successions: Array  # (3, 3) log potential of each change of state
    pretrained: Networks | None = None  # on simulated signing
    learners: Learners | None = None
    penalty: float = 0.16  # the insertion penalty, from 0 to 1, with the slider in the middle
    about: dict[str, Any] = field(default_factory=dict)  # JSON, shown to the user
    utility: Utility = DEFAULT_UTILITY

    @property
    def learnt_inputs(self) -> Standardiser | None:
        return self.learners.standardiser if self.learners else None

    @property
    def reads_fingers(self) -> bool:
        """Whether most of what it learnt from had finger landmarks."""
        inputs = self.learnt_inputs
        means = dict(zip(inputs.names, inputs.mean.tolist(), strict=True)) if inputs else {}
        # A signal that never varied is not read, so `shape_known` is missing when the fingers were always seen.
        return "shape_change" in means and means.get("shape_known", 1) > 0.5

    def scores(self, features: Features, roughly: bool = False) -> Array:
        """(steps + 1, SCORE_COLUMNS). With `roughly`, a learnt model skips networks and regresses every third step."""
        scores = np.zeros((len(features.motion) + 1, SCORE_COLUMNS), np.float32)
        for column, name in enumerate(COLUMNS):
            weights = dict(self.rules[name])
            constant = weights.pop(CONSTANT, 0)
            scores[:, column] = constant + features.table(list(weights)) @ np.array(list(weights.values()), np.float32)
        if self.learners:
            scores[:, SIGN:] += self.learners.scores(features, 3 if roughly else 1)
        if self.pretrained and not (roughly and self.learnt_inputs):
            scores += self.pretrained.scores(features)
        # Whatever was learnt, hands that never move do not sign.
        scores[:-1, SIGN] -= np.where(features.motion.moving.max(axis=1) > 0, 0, STILL_PENALTY)
        return scores

    def decode(self, scores: Array, embedding: Array | None, first: int = 0) -> Posterior:
        """The scores may be those of a window that starts at the step `first`; the embedding is the recording's."""
        first_pass = posterior(scores, self.lengths, self.successions)
        if embedding is None or self.learners is None:
            return first_pass
        exemplars = self.learners.exemplars
        bonus = exemplars.similarity(embedding, first, first_pass.signs > PRUNE_BELOW) * exemplars.weights
        return posterior(scores, self.lengths, self.successions, bonus)

    def influence(self, features: Features) -> Array:
        """(steps + 1, SCORE_COLUMNS, cues) how much each score falls when each cue is replaced by its mean."""
        scores = self.scores(features, roughly=True)
        return np.stack([scores - self.scores(features.muted(cue), roughly=True) for cue in CUES], axis=2)
