"""The model that serves before any learning. Its weights are set by hand, from what is known of signing."""

import numpy as np

from trackers.segmentation.lattice import IMPOSSIBLE, LONGEST, SIGN
from trackers.segmentation.model import CONSTANT, Model, Rules
from trackers.segmentation.series import RATE, Signal

_EDGE = {
    CONSTANT: 0.62,
    # A new sign is announced by hands that set off, rise, change shape, or join in...
    "speeding_up": 0.4,
    "speed_peak": 0.15,
    "velocity_y": 0.3,
    "shape_change_peak": 0.7,
    "other_rise_or_fall": 0.4,
    "other_shift": 0.3,
    "hold_release": 0.4,
    "symmetry_break": 0.1,
    # ...and no edge falls within what holds a sign together.
    "symmetry": -1.0,
    "within_repetition": -0.4,
    "clear_repetition": -4.0,
    "circle": -0.7,
    "hand_contact": -0.7,
    "face_contact": -0.3,
    "hold": -0.7,
    "steady_shape": -1.5,
    "shape_known": -0.4,  # handshape adds chances of an edge, which this pays back
}
RULES: Rules = {
    "rest": {CONSTANT: 0.8, "signing": -2.4},
    "transition": {CONSTANT: -0.3, "to_or_from_rest": 0.25},
    # Hands move fastest between signs.
    "sign": {CONSTANT: -0.5, "signing": 0.5, "speed_peak": -0.6},
    "start": _EDGE,
    "end": _EDGE,
}
SUCCESSIONS = np.array([[0, -1, -3], [-1, IMPOSSIBLE, 0], [-3, -1, -0.9]])
SIGN_SECONDS, SIGN_SPREAD = 0.4, 0.45


def state_lengths(sign_seconds: float, sign_spread: float) -> Signal:
    """Log-normal lengths for transitions and signs, given a sign's median and the deviation of its logarithm."""
    return np.stack([np.zeros(LONGEST[SIGN] + 1), _log_normal(0.1, 0.8), _log_normal(sign_seconds, sign_spread)])


def _log_normal(median_seconds: float, spread: float) -> Signal:
    seconds = np.maximum(np.arange(LONGEST[SIGN] + 1), 0.5) / RATE
    density = -0.5 * (np.log(seconds / median_seconds) / spread) ** 2 - np.log(seconds)
    return density - np.logaddexp.reduce(density)


def default_model() -> Model:
    return Model(RULES, state_lengths(SIGN_SECONDS, SIGN_SPREAD), SUCCESSIONS)
