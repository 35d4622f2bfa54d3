"""How open the eyes are, and where they look, from the eyelid network."""

from collections.abc import Iterable, Iterator

import numpy as np

from trackers.face.mesh import MeshFace
from trackers.face.sampling import sampled
from trackers.face.shape import EYE_CORNERS, EYE_SPAN_CM, Floats
from trackers.observation.networks import IrisLandmarks
from trackers.tracks import HANDS, Tracks
from trackers.video.reader import Frame

_EYEBALL_RADIUS_CM = 1.2
_EYEBALL_CENTRE = np.array([0.0, -0.12, 0.55])  # from the point between the eye's corners
_LOWER_LID, _UPPER_LID = slice(3, 6), slice(11, 14)
_LID_MOVED, _IRIS_MOVED_DEGREES = 0.1, 12.0
_STALE_MS = 110


def with_eyes(
    faces: Iterable[tuple[int, Frame, MeshFace | None]], tracks: Tracks
) -> Iterator[tuple[int, Frame, MeshFace | None, Floats]]:
    """Add (2, 3) to each frame: each eye's opening, and the yaw and pitch in which it looks. NaN without a face."""
    samples = ((row, (picture, face)) for row, picture, face in faces)
    for row, seen, eyes in sampled(samples, tracks.time_ms, _EyeReader(tracks), _are_lids_steady, _blend):
        yield row, *seen, eyes


def _are_lids_steady(before: Floats, after: Floats) -> bool:
    first, second = before[..., 0].sum(), after[..., 0].sum()
    return bool(abs(first - second) <= _LID_MOVED * max(first, second))


def _blend(before: Floats, after: Floats, share: float) -> Floats:
    return before + share * (after - before)


class _EyeReader:
    """The eyes move together, so while they are still the network reads them in turn, at half the cost."""

    def __init__(self, tracks: Tracks) -> None:
        self._network, self._tracks = IrisLandmarks(), tracks
        self._eyes, self._read_at = np.zeros((2, 3)), [-np.inf, -np.inf]

    def __call__(self, row: int, seen: tuple[Frame, MeshFace | None]) -> Floats:
        (picture, face), time_ms = seen, int(self._tracks.time_ms[row])
        if face is None:
            return np.full((2, 3), np.nan)
        if time_ms < max(self._read_at):
            return np.array([self._read(picture, face, index) for index in range(2)])
        first = int(self._read_at[1] < self._read_at[0])
        for index in (first, 1 - first):
            before, after = self._eyes[index].copy(), self._read(picture, face, index)
            self._eyes[index], self._read_at[index] = after, time_ms
            is_still = _are_lids_steady(before, after) and np.hypot(*(after - before)[1:]) < _IRIS_MOVED_DEGREES
            if is_still and time_ms - self._read_at[1 - index] <= _STALE_MS:
                break
        return self._eyes.copy()

    def _read(self, picture: Frame, face: MeshFace, index: int) -> Floats:
        square, scale = np.array([self._tracks.pixel_aspect, 1.0]), face.placement.scale
        eye = self._network(picture, face.mesh, HANDS[index], self._tracks.pixel_aspect)
        lids = eye.contour[:16, :2] * square
        opening = np.hypot(*(lids[_LOWER_LID] - lids[_UPPER_LID]).sum(axis=0)) / (3 * scale * EYE_SPAN_CM)
        corners = (face.points[EYE_CORNERS[index], :2].sum(axis=0) + lids[0] + lids[8]) / 4
        centre = corners + scale * (face.placement.turn @ _EYEBALL_CENTRE)[:2]
        towards = (centre - eye.iris[0, :2] * square) / (scale * _EYEBALL_RADIUS_CM)
        return np.array([opening, *np.degrees(np.arcsin(towards.clip(-0.95, 0.95)))])
