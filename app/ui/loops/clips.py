"""A clip, its decoded frames, and the loader that decodes those on show within a bounded memory."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections import OrderedDict
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QSize, Signal
from PySide6.QtGui import QImage

from app.ui.jobs import Job
from app.ui.player.decoder import to_image
from app.ui.workbench import Workbench
from resources.messages import UserError, tr
from trackers.framing import with_shape
from trackers.hands.settings import Box

if TYPE_CHECKING:
    from trackers.video.reader import VideoReader

KEPT_BYTES = 128 * 2**20
REST_MS = 300  # on the last frame, so that the eye can tell where a loop starts again
LEAST_SCALE = 0.5
SHORTEST_STEP_MS = 30  # faster video is thinned


@dataclass(frozen=True)
class Clip:
    """Times are the video's own. Clips that differ only in their words share their frames."""

    video: Path | None  # None: it cannot be found
    start_ms: int = 0
    end_ms: int | None = None  # None: to the end of the video
    box: Box | None = None  # what must be in view; None for the whole picture
    context_ms: int = 0  # played before and after
    caption: str = field(default="", compare=False)
    detail: str = field(default="", compare=False)  # a second, fainter line


@dataclass(frozen=True)
class Reel:
    """A clip's frames, or why there are none. Times are counted from the first frame."""

    images: Sequence[QImage] = ()
    times_ms: Sequence[int] = ()
    duration_ms: int = 1
    core: tuple[int, int] = (0, 1)  # the clip without its context
    failure: str = ""

    @property
    def byte_count(self) -> int:
        return sum(image.sizeInBytes() for image in self.images)

    def time_after(self, elapsed_ms: float | None) -> int:
        """Where the loop is. With None, it rests on its middle."""
        if elapsed_ms is None:
            return sum(self.core) // 2
        return min(int(elapsed_ms) % (self.duration_ms + REST_MS), self.duration_ms - 1)

    def image_at(self, time_ms: int) -> QImage:
        return self.images[max(bisect_right(self.times_ms, time_ms) - 1, 0)]


class ClipLoader(QObject):
    arrived = Signal()

    def __init__(self, window: Workbench, parent: QObject) -> None:
        super().__init__(parent)
        self._window = window
        self._size = QSize()
        self._wanted: list[Clip] = []
        self._reels: OrderedDict[Clip, Reel] = OrderedDict()
        self._job: Job | None = None
        self._awaited: list[Clip] = []

    def reel(self, clip: Clip) -> Reel | None:
        return self._reels.get(clip)

    def want(self, clips: Sequence[Clip], size: QSize) -> None:
        """Decode these in order, to fit `size` in device pixels. Others are kept only while there is room."""
        if size != self._size:
            self.release()
        self._size, self._wanted = size, list(dict.fromkeys(clips))
        missing = [clip for clip in self._wanted if clip not in self._reels]
        if missing == [clip for clip in self._awaited if clip not in self._reels]:
            return
        self._cancel()
        if missing:
            self._awaited, byte_count = missing, KEPT_BYTES // len(self._wanted)
            self._job = self._window.run_job("", lambda: _decode(missing, size, byte_count), outlives_project=True)
            self._job.produced.connect(self._keep)
            self.destroyed.connect(self._job.cancel)

    def release(self) -> None:
        self._cancel()
        self._reels.clear()

    def _cancel(self) -> None:
        if self._job:
            self._job.cancel()
        self._job, self._awaited = None, []

    def _keep(self, decoded: tuple[Clip, Reel]) -> None:
        self._reels[decoded[0]] = decoded[1]
        excess = sum(reel.byte_count for reel in self._reels.values()) - KEPT_BYTES
        for clip in [clip for clip in self._reels if clip not in self._wanted]:
            if excess > 0:
                excess -= self._reels.pop(clip).byte_count
        self.arrived.emit()


def _decode(clips: list[Clip], size: QSize, byte_count: int) -> Iterator[tuple[Clip, Reel] | None]:
    """One video is open at a time, and stays open for the clips that follow in it."""
    from trackers.video.reader import VideoReader

    with ExitStack() as opened:
        reader = None
        for clip in clips:
            try:
                if clip.video is None:
                    raise UserError(tr("No video"))
                if reader is None or reader.path != clip.video:
                    opened.close()
                    reader = opened.enter_context(VideoReader(clip.video, cache_bytes=0, draft=True))
                reel = yield from _read(reader, clip, size, byte_count)
            except UserError as error:
                reel = Reel(failure=str(error))
            yield clip, reel


def _read(reader: VideoReader, clip: Clip, size: QSize, byte_count: int) -> Generator[None, None, Reel]:
    """A clip too long for its share of the memory is made smaller, and then keeps fewer frames a second."""
    end_ms = reader.duration_ms if clip.end_ms is None else clip.end_ms
    if end_ms <= 0 or clip.start_ms >= reader.duration_ms:
        raise UserError(tr("This video has not started") if end_ms <= 0 else tr("This video has ended"))
    first = reader.frame_at(clip.start_ms - clip.context_ms)
    last = max(reader.frame_at(end_ms + clip.context_ms - 1), first)
    began = int(reader.times_ms[first])
    duration = max(min(end_ms + clip.context_ms, reader.duration_ms) - began, 1)
    whole = (0, 0, *reader.size)
    box = with_shape(clip.box, size.width() / size.height(), whole, reader.pixel_aspect) if clip.box else whole
    height = max(min(size.height(), int(size.width() * box[3] / box[2] / reader.pixel_aspect)), 1)
    most, frame_bytes = min(last + 1 - first, duration // SHORTEST_STEP_MS + 1), 4 * size.width() * size.height()
    scale = min(max(math.sqrt(byte_count / (most * frame_bytes)), LEAST_SCALE), 1.0)
    height, most = max(int(height * scale), 1), max(min(most, round(byte_count / (frame_bytes * scale**2))), 1)
    frames, images = range(first, last + 1, math.ceil((last + 1 - first) / most)), []
    for frame in frames:
        images.append(to_image(reader.read_part(frame, box, height)))
        yield None
    times = [int(reader.times_ms[frame]) - began for frame in frames]
    return Reel(images, times, duration, (max(clip.start_ms - began, 0), min(end_ms - began, duration)))
