"""The model that serves before any learning. Its weights are set by hand, from what is known of signing."""

import numpy as np

from trackers.segmentation.lattice import IMPOSSIBLE, LONGEST, SIGN
from trackers.segmentation.model import CONSTANT, Model, Rules
from trackers.segmentation.series import RATE, Signal

_EDGE = {
    CONSTANT: 0.2,
    # A new sign is announced by hands that set off, go to the face, take a new shape, or join in...
    "speeding_up": 0.2,
    "near_face_next": 1.2,
    "hold_release": 0.4,
    "new_shape": 0.7,
    "new_orientation": 0.4,
    "other_new_shape": 0.9,
    "other_rise_or_fall": 0.3,
    "symmetry_break": 0.3,
    "head_lifting": 0.3,
    # ...and no edge falls within a stroke, or within what holds a sign together.
    "falling": -0.4,
    "long_stroke_next": -0.4,
    "circle": -1.0,
    "contact_next": -0.5,
    "other_just_risen": -0.4,
    "just_symmetric": -0.9,
    "within_repetition": -0.7,
    "quick_repetition": -2.5,
    "hold": -0.6,
    "steady_shape": -1.4,
    "shape_known": -0.2,  # handshape adds chances of an edge, which this pays back
}
RULES: Rules = {
    "rest": {CONSTANT: 0.0},
    "transition": {CONSTANT: 0.1},
    "sign": {
        CONSTANT: -0.9,
        "signing": 1.6,
        "quick_repetition": 1.0,
        "face_contact": 0.8,
        "acceleration_peak": 0.4,
        # Hands move fastest between signs.
        "speed_peak": -0.7,
        "other_speed_peak": -0.6,
    },
    "start": _EDGE | {"setting_off": 0.7},
    "end": _EDGE,
}
SUCCESSIONS = np.array([[0, -1, -3], [-1, IMPOSSIBLE, 0], [-3, -1, -1.3]])
SIGN_SECONDS, SIGN_SPREAD = 0.36, 0.45


def state_lengths(sign_seconds: float, sign_spread: float) -> Signal:
    """Log-normal lengths for transitions and signs, given a sign's median and the deviation of its logarithm."""
    return np.stack([np.zeros(LONGEST[SIGN] + 1), _log_normal(0.1, 0.8), _log_normal(sign_seconds, sign_spread)])


def _log_normal(median_seconds: float, spread: float) -> Signal:
    seconds = np.maximum(np.arange(LONGEST[SIGN] + 1), 0.5) / RATE
    density = -0.5 * (np.log(seconds / median_seconds) / spread) ** 2 - np.log(seconds)
    return density - np.logaddexp.reduce(density)


def default_model() -> Model:
    return Model(RULES, state_lengths(SIGN_SECONDS, SIGN_SPREAD), SUCCESSIONS)
