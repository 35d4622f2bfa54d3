"""One movement shows in several signals: the torso carries the head, and the head the gaze. It is proposed once."""

from bisect import bisect_right
from collections import defaultdict

from trackers.events import Event

Name = tuple[str, str]  # a kind, and its direction or ""

_SIDES = ("right", "left")
CAUSES: dict[Name, tuple[Name, ...]] = {
    **{("gaze", side): (("head_turn", side), ("torso_turn", side)) for side in _SIDES},
    ("gaze", "down"): (("eyes_closed", "blink"), ("eyes_closed", "closed"), ("head_tilt", "forward"), ("head_nod", "")),
    ("gaze", "up"): (("head_tilt", "back"), ("head_nod", "")),
    **{("head_turn", side): (("torso_turn", side), ("head_shake", "")) for side in _SIDES},
    **{("head_tilt", side): (("torso_lean", side),) for side in _SIDES},
    **{("head_tilt", way): (("torso_lean", way), ("head_nod", "")) for way in ("forward", "back")},
    ("brows_lowered", ""): (("eyes_closed", "closed"),),
}
"""The events that may account for each one, when they happen with it."""

_COVERED = 0.6  # of an event, by its cause
_SWINGS = ("head_nod", "head_shake")
_LONGEST_SWING_MS = 1000  # a pose held for longer is more than one stroke of a nod or a shake


def without_doubles(events: list[Event]) -> list[Event]:
    """`events` are in order of start, and those of one kind do not overlap."""
    by_name: dict[Name, list[Event]] = defaultdict(list)
    for event in events:
        by_name[_name_of(event)].append(event)
    return [
        event
        for event in events
        if not any(_accounts_for(by_name[cause], event) for cause in CAUSES.get(_name_of(event), ()))
    ]


def _name_of(event: Event) -> Name:
    return event.kind, event.details.get("value", "")


def _accounts_for(causes: list[Event], event: Event) -> bool:
    # Whatever covers more than half of an event covers its middle.
    index = bisect_right(causes, (event.start_ms + event.end_ms) // 2, key=lambda cause: cause.start_ms)
    if not index:
        return False
    cause, duration = causes[index - 1], event.end_ms - event.start_ms
    shared = min(cause.end_ms, event.end_ms) - max(cause.start_ms, event.start_ms)
    return shared >= _COVERED * duration and not (cause.kind in _SWINGS and duration > _LONGEST_SWING_MS)
