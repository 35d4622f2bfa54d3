"""The particle filter. A model says how to start, move and weigh; the engine does the rest."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from trackers.filtering.kernels import Floats, normalise, stratified_indices, tempering_exponent


class ParticleModel(ABC):
    """Particles are (count, dimensions) arrays. `move` and `diffuse` may change theirs in place."""

    @abstractmethod
    def start(self, count: int, rng: Generator) -> Floats:
        """Draw particles from the initial distribution."""

    @abstractmethod
    def move(self, particles: Floats, rng: Generator) -> Floats:
        """Draw each particle's next state."""

    @abstractmethod
    def weigh(self, particles: Floats, observation: Any) -> Floats:
        """(count,) log likelihoods; -inf or NaN for an impossible state."""

    def diffuse(self, particles: Floats, spread: float, rng: Generator) -> Floats:
        """Scatter particles between annealing layers; `spread` falls from 1. By default, as widely as the cloud."""
        return particles + spread * particles.std(axis=0) * rng.standard_normal(particles.shape)


@dataclass(frozen=True)
class Annealing:
    """Each update weighs `layers` times. All but the last soften the likelihood, resample and diffuse."""

    layers: int = 3
    survival: float = 0.3  # the share of particles that a softened layer leaves effective
    shrink: float = 0.5  # the spread of the first diffusion, and its ratio from one layer to the next
    exponents: tuple[float, ...] = ()  # fixed softening for the first layers, in place of `survival`


@dataclass(frozen=True)
class AdaptiveCount:
    """A particle count that follows the filter's uncertainty."""

    fewest: int
    most: int

    def for_uncertainty(self, uncertainty: float) -> int:
        """The count for an uncertainty from 0 to 1."""
        return round(self.fewest + (self.most - self.fewest) * min(max(uncertainty, 0.0), 1.0))


class ParticleFilter:
    """A weighted cloud of states. Call `step` once a frame, or `predict` and then one `update` for each cue."""

    particles: Floats  # (count, dimensions)
    weights: Floats  # (count,), summing to 1
    log_weights: Floats
    ess: float  # effective sample size; 0 when the last observation ruled out every particle
    log_evidence: float  # log of the mean likelihood of the last observation
    vanished: bool  # the last observation ruled out every particle, and was ignored

    def __init__(
        self,
        model: ParticleModel,
        count: int | AdaptiveCount,
        seed: int | Sequence[int] | Generator = 0,
        annealing: Annealing | None = None,
        resample_below: float = 0.5,
    ) -> None:
        """The cloud is resampled when its effective share falls under `resample_below`; 1 means on every frame."""
        self.model = model
        self.count = count
        self.annealing = annealing
        self.resample_below = resample_below
        self.rng = np.random.default_rng(seed)
        self.reset()

    def reset(self, particles: Floats | None = None) -> None:
        """Start again, from these particles or from the model's initial distribution."""
        if particles is None:
            particles = self.model.start(self.count if isinstance(self.count, int) else self.count.most, self.rng)
        self._set_equal(np.array(particles, np.float64))
        self.log_evidence, self.vanished = 0.0, False

    def step(self, observation: Any = None, uncertainty: float | None = None) -> Floats:
        """Predict, update, and return the mean state."""
        self.predict(uncertainty)
        self.update(observation)
        return self.mean()

    def predict(self, uncertainty: float | None = None) -> None:
        """Resample if needed, then move. An adaptive count follows `uncertainty`, or else the share of lost weight."""
        present = len(self.particles)
        if isinstance(self.count, int):
            count = self.count
        else:
            count = self.count.for_uncertainty(1 - self.ess / present if uncertainty is None else uncertainty)
        if count != present or self.ess < self.resample_below * present:
            self.resample(count)
        self.particles = self.model.move(self.particles, self.rng)

    def update(self, observation: Any = None) -> None:
        """Weigh the particles against an observation, through the annealing layers if there are any."""
        if annealing := self.annealing:
            for layer in range(annealing.layers - 1):
                log_likelihood = np.asarray(self.model.weigh(self.particles, observation), np.float64)
                if layer < len(annealing.exponents):
                    exponent = annealing.exponents[layer]
                else:
                    exponent = tempering_exponent(log_likelihood, annealing.survival)
                self.reweigh(exponent * log_likelihood)
                self.resample()
                self.particles = self.model.diffuse(self.particles, annealing.shrink ** (layer + 1), self.rng)
        self.reweigh(self.model.weigh(self.particles, observation))

    def reweigh(self, log_likelihood: Floats) -> None:
        """Multiply the weights by likelihoods from elsewhere, such as another filter's message."""
        combined = self.log_weights + log_likelihood
        weights, self.log_evidence, self.ess = normalise(combined)
        self.vanished = not math.isfinite(self.log_evidence)
        if not self.vanished:
            self.weights, self.log_weights = weights, combined - self.log_evidence

    def resample(self, count: int | None = None) -> None:
        """Replace the cloud by `count` particles of equal weight."""
        self._set_equal(self.draw(count or len(self.particles)))

    def draw(self, count: int) -> Floats:
        """A stratified sample of the cloud, which is left as it is."""
        return self.particles.take(stratified_indices(self.weights, self.rng.random(count)), axis=0)

    def inject(self, particles: Floats, share: float) -> None:
        """Add particles, from a detector for instance, that together hold `share` of the weight (0 < share < 1)."""
        added = np.full(len(particles), np.log(share / len(particles)))
        self.particles = np.concatenate([self.particles, particles])
        self.log_weights = np.concatenate([self.log_weights + np.log1p(-share), added])
        self.weights, _, self.ess = normalise(self.log_weights)

    def mean(self) -> Floats:
        return self.weights @ self.particles

    def covariance(self) -> Floats:
        centred = self.particles - self.mean()
        return (centred.T * self.weights) @ centred

    def best(self) -> Floats:
        """The heaviest particle."""
        return self.particles[self.weights.argmax()].copy()

    def _set_equal(self, particles: Floats) -> None:
        count = len(particles)
        self.particles = particles
        self.weights, self.log_weights = np.empty(count), np.empty(count)
        self.weights.fill(1 / count)
        self.log_weights.fill(-math.log(count))
        self.ess = float(count)
