"""Which hand is which: the arms, the hand's own shape, continuity and exclusion."""

import math
from collections.abc import Sequence

import numpy as np

from trackers.hands.fused.block import centre_of
from trackers.hands.fused.body import Body, Place, gap
from trackers.hands.fused.filters import PartFilter
from trackers.observation.networks import HandResult

ONE_HAND = 0.11  # mean gap between the landmarks of two sightings, in shoulder widths
CONTACT = 0.45  # between the middles of two hands that may be touching
ARM_REACH = 2.1
SIGHTING_WORTH = 4.5  # the prior log odds that a sighting is a given side's hand


def are_one_hand(first: HandResult | None, second: HandResult | None, unit: float) -> bool:
    if first is None or second is None:
        return False
    if gap(first.landmarks[9], second.landmarks[9]) > 3 * ONE_HAND * unit:
        return False
    return bool(np.linalg.norm(first.landmarks[:, :2] - second.landmarks[:, :2], axis=1).mean() < ONE_HAND * unit)


def look_exchanged(right: HandResult | None, left: HandResult | None) -> bool:
    return right is not None and left is not None and left.rightness - right.rightness > 0.4


def misfit(
    hand: HandResult | None, side: int, expected: PartFilter, body: Body | None, hints: Sequence[Place], unit: float
) -> float:
    """Minus the log odds that a sighting is this side's hand, against that hand being unseen."""
    if hand is None:
        return 0.0
    centre = centre_of(hand)
    sidedness = hand.rightness if side == 0 else 1 - hand.rightness
    cost = -SIGHTING_WORTH - 2 * math.log(hand.presence) - math.log(0.1 + 0.9 * sidedness)
    jump = min(gap(centre, place) for place in (expected.place, *hints)) / unit
    surprise = math.log1p((jump / (0.1 + expected.spread)) ** 2)
    cost += surprise if expected.follows_sighting else min(surprise, 2.0)
    if body is not None:
        from_arm = (gap(hand.landmarks[0], body.wrists[side]) + gap(centre, body.hands[side])) / 2 / unit
        off_arm = 2 * max(float(body.visibility[side]), 0.3) * math.log1p((from_arm / 0.2) ** 2)
        may_be_wrong = body.is_arm_empty[side] and gap(centre, body.shoulders[side]) < ARM_REACH * unit
        cost += min(off_arm, 1.8) if may_be_wrong and gap(centre, body.hands[side]) > 1.5 * CONTACT * unit else off_arm
    return cost
