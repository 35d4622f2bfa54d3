"""What the expert tells the head and hand tracker."""

from dataclasses import dataclass, replace
from typing import Literal

from trackers.tracks import Part

Method = Literal["fused", "colour"]
SkinModelName = Literal["histogram", "rule", "gaussian", "mixture"]
Box = tuple[int, int, int, int]
"""x, y, width and height in pixels."""


@dataclass(frozen=True)
class Click:
    """A click: the part is here on this frame. The tracker must pass through it."""

    frame: int
    part: Part
    x: float
    y: float


@dataclass(frozen=True)
class Hint:
    """A place where a lost hand is worth looking for over some frames, such as a validated locus."""

    start_frame: int
    stop_frame: int
    x: float
    y: float


@dataclass(frozen=True)
class TrackSettings:
    method: Method = "fused"
    region: Box | None = None
    points: tuple[Click, ...] = ()
    swaps: tuple[tuple[int, int], ...] = ()  # half-open frame ranges over which the hands trade names
    hints: tuple[Hint, ...] = ()
    mirrored: bool = False
    skin_model: SkinModelName = "histogram"
    seed: int = 0

    def with_point(self, point: Click) -> "TrackSettings":
        """With this click, in place of an earlier one for the same part and frame."""
        kept = (old for old in self.points if (old.frame, old.part) != (point.frame, point.part))
        return replace(self, points=(*kept, point))
