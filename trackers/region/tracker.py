"""A box followed with its scale, by one annealed particle filter."""

from collections import deque

import numpy as np
from numpy.random import Generator

from trackers.filtering import Annealing, Floats, ParticleFilter, ParticleModel
from trackers.hands.settings import Box
from trackers.region.appearance import Patch, RegionAppearance
from trackers.region.boxes import Column
from trackers.video.reader import Frame

PARTICLES = 200
_CUE_WEIGHTS = np.array([0.35, 0.35, 0.15, 0.15])  # in the order of Appearance.compare
_SHARPNESS = 45.0
# A match is 1 for the drawn box itself, and 0 for a box with nothing in common with it.
_LOST_BELOW = 0.4
_SURE_ABOVE = 0.5
_FOUND_ABOVE = 0.6  # stricter, so that a search does not settle on the first thing that is somewhat alike
_LEARN_ABOVE = 0.6
_STEP, _SCALE_STEP = 0.12, 0.025  # in a twenty-fifth of a second: of the box's size, and of the log of its scale
_LOG_SCALES = (np.log(0.2), np.log(6.0))
_SCALE_SPREAD = 0.7  # a light pull towards the drawn size, for when the picture says little about it
_COASTING_FRAMES = 12
_REMEMBERED_FRAMES = 16
_EMERGING = (0.75, 1.5)  # distances, in sizes of the box, at which a hidden target comes out from behind another
_REAPPEARANCE_MARGIN = 0.08  # how much worse than the present box a reappearing target may match


class RegionModel(ParticleModel):
    """Particles are (count, 3): the centre in pixels, and the log of the scale."""

    def __init__(self, frame: Frame, box: Box, pixel_aspect: float) -> None:
        self._drawn_size = np.array(box[2:], np.float64)
        self._square = np.sqrt(self._drawn_size.prod() * pixel_aspect) / np.array([pixel_aspect, 1])
        self._limits = np.array([(0, 0, _LOG_SCALES[0]), (frame.shape[1], frame.shape[0], _LOG_SCALES[1])])
        self.state = np.array([*(box[:2] + self._drawn_size / 2), 0.0])
        self.velocity = np.zeros(3)  # in a twenty-fifth of a second
        self.gap, self.frames_lost = 1.0, 0
        patch = Patch.cut(frame, self.state[:2], self._drawn_size, np.zeros(2))
        self.appearance = RegionAppearance(patch, self.boxes(self.state))
        self._own_match = float(self.appearance.compare(patch, self.boxes(self.state[None]))[0] @ _CUE_WEIGHTS)

    @property
    def unit(self) -> Floats:
        """The side of a square as large as the box, in pixels across and down."""
        return np.asarray(self._square * np.exp(self.state[2]))

    @property
    def reach(self) -> Floats:
        """How far from its expected place the target is looked for. It grows while the target is lost."""
        return self.unit * (0.8 * self.gap + 0.15 * self.frames_lost) + np.abs(self.velocity[:2]) * self.gap

    @property
    def expected(self) -> Floats:
        return self.within_limits(self.state + self.gap * self.velocity)

    def within_limits(self, states: Floats) -> Floats:
        return np.clip(states, self._limits[0], self._limits[1])

    def boxes(self, states: Floats) -> Floats:
        """(..., 4) centres and sizes."""
        return np.concatenate([states[..., :2], self._drawn_size * np.exp(states[..., 2:])], axis=-1)

    def match(self, states: Floats, patch: Patch) -> Floats:
        return self.appearance.compare(patch, self.boxes(states)) @ _CUE_WEIGHTS / self._own_match

    def start(self, count: int, rng: Generator) -> Floats:
        return np.tile(self.state, (count, 1))

    def move(self, particles: Floats, rng: Generator) -> Floats:
        if self.frames_lost:
            particles[:] = self.state
        particles += self.gap * self.velocity * rng.uniform(0.3, 1.4, (len(particles), 1))
        particles = self.diffuse(particles, self.gap, rng)
        # Some particles are spread over the whole reach, to catch a sudden start or a target that was hidden.
        searching = particles[:: 2 if self.frames_lost else 4]
        centre = self.expected[:2]
        near, far = np.maximum(centre - self.reach, 0), np.minimum(centre + self.reach, self._limits[1, :2])
        searching[:, :2] = rng.uniform(near, far, (len(searching), 2))
        return particles

    def diffuse(self, particles: Floats, spread: float, rng: Generator) -> Floats:
        steps = np.append(_STEP * self.unit, _SCALE_STEP) * rng.standard_normal(particles.shape)
        return self.within_limits(particles + spread * rng.uniform(0.3, 1.5, (len(particles), 1)) * steps)

    def weigh(self, particles: Floats, observation: Patch) -> Floats:
        match = self.match(particles, observation)
        # Of two things that look alike, the one that carries on the movement is the target.
        strayed = (((particles[:, :2] - self.expected[:2]) / (0.2 * self.reach)) ** 2).sum(axis=1)
        resized = ((particles[:, 2] - self.expected[2]) / (2 * _SCALE_STEP * self.gap)) ** 2
        resized += (particles[:, 2] / _SCALE_SPREAD) ** 2
        least = _FOUND_ABOVE if self.frames_lost else _LOST_BELOW
        return np.where(match > least, _SHARPNESS * match - 2 * np.log1p(strayed / 2) - resized / 2, -np.inf)


