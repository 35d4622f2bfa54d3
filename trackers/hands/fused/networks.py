"""The networks of one thread. They take the viewport's pictures, and speak in its square coordinates."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trackers.hands.fused.body import Body, Place
from trackers.hands.fused.viewport import Viewport
from trackers.observation import outline
from trackers.observation.networks import (
    Crop,
    Detection,
    FaceDetector,
    HandLandmarks,
    HandRecrop,
    HandResult,
    PalmDetector,
    PoseDetector,
    PoseLandmarks,
)
from trackers.observation.networks.crop import RgbImage


@dataclass(frozen=True)
class _SquareCrop(Crop):
    """Placed in square coordinates, but cut from pixels that are not: resizing every frame would cost far more."""

    stretch: float = 1.0

    def cut(self, picture: RgbImage, size: int, replicate: bool = False) -> RgbImage:
        crop = Crop(self.x / self.stretch, self.y, self.side, self.angle, self.stretch, self.flipped)
        return crop.cut(picture, size, replicate)


class BodyNetworks:
    def __init__(self, viewport: Viewport) -> None:
        self.size = viewport.size
        self.calls: Counter[str] = Counter()
        self._pose = PoseLandmarks()

    def body(self, picture: RgbImage, crop: Crop) -> Body | None:
        self.calls["body"] += 1
        pose = self._pose(picture, self._on(picture, crop))
        return Body(pose) if pose.presence > 0.5 else None

    def _on(self, picture: RgbImage, crop: Crop | None) -> Crop:
        crop = crop or Crop(self.size[0] / 2, self.size[1] / 2, max(self.size))
        return _SquareCrop(crop.x, crop.y, crop.side, crop.angle, 1.0, crop.flipped, self.size[0] / picture.shape[1])


class PeopleNetworks(BodyNetworks):
    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self._bodies = PoseDetector()
        self._faces = FaceDetector(full_range=True)

    def detect_bodies(self, picture: RgbImage, crop: Crop | None) -> list[Detection]:
        return self._bodies(picture, self._on(picture, crop))

    def detect_faces(self, picture: RgbImage, crop: Crop | None) -> list[Detection]:
        return self._faces(picture, self._on(picture, crop), threshold=0.6)


class HandNetworks(BodyNetworks):
    def __init__(self, viewport: Viewport) -> None:
        super().__init__(viewport)
        self._hand = HandLandmarks()
        self._palms = PalmDetector()
        self._recrop = HandRecrop()

    def hand(self, picture: RgbImage, crop: Crop) -> HandResult:
        self.calls["hand"] += 1
        return self._hand(picture, self._on(picture, crop))

    def outlines(self, hands: list[tuple[RgbImage, Place]], unit: float) -> NDArray[np.float32]:
        crops = ((picture, Crop(x, y, outline.SIDE * unit)) for picture, (x, y) in hands)
        return outline.outlines(
            [self._on(picture, crop).cut(picture, outline.CUT_PIXELS, True) for picture, crop in crops]
        )

    def recrop(self, picture: RgbImage, crop: Crop) -> Crop:
        return self._recrop(picture, self._on(picture, crop))

    def palms(self, picture: RgbImage, crop: Crop) -> list[Crop]:
        self.calls["palms"] += 1
        return [palm.crop for palm in self._palms(picture, self._on(picture, crop))]
