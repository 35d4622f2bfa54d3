"""What there is to draw, in terms that both OpenGL and the vector pictures understand."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PySide6.QtGui import QColor

from signing_space.entities import ReferentType
from signing_space.geometry import Pose

Rgba = tuple[float, float, float, float]
Shape = Literal["ball", "cross", "ring", "cube", "figure", "arrow"]
Points = NDArray[Any]

SHAPES: dict[ReferentType, Shape] = {
    ReferentType.UNKNOWN: "ball",
    ReferentType.DATE: "cross",
    ReferentType.PLACE: "ring",
    ReferentType.OBJECT: "cube",
    ReferentType.ANIMATE: "cube",
    ReferentType.PERSON: "figure",
    ReferentType.ACTION: "arrow",
    ReferentType.SELF_ACTION: "arrow",
}
_SHAPE_COLOURS: dict[Shape, tuple[str, str]] = {  # on a light ground, on a dark one
    "ball": ("#737c8f", "#a9b1c2"),
    "cross": ("#a87900", "#f2cb4e"),
    "ring": ("#12917a", "#3fcfb0"),
    "cube": ("#2b86b8", "#6cc0f0"),
    "figure": ("#7d4fd1", "#b99bff"),
    "arrow": ("#d1395b", "#ff7d97"),
}


def rgba(colour: QColor, alpha: float = 1.0) -> Rgba:
    return colour.redF(), colour.greenF(), colour.blueF(), alpha


def mix(first: Rgba, second: Rgba, share: float) -> Rgba:
    """`first`, with this share of `second`."""
    red, green, blue, alpha = (a + (b - a) * share for a, b in zip(first, second, strict=True))
    return red, green, blue, alpha


def shape_colour(shape: Shape, dark: bool) -> Rgba:
    return rgba(QColor(_SHAPE_COLOURS[shape][dark]))


def placed(pose: Pose, points: ArrayLike) -> Points:
    """`Pose.outward` for an array of points."""
    cos, sin = np.cos(pose.heading), np.sin(pose.heading)
    return np.asarray(points, np.float64) @ np.array([[cos, 0, -sin], [0, 1, 0], [sin, 0, cos]]) + (pose.x, 0, pose.z)


@dataclass(frozen=True, eq=False)
class Rod:
    """A round-ended tube along some points; a ball if there is only one."""

    points: Points
    radius: float
    colour: Rgba
    pointed: bool = False  # its last segment is an arrowhead
    spread: Points | None = None  # it is widened by this vector on either side


@dataclass(frozen=True, eq=False)
class Symbol:
    """An entity's shape. It always faces the eye, so that it reads the same from every side."""

    shape: Shape
    centre: Points
    size: float  # half its height
    colour: Rgba


@dataclass(frozen=True, eq=False)
class Lines:
    ends: Points  # (segments, 2, 3)
    colour: Rgba
    width: float = 1.0  # pixels


@dataclass(frozen=True, eq=False)
class Panes:
    corners: Points  # (panes, 4, 3)
    colour: Rgba


@dataclass(frozen=True, eq=False)
class Mark:
    """Where something can be picked and labelled."""

    entity: str  # empty for a signer
    text: str
    centre: Points
    size: float
    colour: Rgba
    active: bool = False
    faded: bool = False
    selected: bool = False


@dataclass(eq=False)
class Scene:
    """Never changed once drawn: renderers keep what they derive from it."""

    rods: list[Rod] = field(default_factory=list)
    symbols: list[Symbol] = field(default_factory=list)
    lines: list[Lines] = field(default_factory=list)
    panes: list[Panes] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    letters: list[tuple[str, Points]] = field(default_factory=list)  # written on the hands
    opacity: float = 1.0  # of its solids


ARROWHEAD = 2.8  # its radius over the shaft's

_turn = np.linspace(0, 2 * np.pi, 19)
STROKES: dict[Shape, list[tuple[ArrayLike, float]]] = {
    "ball": [([(0, 0)], 0.62)],
    "cross": [([(-0.62, -0.62), (0.62, 0.62)], 0.2), ([(-0.62, 0.62), (0.62, -0.62)], 0.2)],
    "ring": [(0.7 * np.stack([np.cos(_turn), np.sin(_turn)], axis=1), 0.19)],
    "figure": [
        ([(0, 0.82)], 0.3),
        ([(0, 0.28), (0, -0.2)], 0.23),
        ([(-0.55, -0.1), (-0.2, 0.33), (0.2, 0.33), (0.55, -0.1)], 0.11),
        ([(-0.3, -1.0), (-0.1, -0.25), (0.1, -0.25), (0.3, -1.0)], 0.13),
    ],
    "arrow": [([(-0.8, 0), (0.15, 0), (0.95, 0)], 0.17)],
}
"""Each shape's rods, as points and a radius, in a square from -1 to 1 with y up."""

_TOP, _FRONT, _DOWN = np.array([[0, 0.9, 0], [0, 0.1, -0.8], [0, -0.8, -0.3]])
_LEFT, _RIGHT, _DROP = np.array([-0.78, 0.5, -0.3]), np.array([0.78, 0.5, -0.3]), _DOWN - _FRONT
CUBE_FACES = (
    (np.array([_RIGHT, _FRONT, _LEFT, _TOP]), 1.18),
    (np.array([_FRONT, _DOWN, _LEFT + _DROP, _LEFT]), 0.95),
    (np.array([_RIGHT, _RIGHT + _DROP, _DOWN, _FRONT]), 0.7),
)
"""The three faces of a cube seen from a corner, clockwise, each with its brightness."""
