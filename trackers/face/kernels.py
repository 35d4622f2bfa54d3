"""The inner loops of the face tracker. See `appearance` for states and the basis."""

import math

import numpy as np
from numba import njit
from numpy.typing import NDArray

from trackers.face.shape import Floats

Singles = NDArray[np.float32]

HUBER = 1.2  # deviations, beyond which a texel's cost grows only linearly
CEILING = 3.5  # and beyond which it stops growing: the texel belongs to something else


@njit(cache=True, nogil=True, fastmath=True, inline="always")
def pixel_at(pixels: Singles, x: float, y: float) -> float:
    x, y = min(max(x, 0.0), pixels.shape[1] - 1.001), min(max(y, 0.0), pixels.shape[0] - 1.001)
    column, row = int(x), int(y)
    right, down = x - column, y - row
    top = pixels[row, column] + right * (pixels[row, column + 1] - pixels[row, column])
    bottom = pixels[row + 1, column] + right * (pixels[row + 1, column + 1] - pixels[row + 1, column])
    return top + down * (bottom - top)


@njit(cache=True, nogil=True, fastmath=True)
def robust_distances(pixels: Singles, poses: Floats, texels: Singles, noise: Singles, stride: int) -> Floats:
    """The mean cost of a texel, for (n, 4) poses in the window's pixels and (n or 1, 3, texels) model faces."""
    distances = np.empty(len(poses))
    for index in range(len(poses)):
        face = texels[index % len(texels)]
        scale = math.exp(poses[index, 2])
        cos, sin = scale * math.cos(poses[index, 3]), scale * math.sin(poses[index, 3])
        total, count = 0.0, 0
        for texel in range(0, len(noise), stride):
            x = poses[index, 0] + cos * face[0, texel] - sin * face[1, texel]
            y = poses[index, 1] + sin * face[0, texel] + cos * face[1, texel]
            error = min(abs(pixel_at(pixels, x, y) - face[2, texel]) / noise[texel], CEILING)
            total += 0.5 * error * error if error <= HUBER else HUBER * (error - 0.5 * HUBER)
            count += 1
        distances[index] = total / count
    return distances


@njit(cache=True, nogil=True, fastmath=True)
def linearise(
    pixels: Singles, pose: Floats, face: Singles, basis: Singles, noise: Singles, visible: Singles, reach: float
) -> tuple[Singles, Singles]:
    """The residuals, in deviations, and their (dimensions, texels) Jacobian, both weighted robustly.

    Gradients are taken over `reach` pixels either way: a long reach sees a distant fit, a short one a precise fit.
    """
    count = len(noise)
    weighted = np.empty(count, np.float32)
    gradients, jacobian = np.empty((3, count), np.float32), np.empty((3 + len(basis), count), np.float32)
    cos, sin = math.exp(pose[2]) * math.cos(pose[3]), math.exp(pose[2]) * math.sin(pose[3])
    for texel in range(count):
        right, down = cos * face[0, texel] - sin * face[1, texel], sin * face[0, texel] + cos * face[1, texel]
        x, y = pose[0] + right, pose[1] + down
        residual = (pixel_at(pixels, x, y) - face[2, texel]) / noise[texel]
        root = visible[texel] / (1 + (residual / (CEILING * reach)) ** 2 * 2)
        weighted[texel] = root * residual
        gain = root / noise[texel]
        along_x = gain * (pixel_at(pixels, x + reach, y) - pixel_at(pixels, x - reach, y)) / (2 * reach)
        along_y = gain * (pixel_at(pixels, x, y + reach) - pixel_at(pixels, x, y - reach)) / (2 * reach)
        jacobian[0, texel], jacobian[1, texel] = along_x, along_y
        jacobian[2, texel], jacobian[3, texel] = along_x * right + along_y * down, along_y * right - along_x * down
        gradients[0, texel], gradients[1, texel] = along_x * cos + along_y * sin, along_y * cos - along_x * sin
        gradients[2, texel] = gain
    for mode in range(1, len(basis)):
        for texel in range(count):
            moved = gradients[0, texel] * basis[mode, 0, texel] + gradients[1, texel] * basis[mode, 1, texel]
            jacobian[3 + mode, texel] = moved - gradients[2, texel] * basis[mode, 2, texel]
    return weighted, jacobian