class RegionTracker:
    """Follows a box from the frame on which it was drawn, forwards or backwards."""

    def __init__(self, frame: Frame, box: Box, pixel_aspect: float = 1.0, seed: int = 0) -> None:
        self._model = RegionModel(frame, box, pixel_aspect)
        self._filter = ParticleFilter(self._model, PARTICLES, seed, Annealing(3, survival=0.15), resample_below=1.1)
        # Earlier states extrapolated to this frame, each with its velocity.
        self._courses: deque[Floats] = deque(maxlen=_REMEMBERED_FRAMES)

    def step(self, frame: Frame, gap: float = 1.0) -> Floats:
        """The row of `Column` for the next frame, which comes `gap` twenty-fifths of a second away."""
        model, row = self._model, np.full(len(Column), np.nan)
        model.gap = gap
        patch = Patch.cut(frame, model.expected[:2], model.boxes(model.state)[2:], model.reach)
        state = self._filter.step(patch)
        for course in self._courses:
            course[0, :2] += gap * course[1, :2]
        row[Column.SURE :] = 0
        if self._filter.vanished:
            model.state, model.frames_lost = model.expected, model.frames_lost + 1
            model.velocity[2] = 0
            model.velocity *= 1.0 if model.frames_lost < _COASTING_FRAMES else 0.7
            return row
        match = float(model.match(state[None], patch)[0])
        row[Column.SURE :] = match > _SURE_ABOVE, match
        if (reappeared := self._reappearance(frame, state, match)) is not None:
            state, model.velocity = reappeared
            model.state = state
            self._filter.reset()
            self._courses.clear()
            row[Column.SURE :], match = (0, np.nan), 0.0  # the match was that of the box given up
        elif not model.frames_lost:
            # A partly hidden target seems to slow down, so a poor match changes the velocity less.
            trust = 0.6 * np.clip((match - _LOST_BELOW) / 0.4, 0, 1) ** 2
            model.velocity += trust * np.array([1, 1, 0.25]) * ((state - model.state) / gap - model.velocity)
        model.state, model.frames_lost = state, 0
        row[: Column.SURE] = model.boxes(state)
        if match > _LEARN_ABOVE:
            model.appearance.learn(patch, row[: Column.SURE])
            self._courses.append(np.array([state, model.velocity]))
        return row

    def _reappearance(self, frame: Frame, state: Floats, match: float) -> Floats | None:
        """Something alike that passes in front carries the box off. The target then reappears on its earlier course."""
        model, rng = self._model, self._filter.rng
        courses = np.array(self._courses).reshape(-1, 2, 3)
        distances = np.linalg.norm((courses[:, 0, :2] - state[:2]) / model.unit, axis=1)
        courses = courses[(distances > _EMERGING[0]) & (distances < _EMERGING[1])]
        if not len(courses):
            return None
        patch = Patch.cut(frame, state[:2], model.boxes(state)[2:], _EMERGING[1] * model.unit)
        best = courses[:, 0]
        for spread in (1.0, 0.4):
            tried = model.diffuse(np.resize(best, (PARTICLES // 3, 3)), spread, rng)
            matches = model.match(tried, patch)
            best = tried[matches.argmax()]
        is_apart = np.linalg.norm((best - state)[:2] / model.unit) > _EMERGING[0]
        if not is_apart or matches.max() < max(match - _REAPPEARANCE_MARGIN, _FOUND_ABOVE):
            return None
        return np.array([best, courses[np.linalg.norm(courses[:, 0, :2] - best[:2], axis=1).argmin(), 1]])
