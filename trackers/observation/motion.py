"""What differs from the previous picture, and from the empty scene."""

from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from trackers.observation.skin import Map

_MOVED = 18  # levels of the colour that changed most; above the noise of compression
_UNLIKE_BACKGROUND = 22.0


def colour_difference(first: NDArray[Any], second: NDArray[Any]) -> NDArray[Any]:
    """(height, width) the largest change among the three colours."""
    red, green, blue = cv2.split(cv2.absdiff(first, second))
    return cv2.max(cv2.max(red, green), blue)


def motion_energy(picture: NDArray[Any], previous: NDArray[Any], reach: float) -> Map:
    """1 where the picture changed, falling by a factor of e every `reach` pixels from there."""
    still = (cv2.blur(colour_difference(picture, previous), (3, 3)) < _MOVED).view(np.uint8)
    distance = np.minimum(cv2.distanceTransform(still, cv2.DIST_L2, 3), 20 * reach)
    return np.exp(distance / np.float32(-reach), dtype=np.float32)


class Background:
    """The scene without the signer, who never leaves it: each pixel is learnt once it has been uncovered."""

    def __init__(self, picture: NDArray[Any], uncovered: NDArray[np.bool_]) -> None:
        self._plate, self._known = picture.copy(), uncovered.copy()

    def learn(self, picture: NDArray[Any], uncovered: NDArray[np.bool_]) -> None:
        cv2.copyTo(picture, uncovered.view(np.uint8), self._plate)
        self._known |= uncovered

    def difference(self, picture: NDArray[Any]) -> Map:
        """From -1 where the background shows to 1 where something hides it; 0 where it was never seen."""
        change = colour_difference(picture, self._plate).astype(np.float32)
        return np.minimum(change / np.float32(_UNLIKE_BACKGROUND) - 1, 1) * self._known
