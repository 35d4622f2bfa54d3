"""Stacking: the weights of the built-in model and of each learner, fitted on out-of-fold predictions.

The same fit settles how often this expert cuts, and whether gaps lie between their signs.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, minimize

from resources.messages import tr
from trackers.progress import Progress
from trackers.segmentation.decoding.semi_markov import (
    LONGEST,
    REST,
    SCORE_COLUMNS,
    SIGN,
    START,
    TRANSITION,
    Posterior,
    posterior,
)
from trackers.segmentation.models.default import SUCCESSIONS
from trackers.segmentation.motion.signals import Array, steps

PRIOR_SIGNS = 50  # the built-in model counts for as much as this many signs
EDGE_NOISE = 1.0  # steps by which an expert's edge typically misses the one they meant
GAP_IN_SIGN, UNMARKED_SIGN = -1.5, -12.0  # log potentials of contradicting the expert
# The fit shrinks the weights to allow for the expert's own errors. Scaling them up again gives better proposals.
SHARPENING = 1.55
ROUNDS, EVALUATIONS = 3, 6
_RELATIVE_LENGTHS = np.maximum(np.arange(LONGEST[SIGN] + 1), 1) / steps(0.4)


@dataclass(frozen=True)
class Predictions:
    """What each source gives a stretch of a recording, before it is weighted."""

    built_in: Array  # (steps + 1, SCORE_COLUMNS)
    ridge: Array  # the same shape
    similarity: Array  # (steps, longest + 1) to the exemplars, by start and length

    def __getitem__(self, rows: slice) -> Predictions:
        return Predictions(self.built_in[rows], self.ridge[rows], self.similarity[rows][:-1])


class Blend(NamedTuple):
    """The weights of the sources, then constants for each step in a sign or a transition, and for each sign."""

    built_in_states: float = 1
    built_in_edges: float = 1
    ridge_states: float = 0
    ridge_edges: float = 0
    similarity: float = 0
    similarity_by_length: float = 0
    sign_step: float = 0
    transition_step: float = 0
    each_sign: float = 0

    @property
    def built_in(self) -> Array:
        return np.array(3 * [self.built_in_states] + 2 * [self.built_in_edges], np.float32)

    @property
    def ridge(self) -> Array:
        return np.array(3 * [self.ridge_states] + 2 * [self.ridge_edges], np.float32)

    @property
    def constants(self) -> Array:
        return np.array([0, self.transition_step, self.sign_step, self.each_sign, 0], np.float32)

    @property
    def exemplars(self) -> Array:
        """The weight of similarity, for each length of a sign."""
        return (self.similarity + self.similarity_by_length * _RELATIVE_LENGTHS).astype(np.float32)

    def scores(self, given: Predictions) -> Array:
        return given.built_in * self.built_in + given.ridge * self.ridge + self.constants

    def decode(self, given: Predictions, lengths: Array) -> Posterior:
        return posterior(self.scores(given), lengths, SUCCESSIONS, given.similarity * self.exemplars)


# A Gaussian prior on the weights, as it is with many signs.
PRIOR_MEAN = Blend(0.25, 0.25, 0.8, 2.8, 3.2, 1.5)
PRIOR_DEVIATION = Blend(0.15, 0.15, 0.6, 1.0, 1.5, 1.0, 0.5, 0.3, 0.5)
# The likelihood is far steeper along some weights than others. The optimiser works in these units, which even it out.
_UNITS = np.array(Blend(0.3, 1, 2, 6, 8, 8, 0.3, 0.3, 1))
_LOWEST = np.array(Blend(0, 0, 0, 0, 0, 0, -np.inf, -np.inf, -np.inf))  # a source may be ignored, but not inverted


def data_share(signs: int) -> float:
    """From 0 to 1: how much this many signs count against the built-in model."""
    return signs / (signs + PRIOR_SIGNS)


def prior_blend(signs: int) -> Blend:
    """The built-in model alone with no sign, and PRIOR_MEAN with many."""
    share = data_share(signs)
    return Blend(*((1 - share) * np.array(Blend()) + share * np.array(PRIOR_MEAN)).tolist())


def fit_blend(
    excerpts: Sequence[tuple[Predictions, Array]], prior: Blend, lengths: Array
) -> Generator[Progress, None, Blend]:
    """The maximum a posteriori weights, sharpened. Each excerpt comes with its (signs, 2) true steps."""
    constraints = [_soft_constraints(signs, len(given.similarity)) for given, signs in excerpts]
    count = sum(len(signs) for _, signs in excerpts)
    mean, deviation = np.array(prior), data_share(count) * np.array(PRIOR_DEVIATION)

    def loss(point: Array) -> tuple[float, Array]:
        offset = point * _UNITS / deviation
        blend = Blend(*(mean + point * _UNITS).tolist())
        total, gradient = float(offset @ offset) / 2, offset / deviation
        for (given, _), (by_step, by_sign) in zip(excerpts, constraints, strict=True):
            scores, bonus = blend.scores(given), given.similarity * blend.exemplars
            free = posterior(scores, lengths, SUCCESSIONS, bonus)
            constrained = posterior(scores + by_step, lengths, SUCCESSIONS, bonus + by_sign)
            total += free.log_total - constrained.log_total
            gradient += _gradient(given, free) - _gradient(given, constrained)
        return total / count, gradient * _UNITS / count

    point, bounds = np.zeros(len(mean)), Bounds((_LOWEST - mean) / _UNITS)
    for done in range(ROUNDS):
        yield Progress(done / ROUNDS, tr("Learning"))
        point = minimize(loss, point, jac=True, method="L-BFGS-B", bounds=bounds, options={"maxfun": EVALUATIONS}).x
    weights = mean + point * _UNITS
    weights[:-1] *= SHARPENING ** data_share(count)
    return Blend(*weights.tolist())


def _soft_constraints(signs: Array, count: int) -> tuple[Array, Array]:
    """Log potentials, for each step and each possible sign, that hold a decoding near the expert's signs."""
    by_step = np.zeros((count + 1, SCORE_COLUMNS), np.float32)
    starts, sizes = np.arange(count)[:, None], np.arange(LONGEST[SIGN] + 1)
    # It grows with the length, or one long unmarked sign would be a cheap way to skip many true ones.
    by_sign = np.tile((UNMARKED_SIGN - sizes / EDGE_NOISE).astype(np.float32), (count, 1))
    for start, stop in signs.tolist():
        by_step[max(round(start) + 1, 0) : max(round(stop) - 1, 0), [REST, TRANSITION]] = GAP_IN_SIGN
        close = slice(max(round(start) - 12, 0), round(start) + 13)
        miss = np.abs(starts[close] - start) + np.abs(starts[close] + sizes - stop)
        by_sign[close] = np.maximum(by_sign[close], -miss / EDGE_NOISE)
    return by_step, by_sign


def _gradient(given: Predictions, found: Posterior) -> Array:
    """Of the log partition function, along each weight of a Blend."""
    by_column = [(scores * found.marginals).sum(axis=0) for scores in (given.built_in, given.ridge)]
    sources = [part.sum() for each in by_column for part in (each[:START], each[START:])]
    constants = found.marginals.sum(axis=0)[[SIGN, TRANSITION, START]]
    by_length = (given.similarity * found.signs).sum(axis=0)
    return np.array([*sources, by_length.sum(), by_length @ _RELATIVE_LENGTHS, *constants])
