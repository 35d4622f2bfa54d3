"""How much somebody signs between two pictures a moment apart."""

import numpy as np

from trackers.hands.fused.body import Body, Place, beyond, gap
from trackers.hands.fused.networks import BodyNetworks
from trackers.observation.cuts import CHANGED_LEVELS
from trackers.observation.motion import colour_difference
from trackers.observation.networks import Crop
from trackers.observation.networks.crop import RgbImage

SIGNING = 0.1
"""The activity from which somebody is taken to sign."""
# In shoulder widths.
_JITTER = 0.04
_CHANGE_OF_SHAPE = 0.02  # what a hand counts for that moves without travelling
_FULL_TRAVEL = 0.3
_HAND_SIDE = 0.5
_LAP = 1.6  # below the shoulders
_LEAST_CHANGE = 0.1  # of the square round a hand


def activity_of(body: Body, picture: RgbImage, later: RgbImage, networks: BodyNetworks) -> float:
    """How far the hands travel beside the body, counting raised ones more. Folded arms and walking give nothing."""
    # The body network's hands wander even on a still picture, so the pixels must have changed too.
    moved = [side for side in (0, 1) if _has_changed(body.hands[side], body.unit, picture, later, networks.size)]
    if not moved or (after := networks.body(later, body.crop)) is None:
        return 0.0
    total, drift = 0.0, (after.shoulders - body.shoulders).mean(axis=0)
    for side in moved:
        height = _LAP - (after.hands[side, 1] - after.shoulders[:, 1].mean()) / after.unit
        travel = gap(body.hands[side] + drift, after.hands[side]) / after.unit
        travel = min(max(travel - _JITTER, _CHANGE_OF_SHAPE), _FULL_TRAVEL)
        total += after.visibility[side] * travel * np.clip(2 * height, 0, 2)
    return float(total)


def _has_changed(hand: Place, unit: float, picture: RgbImage, later: RgbImage, size: tuple[int, int]) -> bool:
    aspect = size[0] / picture.shape[1]
    crop = Crop(hand[0] / aspect, hand[1], _HAND_SIDE * unit, 0.0, aspect)
    changed = colour_difference(crop.cut(picture, 16), crop.cut(later, 16)) > CHANGED_LEVELS
    return beyond(hand, size) < 0 and bool(changed.mean() > _LEAST_CHANGE)
