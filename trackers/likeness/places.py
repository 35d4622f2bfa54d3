"""Where a sign is made, and with how many hands."""

from enum import IntEnum

import numpy as np

from trackers.likeness.layout import FINGERTIP, PLACE, STEP, Array, hands_of

# In shoulder widths on the standard body.
BESIDE, BROWS, CHIN, COLLAR, WAIST = 0.55, 0.08, -0.35, -0.6, -1.2
IN_PLAY, LEVEL, WITHIN_REACH = -1.4, 0.35, 0.55


class Place(IntEnum):
    FOREHEAD = 0
    FACE = 1
    NECK = 2
    CHEST = 3
    SIDE = 4
    LOW = 5


def places_and_hands(rows: Array) -> tuple[Array, Array]:
    """For each sign, the Place of its higher hand, and 1 or 2."""
    # The first samples are mostly the movement into the sign.
    hands = hands_of(rows)[:, :, 2:]
    place, tip = (STEP * np.median(hands[..., measure], axis=2) for measure in (PLACE, FINGERTIP))
    across, height = ((place + tip) / 2)[np.arange(len(rows)), place[..., 1].argmax(axis=1)].T
    tests = [np.abs(across) > BESIDE, height > BROWS, height > CHIN, height > COLLAR, height > WAIST]
    places = np.select(tests, [Place.SIDE, Place.FOREHEAD, Place.FACE, Place.NECK, Place.CHEST], Place.LOW)
    rise, gap = np.ptp(place[..., 1], axis=1), place[..., 0].sum(axis=1)
    is_paired = (rise < LEVEL) | (np.hypot(rise, gap) < WITHIN_REACH)
    return places, 1 + (is_paired & (place[..., 1].min(axis=1) > IN_PLAY))
