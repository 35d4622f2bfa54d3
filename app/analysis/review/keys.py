"""The review's keys and what each does. The window binds them, and `signloom evaluate` presses them.

The letters are in the same places on AZERTY and QWERTY. Function keys also work while a gloss is being typed.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from app.analysis.review import corrections, edges, hand_edits, listening, reviewing
from app.analysis.review.cursor import Cursor
from app.analysis.review.decisions import Acceptance


class ReviewKey(NamedTuple):
    keys: tuple[str, ...]  # in Qt's portable form
    run: Callable[[Cursor], Acceptance | None]

    @property
    def name(self) -> str:
        return self.keys[0]


class EdgeKey(NamedTuple):
    keys: tuple[str, ...]
    is_start: bool
    direction: int  # 1 for later, -1 for earlier
    is_likely: bool  # to the next likely place, or else by a frame

    @property
    def name(self) -> str:
        return self.keys[0]

    def run(self, cursor: Cursor) -> None:
        (edges.to_likely_place if self.is_likely else corrections.nudge)(cursor, self.is_start, self.direction)


ACCEPT = ReviewKey(("Enter", "Return"), reviewing.accept)
REJECT = ReviewKey(("Del", "Backspace"), reviewing.reject)
NEXT = ReviewKey(("Tab",), reviewing.step)
PREVIOUS = ReviewKey(("Shift+Tab",), partial(reviewing.step, backwards=True))
MERGE = ReviewKey(("M",), corrections.merge)
ADD_MISSING = ReviewKey(("A", "Ins"), listening.add_missing)
CHANGE_HANDS = ReviewKey(("G", "F4"), hand_edits.change_hands)
SWITCH_HAND = ReviewKey(("Shift+G", "Shift+F4"), hand_edits.switch_hand)
EDGE_KEYS = {
    "start_likely_earlier": EdgeKey(("D", "F9"), True, -1, True),
    "start_likely_later": EdgeKey(("F", "F10"), True, 1, True),
    "end_likely_earlier": EdgeKey(("J", "F11", "F8"), False, -1, True),  # macOS keeps F11 for itself
    "end_likely_later": EdgeKey(("K", "F12"), False, 1, True),
    "start_earlier": EdgeKey(("Shift+D", "Shift+F9", "Ctrl+J"), True, -1, False),
    "start_later": EdgeKey(("Shift+F", "Shift+F10", "Ctrl+U"), True, 1, False),
    "end_earlier": EdgeKey(("Shift+J", "Shift+F11", "Ctrl+Shift+J"), False, -1, False),
    "end_later": EdgeKey(("Shift+K", "Shift+F12", "Ctrl+Shift+U"), False, 1, False),
}
