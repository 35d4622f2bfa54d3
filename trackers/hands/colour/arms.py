"""Evidence for each hand from its forearm: a bare arm ends in the hand, and says whose hand it is."""

import cv2
import numpy as np
from numba import njit

from trackers.filtering import Floats
from trackers.hands.colour.shapes import box_mean
from trackers.observation.skin import Map

HAND_RADIUS = 0.33
"""In face widths, as are the lengths below."""

_SHOULDER = (0.9, 1.25)  # outwards and down from the centre of the face
# Seen lengths and degrees outwards from hanging; the shorter ones point at the camera.
_UPPER_ARMS = [(1.6, angle) for angle in (-10, 10, 30, 55, 80)] + [(1.1, angle) for angle in (0, 35)]
_ELBOWS = _SHOULDER + np.array(
    [length * np.array([np.sin(np.radians(a)), np.cos(np.radians(a))]) for length, a in _UPPER_ARMS]
)
_ELBOW_PRIORS = np.array([1, 1, 1, 0.88, 0.75, 0.95, 0.88])  # elbows are seldom raised
_FOREARM = 2.2
_STEP = 0.2
_FOREARM_WEIGHT = 0.12  # of each step of bare forearm
_OVERSHOOT_WEIGHT = 0.5


def hand_maps(hands: Map, skin: Map, head: Floats, width: float, right_side: int) -> Map:
    """(2, height, width) how much the right hand, then the left, would explain if centred on each pixel."""
    side = 2 * HAND_RADIUS * width
    density = box_mean(box_mean(hands, 0.8 * side, 0.8 * side), 0.5 * side, 0.5 * side)
    elbows = head + width * _ELBOWS * np.array([[(right_side, 1)], [(-right_side, 1)]])
    gains = _forearm_gains(density, box_mean(skin, side / 2, side / 2), elbows, _ELBOW_PRIORS, width)
    rows, columns = density.shape
    return np.array([density * cv2.resize(gain, None, fx=2, fy=2)[:rows, :columns] for gain in gains])


@njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def _forearm_gains(density: Map, skin: Map, elbows: Floats, priors: Floats, width: float) -> Map:
    """For each hand, at every second pixel, what the best elbow multiplies the evidence by.

    Skin that runs unbroken towards the elbow adds to it; skin that runs on beyond the hand takes from it.
    """
    rows, columns = density.shape
    gains = np.ones((2, (rows + 1) // 2, (columns + 1) // 2), np.float32)
    for y in range(0, rows, 2):
        for x in range(0, columns, 2):
            if density[y, x] < 0.03:
                continue
            for hand in range(2):
                best = 0.0
                for elbow in range(elbows.shape[1]):
                    dx, dy = elbows[hand, elbow, 0] - x, elbows[hand, elbow, 1] - y
                    length = np.sqrt(dx * dx + dy * dy) / width + 1e-6
                    within_reach = min(1 + _FOREARM - length, 1.0)
                    if within_reach <= 0:
                        continue
                    dx, dy = dx / length, dy / length
                    forearm, unbroken = 0.0, min(1.5 * skin[y, x], 1.0)
                    for step in range(2, int(min(length, 1.7) / _STEP) + 1):
                        row, column = int(y + dy * step * _STEP + 0.5), int(x + dx * step * _STEP + 0.5)
                        if not (0 <= row < rows and 0 <= column < columns) or unbroken < 0.1:
                            break
                        unbroken = min(unbroken, 2.5 * skin[row, column])
                        forearm += unbroken * density[row, column]
                    row, column = int(y - 0.55 * dy + 0.5), int(x - 0.55 * dx + 0.5)
                    beyond = min(1.6 * density[row, column], 1.0) if 0 <= row < rows and 0 <= column < columns else 0.0
                    gain = 1 + _FOREARM_WEIGHT * forearm / max(density[y, x], 0.08)
                    best = max(best, gain * (1 - _OVERSHOOT_WEIGHT * beyond) * within_reach * priors[elbow])
                gains[hand, y // 2, x // 2] = best
    return gains


@njit(cache=True, nogil=True, fastmath=True)
def centred(hands: Map, places: Floats, radius: float) -> Floats:
    """Each place moved to the middle of the skin around it, so that it does not wander over the hand."""
    result = places.copy()
    for i in range(len(places)):
        for _ in range(2):
            x, y = result[i, 0], result[i, 1]
            mass, right, down = 0.02 * radius**2, 0.0, 0.0  # with next to no skin, the place stays
            for row in range(max(int(y - radius), 0), min(int(y + radius) + 2, hands.shape[0])):
                for column in range(max(int(x - radius), 0), min(int(x + radius) + 2, hands.shape[1])):
                    weight = hands[row, column] * max(1 - ((column - x) ** 2 + (row - y) ** 2) / radius**2, 0.0)
                    mass, right, down = mass + weight, right + weight * (column - x), down + weight * (row - y)
            result[i, 0], result[i, 1] = x + right / mass, y + down / mass
    return result
