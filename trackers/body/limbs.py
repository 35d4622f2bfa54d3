"""The nine limbs. A limb's state is its two ends in the working picture; pointing at the camera shortens it."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.random import Generator

from trackers.body.kernels import plausibility, probe_scores
from trackers.body.skeleton import Floats, Joint
from trackers.filtering import ParticleModel
from trackers.observation.skin import Map

SPAN = 64.0
"""The width of the shoulders in the working picture. Constants in this package are in such widths, unless said."""


class LimbKind(IntEnum):
    HEAD = 0
    CLAVICLE = 1
    UPPER_ARM = 2
    FOREARM = 3
    HAND = 4


@dataclass(frozen=True)
class Limb:
    kind: LimbKind
    ends: tuple[Joint, Joint]  # the one nearer the neck first


LIMBS = (
    Limb(LimbKind.HEAD, (Joint.NECK, Joint.HEAD)),
    Limb(LimbKind.CLAVICLE, (Joint.NECK, Joint.RIGHT_SHOULDER)),
    Limb(LimbKind.UPPER_ARM, (Joint.RIGHT_SHOULDER, Joint.RIGHT_ELBOW)),
    Limb(LimbKind.FOREARM, (Joint.RIGHT_ELBOW, Joint.RIGHT_WRIST)),
    Limb(LimbKind.HAND, (Joint.RIGHT_WRIST, Joint.RIGHT_HAND)),
    Limb(LimbKind.CLAVICLE, (Joint.NECK, Joint.LEFT_SHOULDER)),
    Limb(LimbKind.UPPER_ARM, (Joint.LEFT_SHOULDER, Joint.LEFT_ELBOW)),
    Limb(LimbKind.FOREARM, (Joint.LEFT_ELBOW, Joint.LEFT_WRIST)),
    Limb(LimbKind.HAND, (Joint.LEFT_WRIST, Joint.LEFT_HAND)),
)
HAND_REACH = 0.23  # from the wrist to the middle of the hand

# How far each joint strays from its expected place in a twenty-fifth of a second.
_STEP = SPAN * np.array([0.03, 0.02, 0.025, 0.06, 0.09, 0.025, 0.06, 0.09, 0.1, 0.1])
_GUIDE_ERROR = SPAN * np.array([0.06, 0.05, 0.04, 0.07, 0.05, 0.04, 0.07, 0.05, 0.08, 0.08])
# Hands and wrists are only weakly tied to their last position, so that a lost one can be found again.
_TIME_WEIGHT = np.array([1.5, 1.5, 1.5, 0.8, 0.35, 1.5, 0.8, 0.35, 0.6, 0.6])
_GUIDE_WEIGHT = np.array([6.0] * 8 + [2.5] * 2)  # hands tracked by colour are sometimes elsewhere altogether
_CROSSING_COST = 6.0


@dataclass(frozen=True)
class LimbObservation:
    cues: Map  # (height, width, Cue)
    guide: Floats  # (joints, 2) where other trackers see the joints; NaN where they do not


class LimbModel(ParticleModel):
    """Particles are (count, 4): x and y of the near end, then of the far end."""

    def __init__(self, limb: Limb, joints: Floats, probes: Map, is_bare: bool = False) -> None:
        self._counts_length = is_bare and limb.kind == LimbKind.FOREARM
        self._is_hand, self._neck_x = limb.kind == LimbKind.HAND, joints[Joint.NECK, 0]
        shoulder = Joint.RIGHT_SHOULDER if limb.ends[0] < Joint.LEFT_SHOULDER else Joint.LEFT_SHOULDER
        self._outwards = float(np.sign(joints[shoulder, 0] - self._neck_x))
        self._ends, self._probes = list(limb.ends), probes
        self._step = np.repeat(_STEP[self._ends], 2)
        self._shape = _shape_prior(limb, joints, self._outwards)
        self._expected = joints[self._ends].ravel()
        self._velocity, self._gap = np.zeros(4), 1.0
        # Rows of x, y, tolerance and weight: each end is pulled towards its predicted place, then the guide's.
        self._pulls = np.zeros((2, 2, 4))
        self._pulls[0, :, 3] = _TIME_WEIGHT[self._ends]
        self._pulls[1, :, 2], self._pulls[1, :, 3] = _GUIDE_ERROR[self._ends], _GUIDE_WEIGHT[self._ends]

    def expect(self, joints: Floats, velocity: Floats, gap: float) -> None:
        """Before each frame: the last joints, how far they should move, and the time in twenty-fifths of a second."""
        self._velocity, self._gap = velocity[self._ends].ravel(), gap
        self._expected = joints[self._ends].ravel() + self._velocity
        self._neck_x = joints[Joint.NECK, 0]
        self._pulls[0, :, :2] = self._expected.reshape(2, 2)
        self._pulls[0, :, 2] = 1.5 * gap * self._step[::2] + 0.5 * np.hypot(self._velocity[::2], self._velocity[1::2])

    def start(self, count: int, rng: Generator) -> Floats:
        return np.tile(self._expected, (count, 1))

    def move(self, particles: Floats, rng: Generator) -> Floats:
        particles += self._velocity * rng.uniform(0, 2, (len(particles), 1))
        return self.diffuse(particles, self._gap, rng)

    def diffuse(self, particles: Floats, spread: float, rng: Generator) -> Floats:
        # Steps of mixed sizes keep some particles on a still limb and send others after a fast one.
        sizes = spread * rng.uniform(0.2, 1.5, (len(particles), 1))
        return particles + sizes * self._step * rng.standard_normal(particles.shape)

    def weigh(self, particles: Floats, observation: LimbObservation) -> Floats:
        self._pulls[1, :, :2] = observation.guide[self._ends]
        scores = probe_scores(particles, self._probes, observation.cues)
        if self._counts_length:
            # Any part of a bare forearm looks like a forearm, so those that cover more skin score higher.
            scores *= 0.76 + 0.32 * np.minimum(np.hypot(*(particles[:, 2:] - particles[:, :2]).T) / SPAN, 0.75)
        if self._is_hand:
            # Crossed hands are penalised: real crossings are brief, but a left-right mix-up would never mend itself.
            beyond = (particles[:, 0] - self._neck_x) * -self._outwards / SPAN
            scores -= _CROSSING_COST * np.clip(beyond + 0.1, 0, 0.6)
        return scores + plausibility(particles, self._shape, self._pulls)


def _shape_prior(limb: Limb, joints: Floats, outwards: float) -> Floats:
    """The shortest and longest lengths, the tolerance under and over them, the usual reach and its tolerances."""
    reach = (joints[limb.ends[1]] - joints[limb.ends[0]]) / SPAN
    length = float(np.hypot(*reach))
    prior: tuple[float, ...]
    if limb.kind == LimbKind.HEAD:
        prior = (0.9 * length, 1.05 * length, 0.06, 0.04, 0.0, -length, 0.15, 0.15)
    elif limb.kind == LimbKind.CLAVICLE:
        prior = (0.97 * length, 1.01 * length, 0.03, 0.015, *reach, 0.1, 0.05)
    elif limb.kind == LimbKind.UPPER_ARM:
        # A dark sleeve on a dark chest gives no cue, so the prior keeps the elbow below the shoulder.
        full = max(length, 0.78)
        prior = (0.9 * full, 1.1 * full, 0.13, 0.04, 0.17 * outwards, 0.95 * full, 0.16, 0.16)
    elif limb.kind == LimbKind.FOREARM:
        full = max(length, 0.74)
        prior = (0.6 * full, 1.1 * full, 0.25, 0.04, -0.1 * outwards, -0.1, 0.45, 0.7)
    else:
        prior = (0.75 * HAND_REACH, 1.15 * HAND_REACH, 0.05, 0.03, 0.0, -0.1, 0.25, 0.2)
    return SPAN * np.array(prior)
