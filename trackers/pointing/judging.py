"""Which hand of a sign would be the pointing one, and what it aims at."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from trackers.depth.body import BodyEstimate, Floats
from trackers.depth.stops import is_index, typical
from trackers.pointing.built_in import pointing_score
from trackers.pointing.cues import Cues, SignCues, chest_for

Whom = Literal["self", "addressee", "locus"]
SignSpan = tuple[int, int, tuple[int, ...]]
"""A sign's start and end in the tracks' time, and the hands that may be making it: 0 right, 1 left."""

_ACTIVITY_WEIGHT = 0.15  # between two hands that do not look like pointing, the one that signs is taken
_BEFORE_CHEST_M, _BEFORE_BODY_M = 0.15, 0.18
_STRAIGHT_AHEAD = 0.93  # the cosine of about 20 degrees
_FINGER_M = 0.08


class Aim(NamedTuple):
    tip: Floats
    direction: Floats
    whom: Whom


def likeliest_hands(cues: SignCues, signs: Sequence[SignSpan]) -> tuple[list[int], Cues]:
    """For each sign, with that hand's cues."""
    tried = [(start_ms, end_ms, hand) for start_ms, end_ms, hands in signs for hand in hands]
    found = cues.of(tried)
    activity = np.nan_to_num(np.clip(found["recent_speed"], 0, 1) + np.clip(2 * found["above_other"], -1, 1))
    merit = pointing_score(found) + _ACTIVITY_WEIGHT * np.where(np.isfinite(found["hand_x"]), activity, -2)
    firsts = np.cumsum([0, *(len(hands) for _, _, hands in signs)]).tolist()
    best = [
        first + int(merit[first : first + len(sign[2])].argmax()) for first, sign in zip(firsts, signs, strict=False)
    ]
    return [tried[row][2] for row in best], {name: values[best] for name, values in found.items()}


def aim_of(body: BodyEstimate, hand: int, rows: slice) -> Aim:
    """Where the hand is known on some of these rows."""
    place, direction = typical(body.hands[rows, hand]), typical(body.aims[rows, hand])
    tip, is_seen = typical(body.fingertips[rows, hand]), is_index(typical(body.straightness[rows, hand]))
    if direction[2] < -0.25 and direction[1] < 0.15 and abs(tip[0]) < _BEFORE_CHEST_M and (is_seen or tip[1] < 0.03):
        return Aim(tip, direction, "self")
    is_central = abs(place[0]) < _BEFORE_BODY_M
    if is_seen and direction[2] > 0:
        direction = direction / np.linalg.norm(direction)
        return Aim(tip, direction, "addressee" if is_central and direction[2] > _STRAIGHT_AHEAD else "locus")
    # No finger shows, most often because it faces the camera. The arm gives the direction.
    arm = place - chest_for(hand)
    arm /= max(float(np.linalg.norm(arm)), 1e-6)
    faces_camera = is_central and direction[1] > -0.7  # false where no hand landmarks were tracked
    return Aim(place + _FINGER_M * arm, arm, "addressee" if faces_camera else "locus")
