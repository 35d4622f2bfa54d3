"""A scene's solids as lit triangles."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from app.ui.space.drawing.scene import ARROWHEAD, CUBE_FACES, STROKES, Points, Rod, Scene, Shape, Symbol

_LIGHT = np.array([-0.35, 0.55, -0.76])  # in the eye's axes: from above and to the left
_NEXT, _LAST = np.array([1, 2, 0]), np.array([2, 0, 1])
Indices = NDArray[np.uint32]


def _brightness(normals: Points, light: Points) -> Points:
    return 0.66 + 0.42 * np.maximum(normals @ light, 0)


def _unit(vectors: Points) -> Points:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-9)


@cache
def _tube_indices(rings: int, sides: int) -> Indices:
    ring, side = np.mgrid[: rings - 1, :sides]
    here, beside = ring * sides + side, ring * sides + (side + 1) % sides
    return np.stack([here, beside, here + sides, beside, beside + sides, here + sides], -1).astype(np.uint32).ravel()


def _cross(first: Points, second: Points) -> Points:
    """`np.cross` spends most of its time on its axes, which dominates on arrays this small."""
    return first[..., _NEXT] * second[..., _LAST] - first[..., _LAST] * second[..., _NEXT]


@cache
def _rings(count: int, sides: int, pointed: bool) -> tuple[list[int], Points, Points, Points]:
    """Each ring's point of the path, slide along it, width, and the tilt of its normal. Lengths are in radii."""
    cap = np.linspace(np.pi / 2, 0, sides // 4 + 2)[:-1]
    rings = [(0, -np.sin(tilt), np.cos(tilt), -tilt) for tilt in cap]
    rings += [(point, 0, 1, 0) for point in range(count - pointed)]
    if pointed:
        rings += [(count - 2, 0, ARROWHEAD, -1.0), (count - 2, 0.1, ARROWHEAD, 0.5), (count - 1, 0, 0, 0.5)]
    else:
        rings += [(count - 1, np.sin(tilt), np.cos(tilt), tilt) for tilt in cap[::-1]]
    slide, width, tilt = (np.array(rings)[:, column].reshape(1, -1, 1, 1) for column in (1, 2, 3))
    return [ring[0] for ring in rings], slide, width, tilt


def tubes(paths: Points, radii: ArrayLike, sides: int, pointed: bool) -> tuple[Points, Points, Indices]:
    """Vertices and normals (tubes, vertices, 3) for paths (tubes, points, 3), and one tube's triangles."""
    radius = np.asarray(radii, np.float64).reshape(-1, 1, 1, 1)
    count = paths.shape[1]
    along = _unit(np.gradient(paths, axis=1)) if count > 1 else np.zeros_like(paths)
    along[np.abs(along).sum(axis=-1) < 1e-6] = (0, 1, 0)
    # Across each path's own plane, so that its rings do not twist.
    across = _unit(_cross(along[:, :1], along[:, -1:] + along[:, count // 2, None] + (1e-4, 2e-4, 3e-4)))
    upward = _unit(_cross(along, across))
    across = _cross(upward, along)
    at, slide, width, tilt = _rings(count, sides, pointed)
    angles = np.linspace(0, 2 * np.pi, sides, endpoint=False)[:, None]
    outward = across[:, at, None] * np.cos(angles) + upward[:, at, None] * np.sin(angles)
    vertices = paths[:, at, None] + radius * (outward * width + along[:, at, None] * slide)
    normals = outward * np.cos(tilt) + along[:, at, None] * np.sin(tilt)
    return vertices.reshape(len(paths), -1, 3), normals.reshape(len(paths), -1, 3), _tube_indices(len(at), sides)


def _joined(indices: Sequence[Indices], counts: Sequence[int]) -> Indices:
    starts = np.cumsum([0, *counts[:-1]])
    return np.concatenate([part + start for part, start in zip(indices, starts, strict=True)]).astype(np.uint32)


def _repeated(indices: Indices, vertices: int, copies: int) -> Indices:
    return (indices + vertices * np.arange(copies, dtype=np.uint32)[:, None]).ravel()


@cache
def _symbol_mesh(shape: Shape, fine: bool) -> tuple[Points, Points, Indices]:
    """Vertices in the eye's axes, their brightness, and triangles."""
    parts = []
    if shape == "cube":
        parts = [(face, np.full(4, light), np.array([0, 1, 2, 0, 2, 3], np.uint32)) for face, light in CUBE_FACES]
    for points, radius in STROKES.get(shape, ()):
        path = np.pad(np.asarray(points, np.float64), ((0, 0), (0, 1)))
        sides = (16 if fine else 8) if len(path) == 1 else (8 if fine else 3)
        vertices, normals, indices = tubes(path[None], radius, sides, shape == "arrow")
        parts.append((vertices[0], _brightness(normals[0], _LIGHT), indices))
    return (
        np.concatenate([part[0] for part in parts]),
        np.concatenate([part[1] for part in parts]),
        _joined([part[2] for part in parts], [len(part[0]) for part in parts]),
    )


class Solids:
    """The triangles of a scene. What does not depend on the eye is worked out once."""

    def __init__(self, scene: Scene) -> None:
        fine = len(scene.symbols) + len(scene.rods) < 60  # in a crowd each shape is a few pixels wide
        self._rods: list[tuple[Points, Points, Points]] = []
        self._symbols: list[tuple[Points, Points, Points, Points]] = []
        indices, counts = [], []

        rods: dict[tuple[int, int, bool], list[Rod]] = defaultdict(list)
        for rod in scene.rods:
            rods[len(rod.points), 20 if rod.radius > 0.05 else 10 if fine else 4, rod.pointed].append(rod)
        for (_, sides, pointed), alike in rods.items():
            paths = np.array([rod.points for rod in alike], np.float64)
            vertices, normals, triangles = tubes(paths, [rod.radius for rod in alike], sides, pointed)
            for tube, facing, rod in zip(vertices, normals, alike, strict=True):
                if rod.spread is not None:
                    tube += np.tanh(5 * facing @ _unit(rod.spread))[:, None] * rod.spread
            self._rods.append((vertices, normals, np.array([rod.colour[:3] for rod in alike])[:, None]))
            indices.append(_repeated(triangles, vertices.shape[1], len(alike)))
            counts.append(vertices.size // 3)

        symbols: dict[Shape, list[Symbol]] = defaultdict(list)
        for symbol in scene.symbols:
            symbols[symbol.shape].append(symbol)
        for shape, same in symbols.items():
            vertices, brightness, triangles = _symbol_mesh(shape, fine)
            centres = np.array([symbol.centre for symbol in same])[:, None]
            sizes = np.array([symbol.size for symbol in same])[:, None, None]
            colours = np.array([symbol.colour[:3] for symbol in same])[:, None] * brightness[:, None]
            self._symbols.append((vertices, centres, sizes, colours))
            indices.append(_repeated(triangles, len(vertices), len(same)))
            counts.append(len(vertices) * len(same))
        self.indices: Indices = _joined(indices, counts) if indices else np.zeros(0, np.uint32)

    def seen_along(self, axes: Points) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """Vertices and their RGB colours, for an eye with these axes."""
        light = _LIGHT @ axes
        parts = [
            (vertices, colours * _brightness(normals, light)[..., None]) for vertices, normals, colours in self._rods
        ]
        parts += [(centres + sizes * (mesh @ axes), colours) for mesh, centres, sizes, colours in self._symbols]
        return (
            np.concatenate([vertices.reshape(-1, 3) for vertices, _ in parts], dtype=np.float32),
            np.concatenate([colours.reshape(-1, 3) for _, colours in parts], dtype=np.float32),
        )
