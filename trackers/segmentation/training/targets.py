"""An expert's signs as targets for each step."""

import numpy as np

from trackers.segmentation.decoding.semi_markov import END, SCORE_COLUMNS, SIGN, START
from trackers.segmentation.motion.signals import Array
from trackers.series import gaussian

PHASES = 4


def targets_of(signs: Array, rows: int) -> tuple[Array, Array]:
    """One-hot, for each step: the score columns (but for rest and transition), and the quarter of its sign."""
    columns = np.zeros((rows, SCORE_COLUMNS), np.float32)
    phases = np.zeros((rows, PHASES), np.float32)
    edges = np.clip(signs.round(), 0, rows - 1).astype(int)
    start, stop = edges[edges[:, 1] > edges[:, 0]].T
    sizes = stop - start
    into = np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    inside = np.repeat(start, sizes) + into
    columns[inside, SIGN] = columns[start, START] = columns[stop, END] = 1
    phases[inside, into * PHASES // np.repeat(sizes, sizes)] = 1
    return columns, phases


def softened(columns: Array) -> Array:
    """(steps, 3) in a sign, near a start and near an end, from 0 to 1."""
    return np.column_stack([columns[:, SIGN], np.minimum(2.5 * gaussian(columns[:, START:], 1.0), 1)])
