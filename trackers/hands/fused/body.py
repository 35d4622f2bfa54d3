"""What the body network's landmarks say of the head and the hands."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trackers.observation.networks import Crop, PoseResult
from trackers.observation.networks.crop import upright
from trackers.observation.networks.pose import EARS, INDEX_FINGERS, LITTLE_FINGERS, NOSE, SHOULDERS, WRISTS

Place = NDArray[np.float64]
"""x and y."""


def gap(first: NDArray[Any], second: NDArray[Any]) -> float:
    return math.hypot(first[0] - second[0], first[1] - second[1])


def beyond(place: Place, size: tuple[int, int]) -> float:
    """How far a place is outside the picture; negative inside."""
    return float(max(-place[0], -place[1], place[0] - size[0], place[1] - size[1]))


class Body:
    def __init__(self, pose: PoseResult) -> None:
        self.landmarks = pose.landmarks
        self.crop = pose.crop
        points = pose.landmarks[:, :2].astype(np.float64)
        self.head: Place = points[[NOSE, NOSE, *EARS]].mean(axis=0)
        self.shoulders = points[list(SHOULDERS)]
        self.wrists = points[list(WRISTS)]
        self.hands = (points[list(INDEX_FINGERS)] + points[list(LITTLE_FINGERS)]) / 2
        self.visibility = pose.landmarks[list(WRISTS), 3]
        self.is_arm_empty = [False, False]  # its end shows no hand, or only the other one

    @cached_property
    def unit(self) -> float:
        """The shoulder width. The neck stands in for it when the body is turned."""
        return max(gap(*self.shoulders), 1.3 * gap(self.head, self.shoulders.mean(axis=0)), 8.0)

    def hand_crop(self, side: int) -> Crop:
        """A generous crop, for `HandRecrop` to tighten."""
        x, y = self.hands[side]
        size = min(max(5.4 * gap(self.hands[side], self.wrists[side]), 0.9 * self.unit), 1.5 * self.unit)
        return Crop(x, y, size, upright(self.wrists[side], self.hands[side]))
