"""The face network, kept on the signer whom the head track follows."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trackers.face.cover import rough_face
from trackers.face.geometry import Placement, fit_solid
from trackers.face.sampling import sampled
from trackers.face.shape import INNER, MESH_INDICES, Floats
from trackers.observation.networks import Crop, FaceDetector, FaceLandmarks, FaceResult, NetworksUnavailable
from trackers.observation.networks.crop import Picture, distance
from trackers.tracks import HEAD, Tracks

_CROP_CM = 26.0
_LEAST_PRESENCE = 0.5
_JUMP = 0.1  # of the crop's side: beyond it the network saw an off-centre face, and is asked again
_STEADY_SHIFT_CM, _STEADY_CHANGE_CM = 1.2, 0.5  # of the whole face, and of any point within it


@dataclass(frozen=True)
class MeshFace:
    mesh: NDArray[np.float32]  # (468, 3) in the picture's pixels
    points: Floats  # (points, 3) in square pixels
    placement: Placement
    presence: float


class MeshFollower:
    """Give it frames in order, or call `forget` between frames that are far apart."""

    def __init__(self, tracks: Tracks) -> None:
        self._tracks = tracks
        self._landmarks, self._detector = FaceLandmarks(), FaceDetector()
        self._crop: Crop | None = None

    @classmethod
    def if_available(cls, tracks: Tracks) -> "MeshFollower | None":
        try:
            return cls(tracks)
        except NetworksUnavailable:
            return None

    def forget(self) -> None:
        self._crop = None

    def __call__(self, picture: Picture, row: int) -> MeshFace | None:
        found = self._follow(picture, self._crop, row) or self._follow(picture, self._search(picture, row), row)
        self._crop = found.crop if found else None
        if found is None:
            return None
        points = found.landmarks[MESH_INDICES] * np.array([self._tracks.pixel_aspect, 1.0, 1.0])
        return MeshFace(found.landmarks, points, fit_solid(points), found.presence)

    def through(self, frames: Iterable[tuple[int, Picture]]) -> Iterator[tuple[int, Picture, MeshFace | None]]:
        """Consecutive frames with their faces. The network skips some of those in which the face moves little."""
        return sampled(frames, self._tracks.time_ms, lambda row, picture: self(picture, row), _is_steady, _blend)

    def _follow(self, picture: Picture, crop: Crop | None, row: int) -> FaceResult | None:
        if crop is None:
            return None
        found = self._landmarks(picture, crop)
        moved = self._away(found.crop, np.array([crop.x, crop.y])) + abs(found.crop.side / crop.side - 1)
        if found.presence >= _LEAST_PRESENCE and moved > _JUMP:
            found = self._landmarks(picture, found.crop)
        is_someone_else = self._away(found.crop, self._tracks.position[row, HEAD]) > 0.7
        return found if found.presence >= _LEAST_PRESENCE and not is_someone_else else None

    def _search(self, picture: Picture, row: int) -> Crop | None:
        head, aspect = self._tracks.position[row, HEAD], self._tracks.pixel_aspect
        if not np.isfinite(head).all():
            return None
        rough = rough_face(self._tracks, row)
        side = 2 * rough.scale * _CROP_CM if rough else 0.7 * picture.shape[0]
        faces = self._detector(picture, Crop(float(head[0]), float(head[1]), side, 0.0, aspect))
        if faces:
            return min((face.crop for face in faces), key=lambda crop: self._away(crop, head))
        return Crop(float(head[0]), float(head[1]), side / 2, 0.0, aspect)

    def _away(self, crop: Crop, place: Floats) -> float:
        """In sides of the crop."""
        return distance(np.array([crop.x, crop.y]), place, crop.pixel_aspect) / max(crop.side, 1.0)


def _is_steady(before: MeshFace | None, after: MeshFace | None) -> bool:
    if before is None or after is None:
        return before is after
    moves = (after.points - before.points)[INNER, :2] / after.placement.scale
    shift = moves.mean(axis=0)
    return bool(np.hypot(*shift) < _STEADY_SHIFT_CM and np.abs(moves - shift).max() < _STEADY_CHANGE_CM)


def _blend(before: MeshFace | None, after: MeshFace | None, share: float) -> MeshFace | None:
    if before is None or after is None:
        return None
    points = before.points + share * (after.points - before.points)
    mesh = before.mesh + np.float32(share) * (after.mesh - before.mesh)
    return MeshFace(mesh, points, fit_solid(points), min(before.presence, after.presence))
