"""One frame seen through an appearance model: the distance of a state from it, and gradient descent on that."""

import numpy as np
from numpy.typing import NDArray

from trackers.face import kernels
from trackers.face.appearance import LIGHT_MODES, POSE, AppearanceModel
from trackers.face.kernels import Singles
from trackers.face.shape import Floats
from trackers.face.window import Mask, Window, on_mask

_TEXELS_PER_EVIDENCE = 6.0  # neighbouring texels err together
_CHANGE = 0.8  # of a coefficient from one frame to the next, in deviations
_LIGHT_CHANGE = 0.05


class Search:
    def __init__(self, model: AppearanceModel, window: Window, expected: Floats, slack: float) -> None:
        """What the picture does not show stays as `expected`, the more firmly as `slack` (1 is usual) is small."""
        self._model, self._window, self._expected = model, window, expected
        self._modes = model.basis[1:].reshape(len(model.basis) - 1, -1)
        self._evidence = len(model.grid) / _TEXELS_PER_EVIDENCE
        modes = model.dimensions - POSE
        stride = np.exp(expected[2])
        change = [stride, stride, 0.02, 0.06] + [_CHANGE] * (modes - LIGHT_MODES) + [_LIGHT_CHANGE] * LIGHT_MODES
        self._inertia = (slack * np.array(change)) ** -2.0
        self._typical = np.array([0.0] * POSE + [1.0] * modes)
        self.everything = np.ones(len(model.grid), np.float32)

    def distances(self, states: Floats, stride: int = 1) -> Floats:
        """The robust distance of each of (n, dimensions) states."""
        return kernels.robust_distances(
            self._window.pixels, self._poses(states), self._faces(states), self._model.noise, stride
        )

    def log_posterior(self, states: Floats) -> Floats:
        prior = (states - self._expected) ** 2 @ self._inertia + states**2 @ self._typical
        return -self._evidence * self.distances(states) - prior / 2

    def shifted(self, state: Floats, reach_cm: float, steps: int) -> Floats:
        """The best of a square of translations, which the gradient alone would not find after a quick move."""
        offsets = np.linspace(-reach_cm, reach_cm, steps) * np.exp(state[2])
        states = np.tile(state, (steps * steps, 1))
        states[:, :2] += np.dstack(np.meshgrid(offsets, offsets)).reshape(-1, 2)
        face, noise = self._faces(state[None]), 2 * self._model.noise
        return states[kernels.robust_distances(self._window.pixels, self._poses(states), face, noise, 5).argmin()]

    def lit(self, state: Floats) -> Floats:
        """The same state, as bright as the picture."""
        offset = np.median(self.residuals(state) * self._model.noise)
        state = state.copy()
        state[-LIGHT_MODES] += offset / self._model.basis[-LIGHT_MODES, 2, 0]
        return state

    def descend(self, state: Floats, visible: Singles, reaches: tuple[float, ...]) -> Floats:
        """Reweighted Gauss-Newton steps, one for each gradient reach, on the visible texels."""
        stiffness = np.diag(self._inertia + self._typical)
        for reach in reaches:
            residuals, jacobian = self._linearise(state, visible, reach)
            jacobian[:2] *= self._window.zoom
            pull = self._inertia * (state - self._expected) + self._typical * state
            gradient = jacobian @ residuals / _TEXELS_PER_EVIDENCE + pull
            state = state - np.linalg.solve(jacobian @ jacobian.T / _TEXELS_PER_EVIDENCE + stiffness, gradient)
        return state

    def residuals(self, state: Floats) -> Singles:
        """Picture less model at each texel, in deviations."""
        seen = self._window.sample_own(self.places(state))
        return (seen - self._faces(state[None])[0, 2]) / self._model.noise

    def places(self, state: Floats) -> Floats:
        """(texels, 2) in the window's pixels."""
        x, y, log_scale, angle = self._poses(state[None])[0]
        cos, sin = np.exp(log_scale) * np.cos(angle), np.exp(log_scale) * np.sin(angle)
        return self._faces(state[None])[0, :2].T @ np.array([[cos, sin], [-sin, cos]]) + (x, y)

    def under(self, state: Floats, mask: Mask) -> NDArray[np.bool_]:
        """The texels that fall on a mask of the window's size."""
        return np.zeros(len(self.everything), bool) if mask is None else on_mask(mask, self.places(state))

    def _linearise(self, state: Floats, visible: Singles, reach: float) -> tuple[Singles, Singles]:
        pose, face, model = self._poses(state[None])[0], self._faces(state[None])[0], self._model
        return kernels.linearise(self._window.pixels, pose, face, model.basis, model.noise, visible, reach)

    def _poses(self, states: Floats) -> Floats:
        poses = states[:, :POSE].copy()
        poses[:, :2] = self._window.locate(poses[:, :2])
        poses[:, 2] += np.log(self._window.zoom)
        return poses

    def _faces(self, states: Floats) -> Singles:
        varied = states[:, POSE:].astype(np.float32) @ self._modes
        return varied.reshape(len(states), 3, -1) + self._model.basis[0]
