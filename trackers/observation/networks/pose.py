"""The 33 body landmarks."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trackers.observation.networks.crop import Crop, RgbImage
from trackers.observation.networks.detectors import body_crop
from trackers.observation.networks.runtime import Network, sigmoid

NOSE = 0
# Each pair is right, then left.
EYES = (5, 2)
EARS = (8, 7)
SHOULDERS = (12, 11)
ELBOWS = (14, 13)
WRISTS = (16, 15)
LITTLE_FINGERS = (18, 17)
INDEX_FINGERS = (20, 19)
THUMBS = (22, 21)
HIPS = (24, 23)
OTHER_SIDE = [0, 4, 5, 6, 1, 2, 3, *(joint + 1 if joint % 2 else joint - 1 for joint in range(7, 33))]


@dataclass(frozen=True)
class PoseResult:
    presence: float
    landmarks: NDArray[np.float32]  # (33, 4): x, y, z, visibility
    crop: Crop  # for the next frame


class PoseLandmarks:
    def __init__(self) -> None:
        self._network = Network("pose_landmark_full", outputs=2)  # its unused mask would cost 40 % more

    def __call__(self, picture: RgbImage, crop: Crop) -> PoseResult:
        self._network.run(picture, crop, replicate=True)
        raw = self._network.output(0).reshape(39, 5)
        placed = crop.to_picture(raw[:, :3], self._network.size)
        landmarks = np.column_stack([placed[:33], sigmoid(raw[:33, 3])]).astype(np.float32)
        if crop.flipped:
            landmarks = landmarks[OTHER_SIDE]
        presence = float(self._network.output(1).item())
        return PoseResult(presence, landmarks, body_crop(placed[33], placed[34], crop.pixel_aspect))
