"""What a spatial proposal would do to the space, as it is stored with the proposal."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal

from signing_space.entities import ReferentType
from signing_space.geometry import Point
from signing_space.rules import Effect

Aim = Literal["locus", "self", "addressee"]


@dataclass(frozen=True)
class Step:
    """Points are in the performer's frame, outside any role shift."""

    effect: Effect
    signer: str
    target: Point  # where a new referent would stand
    origin: Point | None = None
    type: ReferentType = ReferentType.UNKNOWN
    ray: tuple[Point, Point] | None = None  # of a pointing: the fingertip, and a point further along the finger
    depth_seen: bool = False  # by several cameras
    aim: Aim = "locus"

    def to_json(self) -> dict[str, Any]:
        stored: dict[str, Any] = {"effect": self.effect.value, "signer": self.signer, "type": self.type.value}
        stored["target"] = _rounded(self.target)
        optional = {
            "origin": self.origin and _rounded(self.origin),
            "ray": self.ray and list(map(_rounded, self.ray)),
            "depth_seen": self.depth_seen,
            "aim": self.aim != "locus" and self.aim,
        }
        return stored | {name: value for name, value in optional.items() if value}

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Step:
        return cls(
            Effect(stored["effect"]),
            stored["signer"],
            tuple(stored["target"]),
            tuple(stored["origin"]) if "origin" in stored else None,
            ReferentType(stored["type"]),
            (tuple(stored["ray"][0]), tuple(stored["ray"][1])) if "ray" in stored else None,
            stored.get("depth_seen", False),
            stored.get("aim", "locus"),
        )


def _rounded(point: Point) -> list[float]:
    return [round(float(value), 3) for value in point]
