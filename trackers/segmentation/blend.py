"""How far to trust the rules and each learner, judged on signs that the learners had not seen.

The same fit settles how often this expert cuts, and whether gaps lie between their signs.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import astuple, dataclass, replace

import numpy as np
from scipy.optimize import Bounds, minimize

from trackers.segmentation.lattice import LONGEST, REST, SCORE_COLUMNS, SIGN, START, TRANSITION, Posterior, posterior
from trackers.segmentation.series import Signal, steps

HALF_TRUST_SIGNS = 50  # with this many signs, the first guess lies halfway between the rules and the learners
EDGE_NOISE = 1.0  # steps by which an expert's edge typically misses the one they meant
GAP_IN_SIGN, NO_SUCH_SIGN = -1.5, -12.0
# The likeliest weights are timid, since they also account for the expert's own slips. Bolder ones propose better.
BOLDNESS = 1.55
ELASTICITY = 4.0  # about what each sign must gain for their number to grow e-fold
ROUNDS, EVALUATIONS = 3, 6
_SIZES = np.maximum(np.arange(LONGEST[SIGN] + 1), 1) / steps(0.4)


@dataclass(frozen=True)
class Opinions:
    """About one stretch of a recording."""

    rules: Signal  # (steps + 1, SCORE_COLUMNS)
    network: Signal  # the same shape
    moments: Signal  # the same shape
    resemblance: Signal  # (steps, longest + 1)

    def cut(self, rows: slice) -> Opinions:
        return Opinions(self.rules[rows], self.network[rows], self.moments[rows], self.resemblance[rows][:-1])


@dataclass(frozen=True)
class Blend:
    rule_states: float = 1
    rule_edges: float = 1
    network_states: float = 0
    network_edges: float = 0
    moment_states: float = 0
    moment_edges: float = 0
    resemblance: float = 0
    resemblance_by_length: float = 0
    sign_step: float = 0
    transition_step: float = 0
    each_sign: float = 0

    @property
    def rules(self) -> Signal:
        return _by_column(self.rule_states, self.rule_edges)

    @property
    def network(self) -> Signal:
        return _by_column(self.network_states, self.network_edges)

    @property
    def moments(self) -> Signal:
        return _by_column(self.moment_states, self.moment_edges)

    @property
    def constants(self) -> Signal:
        return np.array([0, self.transition_step, self.sign_step, self.each_sign, 0], np.float32)

    @property
    def examples(self) -> Signal:
        """The weight of resemblance, by length."""
        return (self.resemblance + self.resemblance_by_length * _SIZES).astype(np.float32)

    def scores(self, opinions: Opinions) -> Signal:
        learners = opinions.network * self.network + opinions.moments * self.moments
        return opinions.rules * self.rules + learners + self.constants

    def decode(self, opinions: Opinions, lengths: Signal, successions: Signal) -> Posterior:
        return posterior(self.scores(opinions), lengths, successions, opinions.resemblance * self.examples)


TRUSTS = 8  # the first weights of a Blend are its trust in each opinion
LEARNERS_TRUSTED = Blend(0.25, 0.25, 0.2, 0.25, 0.8, 2.8, 3.2, 1.5)
# How far from the first guess each weight may plausibly lie.
LEEWAY = Blend(0.15, 0.15, 0.1, 0.15, 0.6, 1.0, 1.5, 1.0, 0.5, 0.3, 0.5)


def trust_in(signs: int) -> float:
    """From 0 to 1: how far so many signs outweigh what is known without them."""
    return signs / (signs + HALF_TRUST_SIGNS)


def first_guess(signs: int) -> Blend:
    trust = trust_in(signs)
    return Blend(*((1 - trust) * _vector(Blend()) + trust * _vector(LEARNERS_TRUSTED)).tolist())


def fit_blend(
    lessons: Sequence[tuple[Opinions, Signal]], guess: Blend, lengths: Signal, successions: Signal
) -> Generator[float, None, Blend]:
    """The likeliest blend, given the opinions on each lesson and its (signs, 2) steps. Yields the share done."""
    hints = [_hints(signs, len(opinions.resemblance)) for opinions, signs in lessons]
    count = sum(len(signs) for _, signs in lessons)
    leeway = trust_in(count) * _vector(LEEWAY)
    # The data pins the weights of whole states far harder than the others, which this evens out for the optimiser.
    unit = _vector(Blend(0.3, 1, 0.2, 1, 2, 6, 8, 8, 0.3, 0.3, 1))

    def cost(point: Signal) -> tuple[float, Signal]:
        doubt = point * unit / leeway
        blend = Blend(*(_vector(guess) + point * unit).tolist())
        total, slope = float(doubt @ doubt) / 2, doubt / leeway
        for (opinions, _), (inside, near) in zip(lessons, hints, strict=True):
            scores, bonus = blend.scores(opinions), opinions.resemblance * blend.examples
            free = posterior(scores, lengths, successions, bonus)
            told = posterior(scores + inside, lengths, successions, bonus + near)
            total += free.log_total - told.log_total
            slope += _slope(opinions, free.marginals - told.marginals, free.signs - told.signs)
        return total / count, slope * unit / count

    point = np.zeros(len(unit))
    # An opinion may be ignored, but never taken the other way round.
    lowest = np.where(np.arange(len(unit)) < TRUSTS, -_vector(guess) / unit, -np.inf)
    for done in range(ROUNDS):
        yield done / ROUNDS
        point = minimize(
            cost, point, jac=True, method="L-BFGS-B", bounds=Bounds(lowest), options={"maxfun": EVALUATIONS}
        ).x
    weights = _vector(guess) + point * unit
    weights[:-1] *= BOLDNESS ** trust_in(count)
    return _with_as_many_signs(Blend(*weights.tolist()), lessons, lengths, successions)


def _with_as_many_signs(
    blend: Blend, lessons: Sequence[tuple[Opinions, Signal]], lengths: Signal, successions: Signal
) -> Blend:
    """The likelihood is content to drop very short signs, and so expects too few."""
    marked = sum(len(signs) for _, signs in lessons)
    for _ in range(4):
        expected = sum(
            blend.decode(opinions, lengths, successions).marginals[:, START].sum() for opinions, _ in lessons
        )
        shortfall = np.log((marked + HALF_TRUST_SIGNS) / (expected + HALF_TRUST_SIGNS))
        blend = replace(blend, each_sign=blend.each_sign + float(np.clip(ELASTICITY * shortfall, -1, 1)))
    return blend


def _hints(signs: Signal, count: int) -> tuple[Signal, Signal]:
    """Log potentials, for each step and each possible sign, that hold a decoding near the expert's signs."""
    inside = np.zeros((count + 1, SCORE_COLUMNS), np.float32)
    starts, sizes = np.arange(count)[:, None], np.arange(len(_SIZES))
    # Growing with the length, or one long sign would be a cheap way to pass over many.
    near = np.tile((NO_SUCH_SIGN - sizes / EDGE_NOISE).astype(np.float32), (count, 1))
    for start, stop in signs.tolist():
        inside[max(round(start) + 1, 0) : max(round(stop) - 1, 0), [REST, TRANSITION]] = GAP_IN_SIGN
        close = slice(max(round(start) - 12, 0), round(start) + 13)
        miss = np.abs(starts[close] - start) + np.abs(starts[close] + sizes - stop)
        near[close] = np.maximum(near[close], -miss / EDGE_NOISE)
    return inside, near


def _slope(opinions: Opinions, marginals: Signal, signs: Signal) -> Signal:
    """Along each weight of a Blend, from the excess of what the model expects over what the expert marked."""
    slope = []
    for scores in (opinions.rules, opinions.network, opinions.moments):
        by_column = (scores * marginals).sum(axis=0)
        slope += [by_column[:START].sum(), by_column[START:].sum()]
    resembling = (opinions.resemblance * signs).sum(axis=0)
    return np.array([*slope, resembling.sum(), resembling @ _SIZES, *marginals.sum(axis=0)[[SIGN, TRANSITION, START]]])


def _by_column(states: float, edges: float) -> Signal:
    return np.array([states, states, states, edges, edges], np.float32)


def _vector(blend: Blend) -> Signal:
    return np.array(astuple(blend), np.float64)
