"""What the passes over a video have in common: reading ahead on a thread, and handing rows over in chunks."""

from collections.abc import Generator, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from trackers.read_ahead import read_ahead
from trackers.tracks import Channels, Tracks
from trackers.video.reader import Frame, VideoReader

Item = TypeVar("Item")

CHUNK_FRAMES = 75
_BATCH, _BATCHES_AHEAD = 4, 3  # enough to keep both threads busy through a blink, which slows only one


def pictures(
    video: Path, tracks: Tracks, start_frame: int, draft: bool = False
) -> Generator[tuple[int, Frame], None, None]:
    """Each frame from `start_frame` to the end of the tracks, with its row in them."""
    start_frame = max(start_frame, tracks.first_frame)
    with VideoReader(video, draft=draft) as reader:
        yield from enumerate(reader.frames(start_frame, tracks.stop_frame), start_frame - tracks.first_frame)


def ahead(items: Iterator[Item]) -> Generator[Item, None, None]:
    """The same items, made on another thread while the earlier ones are in use. Closing it ends that thread."""
    return read_ahead(items, _BATCH * _BATCHES_AHEAD, _BATCH, "face")


def in_chunks(rows: Generator[dict[str, Any], None, None]) -> Iterator[Channels]:
    """Stack one value a channel a frame into chunks of channels."""
    try:
        while chunk := list(islice(rows, CHUNK_FRAMES)):
            yield {name: np.array([row[name] for row in chunk], np.float32) for name in chunk[0]}
    finally:
        rows.close()


def frame_gaps(tracks: Tracks) -> list[float]:
    """The time before each frame in twenty-fifths of a second, within the range that motion models can use."""
    return np.clip(np.diff(tracks.time_ms, prepend=tracks.time_ms[:1]) / 40, 0.7, 3.0).tolist()
