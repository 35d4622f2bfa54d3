"""What the expert tells the sign segmenter. Light, so that the window can import it at start-up."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal, get_args

LeadIn = Literal["model", "include", "exclude"]
LEAD_INS: tuple[LeadIn, ...] = get_args(LeadIn)


@dataclass(frozen=True)
class SignSettings:
    sensitivity: float = 0.5  # from 0, the fewest false proposals, to 1, the fewest misses
    lead_in: LeadIn = "model"  # whether a sign includes the movement into it; "model" leaves the edges as decoded

    @classmethod
    def from_options(cls, options: dict[str, Any]) -> SignSettings:
        """A value that a later release might have stored, and this one does not know, gives the default."""
        sensitivity, lead_in = options.get("sensitivity"), options.get("lead_in")
        return cls(
            sensitivity if isinstance(sensitivity, int | float) and 0 <= sensitivity <= 1 else cls.sensitivity,
            lead_in if lead_in in LEAD_INS else cls.lead_in,
        )
