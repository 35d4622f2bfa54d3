"""The particle filters of the head and of a hand. A state is a position and a velocity."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from trackers.filtering import AdaptiveCount, Floats, ParticleFilter, ParticleModel
from trackers.hands.fused.body import Place
from trackers.observation.skin import Map

EXCLUSION = 0.8
EXCLUSION_RADIUS = 0.2


@dataclass(frozen=True)
class Dynamics:
    agility: float  # the spread of accelerations, in shoulder widths a second squared
    memory: float  # seconds over which a velocity fades
    count: AdaptiveCount


HAND = Dynamics(agility=35.0, memory=0.2, count=AdaptiveCount(64, 320))
HEAD = Dynamics(agility=5.0, memory=0.2, count=AdaptiveCount(32, 96))


@dataclass(frozen=True)
class Measured:
    """A position that a network or a click gives."""

    place: Place
    error: float  # in shoulder widths


@dataclass(frozen=True)
class ColourAndMotion:
    """Colour and motion, with the places that the other parts already explain."""

    likeness: Map
    cell: float
    taken: list[Place]


class _FusedPartModel(ParticleModel):
    def __init__(self, dynamics: Dynamics, unit: float, first: Measured) -> None:
        self.dynamics, self.unit, self.first = dynamics, unit, first
        self.lapse = 0.04

    def start(self, count: int, rng: Generator) -> Floats:
        speed = self.dynamics.agility * 0.04
        spread = self.unit * np.array([self.first.error, self.first.error, speed, speed])
        return np.append(self.first.place, (0, 0)) + spread * rng.standard_normal((count, 4))

    def move(self, particles: Floats, rng: Generator) -> Floats:
        # Student's tails: signing is mostly smooth, with sudden starts and reversals.
        kick = self.dynamics.agility * self.unit * 0.2 * math.sqrt(self.lapse)
        particles[:, 2:] *= math.exp(-self.lapse / self.dynamics.memory)
        particles[:, 2:] += kick * rng.standard_t(4, (len(particles), 2))
        particles[:, :2] += particles[:, 2:] * self.lapse
        return particles

    def weigh(self, particles: Floats, observation: Measured | ColourAndMotion) -> Floats:
        if isinstance(observation, Measured):
            return -3 * np.log1p(self._squared_gaps(particles, observation.place) / (4 * observation.error**2))
        height, width = observation.likeness.shape
        x, y = (particles[:, :2] / observation.cell).astype(int).T
        inside = (x >= 0) & (x < width) & (y >= 0) & (y < height)
        likeness = np.where(inside, observation.likeness[y % height, x % width], 0.15)
        for place in observation.taken:
            likeness *= 1 - EXCLUSION * np.exp(self._squared_gaps(particles, place) / (-2 * EXCLUSION_RADIUS**2))
        return np.asarray(3 * np.log(likeness + 0.05))

    def _squared_gaps(self, particles: Floats, place: Place) -> Floats:
        return np.asarray(((particles[:, 0] - place[0]) ** 2 + (particles[:, 1] - place[1]) ** 2) / self.unit**2)


class PartFilter:
    def __init__(self, dynamics: Dynamics, unit: float, first: Measured, rng: Generator) -> None:
        self._model = _FusedPartModel(dynamics, unit, first)
        self._filter = ParticleFilter(self._model, dynamics.count, rng)
        self._before = self.place = first.place
        self.spread = first.error  # in shoulder widths
        self.follows_sighting = False  # and not a guess, however narrow

    def predict(self, lapse: float) -> None:
        """Move on by so many seconds, with more particles the less sure the filter is."""
        self._before, self._model.lapse = self.place, max(lapse, 0.001)
        self._filter.predict(self.spread / 0.2)

    def look(self, appearance: ColourAndMotion) -> None:
        self._filter.update(appearance)
        self._summarise()

    def measure(self, measured: Measured) -> None:
        """Some particles are drawn at the measurement first, so that a cloud that missed it can still get there."""
        drawn = np.empty((24, 4))
        drawn[:, :2] = measured.place + measured.error * self._model.unit * self._filter.rng.standard_normal((24, 2))
        fastest = 8 * self._model.unit
        drawn[:, 2:] = np.clip((drawn[:, :2] - self._before) / self._model.lapse, -fastest, fastest)
        self._filter.inject(drawn, 0.1)
        self._filter.update(measured)
        self._summarise()

    def _summarise(self) -> None:
        weights, positions = self._filter.weights, self._filter.particles[:, :2]
        self.place = weights @ positions
        self.spread = math.sqrt(sum((weights @ (positions - self.place) ** 2).tolist()) / 2) / self._model.unit
