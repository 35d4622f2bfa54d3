"""The distance between two signs, and how a team's own examples adjust it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from trackers.likeness import layout
from trackers.likeness.layout import MEASURES, SAMPLES, STEP, VELOCITY, Array
from trackers.likeness.signers import NormalisedSigns, spread

WEIGHTS = np.zeros(MEASURES, np.float32)
for _measures, _weight in (
    (layout.PLACE, 0.7),
    (layout.FINGERTIP, 1.0),
    (layout.VELOCITY, 0.4),
    (layout.NEARNESS, 1.1),
    (layout.PATH, 0.5),
    (layout.SHAPE, 0.65),
    (layout.POINTING, 0.35),
    (layout.PALM, 0.15),
    (layout.INDEX, 0.35),
    (layout.THUMB, 0.25),
    (layout.STRAIGHTNESS, 0.5),
    (layout.OUTLINE, 0.35),
):
    WEIGHTS[_measures] = _weight
MOVEMENT = np.r_[: layout.SHAPE.start, layout.PATH]
FORM = np.r_[layout.SHAPE.start : layout.PATH.start]
# How much the other hand counts beside the leading one. Without handshapes, its movement stands for both.
OTHER_MOVEMENT, OTHER_FORM, OTHER_MOVEMENT_ALONE = 0.18, 0.3, 0.4
DURATION = 0.2

_TIME = np.linspace(-1, 1, SAMPLES, dtype=np.float32)
LATE, CENTRAL, SLOW = 0.7, 1.2, 0.5  # how much more such moments count than the movement into the sign
SHIFT_COST = 0.12  # of matching the start of one sign with the end of another
HALF_ALIKE = 1.7  # the distance at which likeness is one half

MOST_PAIRS, MOST_TRUST, HALF_TRUST_PAIRS = 2000, 0.8, 150
_CHUNK = 2048


@dataclass(frozen=True)
class WeightedSigns:
    """Signs ready to be compared."""

    streams: list[Array]  # each (SAMPLES, signs, measures)
    importance: Array  # (SAMPLES, signs) sums to 1 for each sign


class Metric:
    """Three streams are matched apart: the leading hand's movement, its form, and the other hand."""

    def __init__(self, examples: NormalisedSigns, glosses: Array, signers: Array) -> None:
        other = OTHER_FORM * WEIGHTS
        has_shapes = examples[spread(len(examples), 100)].hands()[..., layout.SHAPE].any()
        other[MOVEMENT] = (OTHER_MOVEMENT if has_shapes else OTHER_MOVEMENT_ALONE) * WEIGHTS[MOVEMENT]
        lead = np.diag(STEP * WEIGHTS)
        # For each stream, its hand and the matrix that takes that hand's measures to it.
        self._maps = [(0, lead[:, MOVEMENT]), (0, lead[:, FORM]), (1, np.diag(STEP * other))]
        first, second = _pairs(glosses, signers)
        if len(first):
            differences = examples[first].hands() - examples[second].hands()
            trust = MOST_TRUST * len(first) / (len(first) + HALF_TRUST_PAIRS)
            self._maps = [(hand, to @ _whitening(differences[:, hand] @ to, trust)) for hand, to in self._maps]

    def weighted(self, signs: NormalisedSigns) -> WeightedSigns:
        hands = np.ascontiguousarray(signs.hands().transpose(1, 2, 0, 3))
        streams = [hands[hand] @ to for hand, to in self._maps]
        length = np.broadcast_to(DURATION * signs.length[:, None], (SAMPLES, len(signs), 1))
        streams[0] = np.concatenate([streams[0], length], axis=2, dtype=np.float32)
        speed = STEP * np.linalg.norm(hands[0][..., VELOCITY], axis=2)
        importance = np.exp((LATE * _TIME - CENTRAL * _TIME**2)[:, None] - SLOW * speed)
        return WeightedSigns(streams, importance / importance.sum(axis=0))

    def summaries(self, signs: NormalisedSigns) -> Array:
        """(signs, numbers) whose plain distances roughly follow the true ones, for sifting many signs at once."""
        whole = np.exp(LATE * _TIME - CENTRAL * _TIME**2)
        whole /= whole.sum()
        trend = whole * (_TIME - whole @ _TIME)
        parts = [(hand, whole, to) for hand, to in self._maps] + [(0, 2 * trend, self._maps[0][1])]
        found = np.empty((len(signs), sum(to.shape[1] for _, _, to in parts)), np.float32)
        for start in range(0, len(signs), _CHUNK):
            hands = signs[start : start + _CHUNK].hands()
            found[start : start + _CHUNK] = np.hstack([over @ hands[:, hand] @ to for hand, over, to in parts])
        return found


def distances(few: WeightedSigns, many: WeightedSigns) -> Array:
    """(few, many) a chamfer distance: each moment of either sign is matched with its closest in the other."""
    shift = SHIFT_COST / 2 * np.abs(_TIME[:, None] - _TIME)[:, None, :, None]
    total = np.zeros((few.importance.shape[1], many.importance.shape[1]), np.float32)
    for first, second in zip(few.streams, many.streams, strict=True):
        squares = squared_distances(first.reshape(-1, first.shape[2]), second.reshape(-1, second.shape[2]))
        cost = np.sqrt(squares, out=squares).reshape(*first.shape[:2], *second.shape[:2])
        cost += shift
        total += np.einsum("sfm,sf->fm", cost.min(axis=2), few.importance)
        total += np.einsum("fsm,sm->fm", cost.min(axis=0), many.importance)
    return total / 2


def squared_distances(first: Array, second: Array) -> Array:
    squares = (-2 * first) @ second.T
    squares += np.einsum("ij,ij->i", first, first)[:, None]
    squares += np.einsum("ij,ij->i", second, second)
    return np.maximum(squares, 0, out=squares)


def likeness_of(distance: Array) -> Array:
    """From 1 for the same sign down to 0."""
    return 1 / (1 + (distance / HALF_ALIKE) ** 4)


def _pairs(glosses: Array, signers: Array) -> tuple[Array, Array]:
    """Examples of the same gloss, of different signers wherever the gloss has several."""
    order = np.lexsort((signers, glosses))
    _, starts, counts = np.unique(glosses[order], return_index=True, return_counts=True)
    start, count = np.repeat(starts, counts), np.repeat(counts, counts)
    place = np.arange(len(order)) - start
    partner = order[(start + (place + count // 2) % count).astype(int)]
    is_across = signers[order] != signers[partner]
    has_across = np.repeat(np.add.reduceat(is_across, starts) > 0, counts) if len(order) else is_across
    # A frequent gloss gives no more than a few pairs, or it would set the weights alone.
    kept = np.flatnonzero((count > 1) & (is_across | ~has_across) & (place % np.maximum(count // 5, 1) == 0))
    kept = kept[spread(len(kept), MOST_PAIRS)]
    return order[kept], partner[kept]


def _whitening(differences: Array, trust: float) -> Array:
    """Within-class covariance normalisation: it shrinks what varies between examples of one gloss."""
    flat = differences.reshape(-1, differences.shape[-1])
    covariance = flat.T @ flat
    covariance /= np.trace(covariance) / len(covariance) + 1e-9
    variances, axes = np.linalg.eigh(trust * covariance + (1 - trust) * np.eye(len(covariance)))
    whitening = axes / np.sqrt(variances)
    # The stream keeps its share of the distance.
    kept = np.linalg.norm(flat) / np.linalg.norm(flat @ whitening) if flat.any() else np.sqrt(1 - trust)
    return np.asarray(kept * whitening, np.float32)
