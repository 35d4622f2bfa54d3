"""Ranks the glosses of a lexicon by how much their examples look like a sign."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from trackers.likeness.groups import look_alikes
from trackers.likeness.layout import Array
from trackers.likeness.metric import Metric, WeightedSigns, distances, likeness_of
from trackers.likeness.signers import NormalisedSigns, SignerProfile, normalised, spread
from trackers.likeness.voting import gloss_votes, voters_among
from trackers.tracks import Hand

Numbers = Sequence[int] | Array

SHORTLIST_EXAMPLES, SHORTLIST_GLOSSES = 400, 120
# What a match with the hands' roles exchanged costs: in any case, and more if the signer's dominant hand is sure.
MIRROR_COST, SURE_MIRROR_COST = 1.03, 1.2
# A repeat is a sign of the same signer that is closer than this, and than any example.
REPEAT_DISTANCE, REPEAT_FADE, MOST_REPEATS = 1.8, 0.3, 3
MOST_REFERENCES = 48  # examples that stand for a gloss
_CHUNK = 512


@dataclass(frozen=True)
class Ranking:
    glosses: Array  # best first
    examples: Array  # the closest of each gloss


class GlossIndex:
    """Examples, with the numbers of their glosses and signers. It does not change, so any thread may use it."""

    def __init__(self, rows: Array, glosses: Array, signers: Array, dominant: Mapping[int, Hand] | None = None) -> None:
        self._glosses, signers = np.asarray(glosses, int), np.asarray(signers, int)
        self._examples = normalised(rows, signers, dominant or {})
        self._metric = Metric(self._examples, self._glosses, signers)
        self._summaries = self._metric.summaries(self._examples)
        self._squares = np.einsum("ij,ij->i", self._summaries, self._summaries)
        self._counts = np.bincount(self._glosses)
        self._by_gloss = np.argsort(self._glosses, kind="stable")

    def rank(
        self, rows: Array, profile: SignerProfile, among: Numbers | None = None, leave_out: Numbers = ()
    ) -> Ranking:
        """The glosses that have examples, for one sign, of which each row is a showing."""
        is_wanted = np.ones(len(self._glosses), bool) if among is None else np.isin(self._glosses, among)
        is_wanted[np.asarray(leave_out, int)] = False
        wanted = self._by_gloss[is_wanted[self._by_gloss]]
        if not len(wanted) or not len(rows):
            return Ranking(wanted[:0], wanted[:0])
        sign = profile.normalised(rows)
        mirror_cost = MIRROR_COST + (SURE_MIRROR_COST - MIRROR_COST) * abs(profile.leftness)
        rough = self._rough_squares(sign, mirror_cost)[wanted]
        leaders = _least_of_each(rough, self._glosses[wanted])
        leaders = leaders[np.argsort(rough[leaders], kind="stable")]
        closest = np.argpartition(rough, min(SHORTLIST_EXAMPLES, len(rough)) - 1)[:SHORTLIST_EXAMPLES]
        shortlist = wanted[np.union1d(closest, leaders[:SHORTLIST_GLOSSES])]
        examples = self._best_first(shortlist, self._fine_distances(sign, profile, shortlist, mirror_cost))
        rest = leaders[~np.isin(self._glosses[wanted[leaders]], self._glosses[examples])]
        examples = np.concatenate([examples, wanted[rest]])
        return Ranking(self._glosses[examples], examples)

    def typicality(self, examples: Numbers) -> Array:
        """From 0 to 1: how much each example looks like the others of its gloss; 1 if it is the only one."""
        examples = np.asarray(examples, int)
        found = np.ones(len(examples))
        for gloss in np.unique(self._glosses[examples]):
            own, references = self._glosses[examples] == gloss, self._references(gloss)
            if len(references) > 1:
                apart = self._distances_to(self._examples[examples[own]], references)
                apart[examples[own, None] == references] = np.inf
                # The nearest quarter, so that a variant passes but two like mistakes do not vouch for each other.
                found[own] = likeness_of(np.sort(apart)[:, : (len(references) + 3) // 4].mean(axis=1))
        return found

    def likeness_to(self, gloss: int, rows: Array, signers: Array) -> Array:
        """From 0 to 1: how much each sign looks like a gloss."""
        references = self._references(gloss)
        if not len(references) or not len(rows):
            return np.zeros(len(rows))
        apart = np.sort(self._distances_to(normalised(rows, signers, {}), references))
        return likeness_of(apart[:, : 1 + len(references) // 8].mean(axis=1))

    def groups(self, rows: Array, signers: Array) -> list[Array]:
        """The numbers of the rows that look alike, the largest group first."""
        return look_alikes(normalised(rows, signers, {}), self._metric)

    def _rough_squares(self, sign: NormalisedSigns, mirror_cost: float) -> Array:
        def squares(way: NormalisedSigns) -> Array:
            summary = self._metric.summaries(way).mean(axis=0)
            return self._squares - 2 * (self._summaries @ summary) + summary @ summary

        return np.minimum(squares(sign), mirror_cost**2 * squares(sign.mirrored()))

    def _fine_distances(
        self, sign: NormalisedSigns, profile: SignerProfile, shortlist: Array, mirror_cost: float
    ) -> Array:
        examples = self._metric.weighted(self._examples[shortlist])
        distance = self._either_way(sign, examples, mirror_cost).mean(axis=0)
        repeats, shares = self._repeats(sign, profile, min(distance.min(), REPEAT_DISTANCE))
        if len(repeats):
            distance = (distance + shares @ self._either_way(repeats, examples, mirror_cost)) / (1 + shares.sum())
        return distance

    def _repeats(self, sign: NormalisedSigns, profile: SignerProfile, within: float) -> tuple[NormalisedSigns, Array]:
        """Query expansion: the same sign made again tells what is the sign, and what was chance or bad tracking."""
        is_own = (profile.rows[:, None] == sign.rows).all(axis=2).any(axis=1)
        others = profile.normalised(profile.rows[~is_own])
        apart = distances(self._metric.weighted(sign), self._metric.weighted(others)).mean(axis=0)
        nearest = np.argsort(apart)[:MOST_REPEATS]
        nearest = nearest[apart[nearest] < within]
        shares = np.minimum((within - apart[nearest]) / REPEAT_FADE, 1)
        return others[nearest], shares / max(shares.sum(), 1)

    def _best_first(self, shortlist: Array, distance: Array) -> Array:
        """Each gloss's closest example: by the votes of the sign's neighbours, and then by distance."""
        glosses = self._glosses[shortlist]
        voters = voters_among(distance, glosses)
        near = self._metric.weighted(self._examples[shortlist[voters]])
        votes = gloss_votes(distance[voters], distances(near, near), glosses[voters], self._counts)
        closest = _least_of_each(distance, glosses)
        return shortlist[closest[np.lexsort((distance[closest], -votes[glosses[closest]]))]]

    def _references(self, gloss: int) -> Array:
        own = np.flatnonzero(self._glosses == gloss)
        return own[spread(len(own), MOST_REFERENCES)]

    def _distances_to(self, signs: NormalisedSigns, examples: Array) -> Array:
        """(signs, examples)"""
        chunks = (self._metric.weighted(signs[start : start + _CHUNK]) for start in range(0, len(signs), _CHUNK))
        return np.hstack([self._either_way(self._examples[examples], chunk) for chunk in chunks]).T

    def _either_way(self, few: NormalisedSigns, many: WeightedSigns, mirror_cost: float = SURE_MIRROR_COST) -> Array:
        straight, mirrored = (distances(self._metric.weighted(way), many) for way in (few, few.mirrored()))
        return np.minimum(straight, mirror_cost * mirrored)


def _least_of_each(values: Array, groups: Array) -> Array:
    """Where the least value of each group is. The groups' numbers must be in order."""
    starts = np.flatnonzero(np.diff(groups, prepend=-1))
    least = np.repeat(np.minimum.reduceat(values, starts), np.diff(starts, append=len(values)))
    hits = np.flatnonzero(values == least)
    return hits[np.searchsorted(hits, starts)]
