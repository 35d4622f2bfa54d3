"""The 21 hand landmarks, and the small network that frames a hand from a rough guess."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from trackers.observation.networks.crop import Crop, RgbImage, distance, upright
from trackers.observation.networks.runtime import Network

_AXIS_SCALES = np.array([1, 1, 2.5], np.float32)  # the network gives depth at 0.4 of its true scale
_STEADY_JOINTS = [0, 1, 2, 3, 5, 6, 9, 10, 13, 14, 17, 18]  # without fingertips, which would make the crop jump


@dataclass(frozen=True)
class HandResult:
    presence: float
    rightness: float  # the probability that it is a right hand, in a picture that is not mirrored
    landmarks: NDArray[np.float32]  # (21, 3)
    crop: Crop  # for the next frame


def hand_crop(landmarks: NDArray[np.float32], pixel_aspect: float) -> Crop:
    knuckles = (landmarks[5] + landmarks[13]) / 4 + landmarks[9] / 2
    angle = upright(landmarks[0], knuckles, pixel_aspect)
    return Crop.around(landmarks[_STEADY_JOINTS], angle, 2.0, pixel_aspect).shifted(0.05)


class HandLandmarks:
    def __init__(self) -> None:
        # The full network costs twice as much and finds hands no better.
        self._network = Network("hand_landmark_lite", integers=True)

    def __call__(self, picture: RgbImage, crop: Crop) -> HandResult:
        self._network.run(picture, crop, replicate=True)
        landmarks = crop.to_picture(self._network.output(0).reshape(21, 3) * _AXIS_SCALES, self._network.size)
        presence, rightness = (float(self._network.output(n).item()) for n in (1, 2))
        return HandResult(presence, rightness, landmarks, hand_crop(landmarks, crop.pixel_aspect))


class HandRecrop:
    def __init__(self) -> None:
        self._network = Network("hand_recrop")

    def __call__(self, picture: RgbImage, crop: Crop) -> Crop:
        """A better crop of the hand that is roughly upright in this one."""
        self._network.run(picture, crop)
        centre, wrist_side = crop.to_picture(self._network.output(0).reshape(2, 2), self._network.size)
        side = 2 * distance(centre, wrist_side, crop.pixel_aspect)
        angle = upright(wrist_side, centre, crop.pixel_aspect)
        return replace(crop, x=float(centre[0]), y=float(centre[1]), side=side, angle=angle).shifted(0.1)
