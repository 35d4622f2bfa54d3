"""Tracking outwards from the frames on which the target was shown, while handing results over in order."""

from collections.abc import Callable, Generator, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from trackers.progress import Progress
from trackers.video.reader import Frame, VideoReader

Rows = NDArray[np.float32]
Follow = Callable[[int, Frame], NDArray[Any]]
"""Takes the next frame with its number, and gives that frame's row."""

CHUNK_FRAMES = 50
_BACKWARD_BYTES = 120 * 2**20


@dataclass(frozen=True)
class AnchoredStretch:
    """The frames in [start, stop), tracked both ways from `anchor`."""

    start: int
    anchor: int
    stop: int


def stretches_around(anchors: Sequence[int], start: int, stop: int) -> list[AnchoredStretch]:
    """Each frame goes to the nearest anchor."""
    ordered = sorted(set(anchors))
    edges = [start, *((before + after + 1) // 2 for before, after in pairwise(ordered)), stop]
    return [AnchoredStretch(edges[index], anchor, edges[index + 1]) for index, anchor in enumerate(ordered)]


def follow_stretches(
    reader: VideoReader,
    stretches: Sequence[AnchoredStretch],
    begin: Callable[[int, Frame], Follow],
    start_frame: int = 0,
    max_height: int | None = None,
) -> Generator[Rows | Progress, None, None]:
    """Consecutive rows from `start_frame`. While there are none to give, its progress.

    `begin` makes a tracker from an anchor's number and picture, once for each direction. A stretch is always tracked
    from its anchor, so that a run that is resumed gives the same rows as one that never stopped.
    """
    for stretch in stretches:
        if stretch.stop <= start_frame:
            continue
        picture = reader.read(stretch.anchor, max_height)
        if (first := max(stretch.start, start_frame)) < stretch.anchor:
            follow, rows = begin(stretch.anchor, picture), []
            for number, frame in _backwards(reader, first, stretch.anchor, max_height):
                rows.append(follow(number, frame))
                if len(rows) % CHUNK_FRAMES == 0:
                    yield Progress((first + len(rows)) / stretches[-1].stop)
            yield np.array(rows[::-1], np.float32)
        follow = begin(stretch.anchor, picture)
        frames = enumerate(reader.frames(stretch.anchor, stretch.stop, max_height), stretch.anchor)
        while chunk := [(number, follow(number, frame)) for number, frame in islice(frames, CHUNK_FRAMES)]:
            wanted = [row for number, row in chunk if number >= start_frame]
            yield np.array(wanted, np.float32) if wanted else Progress(start_frame / stretches[-1].stop)


def frame_gap(reader: VideoReader, number: int, anchor: int) -> float:
    """The time from the frame tracked just before, in twenty-fifths of a second, kept to what motion models can use."""
    before = number + int(np.sign(anchor - number))
    return min(max(abs(int(reader.times_ms[number] - reader.times_ms[before])) / 40, 0.4), 3.0)


def _backwards(reader: VideoReader, start: int, stop: int, max_height: int | None) -> Iterator[tuple[int, Frame]]:
    """Video only decodes forwards, so it is read in blocks, the last first."""
    width, height = reader.scaled_size(max_height)
    block = min(max(_BACKWARD_BYTES // (3 * width * height), 8), 250)
    for end in range(stop, start, -block):
        first = max(end - block, start)
        yield from reversed(list(enumerate(reader.frames(first, end, max_height), first)))
