"""The shape-free picture of a face: a grid of texels tied to the triangles between its points."""

import cv2
import numpy as np
from numpy.typing import NDArray
from scipy.spatial import Delaunay

from trackers.face.shape import BROWS, EYES, INNER, LIPS, NOSE, OUTLINE, Floats

TEXEL_CM = 0.4
_MARGIN = 0.15  # beyond the outline: the hair and the jaw hold the fit when a hand hides the features
_REGION_REACH_CM = 1.1
_SMALLEST_HAND = 0.03  # of the texels


class TexelGrid:
    """The warp is affine on each triangle, so texel positions are `weights @ points`, for any shape."""

    def __init__(self, shape: Floats) -> None:
        """`shape` is (points, 2) in centimetres."""
        to_corners = np.eye(len(shape))
        to_corners[OUTLINE] += _MARGIN * (to_corners[OUTLINE] - 1 / len(shape))
        triangles = Delaunay(to_corners @ shape)
        low, high = triangles.min_bound, triangles.max_bound
        axes = [np.arange(low[axis] - TEXEL_CM, high[axis] + 2 * TEXEL_CM, TEXEL_CM) for axis in range(2)]
        grid = np.dstack(np.meshgrid(*axes))
        holders = triangles.find_simplex(grid)
        self.inside = holders >= 0
        self.places: Floats = grid[self.inside]
        transforms = triangles.transform[holders[self.inside]]
        shares = np.einsum("nij,nj->ni", transforms[:, :2], self.places - transforms[:, 2])
        corners = to_corners[triangles.simplices[holders[self.inside]]]
        self.weights = np.einsum("nc,ncp->np", np.column_stack([shares, 1 - shares.sum(axis=1)]), corners)

        near = np.linalg.norm(self.places[:, None] - shape, axis=2) < _REGION_REACH_CM
        self.on_face = Delaunay(shape[INNER]).find_simplex(self.places) >= 0
        regions = [self.on_face, *(near[:, part].any(axis=1) for part in (*EYES, *BROWS, LIPS))]
        self.on_feature = near[:, [*EYES[0], *EYES[1], *BROWS[0], *BROWS[1], *LIPS, *NOSE]].any(axis=1)
        self._regions = np.array([region / max(region.sum(), 1) for region in regions])
        self._rim = ~self.on_face
        self._density = cv2.GaussianBlur(self.inside.astype(np.float32), (0, 0), 1.5)[self.inside]

    def __len__(self) -> int:
        return len(self.places)

    def picture(self, texture: NDArray[np.generic]) -> NDArray[np.float32]:
        drawn = np.zeros(self.inside.shape, np.float32)
        drawn[self.inside] = texture
        return drawn

    def covered(self, outliers: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The texels under something. A hand is large and comes in from the rim, unlike a blink or an open mouth."""
        dense = cv2.GaussianBlur(self.picture(outliers), (0, 0), 1.5)[self.inside] > 0.45 * self._density
        count, drawn = cv2.connectedComponents(self.picture(dense).astype(np.uint8))
        labels = drawn[self.inside]
        is_large = np.bincount(labels, minlength=count) >= _SMALLEST_HAND * len(self)
        return dense & (is_large & (np.bincount(labels[self._rim], minlength=count) > 0))[labels]

    def shares(self, texels: NDArray[np.bool_]) -> Floats:
        """A row of cover: the share of each region that these texels make."""
        return self._regions @ texels
