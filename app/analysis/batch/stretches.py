"""Cuts a long video into overlapping stretches, and joins their tracks with each hand keeping its name."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from trackers.hands.naming import swap_hands
from trackers.tracks import HEAD, LEFT, RIGHT, State, Tracks

STRETCH_MS = 120_000
OVERLAP_MS = 4_000
SAME_HEAD = 0.1  # of the picture's height
CLEAR_SIDEDNESS = 0.3
Span = tuple[int, int]


def plan_stretches(times_ms: NDArray[np.int64], stretch_ms: int = STRETCH_MS) -> list[Span]:
    """Frame ranges. They depend on the video alone, so that the result does not depend on the machine."""
    count = max(round(int(times_ms[-1]) / stretch_ms), 1)
    cuts = np.linspace(0, times_ms[-1], count + 1)[1:-1]
    reach = min(OVERLAP_MS, stretch_ms // 2) / 2
    starts, stops = np.searchsorted(times_ms, cuts - reach), np.searchsorted(times_ms, cuts + reach) + 1
    spans = list(zip([0, *starts.tolist()], [*stops.tolist(), len(times_ms)], strict=True))
    # With very uneven frame times, a stretch may add nothing to its neighbours.
    is_usable = all(
        start < later_start and stop < later_stop for (start, stop), (later_start, later_stop) in pairwise(spans)
    )
    return spans if is_usable else [(0, len(times_ms))]


def nobody_in(times_ms: NDArray[np.int64], span: Span, size: tuple[int, int], pixel_aspect: float) -> Tracks:
    times = times_ms[span[0] : span[1]]
    nowhere = np.full((len(times), 3, 2), np.nan)
    tracks = Tracks.from_positions(times, nowhere, first_frame=span[0], size=size, pixel_aspect=pixel_aspect)
    tracks.state[:] = State.LOST
    return tracks


def follows_someone_else(earlier: Tracks, later: Tracks) -> bool:
    heads = _distances(*_overlap(earlier, later), [HEAD], [HEAD])
    known = heads[np.isfinite(heads)]
    return bool(len(known)) and float(np.median(known)) > SAME_HEAD * earlier.size[1]


def with_same_hands(earlier: Tracks, later: Tracks) -> Tracks:
    """`later`, with its hands renamed if it calls them the other way round from `earlier`.

    The overlap alone could mislead, as either side may have a brief mix-up just there, and renaming would spread it
    over the rest of the video. So stretches whose right hands keep to the same side of the picture are left alone.
    """
    first, second = _overlap(earlier, later)
    straight, crossed = (_distances(first, second, [RIGHT, LEFT], order) for order in ([RIGHT, LEFT], [LEFT, RIGHT]))
    limit = 0.5 * earlier.size[1]
    if np.fmin(crossed, limit).sum() >= 0.8 * np.fmin(straight, limit).sum():
        return later
    sides = _sidedness(earlier), _sidedness(later)
    if min(sides) > CLEAR_SIDEDNESS or max(sides) < -CLEAR_SIDEDNESS:
        return later
    return swap_hands(later, ((later.first_frame, later.stop_frame),))


def seam(earlier: Tracks, later: Tracks) -> int:
    """The frame from which `later` takes over: where the two agree best, once it has had time to settle."""
    first, second = _overlap(earlier, later)
    parts = [HEAD, RIGHT, LEFT]
    cost = np.fmin(_distances(first, second, parts, parts), earlier.size[1]).sum(axis=1)
    cost[: len(cost) // 3] = np.inf
    # First of all, no frame is given to a stretch that has lost the signer while the other has not.
    losses = np.isnan(first.position[:, HEAD, 0]).astype(int) - np.isnan(second.position[:, HEAD, 0])
    return later.first_frame + int(np.lexsort((np.append(cost, np.inf), np.cumsum([0, *losses])))[0])


def _overlap(earlier: Tracks, later: Tracks) -> tuple[Tracks, Tracks]:
    return earlier.cut(later.first_frame, earlier.stop_frame), later.cut(later.first_frame, earlier.stop_frame)


def _distances(first: Tracks, second: Tracks, parts: Sequence[int], others: Sequence[int]) -> NDArray[np.float32]:
    """(frames, parts), NaN where either has no position."""
    distances: NDArray[np.float32] = np.linalg.norm(first.position[:, parts] - second.position[:, others], axis=2)
    return distances


def _sidedness(tracks: Tracks) -> float:
    """From 1, the right hand always left of the other in the picture, to -1. A lone hand is compared with the head."""
    x = tracks.position[:, :, 0]
    right, left = (np.where(np.isnan(x[:, hand]), x[:, HEAD], x[:, hand]) for hand in (RIGHT, LEFT))
    signs = np.sign(np.nan_to_num(left - right))
    return float(signs.sum() / max(np.count_nonzero(signs), 1))
