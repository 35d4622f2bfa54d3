"""Measures that share one decoding of the video: the hand tracker's own, or a later one along finished tracks."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from trackers.read_ahead import read_ahead
from trackers.tracks import HEAD, SCALE, Channels, Tracks
from trackers.video.reader import Frame, VideoReader

CHUNK_FRAMES = 75
_AHEAD, _BATCH = 12, 4  # frames; enough for decoding to go on through a blink, which slows the measures

Row = dict[str, Any]
"""One frame's value in each channel."""


@dataclass
class SignerFrame:
    """A whole frame, and roughly where the signer is on it."""

    number: int
    time_ms: int
    picture: Frame
    pixel_aspect: float
    head: NDArray[Any]  # x and y in pixels; NaN when unknown
    shoulder_width: float  # in vertical pixels; NaN when unknown

    @staticmethod
    def along(tracks: Tracks, row: int, picture: Frame) -> SignerFrame:
        width = float(tracks.channels[SCALE][row]) if SCALE in tracks.channels else np.nan
        time_ms, head = int(tracks.time_ms[row]), tracks.position[row, HEAD]
        return SignerFrame(tracks.first_frame + row, time_ms, picture, tracks.pixel_aspect, head, width)


AnyFrame = TypeVar("AnyFrame", bound=SignerFrame)


class FrameMeasure:
    """Reads consecutive frames as they go by, and keeps only what it read until their tracks are final."""

    def __init__(
        self,
        read: Callable[[Iterator[SignerFrame]], Generator[Any]] | None,
        finish: Callable[[Tracks, int, Any], Row] = lambda tracks, row, reading: reading,
    ) -> None:
        """`read` yields one reading for each frame, and may look a few frames ahead. None needs no pictures.

        `finish` makes a row of channels from a reading and its row in the tracks.
        """
        self.needs_pictures = read is not None
        self._read, self._finish = read, finish
        self._readings: deque[tuple[int, Any]] = deque()  # one thread appends, another takes

    def watch(self, frames: Iterator[AnyFrame]) -> Generator[AnyFrame]:
        """The same frames, each once it has been read."""
        assert self._read is not None
        waiting: deque[AnyFrame] = deque()

        def remembered() -> Iterator[AnyFrame]:
            for frame in frames:
                waiting.append(frame)
                yield frame

        with closing(self._read(remembered())) as readings:
            for reading in readings:
                self._readings.append((waiting[0].number, reading))
                yield waiting.popleft()

    def channels(self, tracks: Tracks) -> Channels:
        """The rows of the next chunk of tracks; nothing if its frames did not go by."""
        readings = [] if self.needs_pictures else [None] * len(tracks)
        while self._readings and self._readings[0][0] < tracks.stop_frame:
            number, reading = self._readings.popleft()
            if number >= tracks.first_frame:
                readings.append(reading)
        rows = [self._finish(tracks, row, reading) for row, reading in enumerate(readings)]
        return {name: np.array([row[name] for row in rows], np.float32) for name in rows[0]} if rows else {}


def watched(frames: Iterator[AnyFrame], measures: Sequence[FrameMeasure]) -> Generator[AnyFrame]:
    """The frames, each once every measure has read it. They are made on another thread meanwhile."""
    with ExitStack() as stack:
        if watching := [measure for measure in measures if measure.needs_pictures]:
            frames = stack.enter_context(closing(read_ahead(frames, _AHEAD, _BATCH, "decode")))
        for measure in watching:
            frames = stack.enter_context(closing(measure.watch(frames)))
        yield from frames


def measure_along(video: Path, tracks: Tracks, measures: Sequence[FrameMeasure]) -> Generator[Tracks]:
    """Decode the frames of finished tracks for these measures. Yields the chunks whose channels they can then give."""
    with VideoReader(video) as reader:
        is_needed = any(measure.needs_pictures for measure in measures)
        pictures = reader.frames(tracks.first_frame, tracks.stop_frame) if is_needed else iter(())
        placed = (SignerFrame.along(tracks, row, picture) for row, picture in enumerate(pictures))
        with closing(watched(placed, measures)) as frames:
            for start in range(tracks.first_frame, tracks.stop_frame, CHUNK_FRAMES):
                deque(islice(frames, CHUNK_FRAMES), maxlen=0)
                yield tracks.cut(start, start + CHUNK_FRAMES)


def frame_gaps(tracks: Tracks) -> list[float]:
    """The time before each frame in twenty-fifths of a second, within the range that motion models can use."""
    return np.clip(np.diff(tracks.time_ms, prepend=tracks.time_ms[:1]) / 40, 0.7, 3.0).tolist()
