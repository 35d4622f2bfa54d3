"""The model that serves before any learning. Weighted rules, and a network trained on simulated signing."""

import json
from functools import cache
from pathlib import Path

import numpy as np

from trackers.segmentation.cues.tempo import SLOWNESS
from trackers.segmentation.decoding.semi_markov import IMPOSSIBLE, LONGEST, SIGN
from trackers.segmentation.models.model import CONSTANT, Networks, Rules, SignModel
from trackers.segmentation.models.packing import unpack_networks
from trackers.segmentation.motion.signals import RATE, Array

_EDGE = {
    CONSTANT: 0.6,
    # An edge is likely where the hands set off, go to the face, take a new shape, or join in...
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
    # ...and unlikely within a stroke, a contact, a repetition or a hold.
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
    "shape_known": -0.45,  # offsets the extra edges that the handshape signals bring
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
PRETRAINED_FILE = Path(__file__).with_name("pretrained.json")  # written by `simulation.training`
PRETRAINED_WEIGHT = np.array([0.65, 0.65, 0.65, 0.55, 0.55], np.float32)  # by column of the scores


def state_lengths(sign_seconds: float, sign_spread: float) -> Array:
    """Log-normal lengths for transitions and signs, given a sign's median and the deviation of its logarithm."""
    return np.stack([np.zeros(LONGEST[SIGN] + 1), _log_normal(0.1, 0.8), _log_normal(sign_seconds, sign_spread)])


def _log_normal(median_seconds: float, spread: float) -> Array:
    seconds = np.maximum(np.arange(LONGEST[SIGN] + 1), 0.5) / RATE
    density = -0.5 * (np.log(seconds / median_seconds) / spread) ** 2 - np.log(seconds)
    return density - np.logaddexp.reduce(density)


@cache
def pretrained() -> Networks:
    return unpack_networks(json.loads(PRETRAINED_FILE.read_bytes())).scaled(PRETRAINED_WEIGHT)


def default_model() -> SignModel:
    return SignModel(RULES, state_lengths(SIGN_SECONDS, SIGN_SPREAD), SUCCESSIONS, pretrained())
