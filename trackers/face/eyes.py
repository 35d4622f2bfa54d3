"""How open the eyes are, and where they look, from the eyelid network."""

import numpy as np

from trackers.face.mesh import MeshFace
from trackers.face.shape import EYE_CORNERS, EYE_SPAN_CM, Floats
from trackers.observation.networks import IrisLandmarks
from trackers.tracks import HANDS
from trackers.video.reader import Frame

_EYEBALL_RADIUS_CM = 1.2
_EYEBALL_CENTRE = np.array([0.0, -0.12, 0.55])  # from the point between the eye's corners
_LOWER_LID, _UPPER_LID = slice(3, 6), slice(11, 14)
_STALE_MS = 70
_LID_MOVED, _IRIS_MOVED_DEGREES = 0.15, 10.0


class EyeReader:
    """The eyes move together, so while they are still the network reads them in turn, at half the cost."""

    def __init__(self, pixel_aspect: float) -> None:
        self._network, self._pixel_aspect = IrisLandmarks(), pixel_aspect
        self._opening, self._sight, self._read_at = np.zeros(2), np.zeros((2, 2)), [-np.inf, -np.inf]

    def __call__(self, picture: Frame, face: MeshFace, time_ms: int) -> tuple[Floats, Floats]:
        """The opening (2,) of each eye, and the yaw and pitch (2, 2) in which each looks."""
        first = int(self._read_at[1] < self._read_at[0])
        has_moved = self._read(picture, face, first, time_ms)
        if has_moved or time_ms - self._read_at[1 - first] > _STALE_MS:
            self._read(picture, face, 1 - first, time_ms)
        return self._opening.copy(), self._sight.copy()

    def _read(self, picture: Frame, face: MeshFace, index: int, time_ms: int) -> bool:
        """Whether this eye has moved since it was last read."""
        square, scale = np.array([self._pixel_aspect, 1.0]), face.placement.scale
        eye = self._network(picture, face.mesh, HANDS[index], self._pixel_aspect)
        lids = eye.contour[:16, :2] * square
        opening = np.hypot(*(lids[_LOWER_LID] - lids[_UPPER_LID]).sum(axis=0)) / (3 * scale * EYE_SPAN_CM)
        corners = (face.points[EYE_CORNERS[index], :2].sum(axis=0) + lids[0] + lids[8]) / 4
        centre = corners + scale * (face.placement.turn @ _EYEBALL_CENTRE)[:2]
        towards = (centre - eye.iris[0, :2] * square) / (scale * _EYEBALL_RADIUS_CM)
        sight = np.degrees(np.arcsin(towards.clip(-0.95, 0.95)))
        lid_moved = abs(opening - self._opening[index]) > _LID_MOVED * max(opening, self._opening[index])
        iris_moved = np.hypot(*(sight - self._sight[index])) > _IRIS_MOVED_DEGREES
        self._opening[index], self._sight[index], self._read_at[index] = opening, sight, time_ms
        return bool(lid_moved or iris_moved)
