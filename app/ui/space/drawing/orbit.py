"""The eye that turns round the space, and its projection onto a rectangle."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

EYE_DISTANCE = 3.2  # metres; far enough for the perspective to be gentle
NEAR, FAR = 0.5, 7.0


@dataclass(frozen=True)
class Orbit:
    yaw: float  # degrees; at 0 the eye looks the way the signer does
    pitch: float  # degrees above the horizontal
    zoom: float = 1.0
    pan: tuple[float, float] = (0.0, 0.0)  # in view heights

    def turned(self, yaw: float, pitch: float) -> Orbit:
        return replace(self, yaw=(self.yaw + yaw) % 360, pitch=min(max(self.pitch + pitch, -10), 90))

    def zoomed(self, factor: float) -> Orbit:
        zoom = min(max(self.zoom * factor, 0.5), 6.0)
        return replace(self, zoom=zoom, pan=(self.pan[0] * zoom / self.zoom, self.pan[1] * zoom / self.zoom))

    def panned(self, x: float, y: float) -> Orbit:
        return replace(self, pan=(self.pan[0] + x, self.pan[1] + y))


VIEWS = {"addressee": Orbit(180, 30), "signer": Orbit(0, 48), "top": Orbit(180, 90)}


class Projection:
    """An orbit fitted so that, unzoomed, some points fill a rectangle. Pixels run right and down."""

    def __init__(self, orbit: Orbit, bounds: NDArray[Any], width: float, height: float, margin: float = 8) -> None:
        self.width, self.height = width, height
        yaw, pitch = math.radians(orbit.yaw), math.radians(orbit.pitch)
        right = np.array([math.cos(yaw), 0, -math.sin(yaw)])
        ahead = np.array([math.sin(yaw) * math.cos(pitch), -math.sin(pitch), math.cos(yaw) * math.cos(pitch)])
        self.axes = np.array([right, np.cross(ahead, right), ahead])  # rows: right, up and ahead
        self.eye = (bounds.min(axis=0) + bounds.max(axis=0)) / 2 - EYE_DISTANCE * ahead
        seen = (bounds - self.eye) @ self.axes.T
        flat = seen[:, :2] / seen[:, 2:] * (1, -1)
        low, high = flat.min(axis=0), flat.max(axis=0)
        room = np.maximum(np.array([width, height]) - 2 * margin, 1)
        self.focal = float((room / (high - low)).min()) * orbit.zoom
        self.centre = np.array([width, height]) / 2 - self.focal * (low + high) / 2 + np.array(orbit.pan) * height

    def project(self, points: ArrayLike) -> NDArray[np.float64]:
        """Points (..., 3) as pixel x, pixel y and distance ahead."""
        seen = (np.asarray(points, np.float64) - self.eye) @ self.axes.T
        seen[..., :2] = self.centre + self.focal * seen[..., :2] / seen[..., 2:] * (1, -1)
        return seen

    def on_plane(self, x: float, y: float, through: ArrayLike, normal: ArrayLike) -> NDArray[np.float64] | None:
        """The point of a plane that lies under a pixel."""
        ray = np.array([(x - self.centre[0]) / self.focal, (self.centre[1] - y) / self.focal, 1]) @ self.axes
        incidence = float(ray @ np.asarray(normal))
        reach = (
            float((np.asarray(through) - self.eye) @ np.asarray(normal)) / incidence if abs(incidence) > 1e-6 else -1
        )
        return self.eye + reach * ray if reach > 0 else None

    def clip_matrix(self) -> NDArray[np.float64]:
        """The same projection as OpenGL wants it, row by row."""
        view = np.eye(4)
        view[:3, :3], view[:3, 3] = self.axes, -self.axes @ self.eye
        lens = np.array(
            [
                [2 * self.focal / self.width, 0, 2 * self.centre[0] / self.width - 1, 0],
                [0, 2 * self.focal / self.height, 1 - 2 * self.centre[1] / self.height, 0],
                [0, 0, (FAR + NEAR) / (FAR - NEAR), -2 * FAR * NEAR / (FAR - NEAR)],
                [0, 0, 1, 0],
            ]
        )
        return lens @ view
