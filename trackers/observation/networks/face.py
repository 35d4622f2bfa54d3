"""The face mesh, and the eyelids and iris."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trackers.observation.networks.crop import Crop, RgbImage, direction, distance
from trackers.observation.networks.runtime import Network, sigmoid
from trackers.tracks import Hand

EYE_CORNERS: dict[Hand, tuple[int, int]] = {"right": (33, 133), "left": (362, 263)}
"""Mesh points, in their order from left to right in the picture."""


@dataclass(frozen=True)
class FaceResult:
    presence: float
    landmarks: NDArray[np.float32]  # (468, 3)
    crop: Crop  # for the next frame


@dataclass(frozen=True)
class EyeResult:
    contour: NDArray[np.float32]  # (71, 3): 0-8 the lower lid from the outer corner to the inner, 9-15 the upper lid
    iris: NDArray[np.float32]  # (5, 3): the centre, then four points of the rim


class FaceLandmarks:
    def __init__(self) -> None:
        self._network = Network("face_landmark")

    def __call__(self, picture: RgbImage, crop: Crop) -> FaceResult:
        self._network.run(picture, crop, replicate=True)
        landmarks = crop.to_picture(self._network.output(0).reshape(-1, 3), self._network.size)
        angle = direction(landmarks[33], landmarks[263], crop.pixel_aspect)
        presence = float(sigmoid(self._network.output(1).item()))
        return FaceResult(presence, landmarks, Crop.around(landmarks, angle, 1.5, crop.pixel_aspect))


def eye_crop(mesh: NDArray[np.float32], side: Hand, pixel_aspect: float = 1.0) -> Crop:
    """What the eyelid network looks at. It knows only right eyes, so a left one is flipped."""
    first, second = mesh[list(EYE_CORNERS[side])].tolist()
    x, y = (first[0] + second[0]) / 2, (first[1] + second[1]) / 2
    size, angle = 2.3 * distance(first, second, pixel_aspect), direction(first, second, pixel_aspect)
    return Crop(x, y, size, angle, pixel_aspect, flipped=side == "left")


class IrisLandmarks:
    def __init__(self) -> None:
        self._network = Network("iris_landmark")

    def __call__(self, picture: RgbImage, crop: Crop) -> EyeResult:
        self._network.run(picture, crop, replicate=True)
        contour, iris = (crop.to_picture(self._network.output(n).reshape(-1, 3), self._network.size) for n in (0, 1))
        return EyeResult(contour, iris)
