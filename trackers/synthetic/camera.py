"""The pinhole camera that films the synthetic signer."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class SyntheticCamera:
    """It faces the signer from `distance` metres, level with the height `centre_y` of the signer's frame."""

    size: tuple[int, int] = (720, 576)
    distance: float = 2.4
    view_height: float = 1.2  # metres seen from top to bottom, in the plane of the shoulders
    centre_x: float = 0.0
    centre_y: float = -0.11

    @property
    def focal_length(self) -> float:
        """In pixels."""
        return self.size[1] * self.distance / self.view_height

    def pixels_per_metre(self, z: ArrayLike) -> Floats:
        return self.focal_length / (self.distance - np.asarray(z, np.float64))

    def project(self, points: ArrayLike) -> Floats:
        """(..., 3) in the signer's frame -> (..., 2) pixels. The signer's right is on the picture's left."""
        places = np.asarray(points, np.float64)
        offsets = places[..., :2] - (self.centre_x, self.centre_y)
        return np.array(self.size) / 2 - offsets * self.pixels_per_metre(places[..., 2:])
