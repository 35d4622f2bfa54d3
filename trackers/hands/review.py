"""What finished tracks tell the expert: where to check them, and which hand leads."""

from typing import NamedTuple

import numpy as np

from trackers.series import runs
from trackers.tracks import HANDS, PARTS, Hand, Part, State, Tracks

UNSURE_BELOW = 0.5
SHORTEST_MS = 80
MERGED_WITHIN_MS = 300
LEFT_MUST_LEAD_BY = 1.1  # most signers are right-handed, and two-handed signs move both hands alike


class UnsureStretch(NamedTuple):
    start_frame: int
    stop_frame: int
    parts: tuple[Part, ...]


def unsure_stretches(tracks: Tracks) -> list[UnsureStretch]:
    """Where a part is lost or in doubt, in order. Close stretches are joined, so that one look checks them."""
    unsure = (tracks.state == State.LOST) | ((tracks.confidence < UNSURE_BELOW) & (tracks.state != State.OUT))
    edges = np.array(runs(unsure.any(axis=1)))
    if not len(edges):
        return []
    times = np.append(tracks.time_ms, 2 * tracks.time_ms[-1] - tracks.time_ms[max(len(tracks) - 2, 0)])
    apart = times[edges[1:, 0]] - times[edges[:-1, 1]] > MERGED_WITHIN_MS
    starts, stops = edges[np.append(True, apart), 0].tolist(), edges[np.append(apart, True), 1].tolist()
    return [
        UnsureStretch(
            tracks.first_frame + start,
            tracks.first_frame + stop,
            tuple(part for part, doubted in zip(PARTS, unsure[start:stop].any(axis=0), strict=True) if doubted),
        )
        for start, stop in zip(starts, stops, strict=True)
        if times[stop] - times[start] >= SHORTEST_MS or (tracks.state[start:stop] == State.LOST).any()
    ]


def suggest_dominant(tracks: Tracks) -> Hand:
    """The hand that travels further, not counting the frames where it is lost."""
    hands = np.where((tracks.state == State.LOST)[..., None], np.nan, tracks.position)[:, 1:]
    steps = np.linalg.norm((hands[2:] - hands[:-2]) * (tracks.pixel_aspect, 1), axis=2)
    right, left = np.nansum(steps, axis=0)
    return HANDS[bool(left > LEFT_MUST_LEAD_BY * right)]
