"""Lessons as arrays to learn from, told faster or slower so that a few signs go further."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.ndimage import gaussian_filter1d

from trackers.segmentation.lattice import END, SCORE_COLUMNS, SIGN, START
from trackers.segmentation.lessons import Lesson
from trackers.segmentation.series import RATE, Signal
from trackers.series import sample_at

TOUCHING = 0.8  # steps; signs this close share one edge
PHASES = 4


@dataclass
class Drill:
    table: Signal  # (steps + 1, signals)
    signs: Signal  # (signs, 2) in steps, not rounded

    @classmethod
    def of(cls, lesson: Lesson, table: Signal) -> Drill:
        spans = np.array(lesson.lasting_signs).reshape(-1, 2)
        signs = (spans - lesson.evidence.motion.frame_edges_ms[0]) * RATE / 1000 - lesson.start
        touching = np.flatnonzero(signs[:-1, 1] > signs[1:, 0] - TOUCHING)
        signs[touching, 1] = signs[touching + 1, 0] = (signs[touching, 1] + signs[touching + 1, 0]) / 2
        return cls(table, signs)

    def stretched(self, ratio: float) -> Drill:
        steps = len(self.table) - 1
        moments = np.linspace(0, steps, max(round(steps * ratio), 1) + 1)
        return Drill(sample_at(self.table, moments), self.signs * (len(moments) - 1) / steps)

    def pieces(self, steps: int) -> list[Drill]:
        """Of about so many steps, cut anywhere, as a recording may be."""
        cuts = np.linspace(0, len(self.table) - 1, max(round(len(self.table) / steps), 1) + 1).astype(int)
        found = []
        for start, stop in pairwise(cuts):
            within = (self.signs[:, 1] > start + 1) & (self.signs[:, 0] < stop - 1)
            found.append(Drill(self.table[start : stop + 1], self.signs[within].clip(start, stop) - start))
        return found

    def shaken(self, deviation: float, rng: np.random.Generator) -> Drill:
        """With each edge moved a little, as another annotator might have put it."""
        edges, places = np.unique(self.signs, return_inverse=True)
        moved = np.maximum.accumulate(edges + deviation * rng.standard_normal(len(edges)))
        return Drill(self.table, moved[places].reshape(-1, 2))


def truth_of(signs: Signal, rows: int) -> tuple[Signal, Signal]:
    """For each step, the score columns that hold (bar rest and transition), and how far through its sign it is."""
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


def softened(columns: Signal) -> Signal:
    """(steps, 3) in a sign, near a start and near an end, from 0 to 1."""
    edges = np.minimum(2.5 * gaussian_filter1d(columns[:, START:], 1.0, axis=0), 1)
    return np.column_stack([columns[:, SIGN], edges])
