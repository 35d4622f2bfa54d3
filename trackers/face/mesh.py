"""The face network, kept on the signer whom the head track follows."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from trackers.face.geometry import Placement, fit_solid
from trackers.face.sampling import sampled
from trackers.face.shape import INNER, MESH_INDICES, Floats
from trackers.measuring import SignerFrame
from trackers.observation.networks import Crop, FaceDetector, FaceLandmarks, FaceResult, NetworksUnavailable
from trackers.observation.networks.crop import distance

_SEARCH_SIDE = 1.4  # shoulder widths: twice the crop of a face
_LEAST_PRESENCE = 0.5
_JUMP = 0.1  # of the crop's side: beyond it the network saw an off-centre face, and is asked again
_STEADY_SHIFT_CM, _STEADY_CHANGE_CM = 1.2, 0.5  # of the whole face, and of any point within it


@dataclass(frozen=True)
class MeshFace:
    mesh: NDArray[np.float32]  # (468, 3) in the picture's pixels
    points: Floats  # (points, 3) in square pixels
    placement: Placement
    presence: float

    @property
    def log_odds(self) -> float:
        return math.log(self.presence / max(1 - self.presence, 1e-15))


class MeshFollower:
    """Give it frames in order, or call `forget` between frames that are far apart."""

    def __init__(self) -> None:
        self._landmarks, self._detector = FaceLandmarks(), FaceDetector()
        self._crop: Crop | None = None

    @classmethod
    def if_available(cls) -> "MeshFollower | None":
        try:
            return cls()
        except NetworksUnavailable:
            return None

    def forget(self) -> None:
        self._crop = None

    def __call__(self, frame: SignerFrame) -> MeshFace | None:
        found = self._follow(frame, self._crop) or self._follow(frame, self._search(frame))
        self._crop = found.crop if found else None
        if found is None:
            return None
        points = found.landmarks[MESH_INDICES] * np.array([frame.pixel_aspect, 1.0, 1.0])
        return MeshFace(found.landmarks, points, fit_solid(points), found.presence)

    def through(self, frames: Iterable[SignerFrame]) -> Iterator[tuple[SignerFrame, MeshFace | None]]:
        """Consecutive frames with their faces. The network skips some of those in which the face moves little."""
        return sampled(((frame.time_ms, frame) for frame in frames), self, _is_steady, _blend)

    def _follow(self, frame: SignerFrame, crop: Crop | None) -> FaceResult | None:
        if crop is None:
            return None
        found = self._landmarks(frame.picture, crop)
        moved = _away(found.crop, np.array([crop.x, crop.y])) + abs(found.crop.side / crop.side - 1)
        if found.presence >= _LEAST_PRESENCE and moved > _JUMP:
            found = self._landmarks(frame.picture, found.crop)
        is_someone_else = _away(found.crop, frame.head) > 0.7
        return found if found.presence >= _LEAST_PRESENCE and not is_someone_else else None

    def _search(self, frame: SignerFrame) -> Crop | None:
        if not np.isfinite(frame.head).all():
            return None
        side = _SEARCH_SIDE * frame.shoulder_width if frame.shoulder_width > 0 else 0.7 * len(frame.picture)
        around = Crop(float(frame.head[0]), float(frame.head[1]), side, 0.0, frame.pixel_aspect)
        crops = [face.crop for face in self._detector(frame.picture, around)]
        return min(crops, key=lambda crop: _away(crop, frame.head), default=replace(around, side=side / 2))


def _away(crop: Crop, place: Floats) -> float:
    """The distance from the crop's centre, in sides of the crop."""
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
