"""The model that serves before any learning. Weighted rules, and a network trained on simulated signing."""

import json
from functools import cache
from pathlib import Path

import numpy as np

from trackers.segmentation.lattice import IMPOSSIBLE, LONGEST, SIGN
from trackers.segmentation.model import CONSTANT, Learnt, Model, Rules
from trackers.segmentation.model_file import networks_from_json
from trackers.segmentation.series import RATE, Signal
from trackers.segmentation.tempo import SLOWNESS

_EDGE = {
    CONSTANT: 0.6,
    # A new sign is announced by hands that set off, go to the face, take a new shape, or join in...
    "speeding_up": 0.15,
    "near_face_next": 0.85,
    "hold_release": 0.3,
    "new_shape": 0.5,
    "new_unseen_outline": 0.2,
    "new_orientation": 0.3,
    "other_new_shape": 0.65,
    "other_rise_or_fall": 0.2,
    "symmetry_break": 0.2,
    "head_lifting": 0.2,
    # ...and no edge falls within a stroke, or within what holds a sign together.
    "falling": -0.3,
    "long_stroke_next": -0.3,
    "circle": -0.7,
    "contact_next": -0.35,
    "other_just_risen": -0.3,
    "just_symmetric": -0.65,
    "within_repetition": -0.5,
    "quick_repetition": -1.75,
    "hold": -0.4,
    "steady_shape": -1.0,
    "shape_known": -0.45,  # handshape adds chances of an edge, which this pays back
}
RULES: Rules = {
    "rest": {CONSTANT: 0.0},
    "transition": {CONSTANT: 0.05},
    "sign": {
        CONSTANT: -0.45,
        "signing": 0.8,
        "quick_repetition": 0.5,
        "face_contact": 0.4,
        "acceleration_peak": 0.2,
        # Hands move fastest between signs.
        "speed_peak": -0.35,
        "other_speed_peak": -0.3,
    },
    "start": _EDGE | {"setting_off": 0.5, SLOWNESS: -5.0},
    "end": _EDGE,
}
SUCCESSIONS = np.array([[0, -1, -3], [-1, IMPOSSIBLE, 0], [-3, -1, -1.3]])
SIGN_SECONDS, SIGN_SPREAD = 0.41, 0.42
PRIMER_FILE = Path(__file__).with_name("primer.json")  # written by `simulation.training`
PRIMER_TRUST = np.array([0.65, 0.65, 0.65, 0.55, 0.55], np.float32)  # by column of the scores


def state_lengths(sign_seconds: float, sign_spread: float) -> Signal:
    """Log-normal lengths for transitions and signs, given a sign's median and the deviation of its logarithm."""
    return np.stack([np.zeros(LONGEST[SIGN] + 1), _log_normal(0.1, 0.8), _log_normal(sign_seconds, sign_spread)])


def _log_normal(median_seconds: float, spread: float) -> Signal:
    seconds = np.maximum(np.arange(LONGEST[SIGN] + 1), 0.5) / RATE
    density = -0.5 * (np.log(seconds / median_seconds) / spread) ** 2 - np.log(seconds)
    return density - np.logaddexp.reduce(density)


@cache
def primer() -> Learnt:
    return networks_from_json(json.loads(PRIMER_FILE.read_bytes())).with_networks_weighted(PRIMER_TRUST)


def default_model() -> Model:
    return Model(RULES, state_lengths(SIGN_SECONDS, SIGN_SPREAD), SUCCESSIONS, primer=primer())
