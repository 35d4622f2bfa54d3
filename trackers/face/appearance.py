"""Linear models of a face's shape and texture: learnt from frames of the signer, or started from a single frame.

A state is x and y in square pixels, the logarithm of pixels a centimetre, an angle in radians, then one coefficient a
mode, in standard deviations. The last modes stand for the light.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from trackers.face.shape import INNER, JAW_DROP, OUTLINE, RIGID, Floats, expression_modes
from trackers.face.texture import TexelGrid
from trackers.face.window import Window

POSE = 4
LIGHT_MODES = 6
FEWEST_EXAMPLES = 8
_OUTLIER = 2.5  # deviations
_MOST_MODES = 20
_NOISE = 0.03  # of log brightness
_SINGLE_FRAME_NOISE = 0.05
# One frame does not say how shading, hair and background will change as the head turns.
_SKIN_DOUBT, _SURROUND_DOUBT = 1.8, 3.0


@dataclass(frozen=True)
class TrainingFace:
    """A face with known points."""

    window: Window
    points: Floats  # (points, 2) in square pixels


def _complex(points: Floats) -> NDArray[np.complex128]:
    return points[..., 0] + 1j * points[..., 1]


def _similarity(shape: Floats, points: Floats, indices: list[int]) -> tuple[complex, complex]:
    """The factor and shift, as complex numbers, that best lay a shape on points."""
    source, target = _complex(shape[indices]), _complex(points[indices])
    centred = source - source.mean()
    factor = np.vdot(centred, target) / np.vdot(centred, centred)
    return factor, target.mean() - factor * source.mean()


def _aligned(points: Floats, shape: Floats, indices: list[int] = INNER) -> Floats:
    factor, shift = _similarity(shape, points, indices)
    moved = (_complex(points) - shift) / factor
    return np.column_stack([moved.real, moved.imag])


class AppearanceModel:
    def __init__(
        self, grid: TexelGrid, shape: Floats, shape_modes: Floats, texture: Floats, texture_modes: Floats, noise: Floats
    ) -> None:
        """Shapes are (points, 2) centimetres, textures (texels,) log brightness; `noise` is each texel's deviation."""
        x, y = (grid.places - grid.places.mean(axis=0)).T / 6
        light = np.array([np.full(len(grid), 0.3), 0.15 * x, 0.1 * y, 0.08 * x * x, 0.05 * x * y, 0.05 * y * y])
        self.grid, self.shape = grid, shape
        self.shape_modes = np.concatenate([shape_modes, np.zeros((LIGHT_MODES, *shape.shape))])
        self.texture, self.noise = texture.astype(np.float32), noise.astype(np.float32)
        self._least_noise, self._most_noise = np.maximum(0.5 * noise, _NOISE), 1.2 * noise
        self.tolerance = _OUTLIER * noise  # the difference from which a texel shows something else
        self.dimensions = POSE + len(self.shape_modes)
        # (1 + modes, 3, texels): the mean, then each mode, of every texel's x, y and value.
        places = (grid.weights @ np.concatenate([shape[None], self.shape_modes])).transpose(0, 2, 1)
        values = np.concatenate([texture[None], texture_modes, light])
        self.basis = np.ascontiguousarray(np.concatenate([places, values[:, None]], axis=1), np.float32)
        flat = self.shape_modes[:, INNER].reshape(len(self.shape_modes), -1)
        self._to_coefficients = np.linalg.solve(flat @ flat.T + 0.05 * np.eye(len(flat)), flat)

    @classmethod
    def from_frame(cls, example: TrainingFace, rest: Floats) -> AppearanceModel:
        """The texture of one frame, with the ways in which any face of this (points, 3) build can move."""
        shape = _aligned(example.points, rest[:, :2], RIGID)
        # Laid out with the lips apart, the dark line between them gets texels, which then stretch as the mouth opens.
        grid = TexelGrid(shape + 1.2 * expression_modes()[JAW_DROP, :, :2])
        depth, zeros = rest[:, 2] - rest[INNER, 2].mean(), np.zeros(len(rest))
        depth[OUTLINE] = np.minimum(depth[OUTLINE], 3.0)
        turns = [(0.3 * depth, zeros), (zeros, 0.22 * depth), (0.06 * shape[:, 0], zeros)]
        # An outline slides over a turning head instead of moving with it, so each side of it is free to.
        x, y = 0.12 * np.isin(np.arange(len(rest)), OUTLINE) * (shape - shape.mean(axis=0)).T
        slides = [(x.clip(0), zeros), (x.clip(None, 0), zeros), (zeros, y.clip(0) / 2), (zeros, y.clip(None, 0) / 2)]
        modes = np.concatenate([np.array(turns + slides).transpose(0, 2, 1), expression_modes()[..., :2]])
        texture = example.window.sample(grid.weights @ example.points)
        # Texels on an edge change most with a small error of shape.
        contrast = np.abs(example.window.sample(grid.weights @ example.points + 1 / example.window.zoom) - texture)
        noise = np.hypot(_SINGLE_FRAME_NOISE, 0.3 * contrast)
        doubt = np.select([grid.on_feature, grid.on_face], [1.0, _SKIN_DOUBT], _SURROUND_DOUBT)
        model = cls(grid, shape, modes, texture, np.zeros((len(modes), len(grid))), noise * doubt)
        model.tolerance = _OUTLIER * noise * np.where(grid.on_face, 1.15, 2.0)
        return model

    @classmethod
    def learn(cls, examples: Sequence[TrainingFace], rest: Floats, screen: bool = True) -> AppearanceModel:
        """An active appearance model. `screen` leaves out the examples in which something seems to hide the face."""
        mean = np.mean([_aligned(example.points, rest[:, :2]) for example in examples], axis=0)
        shapes = np.array([_aligned(example.points, mean) for example in examples])
        grid = TexelGrid(mean)
        textures = np.array([example.window.sample(grid.weights @ example.points) for example in examples], float)
        level = float(np.median(textures))
        textures -= np.median(textures - np.median(textures, axis=0), axis=1, keepdims=True) + level
        if screen:
            kept = _unhidden(textures, grid)
            shapes, textures = shapes[kept], textures[kept]

        shape_parts = _components(shapes[:, INNER].reshape(len(shapes), -1))
        texture_parts = _components(textures)
        balance = np.linalg.norm(texture_parts) / (np.linalg.norm(shape_parts) + 1e-9)
        combined = _components(np.hstack([balance * shape_parts, texture_parts]))
        combined = combined[:, : min(_MOST_MODES, len(shapes) // 2)]
        coefficients = combined / np.maximum(combined.std(axis=0), 1e-9)
        shape_modes = np.einsum("nk,npd->kpd", coefficients, shapes - shapes.mean(axis=0)) / len(shapes)
        variations = textures - textures.mean(axis=0)
        texture_modes = coefficients.T @ variations / len(shapes)
        # The model fits its training examples better than new frames, so their noise is an underestimate.
        unexplained = 2 * (variations - coefficients @ texture_modes).var(axis=0) + 0.1 * variations.var(axis=0)
        noise = np.sqrt(unexplained + _NOISE**2)
        return cls(grid, shapes.mean(axis=0), shape_modes, textures.mean(axis=0) + level, texture_modes, noise)

    def points(self, state: Floats) -> Floats:
        """(points, 2) in square pixels."""
        shape = _complex(self.shape + np.tensordot(state[POSE:], self.shape_modes, 1))
        placed = shape * np.exp(state[2] + 1j * state[3]) + state[0] + 1j * state[1]
        return np.column_stack([placed.real, placed.imag])

    def state_of(self, points: Floats) -> Floats:
        """The state whose shape is nearest to these points, in the mean light."""
        coefficients = self._to_coefficients @ (_aligned(points, self.shape) - self.shape)[INNER].ravel()
        factor, shift = _similarity(self.shape + np.tensordot(coefficients, self.shape_modes, 1), points, INNER)
        return np.array([shift.real, shift.imag, np.log(abs(factor)), np.angle(factor), *coefficients])

    def covered(self, residual: Floats) -> NDArray[np.bool_]:
        return self.grid.covered(np.abs(residual) * self.noise > self.tolerance)

    def absorb(self, residual: Floats, visible: NDArray[np.bool_], rate: float) -> None:
        """Move the texture and its noise towards what was seen. It is also pulled back to the first, against drift."""
        present = self.basis[0, 2]
        present += rate * visible * (residual * self.noise + 0.5 * (self.texture - present))
        wanted = np.clip(2 * np.abs(residual) * self.noise, self._least_noise, self._most_noise)
        self.noise += (2 * rate * visible * (wanted - self.noise)).astype(np.float32)


def _components(rows: Floats) -> Floats:
    """Each row's coordinates along the principal axes that hold 98 % of the variance."""
    centred = rows - rows.mean(axis=0)
    variances, axes = np.linalg.eigh(centred @ centred.T)
    variances, axes = np.maximum(variances[::-1], 0), axes[:, ::-1]
    count = int(np.searchsorted(np.cumsum(variances), 0.98 * variances.sum())) + 1
    return axes[:, :count] * np.sqrt(variances[:count])


def _unhidden(textures: Floats, grid: TexelGrid) -> NDArray[np.bool_]:
    """Judge each texture against a few modes of the most ordinary ones, which explain a turn but not a hand."""
    offsets = textures - np.median(textures, axis=0)
    oddness = (np.abs(offsets) / (np.median(np.abs(offsets), axis=0) + _NOISE)).mean(axis=1)
    ordinary = oddness <= np.median(oddness)
    offsets = textures - textures[ordinary].mean(axis=0)
    axes = np.linalg.svd(offsets[ordinary], full_matrices=False)[2][: min(6, ordinary.sum() // 3)]
    residuals = offsets - offsets @ axes.T @ axes
    outliers = np.abs(residuals) > _OUTLIER * np.hypot(1.5 * residuals[ordinary].std(axis=0), _NOISE)
    return ordinary | np.array([grid.covered(row)[grid.on_face].mean() < 0.08 for row in outliers])
