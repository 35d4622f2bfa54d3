"""Boosted trees that ask "was this signal high, so many steps from here?". scikit-learn grows them; they are kept
and run as plain arrays, so that a model depends on no release of it.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import dataclass

import numpy as np
from numba import njit

from trackers.segmentation.series import Signal, ahead

REACH = 12  # steps that a question may look back or ahead
OFFSETS = (-8, -4, -2, 2, 4, 8)
DEPTH, TREES = 5, 100
MOST_ROWS = 20_000
BLOCK = 1024  # steps run through all the trees together, so that they stay in the processor's cache


@dataclass
class Forest:
    """Complete binary trees: node n has children 2n + 1, and 2n + 2 when its signal is above its threshold."""

    signal: Signal  # (outputs, trees, nodes) the column that each node reads
    offset: Signal  # (outputs, trees, nodes) in steps
    threshold: Signal  # (outputs, trees, nodes)
    leaves: Signal  # (outputs, trees, nodes + 1) log odds

    def first(self, trees: int) -> Forest:
        return Forest(*(array[:, :trees].copy() for array in (self.signal, self.offset, self.threshold, self.leaves)))

    def predict(self, table: Signal) -> Signal:
        """(steps, outputs) log odds from (steps, signals)."""
        values = np.ascontiguousarray(np.pad(table.T, ((0, 0), (REACH, REACH)), mode="edge"), np.float32)
        places = self.signal.astype(np.int64) * values.shape[1] + REACH + self.offset
        depth = self.leaves.shape[2].bit_length() - 1
        return _predict(values.ravel(), len(table), places.astype(np.uint64), self.threshold, self.leaves, depth).T


def grow(
    tables: list[Signal], targets: list[Signal], in_context: Sequence[int], rng: np.random.Generator
) -> Generator[float, None, Forest]:
    """Fit boolean targets, yielding the share done. The signals `in_context` are also read before and after."""
    from sklearn.ensemble import HistGradientBoostingClassifier
    from threadpoolctl import threadpool_limits

    questions = [(signal, 0) for signal in range(tables[0].shape[1])]
    questions += [(signal, offset) for offset in OFFSETS for signal in in_context]
    rows = np.vstack(
        [np.hstack([each, *(ahead(each[:, in_context], offset) for offset in OFFSETS)]) for each in tables]
    )
    sample = rng.permutation(len(rows))[:MOST_ROWS]
    rows, wanted = rows[sample], np.vstack(targets)[sample]
    shape = (wanted.shape[1], TREES, 2**DEPTH - 1)
    forest = Forest(
        np.zeros(shape, np.int32),
        np.zeros(shape, np.int32),
        np.zeros(shape, np.float32),
        np.zeros((*shape[:2], 2**DEPTH), np.float32),
    )
    for output, column in enumerate(wanted.T):
        yield output / wanted.shape[1]
        if column.all() or not column.any():
            continue
        booster = HistGradientBoostingClassifier(
            learning_rate=0.12,
            max_iter=TREES,
            max_depth=DEPTH,
            max_leaf_nodes=None,
            max_features=0.2,
            max_bins=32,
            l2_regularization=1.0,
            early_stopping=False,
            random_state=int(rng.integers(2**31)),
        )
        # Its threads wait for each other by spinning, which is far slower than one thread while a video is tracked.
        with threadpool_limits(1, "openmp"):
            booster.fit(rows, column)
        # scikit-learn has no public way to read these trees; a test checks that ours predict the same.
        for tree, (predictor,) in enumerate(booster._predictors):
            _copy_tree(predictor.nodes, questions, forest, (output, tree))
        forest.leaves[output, 0] += float(booster._baseline_prediction.item())
    return forest


def _copy_tree(nodes: Signal, questions: list[tuple[int, int]], forest: Forest, tree: tuple[int, int]) -> None:
    level = [nodes[0]]
    for depth in range(DEPTH):
        for place, node in enumerate(level, 2**depth - 1):
            if not node["is_leaf"]:
                forest.signal[*tree, place], forest.offset[*tree, place] = questions[node["feature_idx"]]
                forest.threshold[*tree, place] = node["num_threshold"]
        # An early leaf fills both branches under it.
        level = [node if node["is_leaf"] else nodes[node[side]] for node in level for side in ("left", "right")]
    forest.leaves[tree] = [node["value"] for node in level]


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
