"""Ranks the glosses of a lexicon by how much their examples look like a sign."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from trackers.likeness.layout import SIZE, Array
from trackers.likeness.signers import SignerProfile, profile_of
from trackers.tracks import Hand


@dataclass(frozen=True)
class Ranking:
    glosses: Array  # best first
    examples: Array  # the closest of each gloss
    likeness: Array  # from 0 to 1


class GlossIndex:
    def __init__(self, rows: Array, glosses: Array, signers: Array, dominant: Mapping[int, Hand] | None = None) -> None:
        self._glosses = np.asarray(glosses, int)
        self._points = _points(rows, signers, dominant or {})

    def rank(
        self,
        rows: Array,
        profile: SignerProfile,
        among: Sequence[int] | Array | None = None,
        leave_out: Sequence[int] | Array = (),
    ) -> Ranking:
        likeness = _likeness(profile.normalised(rows).reshape(-1, SIZE), self._points).max(axis=0)
        wanted = np.ones(len(likeness), bool) if among is None else np.isin(self._glosses, among)
        wanted[np.asarray(leave_out, int)] = False
        order = np.flatnonzero(wanted)[np.argsort(-likeness[wanted])]
        examples = order[np.sort(np.unique(self._glosses[order], return_index=True)[1])]
        return Ranking(self._glosses[examples], examples, likeness[examples])

    def typicality(self, examples: Sequence[int] | Array) -> Array:
        own = [(self._points[[each]], self._points[self._glosses == self._glosses[each]]) for each in examples]
        return np.array([_likeness(*pair).mean() for pair in own])

    def likeness_to(self, gloss: int, rows: Array, signers: Array) -> Array:
        return _likeness(_points(rows, signers, {}), self._points[self._glosses == gloss]).max(axis=1, initial=0)

    def groups(self, rows: Array, signers: Array) -> list[Array]:
        points, free, groups = _points(rows, signers, {}), np.ones(len(rows), bool), []
        for row in range(len(rows)):
            if free[row] and len(group := np.flatnonzero(free & (_likeness(points[[row]], points)[0] > 0.6))) > 1:
                free[group] = False
                groups.append(group)
        return sorted(groups, key=len, reverse=True)


def _points(rows: Array, signers: Array, dominant: Mapping[int, Hand]) -> Array:
    points = np.zeros((len(rows), SIZE), np.float32)
    for signer in np.unique(signers):
        own = np.asarray(signers) == signer
        points[own] = profile_of(rows[own], dominant.get(signer)).normalised(rows[own]).reshape(-1, SIZE)
    return points


def _likeness(first: Array, second: Array) -> Array:
    squares = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * first @ second.T
    return np.exp(-np.maximum(squares, 0) / 20)
