"""The networks of one thread."""

from collections import Counter

from trackers.hands.fused.body import Body
from trackers.observation.networks import (
    Crop,
    FaceDetector,
    HandLandmarks,
    HandRecrop,
    HandResult,
    PalmDetector,
    PoseDetector,
    PoseLandmarks,
)
from trackers.observation.networks.crop import Picture


class BodyNetworks:
    def __init__(self) -> None:
        self.calls: Counter[str] = Counter()
        self._pose = PoseLandmarks()

    def body(self, picture: Picture, crop: Crop) -> Body | None:
        self.calls["body"] += 1
        pose = self._pose(picture, crop)
        return Body(pose) if pose.presence > 0.5 else None


class PeopleNetworks(BodyNetworks):
    def __init__(self) -> None:
        super().__init__()
        self.detect_bodies = PoseDetector()
        self.detect_faces = FaceDetector(full_range=True)


class HandNetworks(BodyNetworks):
    def __init__(self) -> None:
        super().__init__()
        self._hand = HandLandmarks(lite=True)
        self._palms = PalmDetector()
        self.recrop = HandRecrop()

    def hand(self, picture: Picture, crop: Crop) -> HandResult:
        self.calls["hand"] += 1
        return self._hand(picture, crop)

    def palms(self, picture: Picture, crop: Crop) -> list[Crop]:
        self.calls["palms"] += 1
        return [palm.crop for palm in self._palms(picture, crop)]
