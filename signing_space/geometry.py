"""Where things are: the grid of loci, the signers' seats, and the turn of a role shift.

Points are metres in a signer's own frame: origin between the shoulders, x to their right, y up, z forward.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import NamedTuple

from resources.messages import tr

Point = tuple[float, float, float]
Cell = tuple[int, int, int]
"""Column from the signer's left, row from the bottom, layer from the chest."""

LOW: Point = (-0.6, -0.45, 0.06)
HIGH: Point = (0.6, 0.39, 0.66)
CENTRE: Point = (0.0, -0.03, 0.36)
MAX_DIVISIONS = 12


class Locus(NamedTuple):
    signer: str
    cell: Cell


@dataclass(frozen=True)
class Grid:
    """The space within a signer's reach, cut into boxes."""

    columns: int = 5
    rows: int = 3
    layers: int = 3

    @property
    def shape(self) -> Cell:
        return self.columns, self.rows, self.layers

    @cached_property
    def cell_size(self) -> Point:
        x, y, z = ((high - low) / count for low, high, count in zip(LOW, HIGH, self.shape, strict=True))
        return x, y, z

    def cells(self) -> Iterator[Cell]:
        return product(range(self.columns), range(self.rows), range(self.layers))

    def clamp(self, cell: Cell) -> Cell:
        column, row, layer = (min(max(index, 0), count - 1) for index, count in zip(cell, self.shape, strict=True))
        return column, row, layer

    def cell_at(self, point: Point) -> Cell:
        """The box that holds a point, or the nearest one."""
        column, row, layer = (
            math.floor((value - low) / size) for value, low, size in zip(point, LOW, self.cell_size, strict=True)
        )
        return self.clamp((column, row, layer))

    def centre(self, cell: Cell) -> Point:
        x, y, z = (low + (index + 0.5) * size for index, low, size in zip(cell, LOW, self.cell_size, strict=True))
        return x, y, z

    def describe(self, cell: Cell, depth_seen: bool = True) -> str:
        """A locus in words, from the signer's side, then its exact place in the grid."""
        x, y, z = self.centre(cell)
        words = [
            _third(x, 0.1, tr("on the left"), tr("in the centre"), tr("on the right")),
            _third(y - CENTRE[1], 0.1, tr("low"), "", tr("high")),
            _third(z - CENTRE[2], 0.09, tr("near"), "", tr("far")) if depth_seen else "",
        ]
        return f"{', '.join(filter(None, words))} [{cell_name(cell, depth_seen)}]"


def cell_name(cell: Cell, depth_seen: bool = True) -> str:
    return f"{cell[0] + 1}.{cell[1] + 1}.{cell[2] + 1 if depth_seen else '?'}"


def clamp_point(point: Point) -> Point:
    x, y, z = (min(max(value, low), high) for value, low, high in zip(point, LOW, HIGH, strict=True))
    return x, y, z


def _third(value: float, margin: float, below: str, between: str, above: str) -> str:
    return below if value < -margin else above if value > margin else between


@dataclass(frozen=True)
class Pose:
    """A frame standing at (x, z) on the floor of an outer frame, turned to its right by `heading` radians."""

    x: float = 0.0
    z: float = 0.0
    heading: float = 0.0

    def outward(self, point: Point) -> Point:
        cos, sin = math.cos(self.heading), math.sin(self.heading)
        return self.x + cos * point[0] + sin * point[2], point[1], self.z - sin * point[0] + cos * point[2]

    def inward(self, point: Point) -> Point:
        cos, sin = math.cos(self.heading), math.sin(self.heading)
        x, z = point[0] - self.x, point[2] - self.z
        return cos * x - sin * z, point[1], sin * x + cos * z

    def inverse(self) -> Pose:
        x, _, z = self.inward((0.0, 0.0, 0.0))
        return Pose(x, z, -self.heading)

    def then(self, outer: Pose) -> Pose:
        """This frame as seen from outside `outer`."""
        x, _, z = outer.outward((self.x, 0.0, self.z))
        return Pose(x, z, self.heading + outer.heading)


SECOND_SEATS = {
    "facing": Pose(0.0, 2 * HIGH[2], math.pi),
    "corner": Pose(HIGH[0] + HIGH[2], HIGH[0] + LOW[2], -math.pi / 2),
    "right": Pose(2 * HIGH[0], 0.0, 0.0),
    "left": Pose(-2 * HIGH[0], 0.0, 0.0),
}
"""Where the second signer sits in the first one's frame, so that their grids touch."""


def viewpoint_of(point: Point) -> Pose:
    """The frame of a person standing at a point: they face the middle of the space, or the signer from there."""
    to_x, to_z = CENTRE[0] - point[0], CENTRE[2] - point[2]
    heading = math.atan2(to_x, to_z) if math.hypot(to_x, to_z) > 0.05 else math.pi
    # The signer's chest is just behind the person, whose label then stays in view.
    behind = 0.12
    return Pose(point[0] - behind * math.sin(heading), point[2] - behind * math.cos(heading), heading)


def angle_at(origin: Point, first: Point, second: Point) -> float:
    """In degrees, between the directions of two points."""
    one, other = ([a - b for a, b in zip(point, origin, strict=True)] for point in (first, second))
    cosine = sum(a * b for a, b in zip(one, other, strict=True)) / max(math.hypot(*one) * math.hypot(*other), 1e-9)
    return math.degrees(math.acos(min(max(cosine, -1), 1)))
