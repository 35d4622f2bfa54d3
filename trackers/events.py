"""What detectors find in tracks: timed events, and the curves behind them."""

from dataclasses import dataclass, field, replace
from typing import Any

from numpy.typing import NDArray

from trackers.tracks import Hand


@dataclass(frozen=True)
class Event:
    kind: str  # a fixed English name, such as "sign" or "eyes_closed"
    start_ms: int
    end_ms: int  # excluded
    confidence: float  # from 0 to 1
    value: str = ""
    hand: Hand | None = None  # set for the kinds that have a tier per hand
    details: dict[str, Any] = field(default_factory=dict)  # JSON; "cues" maps a cue's name to its share
    subject: str = ""  # set for the kinds that have a tier per named thing, such as a region


@dataclass(frozen=True)
class Curve:
    name: str  # a fixed English name, such as "right_speed"
    label: str  # translated
    unit: str  # translated
    time_ms: NDArray[Any]
    values: NDArray[Any]  # NaN where unknown
    group: str = ""  # translated; the curves of one group share a plot
    hand: Hand | None = None


def per_hand(signs: list[Event]) -> list[Event]:
    """A two-handed sign once for each hand. Its details name the dominant hand when that is the left."""
    events = []
    for sign in signs:
        if sign.details["two_handed"]:
            both = replace(sign, details=sign.details | {"dominant": "left"}) if sign.hand == "left" else sign
            events += [both, replace(both, hand="left" if sign.hand == "right" else "right")]
        else:
            events.append(sign)
    return events
