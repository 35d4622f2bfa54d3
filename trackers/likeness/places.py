"""Where a sign is made, and with how many hands."""

from enum import IntEnum

import numpy as np

from trackers.likeness.layout import FINGERTIP, PLACE, STEP, Array, hands_of

# In shoulder widths on the standard body.
BESIDE, BROWS, CHIN, COLLAR, WAIST = 0.6, 0.08, -0.35, -0.6, -1.2
IN_PLAY, LEVEL, WITHIN_REACH = -1.4, 0.35, 0.55
LEEWAY = 0.15  # signers differ by as much, so a sign near a border is in both places


class BodyLocation(IntEnum):
    FOREHEAD = 0
    FACE = 1
    NECK = 2
    CHEST = 3
    SIDE = 4
    LOW = 5


def places_and_hands(rows: Array) -> tuple[list[set[BodyLocation]], Array]:
    """For each sign, where its higher hand may be said to be, and 1 or 2."""
    # The first samples are mostly the movement into the sign.
    hands = hands_of(rows)[:, :, 2:]
    place, tip = (STEP * np.median(hands[..., measure], axis=2) for measure in (PLACE, FINGERTIP))
    across, height = ((place + tip) / 2)[np.arange(len(rows)), place[..., 1].argmax(axis=1)].T
    across = np.abs(across)[:, None] + LEEWAY * np.array([0, -1, 1, 0, 0])
    height = height[:, None] + LEEWAY * np.array([0, 0, 0, -1, 1])
    tests = [across > BESIDE, height > BROWS, height > CHIN, height > COLLAR, height > WAIST]
    places = np.select(
        tests,
        [BodyLocation.SIDE, BodyLocation.FOREHEAD, BodyLocation.FACE, BodyLocation.NECK, BodyLocation.CHEST],
        BodyLocation.LOW,
    )
    rise, gap = np.ptp(place[..., 1], axis=1), place[..., 0].sum(axis=1)
    is_paired = (rise < LEVEL) | (np.hypot(rise, gap) < WITHIN_REACH)
    return [set(map(BodyLocation, each)) for each in places.tolist()], 1 + (
        is_paired & (place[..., 1].min(axis=1) > IN_PLAY)
    )
