"""Boosted trees that ask "was this signal high, so many steps from here?". Only models of format 1 hold them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numba import njit

from trackers.segmentation.series import Signal

REACH = 12  # steps that a question may look back or ahead
BLOCK = 1024  # steps run through all the trees together, so that they stay in the processor's cache


@dataclass
class Forest:
    """Complete binary trees: node n has children 2n + 1, and 2n + 2 when its signal is above its threshold."""

    signal: Signal  # (outputs, trees, nodes) the column that each node reads
    offset: Signal  # (outputs, trees, nodes) in steps
    threshold: Signal  # (outputs, trees, nodes)
    leaves: Signal  # (outputs, trees, nodes + 1) log odds

    def predict(self, table: Signal) -> Signal:
        """(steps, outputs) log odds from (steps, signals)."""
        values = np.ascontiguousarray(np.pad(table.T, ((0, 0), (REACH, REACH)), mode="edge"), np.float32)
        places = self.signal.astype(np.int64) * values.shape[1] + REACH + self.offset
        depth = self.leaves.shape[2].bit_length() - 1
        return _predict(values.ravel(), len(table), places.astype(np.uint64), self.threshold, self.leaves, depth).T


@njit(cache=True, nogil=True)
def _predict(values: Signal, count: int, places: Signal, threshold: Signal, leaves: Signal, depth: int) -> Signal:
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
