"""The learners that only stored models hold: networks in versions 1 and 2, and boosted trees in version 1."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numba import njit

from trackers.segmentation.cues.features import Features
from trackers.segmentation.decoding.candidates import Utility
from trackers.segmentation.decoding.semi_markov import SCORE_COLUMNS, SIGN
from trackers.segmentation.models.model import Networks, SignModel, Standardiser
from trackers.segmentation.models.packing import require, unpack, unpack_networks
from trackers.segmentation.motion.signals import Array

VERSION_1_UTILITY = Utility(0.25, 0.55, 0.1, 1.0, 0.999)  # the one for which those models' penalties were chosen
MOST_DEPTH = 8
REACH = 12  # steps that a node may look back or ahead
BLOCK = 1024  # steps run through all the trees together, so that they stay in the processor's cache


@dataclass(kw_only=True)
class LegacyModel(SignModel):
    networks: Networks
    forest: Forest | None = None

    @property
    def learnt_inputs(self) -> Standardiser:
        return self.networks.standardiser

    def scores(self, features: Features, roughly: bool = False) -> Array:
        scores = super().scores(features, roughly)
        if self.forest:
            scores[:, SIGN:] += self.forest.predict(self.learnt_inputs.read(features))
        return scores if roughly else scores + self.networks.scores(features)


def with_legacy_learners(model: SignModel, stored: dict[str, Any]) -> LegacyModel:
    """`stored` is the file's "learnt" entry. A model without current learners is of version 1."""
    legacy = LegacyModel(**vars(model), networks=unpack_networks(stored))
    if model.learners is None:
        legacy.forest, legacy.utility = _unpack_forest(stored["forest"], len(stored["signals"])), VERSION_1_UTILITY
    return legacy


def _unpack_forest(stored: dict[str, Any], signals: int) -> Forest:
    _, trees, nodes = stored["signal"]["shape"]
    shape = (SCORE_COLUMNS - SIGN, trees, nodes)
    signal, offset, threshold = (unpack(stored[name], *shape) for name in ("signal", "offset", "threshold"))
    # The compiled kernel does not check its indices.
    require(nodes + 1 in (2**depth for depth in range(1, MOST_DEPTH + 1)))
    require(signal.min() >= 0 and signal.max() < signals and np.abs(offset).max() <= REACH)
    leaves = unpack(stored["leaves"], *shape[:2], nodes + 1)
    return Forest(signal.astype(np.int32), offset.astype(np.int32), threshold, leaves)


@dataclass
class Forest:
    """Complete binary trees: node n has children 2n + 1, and 2n + 2 when its signal is above its threshold."""

    signal: Array  # (outputs, trees, nodes) the column that each node reads
    offset: Array  # (outputs, trees, nodes) in steps
    threshold: Array  # (outputs, trees, nodes)
    leaves: Array  # (outputs, trees, nodes + 1) log odds

    def predict(self, table: Array) -> Array:
        """(steps, outputs) log odds from (steps, signals)."""
        values = np.ascontiguousarray(np.pad(table.T, ((0, 0), (REACH, REACH)), mode="edge"), np.float32)
        places = self.signal.astype(np.int64) * values.shape[1] + REACH + self.offset
        depth = self.leaves.shape[2].bit_length() - 1
        return _predict(values.ravel(), len(table), places.astype(np.uint64), self.threshold, self.leaves, depth).T


@njit(cache=True, nogil=True)
def _predict(values: Array, count: int, places: Array, threshold: Array, leaves: Array, depth: int) -> Array:
    odds, node = np.zeros((len(leaves), count), np.float32), np.zeros(BLOCK, np.uint16)
    for first in range(0, count, BLOCK):
        size = min(BLOCK, count - first)
        for output in range(len(leaves)):
            for tree in range(leaves.shape[1]):
                place, limit, leaf = places[output, tree], threshold[output, tree], leaves[output, tree]
                node[:] = 0
                for _ in range(depth):
                    for step in range(size):
                        here = node[step]
                        node[step] = 2 * here + 1 + (values[place[here] + np.uint64(first + step)] > limit[here])
                for step in range(size):
                    odds[output, first + step] += leaf[node[step] - len(place)]
    return odds
