"""What each picture says about where the head and the hands are, as maps that the filters look up."""

from collections.abc import Sequence
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from trackers.filtering import Floats
from trackers.hands.colour.shapes import (
    NEIGHBOURS,
    Face,
    box_mean,
    head_contrast,
    overlap,
    patch,
    peak,
    window,
)
from trackers.observation.motion import colour_difference
from trackers.observation.skin import Map
from trackers.video.reader import Frame

EXCLUSION = 0.8
"""The share of the evidence that one part takes from the others where it lies."""

_MEMORY_SECONDS = 2.0


class HeadAppearance:
    """How the head and the neck usually look, in a frame that moves with the head."""

    def __init__(self, face: Face, pictures: Sequence[Frame], skins: Sequence[Map]) -> None:
        width = self._width = face.width
        self._half = round(1.1 * width), round(1.7 * width)
        self._size = 2 * self._half[0] + 1, 2 * self._half[1] + 1
        self._face = window(self._size[::-1], *self._half, round(0.45 * width), round(0.55 * width))
        near = window(skins[0].shape, face.x, face.y, 0.6 * width, 0.4 * width)
        places = [np.add(peak(head_contrast(skin, width)[near])[:2], (near[1].start, near[0].start)) for skin in skins]
        self.first_place = places[0].astype(float)
        self._colours = np.median(
            [patch(p, x, y, self._size) for p, (x, y) in zip(pictures, places, strict=True)], axis=0
        )
        self._skin = np.median([patch(s, x, y, self._size) for s, (x, y) in zip(skins, places, strict=True)], axis=0)
        self._first_colours = self._colours.copy()
        y, x = (
            np.indices(self._size[::-1], np.float32) - np.array(self._half[::-1], np.float32)[:, None, None]
        ) / width
        self._oval = np.clip(4 * (1.15 - np.hypot(x / 0.5, y / 0.68)), 0, 1)
        self._reach = np.clip(4 * (1.1 - np.abs(x)), 0, 1) * np.clip(4 * (1.7 - y), 0, 1)

    def likeness(self, picture: Frame, skin: Map, x: int, y: int, radius: int) -> Map:
        """From 0 to 1, how well the head fits at each offset up to `radius` from a place."""
        # The first look stays in the template, so that it cannot drift off the face.
        template = cv2.cvtColor(self._colours[self._face] + self._first_colours[self._face] / 2, cv2.COLOR_RGB2GRAY)
        size = template.shape[1] + 2 * radius, template.shape[0] + 2 * radius
        grey = cv2.cvtColor(patch(picture, x, y, size), cv2.COLOR_RGB2GRAY)
        correlation = cv2.matchTemplate(grey, template, cv2.TM_CCOEFF_NORMED)
        margin = round(1.1 * self._width)
        side = 2 * (radius + margin) + 1
        contrast = head_contrast(patch(skin, x, y, (side, side)), self._width)[margin:-margin, margin:-margin]
        return np.clip(0.45 * correlation + 0.7 * contrast, 0.01, 1)

    def learn(self, picture: Frame, skin: Map, x: float, y: float, seconds: float) -> None:
        rate = min(seconds / _MEMORY_SECONDS, 1)
        cv2.accumulateWeighted(patch(picture, x, y, self._size), self._colours, rate)
        cv2.accumulateWeighted(patch(skin, x, y, self._size), self._skin, rate / 2)

    def exclude(self, hands: Map, picture: Frame, skin: Map, motion: Map, x: float, y: float) -> None:
        """Take the head's own skin out of the evidence for hands, but for what has come in front of it."""
        own = np.maximum(np.clip(3 * cv2.dilate(self._skin, NEIGHBOURS) - 0.6, 0, 1) * self._reach, self._oval)
        change = colour_difference(patch(picture, x, y, self._size), self._colours)
        outer, inner = overlap(hands.shape, own.shape, round(x) - self._half[0], round(y) - self._half[1])
        covered = np.clip((change[inner] - np.float32(12)) / 30, 0, 1) * (0.5 + 0.5 * motion[outer])
        in_front = skin[outer] * (0.5 * (1 - EXCLUSION) + EXCLUSION * covered)
        hands[outer] += own[inner] * (in_front - hands[outer])


def motion_map(before: Frame, picture: Frame, after: Frame) -> Map:
    """From 0 to 1, how much each place differs from both neighbouring pictures."""
    change = np.minimum(colour_difference(picture, before), colour_difference(picture, after))
    return np.clip((box_mean(np.minimum(change, 40), 5, 5) - 2) / 14, 0, 1)


def moving_skin(skin: Map, usual_skin: Map, motion: Map) -> Map:
    """Skin counts for more where it is not usually found, and where it moves."""
    return skin * (0.7 - 0.3 * usual_skin + 0.3 * motion)


class Flow:
    """Follows a few places from each picture to the next by their texture, which tells a crossing from a rebound."""

    def __init__(self, face_width: float) -> None:
        self._window = (round(0.55 * face_width) | 1,) * 2
        self._last: tuple[NDArray[Any], Map] | None = None

    def carry(self, picture: Frame, places: Floats) -> Floats:
        """Where the places of the last call are now; NaN where their texture is lost."""
        grey = cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY)
        last, self._last = self._last, (grey, places.astype(np.float32))
        if last is None:
            return np.full_like(places, np.nan)
        stop = (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 6, 0.1)
        moved, found, _ = cv2.calcOpticalFlowPyrLK(
            last[0], grey, last[1], last[1].copy(), winSize=self._window, maxLevel=2, criteria=stop
        )
        return np.where(found.reshape(-1, 1), moved, np.nan).astype(np.float64)
