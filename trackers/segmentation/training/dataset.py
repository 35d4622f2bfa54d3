"""The excerpts laid end to end in one table, with a little of the recording around them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from trackers.segmentation.cues.tempo import SLOWNESS
from trackers.segmentation.models.default import default_model
from trackers.segmentation.models.model import Standardiser
from trackers.segmentation.motion.signals import Array, steps
from trackers.segmentation.training.excerpts import Excerpt
from trackers.series import runs

MARGIN = steps(1.0)  # decoded on either side, so that an excerpt's ends do not reveal an edge
PADDING = 12  # steps that a learner may read beyond the margin


@dataclass(frozen=True)
class ExcerptGroup:
    """Excerpts that follow each other in a recording, and are decoded together with their margins."""

    excerpts: list[Excerpt]
    first: int  # its first step in the recording
    rows: slice  # in the table; the last one stands for the group's end


class Dataset:
    def __init__(self, excerpts: Sequence[Excerpt]) -> None:
        self.excerpts, self.standardiser = excerpts, _fit_standardiser(excerpts)
        self.groups: list[ExcerptGroup] = []
        self._starts = np.zeros(len(excerpts), int)  # the row at which each excerpt starts
        tables, scores, nearest, row = [], [], [], 0
        for indices in by_recording(excerpts):
            features = excerpts[indices[0]].features
            table, built_in = self.standardiser.read(features), default_model().scores(features)
            covered = np.zeros(len(features.motion), bool)
            for index in indices:
                covered[max(excerpts[index].start - MARGIN, 0) : excerpts[index].stop + MARGIN] = True
            for first, last in runs(covered):
                inside = [index for index in indices if first <= excerpts[index].start < last]
                starts = np.array([excerpts[index].start for index in inside])
                padded = np.clip(np.arange(first - PADDING, last + 1 + PADDING), 0, len(table) - 1)
                tables.append(table[padded])
                scores.append(built_in[padded])
                nearest.append(np.array(inside)[np.maximum(np.searchsorted(starts, padded, "right") - 1, 0)])
                self._starts[inside] = starts - first + row + PADDING
                rows = slice(row + PADDING, row + len(padded) - PADDING)
                self.groups.append(ExcerptGroup([excerpts[index] for index in inside], first, rows))
                row += len(padded)
        self.table: Array = np.vstack(tables)  # (rows, signals) standardised
        self.built_in_scores: Array = np.vstack(scores)
        self.excerpt_of_row: Array = np.concatenate(nearest)

    def rows_of(self, index: int) -> slice:
        """An excerpt's steps, and one more for its end."""
        start = int(self._starts[index])
        return slice(start, start + len(self.excerpts[index]) + 1)

    def signs_of(self, indices: Iterable[int]) -> Array:
        """(signs, 2) in rows, not rounded."""
        return np.vstack([self.excerpts[index].sign_steps + self._starts[index] for index in indices])


def by_recording(excerpts: Sequence[Excerpt]) -> list[list[int]]:
    """The indices of each recording's excerpts, in order of time."""
    groups: dict[int, list[int]] = {}
    for index in sorted(range(len(excerpts)), key=lambda index: excerpts[index].start):
        groups.setdefault(id(excerpts[index].features), []).append(index)
    return list(groups.values())


def _fit_standardiser(excerpts: Sequence[Excerpt]) -> Standardiser:
    names = list(dict.fromkeys(name for each in excerpts for name in each.features.signals if name != SLOWNESS))

    def values(excerpt: Excerpt, name: str) -> Array:
        signals = excerpt.features.signals
        return signals[name][excerpt.start : excerpt.stop] if name in signals else np.zeros(len(excerpt))

    table = np.array([np.concatenate([values(each, name) for each in excerpts]) for name in names], np.float64)
    mean, deviation = table.mean(axis=1), table.std(axis=1)
    # Nothing was learnt of a constant signal, such as handshape without landmarks, so it must be ignored elsewhere.
    varies = (deviation > 1e-3) | np.isin(names, ("x", "y"))
    kept = [name for name, keep in zip(names, varies, strict=True) if keep]
    return Standardiser(kept, mean[varies].astype(np.float32), (deviation[varies] + 0.1).astype(np.float32))
