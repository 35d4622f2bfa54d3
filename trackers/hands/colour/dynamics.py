"""The model of one body part for the particle filter: position, velocity and acceleration."""

from dataclasses import dataclass

import numpy as np
from numba import njit
from numpy.random import Generator
from numpy.typing import NDArray

from trackers.filtering import Floats, ParticleModel
from trackers.observation.skin import Map

FRAME_SECONDS = 0.04
"""The unit of time of velocities and accelerations, whatever the video's rate."""

_FLOOR = 0.03
_SHARPNESS = 6.0


@dataclass(frozen=True)
class EvidenceMap:
    evidence: Map  # from 0 to 1
    left: float  # of the map in the working picture
    top: float
    others: Floats  # (n, 2) the places of the other parts
    radius: float  # within which they take `exclusion` of the evidence
    exclusion: float


class PartModel(ParticleModel):
    """A state is x, y, their velocities and their accelerations, in working pixels."""

    def __init__(self, place: Floats, agility: float, inertia: float) -> None:
        """`agility` is the usual change of speed in a frame; `inertia` is the share of speed that is kept."""
        self.place, self._agility, self._inertia = place, agility, inertia
        self.frames = 1.0  # the time to the next picture

    def start(self, count: int, rng: Generator) -> Floats:
        particles = np.zeros((count, 6))
        particles[:, :2] = self.place + self._agility * rng.standard_normal((count, 2))
        return particles

    def move(self, particles: Floats, rng: Generator) -> Floats:
        jerk = self._agility * rng.laplace(size=(len(particles), 2))  # heavy tails, for sudden reversals
        return _advance(particles, jerk, self.frames, self._inertia)

    def diffuse(self, particles: Floats, spread: float, rng: Generator) -> Floats:
        """Adds each displacement to the particle's velocity too, so that the velocity matches its path."""
        return _displace(particles, rng.normal(0, 2 * spread * self._agility, (len(particles), 2)), self.frames)

    def weigh(self, particles: Floats, observation: EvidenceMap) -> Floats:
        o = observation
        return _log_likelihood(particles, o.evidence, float(o.left), float(o.top), o.others, o.radius, o.exclusion)


@njit(cache=True, nogil=True)
def _advance(particles: Floats, jerk: Floats, frames: float, inertia: float) -> Floats:
    for i in range(len(particles)):
        for axis in range(2):
            acceleration = 0.3 * particles[i, 4 + axis] + jerk[i, axis]
            velocity = inertia**frames * particles[i, 2 + axis] + acceleration * np.sqrt(frames)
            particles[i, axis] += velocity * frames
            particles[i, 2 + axis], particles[i, 4 + axis] = velocity, acceleration
    return particles


@njit(cache=True, nogil=True)
def _displace(particles: Floats, speeds: Floats, frames: float) -> Floats:
    for i in range(len(particles)):
        for axis in range(2):
            particles[i, axis] += speeds[i, axis] * frames
            particles[i, 2 + axis] += speeds[i, axis]
    return particles


@njit(cache=True, nogil=True)
def _log_likelihood(
    particles: Floats,
    evidence: NDArray[np.float32],
    left: float,
    top: float,
    others: Floats,
    radius: float,
    exclusion: float,
) -> Floats:
    height, width = evidence.shape
    result = np.empty(len(particles))
    for i in range(len(particles)):
        x, y = particles[i, 0], particles[i, 1]
        column, row = int(x - left + 0.5), int(y - top + 0.5)
        if not (0 <= column < width and 0 <= row < height):
            result[i] = -np.inf
            continue
        value = float(evidence[row, column])
        for other in range(len(others)):
            value *= 1 - exclusion * np.exp(
                -((x - others[other, 0]) ** 2 + (y - others[other, 1]) ** 2) / (2 * radius**2)
            )
        result[i] = _SHARPNESS * np.log(value + _FLOOR)
    return result
