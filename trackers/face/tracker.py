"""Condensation over a face's pose and appearance, with the cloud placed by a gradient search."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from trackers.face.appearance import LIGHT_MODES, POSE, AppearanceModel
from trackers.face.guide import Guide
from trackers.face.search import Search
from trackers.face.shape import Floats
from trackers.face.window import HandMask, Mask, Window
from trackers.filtering import AdaptiveCount, ParticleFilter, ParticleModel
from trackers.video.reader import Frame

PARTICLES = AdaptiveCount(20, 220)
_FACE_CENTRE_CM = 3.0  # below the eyes
_GOOD_FIT, _BAD_FIT = 0.35, 1.6  # robust distances between which the particle count and the spread rise
_LOST_FIT, _FOUND_FIT = 2.1, 1.4
_HIDDEN_SLACK, _GUIDE_PULL = 0.15, 0.15
_LEAP = 2.0
_COARSE, _FINE = (2.0, 1.5, 1.0), (1.0, 1.0)


def face_window(picture: Frame, eyes: Floats, scale: float, pixel_aspect: float) -> Window:
    """The window for a face whose eyes are at this place in square pixels, at `scale` pixels a centimetre."""
    centre = eyes + np.array([0, _FACE_CENTRE_CM * scale])
    return Window.cut(picture, centre, scale, pixel_aspect)


@dataclass(frozen=True)
class FaceFit:
    points: Floats  # (points, 2) in square pixels
    cover: Floats  # by Region, from the residual
    distance: float  # robust, a texel
    lost: bool  # the points are then only a guess
    particles: int
    window: Window


class _GuidedDynamics(ParticleModel):
    """Particles are drawn around the state that the search predicts, as widely as that prediction is poor."""

    def __init__(self, state: Floats) -> None:
        self.guess, self.spread = state, 1.0

    def start(self, count: int, rng: Generator) -> Floats:
        return np.tile(self.guess, (count, 1))

    def move(self, particles: Floats, rng: Generator) -> Floats:
        step = 0.25 * np.exp(self.guess[2])
        modes = len(self.guess) - POSE - LIGHT_MODES
        deviations = np.array([step, step, 0.01, 0.02] + [0.1] * modes + [0.0] * LIGHT_MODES)
        noise = rng.standard_normal(particles.shape) * rng.random((len(particles), 1))
        moves = self.spread * deviations * noise
        # A mouth can open in one frame, too far for the gradient: every other particle leaps along a single mode.
        leaping = np.arange(1, len(moves), 2)
        moves[0] = moves[leaping] = 0
        moves[leaping, POSE + rng.integers(modes, size=len(leaping))] = _LEAP * rng.standard_normal(len(leaping))
        return self.guess + moves

    def weigh(self, particles: Floats, observation: Search) -> Floats:
        return observation.log_posterior(particles)


class FaceTracker:
    def __init__(
        self,
        model: AppearanceModel,
        points: Floats,
        pixel_aspect: float = 1.0,
        seed: int = 0,
        learning_rate: float = 0.0,
    ) -> None:
        """Start near these points. With a `learning_rate` the model's texture follows the video."""
        self.model, self.state = model, model.state_of(points)
        self._pixel_aspect, self._learning_rate = pixel_aspect, learning_rate
        self._dynamics = _GuidedDynamics(self.state)
        self._filter = ParticleFilter(self._dynamics, PARTICLES, seed, resample_below=1.0)
        self._is_lost, self._usual_distance = True, 0.2

    def step(
        self,
        picture: Frame,
        guide: Guide | None = None,
        hands: HandMask | None = None,
        eyes_near: Floats | None = None,
        slack: float = 1.0,
    ) -> FaceFit:
        """Fit the next frame.

        `eyes_near` is a guess of where the eyes are, and only a place to search from. `slack` is the time since the
        last frame, in twenty-fifths of a second.
        """
        guesses = [] if guide is None else [self.model.state_of(guide.points)]
        trust = guide.trust if guide else 0.0
        expected = self.state.copy()
        if self._is_lost and guesses:
            expected = guesses[0]
        elif eyes_near is not None and self._is_astray(eyes_near):
            expected[:2], expected[3:] = eyes_near, 0
        window = face_window(picture, expected[:2], np.exp(expected[2]), self._pixel_aspect)
        search = Search(self.model, window, expected, 5.0 if self._is_lost else slack)
        mask = hands(window) if hands else None

        guess, distance = self._predict(search, expected, guesses, mask)
        doubt = (distance - _GOOD_FIT) / (_BAD_FIT - _GOOD_FIT)
        is_unusual = self._is_unusual(distance)
        if is_unusual and trust < 1 and not self._is_lost and (mask is not None or self._covered(search, guess).any()):
            # Something hides the face, and the easiest fit may be on that thing: stay near the last good one.
            if guesses:
                expected += max(_GUIDE_PULL, trust) * (guesses[0] - expected)
            search = Search(self.model, window, expected, _HIDDEN_SLACK * slack**0.5)
            guess = search.descend(expected, search.everything * ~search.under(expected, mask), _COARSE)
        self._dynamics.guess, self._dynamics.spread = guess, 1 + 3 * np.sqrt(np.clip(doubt, 0, 1))
        self._filter.step(search, doubt)
        state = self._filter.best()

        hidden = self._covered(search, state) | search.under(state, mask)
        state = search.descend(state, search.everything * ~hidden, _FINE)
        residuals = search.residuals(state)
        covered = self.model.covered(residuals)
        distance = float(search.distances(state[None])[0])
        if guide and trust == 1 and (is_unusual or distance > _BAD_FIT / 2):
            # The network sees the face well and the model does not: the pose or the light is new to the model.
            self.state, self._is_lost = np.append(guesses[0][:-LIGHT_MODES], state[-LIGHT_MODES:]), False
            cover = self.model.grid.shares(covered)
            return FaceFit(guide.points, cover, distance, False, len(self._filter.particles), window)
        self._is_lost = distance > (_FOUND_FIT if self._is_lost and is_unusual else _LOST_FIT)
        if not self._is_lost:
            self.state = state
            if self._learning_rate:
                self.model.absorb(residuals, ~(covered | hidden), min(self._learning_rate * slack, 0.25))
        points, cover = self.model.points(expected if self._is_lost else state), self.model.grid.shares(covered)
        return FaceFit(points, cover, distance, self._is_lost, len(self._filter.particles), window)

    def _is_unusual(self, distance: float) -> bool:
        """Whether a fit is much worse than recent ones. A lasting change, of light for instance, becomes usual."""
        limit = 2 * self._usual_distance
        rate = 0.05 if distance < limit else 0.01
        self._usual_distance += rate * (min(max(distance, 0.15), limit) - self._usual_distance)
        return distance > limit

    def _is_astray(self, eyes_near: Floats) -> bool:
        return bool(np.hypot(*(eyes_near - self.state[:2])) > (3 if self._is_lost else 9) * np.exp(self.state[2]))

    def _predict(self, search: Search, expected: Floats, guesses: list[Floats], mask: Mask) -> tuple[Floats, float]:
        """The best state that the gradient reaches, and its distance. A start that ends well spares the later ones."""
        found, distances = [], []
        for start in self._starts(search, expected, guesses):
            found.append(search.descend(start, search.everything * ~search.under(start, mask), _COARSE))
            distances.append(float(search.distances(found[-1][None])[0]))
            if distances[-1] < 1.3 * self._usual_distance and not self._is_lost:
                break
        best = int(search.log_posterior(np.array(found)).argmax()) if len(found) > 1 else 0
        return found[best], distances[best]

    def _starts(self, search: Search, expected: Floats, guesses: list[Floats]) -> Iterator[Floats]:
        for guess in guesses:
            guess[-LIGHT_MODES:] = expected[-LIGHT_MODES:]
            yield search.lit(guess) if self._is_lost else guess
        if self._is_lost:
            yield search.lit(search.shifted(search.lit(expected), 6.0, 21))
        else:
            yield search.shifted(expected, 2.4, 9)

    def _covered(self, search: Search, state: Floats) -> NDArray[np.bool_]:
        return self.model.covered(search.residuals(state))
