"""Three particle filters over the head's pose: SIR, annealed, and two-pass."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.random import Generator

from trackers.face.shape import Floats
from trackers.face.window import HandMask, Mask
from trackers.filtering import Annealing, ParticleFilter, ParticleModel
from trackers.head.fitting import Head, Pictures, look
from trackers.head.patches import TexturedPatches
from trackers.head.views import Sight

FilterName = Literal["two-pass", "annealed", "sir"]
BUDGET = 500
"""Particles weighed a frame, whichever the filter."""
LOST_BELOW = 0.35
_DOUBTFUL_BELOW = 0.55
_STEP = np.array([0.3, 0.3, 0.5, 1.8, 1.5, 1.0])  # deviation of the unforeseen move in a twenty-fifth of a second
_SCATTER = np.array(
    [0.15, 0.15, 0.3, 3.0, 3.0, 1.2]
)  # between passes; the picture pins places more tightly than angles
_MOMENTUM = 0.7
_LOCAL_SHARPNESS, _WHOLE_SHARPNESS = 130.0, 25.0
_SECOND_PASS_SPREAD = 0.4


@dataclass(frozen=True)
class _HeadObservation:
    patches: TexturedPatches
    sights: Sequence[Sight | None]
    hands: Mask


class _HeadMotion(ParticleModel):
    def __init__(self, pose: Floats) -> None:
        self.pose, self.velocity, self.spread = pose, np.zeros(6), 1.0

    def start(self, count: int, rng: Generator) -> Floats:
        return np.tile(self.pose, (count, 1))

    def move(self, particles: Floats, rng: Generator) -> Floats:
        # Most moves are small and a few are sudden, so each particle draws its own width.
        widths = self.spread * np.exp(0.5 * rng.standard_normal((len(particles), 1)))
        return particles + self.velocity + widths * _STEP * rng.standard_normal(particles.shape)

    def diffuse(self, particles: Floats, spread: float, rng: Generator) -> Floats:
        return particles + spread * _SCATTER * rng.standard_normal(particles.shape)

    def weigh(self, particles: Floats, observation: _HeadObservation) -> Floats:
        """A pose must suit every camera, so their similarities multiply."""
        scores = observation.patches.similarities(observation.sights, particles, observation.hands)
        sharpness = _WHOLE_SHARPNESS if observation.patches.patches.is_whole else _LOCAL_SHARPNESS
        is_possible = (np.abs(particles[:, 3:]) < (85, 60, 60)).all(axis=1)
        likelihood = sharpness * np.log(0.2 + scores).sum(axis=0) / np.sqrt(max(len(scores), 1))
        return np.where(is_possible, likelihood, -np.inf)


class HeadTracker:
    def __init__(self, head: Head, name: FilterName = "two-pass", seed: int = 0, layers: int = 2) -> None:
        """`layers` is the number of passes of the annealed filter."""
        self._head, self._name, self._motion = head, name, _HeadMotion(head.pose)
        passes = {"sir": 1, "two-pass": 2, "annealed": layers}[name]
        annealing = Annealing(layers, survival=0.5, shrink=0.6) if name == "annealed" else None
        self._filter = ParticleFilter(self._motion, BUDGET // passes, seed, annealing, resample_below=1.0)
        self.pose, self.match = head.pose, 1.0

    def step(
        self,
        pictures: Pictures,
        guesses: Callable[[], list[Floats]] = list,
        hands: HandMask | None = None,
        gap: float = 1.0,
    ) -> None:
        """Update `pose` and `match`. `guesses` is asked for other poses to try when the match is poor.

        `gap` is the time since the last frame, in twenty-fifths of a second.
        """
        self._motion.spread = gap
        before = self.pose
        self._advance(pictures, hands)
        self._motion.velocity = _MOMENTUM * (self.pose - before) * (self.match > LOST_BELOW)
        if self.match < _DOUBTFUL_BELOW:
            for guess in guesses():
                self._try(guess, pictures, hands)

    def learn_texture(self, pictures: Pictures) -> None:
        """Average the present frame into the head's texture, which lowers its noise."""
        sights = look(self._head.views, pictures, self.pose)
        for patches in (self._head.local, self._head.whole):
            patches.add_frame(sights, self.pose)

    def _advance(self, pictures: Pictures, hands: HandMask | None) -> None:
        cloud = self._filter
        cloud.predict()
        sights = look(self._head.views, pictures, cloud.mean())
        mask = hands(sights[0].sharp) if hands and sights[0] else None
        # A hand spoils the one patch of the whole face, but only some of the local ones.
        if self._name == "two-pass":
            cloud.update(_HeadObservation(self._head.whole if mask is None else self._head.local, sights, mask))
            cloud.resample()
            cloud.particles = self._motion.diffuse(cloud.particles, _SECOND_PASS_SPREAD, cloud.rng)
        cloud.update(_HeadObservation(self._head.local, sights, mask))
        scores = self._head.local.similarities(sights, cloud.mean()[None], mask)
        self.match = float(scores.mean()) if scores.size else 0.0
        if self.match > LOST_BELOW:
            self.pose = cloud.mean()
        else:
            cloud.reset(np.tile(self.pose, (len(cloud.particles), 1)))

    def _try(self, guess: Floats, pictures: Pictures, hands: HandMask | None) -> None:
        """Search around another pose, and keep it if it matches better."""
        cloud = self._filter
        kept = self.pose, self.match, self._motion.velocity, cloud.draw(len(cloud.particles))
        self._motion.velocity = np.zeros(6)
        cloud.reset(np.tile(guess, (len(cloud.particles), 1)))
        for self._motion.spread in (3.0, 1.0):
            self.pose = cloud.mean()
            self._advance(pictures, hands)
        if self.match <= max(kept[1], LOST_BELOW):
            self.pose, self.match, self._motion.velocity = kept[:3]
            cloud.reset(kept[3])
