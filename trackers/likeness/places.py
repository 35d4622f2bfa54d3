"""Where a sign is made, and with how many hands."""

from enum import IntEnum

import numpy as np

from trackers.likeness.layout import PLACE, Array, unpacked


class Place(IntEnum):
    FOREHEAD = 0
    FACE = 1
    NECK = 2
    CHEST = 3
    SIDE = 4
    LOW = 5


def places_and_hands(rows: Array) -> tuple[Array, Array]:
    """For each sign, the Place of its higher hand, and 1 or 2."""
    hands = np.median(unpacked(rows)[..., PLACE], axis=2)
    across, height = hands[np.arange(len(hands)), hands[..., 1].argmax(axis=1)].T
    tests = [np.abs(across) > 0.7, height > 0.05, height > -0.35, height > -0.6, height > -1.2]
    places = np.select(tests, [Place.SIDE, Place.FOREHEAD, Place.FACE, Place.NECK, Place.CHEST], Place.LOW)
    return places, 1 + (np.ptp(hands[..., 1], axis=1) < 0.4)
