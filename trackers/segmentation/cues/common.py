"""What the cue modules share."""

from collections.abc import Iterator

from resources.messages import tr
from trackers.events import Curve, Event
from trackers.segmentation.motion.motion import Motion
from trackers.segmentation.motion.signals import Array
from trackers.tracks import Hand

Signals = dict[str, Array]
"""(steps,) arrays by name, of the order of 1. Models refer to these names, so a name never changes its meaning."""


def hand_label(hand: Hand) -> str:
    return tr("Right hand") if hand == "right" else tr("Left hand")


def hand_curves(motion: Motion, name: str, group: str, unit: str, values: Array) -> list[Curve]:
    """A curve for the right hand and one for the left, from (steps, 2) values that have the dominant hand first."""
    hands: tuple[Hand, Hand] = ("right", "left")
    return [
        Curve(
            f"{hand}_{name}", hand_label(hand), unit, motion.time_ms, values[:, motion.hands.index(hand)], group, hand
        )
        for hand in hands
    ]


def event(
    motion: Motion,
    kind: str,
    start: int,
    stop: int,
    confidence: float,
    value: str,
    hand: int | None = None,
    **details: object,
) -> Iterator[Event]:
    """An event over steps, or nothing when it lies within one frame."""
    start_ms, end_ms = motion.span_ms(start, stop)
    if end_ms > start_ms:
        name = None if hand is None else motion.hands[hand]
        yield Event(kind, start_ms, end_ms, round(min(max(float(confidence), 0), 1), 3), value, name, details)
