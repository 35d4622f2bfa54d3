"""What a region looks like: the colour histogram of each of its nine cells, its shading, and its surroundings."""

import math
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np
from numba import njit
from numpy.typing import NDArray

from trackers.filtering import Floats
from trackers.observation.histograms import coarse_bins, coarse_histogram, share_of
from trackers.observation.skin import Bins, Map
from trackers.observation.view import View
from trackers.video.reader import Frame

_CELLS, _CELL_SIDE = 3, 5
_SIDE = _CELLS * _CELL_SIDE
_STEPS = (np.arange(_SIDE) + 0.5) / _SIDE - 0.5
# Samples are places in the box, from -0.5 to 0.5, cell after cell.
_INSIDE = np.stack(np.meshgrid(_STEPS, _STEPS), axis=2).reshape(_CELLS, _CELL_SIDE, _CELLS, _CELL_SIDE, 2)
_INSIDE = np.ascontiguousarray(_INSIDE.swapaxes(1, 2).reshape(-1, 2))
_AROUND = np.array([place for edge in (-0.62, 0.62) for step in _STEPS[::2] for place in ((edge, step), (step, edge))])
_SAMPLE_SPACING = 2.0  # pixels of a patch between two samples
_LEARNING_RATE = 0.06
_FLAT = 9.0  # added to the variance of grey levels, so that noise on a plain surface correlates with nothing


@dataclass(frozen=True)
class Patch:
    """The part of a frame that is searched, shrunk so that samples neither skip nor repeat its detail."""

    bins: Bins
    grey: NDArray[Any]
    corner: Floats
    zoom: Floats

    @classmethod
    def cut(cls, frame: Frame, centre: Floats, size: Floats, reach: Floats) -> "Patch":
        limit = np.array(frame.shape[1::-1])
        near = np.clip(centre - size - reach, 0, limit - 2).astype(int)
        far = np.clip(centre + size + reach, near + 2, limit).astype(int)
        shape = np.maximum((far - near) * np.minimum(_SIDE * _SAMPLE_SPACING / size, 1), 2).astype(int)
        picture = View(near, far - near, shape, limit).cut(frame)
        grey = cv2.GaussianBlur(cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY), (3, 3), 0.8)
        return cls(coarse_bins(picture), grey, near.astype(np.float64), shape / (far - near))

    def local(self, boxes: Floats) -> Floats:
        """(count, 4) centres and sizes, from the frame's pixels to the patch's."""
        return np.hstack([(boxes[:, :2] - self.corner) * self.zoom - 0.5, boxes[:, 2:] * self.zoom])

    def sample(self, box: Floats, places: Floats) -> tuple[Bins, Map]:
        local = self.local(box[None])[0]
        points = np.clip(local[:2] + places * local[2:], 0, np.array(self.bins.shape[::-1]) - 1).astype(np.float32)
        columns, rows = np.rint(points).astype(int).T
        grey = cv2.remap(self.grey, points[None, :, 0], points[None, :, 1], cv2.INTER_LINEAR)[0]
        return self.bins[rows, columns], grey.astype(np.float32)


class RegionAppearance:
    """The target as it was drawn, and as it has looked lately. The first is never forgotten, against drift."""

    def __init__(self, patch: Patch, box: Floats) -> None:
        self._first_cells, shading = self._look(patch, box)
        self._recent_cells, self._shadings = self._first_cells.copy(), np.stack([shading, shading])
        self._roots = np.sqrt(self._first_cells)
        around = patch.sample(box, np.vstack([_AROUND, 1.2 * _AROUND, 1.4 * _AROUND]))[0]
        self._own = share_of(self._first_cells.mean(axis=0), 2 * coarse_histogram(around))

    def compare(self, patch: Patch, boxes: Floats) -> Floats:
        """(count, 4): the Bhattacharyya coefficient, the correlations with the first and recent shadings, and how far
        the target's own colours stay inside the box."""
        return _compare(patch.bins, patch.grey, patch.local(boxes), self._roots, self._shadings, self._own)

    def learn(self, patch: Patch, box: Floats) -> None:
        cells, shading = self._look(patch, box)
        self._recent_cells += _LEARNING_RATE * (cells - self._recent_cells)
        self._roots = np.sqrt((self._first_cells + self._recent_cells) / 2)
        self._shadings[1] += _LEARNING_RATE * (shading - self._shadings[1])

    @staticmethod
    def _look(patch: Patch, box: Floats) -> tuple[Map, Map]:
        bins, grey = patch.sample(box, _INSIDE)
        grey -= grey.mean()
        shading = grey / np.sqrt((grey**2).sum() + _FLAT * len(grey))
        return coarse_histogram(bins.reshape(_CELLS**2, -1)), shading.astype(np.float32)


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _compare(bins: Bins, grey: NDArray[Any], boxes: Floats, roots: Map, shadings: Map, own: Map) -> Floats:
    height, width = bins.shape
    per_cell, samples = _CELL_SIDE**2, len(_INSIDE)
    counts, seen = np.zeros(roots.shape[1], np.int32), np.empty(per_cell, np.int32)
    results = np.empty((len(boxes), 4))
    for i in range(len(boxes)):
        likeness = total = squares = first = recent = inside = outside = 0.0
        for cell in range(len(roots)):
            for k in range(per_cell):
                sample = cell * per_cell + k
                x = min(max(boxes[i, 0] + _INSIDE[sample, 0] * boxes[i, 2], 0.0), width - 1.001)
                y = min(max(boxes[i, 1] + _INSIDE[sample, 1] * boxes[i, 3], 0.0), height - 1.001)
                column, row = int(x), int(y)
                right, low = x - column, y - row
                level = (1 - low) * ((1 - right) * grey[row, column] + right * grey[row, column + 1])
                level += low * ((1 - right) * grey[row + 1, column] + right * grey[row + 1, column + 1])
                total, squares = total + level, squares + level * level
                first, recent = first + level * shadings[0, sample], recent + level * shadings[1, sample]
                seen[k] = bins[int(y + 0.5), int(x + 0.5)]
                counts[seen[k]] += 1
                inside += own[seen[k]]
            for k in range(per_cell):
                if counts[seen[k]]:
                    likeness += math.sqrt(counts[seen[k]] / per_cell) * roots[cell, seen[k]]
                    counts[seen[k]] = 0
        for k in range(len(_AROUND)):
            x, y = boxes[i, 0] + _AROUND[k, 0] * boxes[i, 2] + 0.5, boxes[i, 1] + _AROUND[k, 1] * boxes[i, 3] + 0.5
            if 0 <= x < width and 0 <= y < height:
                outside += own[bins[int(y), int(x)]]
        spread = math.sqrt(max(squares - total * total / samples, 0.0) + _FLAT * samples)
        results[i, 0], results[i, 1], results[i, 2] = likeness / len(roots), first / spread, recent / spread
        results[i, 3] = inside / samples - outside / len(_AROUND)
    return results
