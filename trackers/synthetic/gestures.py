"""What the synthetic signer is told to do.

Places are in the signer's frame: metres from midway between the shoulders, x to the signer's right, y up, z forward.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from trackers.tracks import Hand

Vector = tuple[float, float, float]
Shape = Literal["flat", "open", "index", "two", "fist", "claw", "relaxed"]
Side = Hand | Literal["both"]

SHOULDER_WIDTH = 0.38
FACE: Vector = (0.0, 0.21, 0.17)
"""Where a hand covers the face."""


@dataclass(frozen=True)
class HandPath:
    """What one hand does during a gesture."""

    path: tuple[Vector, ...]  # of the hand's centre
    shape: Shape = "flat"
    end_shape: Shape | None = None
    direction: Vector | None = None  # of the fingers; by default up and inwards
    aim: Vector | None = None  # a place that the fingers point at, instead of a direction
    curved: bool = False  # one sweep through the path, instead of a stop at each of its points

    def mirrored(self) -> "HandPath":
        direction, aim = (mirror(vector) if vector else None for vector in (self.direction, self.aim))
        return HandPath(tuple(map(mirror, self.path)), self.shape, self.end_shape, direction, aim, self.curved)


@dataclass(frozen=True)
class ScriptedGesture:
    """A transition of `lead_ms`, then the sign: a movement of `move_ms` and a hold. A hand with no stroke rests."""

    gloss: str = ""
    right: HandPath | None = None
    left: HandPath | None = None
    lead_ms: int = 280
    move_ms: int = 440
    hold_ms: int = 120
    kind: str = "sign"  # or "pointing", "placement", "movement", "rest"
    gaze: Vector | None = None  # None looks at the camera
    brows: float = 0.0  # from -1, lowered, to 1, raised
    mouth: float = 0.0  # from 0, closed, to 1
    head_tilt: float = 0.0  # degrees, towards the signer's right, as are the next two
    torso_lean: float = 0.0
    torso_turn: float = 0.0

    @property
    def total_ms(self) -> int:
        return self.lead_ms + self.move_ms + self.hold_ms


Script = Sequence[ScriptedGesture]


def mirror(vector: Vector) -> Vector:
    return (-vector[0], vector[1], vector[2])


def as_vector(values: Any) -> Vector:
    x, y, z = map(float, values)
    return (x, y, z)


def _gesture(
    gloss: str, stroke: HandPath, hand: Side, defaults: dict[str, Any], options: dict[str, Any]
) -> ScriptedGesture:
    strokes: dict[str, Any] = {"right": stroke, "left": stroke.mirrored()} if hand == "both" else {hand: stroke}
    return ScriptedGesture(gloss, **(strokes | defaults | options))


def sign(
    gloss: str, path: Sequence[Vector], hand: Side = "right", shape: Shape = "flat", **options: Any
) -> ScriptedGesture:
    """A sign along a path; with both hands, the left mirrors the right. Options are fields of Stroke or Gesture."""
    of_stroke = {name: options.pop(name) for name in ("end_shape", "direction", "aim", "curved") if name in options}
    return _gesture(gloss, HandPath(tuple(path), shape, **of_stroke), hand, {}, options)


def place(gloss: str, locus: Vector, hand: Hand = "right", shape: Shape = "claw", **options: Any) -> ScriptedGesture:
    """Set something down in a locus, looking at it."""
    above = (locus[0], locus[1] + 0.11, locus[2])
    defaults = {"kind": "placement", "gaze": locus, "lead_ms": 360, "move_ms": 280, "hold_ms": 360}
    return _gesture(gloss, HandPath((above, locus), shape), hand, defaults, options)


def point(gloss: str, locus: Vector, hand: Hand = "right", **options: Any) -> ScriptedGesture:
    """Thrust the index towards a locus, stopping just short of it, and look there."""
    origin = np.array([SHOULDER_WIDTH / 4 * (1 if hand == "right" else -1), -0.08, 0.12])
    reach = np.subtract(locus, origin)
    path = tuple(as_vector(origin + share * reach) for share in (0.42, 0.78))
    defaults = {"kind": "pointing", "gaze": locus, "lead_ms": 360, "move_ms": 240, "hold_ms": 320}
    return _gesture(gloss, HandPath(path, "index", aim=locus), hand, defaults, options)


def move(
    gloss: str, start: Vector, end: Vector, hand: Hand = "right", shape: Shape = "index", **options: Any
) -> ScriptedGesture:
    """Carry the hand in an arc from one locus to another, as a directional verb does."""
    top = as_vector(np.add(start, end) / 2 + (0, 0.07, 0))
    defaults = {"kind": "movement", "gaze": end, "move_ms": 720, "hold_ms": 200}
    return _gesture(
        gloss, HandPath((start, top, end), shape, direction=(0, 1, 0.25), curved=True), hand, defaults, options
    )


def rest(duration_ms: int = 800, **options: Any) -> ScriptedGesture:
    """Lower both hands, then keep still for a time."""
    return ScriptedGesture(kind="rest", lead_ms=440, move_ms=0, hold_ms=duration_ms, **options)
