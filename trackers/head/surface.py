"""The front of a head as a smooth surface, in the head coordinates of `trackers.face.shape`."""

import numpy as np

from trackers.face.shape import Floats, named

HEAD_CENTRE = np.array([0.0, 1.0, 8.0])
_SKIPPED = named("upper_lip_inside", "lower_lip_inside")
_SMOOTHING = 0.3


def _spline_terms(places: Floats, knots: Floats) -> Floats:
    squared = ((places[..., None, :] - knots) ** 2).sum(axis=-1)
    return np.concatenate([squared * np.log(squared + 1e-9) / 2, places, np.ones_like(places[..., :1])], axis=-1)


class Surface:
    """A thin-plate spline through the points of a face at rest."""

    def __init__(self, rest: Floats) -> None:
        points = np.delete(rest, _SKIPPED, axis=0)
        self._knots, count = points[:, :2], len(points)
        terms = _spline_terms(self._knots, self._knots)
        system = np.vstack([terms, np.hstack([terms[:, count:].T, np.zeros((3, 3))])])
        system[:count, :count] += _SMOOTHING * np.eye(count)
        self._weights = np.linalg.solve(system, np.append(points[:, 2], np.zeros(3)))

    def points(self, places: Floats) -> Floats:
        """(..., 3) on the surface, for (..., 2) places."""
        depth = np.minimum(_spline_terms(places, self._knots) @ self._weights, HEAD_CENTRE[2])
        return np.concatenate([places, depth[..., None]], axis=-1)

    def normals(self, places: Floats) -> Floats:
        """(..., 3) outwards, of the surface as seen at the scale of a centimetre."""
        across, down = (self.points(places + step) - self.points(places - step) for step in np.eye(2))
        normals = np.cross(down, across)
        return normals / np.linalg.norm(normals, axis=-1, keepdims=True)
