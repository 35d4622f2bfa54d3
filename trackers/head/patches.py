"""Patches on the head's surface, their texture, and how well a pose makes them match the pictures."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numba import njit
from numpy.typing import NDArray

from trackers.face.kernels import Singles, pixel_at
from trackers.face.shape import Floats
from trackers.face.window import Mask, Window, on_mask
from trackers.head.surface import Surface
from trackers.head.views import Sight, pose_matrices, project, transform

# Rows of patch centres: y, then each distance from the midline, in centimetres.
_LOCAL_ROWS = ((-3.8, 0, 2.6), (-2.2, 1.6, 3.6, 5.2), (0, 0, 2.1, 4.0, 5.6), (2.2, 0, 2.4, 4.8), (4.1, 0, 1.7, 4.4))
_LOCAL_ROWS_BELOW = ((6.7, 0, 2.2, 4.2), (9.2, 0, 2.4))
_MOBILE = 0.5
_FLAT = 0.02  # deviation of log brightness under which a patch is mostly noise


@njit(cache=True, nogil=True, fastmath=True)
def _correlations(pixels: Singles, matrices: Floats, points: Singles, texture: Singles, weights: Floats) -> Floats:
    """For each (3, 4) matrix, the weighted mean over patches of the zero-mean normalised correlation."""
    scores = np.zeros(len(matrices))
    count = points.shape[1]
    for index in range(len(matrices)):
        matrix = matrices[index]
        for patch in np.flatnonzero(weights):
            total, squares, products = 0.0, 0.0, 0.0
            for sample in range(count):
                x, y, z = points[patch, sample, 0], points[patch, sample, 1], points[patch, sample, 2]
                nearness = 1 / max(matrix[2, 0] * x + matrix[2, 1] * y + matrix[2, 2] * z + matrix[2, 3], 1e-3)
                column = (matrix[0, 0] * x + matrix[0, 1] * y + matrix[0, 2] * z + matrix[0, 3]) * nearness
                row = (matrix[1, 0] * x + matrix[1, 1] * y + matrix[1, 2] * z + matrix[1, 3]) * nearness
                value = pixel_at(pixels, column, row)
                total, squares, products = (
                    total + value,
                    squares + value * value,
                    products + value * texture[patch, sample],
                )
            spread = math.sqrt(max(squares - total * total / count, 0.0) + count * _FLAT * _FLAT / 4)
            # A patch that a blink or a hand has changed counts for nothing, rather than against the pose.
            scores[index] += weights[patch] * max(products / spread, 0.0)
    return scores / weights.sum()


@dataclass(frozen=True)
class Patches:
    points: Singles  # (patches, samples, 3) in head coordinates
    normals: Floats  # (patches, 3)
    is_whole: bool  # a single patch for the whole face, read on the blurred picture

    @classmethod
    def local(cls, surface: Surface) -> Patches:
        rows = _LOCAL_ROWS + _LOCAL_ROWS_BELOW
        centres = np.array(sorted({(side * x, y) for y, *offsets in rows for x in offsets for side in (-1, 1)}))
        square = np.dstack(np.meshgrid(*[np.linspace(-1.1, 1.1, 6)] * 2)).reshape(-1, 2)
        return cls(surface.points(centres[:, None] + square).astype(np.float32), surface.normals(centres), False)

    @classmethod
    def whole(cls, surface: Surface) -> Patches:
        grid = np.dstack(np.meshgrid(np.arange(-5, 5.1), np.arange(-4, 10.1))).reshape(-1, 2)
        oval = grid[(grid[:, 0] / 5.8) ** 2 + ((grid[:, 1] - 2) / 8.2) ** 2 < 1]
        return cls(surface.points(oval)[None].astype(np.float32), np.array([[0.0, 0.0, -1.0]]), True)

    @property
    def steadiness(self) -> Floats:
        """(patches,) lower on the brows and the mouth, which a signer moves all the time."""
        heights = self.points[..., 1].mean(axis=1)
        return np.where((heights < -1) | (heights > 5.5), _MOBILE, 1.0)

    def window(self, sight: Sight) -> Window:
        return sight.blurred if self.is_whole else sight.sharp

    def facing(self, sight: Sight, pose: Floats) -> Floats:
        """(patches,) from 0 for a patch seen edge on or from behind, to 1."""
        matrix = pose_matrices(pose)
        towards = sight.eye - transform(matrix, self.points.mean(axis=1))
        cosines = (self.normals @ matrix[:3, :3].T * towards).sum(axis=1) / np.linalg.norm(towards, axis=1)
        return np.clip((cosines - 0.25) / 0.4, 0, 1)

    def places(self, sight: Sight, pose: Floats) -> Floats:
        return project(sight.projection @ pose_matrices(pose), self.points).reshape(-1, 2)

    def read(self, sight: Sight, pose: Floats) -> Singles:
        """(patches, samples) log brightness, less each patch's mean."""
        values = self.window(sight).sample_own(self.places(sight, pose)).reshape(self.points.shape[:2])
        return values - values.mean(axis=1, keepdims=True)

    def uncovered(self, sight: Sight, pose: Floats, hands: Mask) -> NDArray[np.bool_]:
        if hands is None or self.is_whole:
            return np.ones(len(self.points), bool)
        return on_mask(hands, self.places(sight, pose)).reshape(self.points.shape[:2]).mean(axis=1) < 0.3


class TexturedPatches:
    """Each camera keeps its own texture where it saw the patch, which forgives errors of shape and of colour."""

    def __init__(self, patches: Patches, sights: Sequence[Sight | None], pose: Floats) -> None:
        self.patches = patches
        self._sums = np.zeros((len(sights), *patches.points.shape[:2]))
        self._seen = np.zeros((len(sights), len(patches.points)))
        self.add_frame(sights, pose)

    def add_frame(self, sights: Sequence[Sight | None], pose: Floats) -> None:
        for view, sight in enumerate(sights):
            if sight is not None:
                facing = self.patches.facing(sight, pose)
                self._sums[view] += facing[:, None] * self.patches.read(sight, pose)
                self._seen[view] += facing
        source = np.where(
            self._seen > 0.3 * self._seen.max(axis=0), np.arange(len(sights))[:, None], self._seen.argmax(axis=0)
        )
        patch = np.arange(len(self.patches.points))
        texture = self._sums[source, patch] / np.maximum(self._seen[source, patch], 1e-9)[..., None]
        deviation = texture.std(axis=2)
        self._texture = (texture / (np.linalg.norm(texture, axis=2, keepdims=True) + 1e-9)).astype(np.float32)
        self._worth = self.patches.steadiness * deviation**2 / (deviation**2 + (2 * _FLAT) ** 2)

    def similarities(self, sights: Sequence[Sight | None], poses: Floats, hands: Mask = None) -> Floats:
        """(views that see the face, poses) from 0 to 1. `hands` is a mask of the first view."""
        matrices, usual = pose_matrices(poses), poses.mean(axis=0)
        scores = []
        for view, sight in enumerate(sights):
            if sight is None:
                continue
            weights = self._worth[view] * self.patches.facing(sight, usual)
            if weights.sum() <= 0.15 * self._worth[view].sum():
                continue
            weights *= self.patches.uncovered(sight, usual, hands if view == 0 else None)
            if weights.any():
                pixels, projections = self.patches.window(sight).pixels, sight.projection @ matrices
                scores.append(_correlations(pixels, projections, self.patches.points, self._texture[view], weights))
        return np.array(scores).reshape(len(scores), len(poses))
