"""What the expert tells the sign segmenter. Light, so that the window can import it at start-up."""

from dataclasses import dataclass
from typing import Literal, get_args

LeadIn = Literal["model", "include", "exclude"]
LEAD_INS: tuple[LeadIn, ...] = get_args(LeadIn)


@dataclass(frozen=True)
class SignSettings:
    sensitivity: float = 0.5  # from 0, the fewest false proposals, to 1, the fewest misses
    lead_in: LeadIn = "model"  # whether a sign includes the movement into it; "model" leaves the edges as decoded
