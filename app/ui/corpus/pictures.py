"""Thumbnails of search hits and the small player that shows one, both decoded off the GUI thread."""

import time
from collections import OrderedDict, deque
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QSize, Qt, Signal
from PySide6.QtGui import QImage, QMouseEvent, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QWidget

from app.analysis.corpus.search import Hit
from app.ui.jobs import Job
from app.ui.loops.drawing import draw_fitted
from app.ui.player.decoder import to_image
from app.ui.theme import DARK, colours
from app.ui.workbench import Workbench
from resources.messages import UserError, tr

THUMBNAIL = QSize(80, 48)
KEPT_THUMBNAILS = 600
WAITING_THUMBNAILS = 40  # more than a screenful: those scrolled past are dropped
PREVIEW_HEIGHT = 480
MARGIN_MS = 200
Key = tuple[Path, str, int]


def _picture(reader: Any, frame: int, height: int) -> QImage:
    image = to_image(reader.read(frame, height))
    size = QSize(round(image.width() * reader.pixel_aspect), image.height())
    return image.scaled(size, mode=Qt.TransformationMode.SmoothTransformation).copy()


class Thumbnails(QObject):
    arrived = Signal()

    def __init__(self, window: Workbench) -> None:
        super().__init__(window)
        self._window = window
        self._kept: OrderedDict[Key, QPixmap] = OrderedDict()
        self._wanted: deque[tuple[Key, Hit]] = deque(maxlen=WAITING_THUMBNAILS)
        self._job: Job | None = None
        window.closing.connect(self._wanted.clear)

    def of(self, hit: Hit) -> QPixmap | None:
        """The hit's middle frame, blank if it has no video. None until it has been decoded."""
        key = hit.digest.path, hit.participant, (hit.entry.start + hit.entry.end) // 2
        if key not in self._kept and all(key != waiting for waiting, _ in self._wanted.copy()):
            self._wanted.append((key, hit))
            self._start()
        return self._kept.get(key)

    def _start(self) -> None:
        if self._wanted and self._job is None:
            self._job = self._window.run_job("", self._decode, on_item=self._keep, outlives_project=True)
            self._job.ended.connect(self._end)

    def _end(self) -> None:
        self._job = None
        self._start()

    def _decode(self) -> Iterator[tuple[Key, QImage | None]]:
        from trackers.video.reader import VideoReader

        while True:
            try:
                key, hit = self._wanted.popleft()
            except IndexError:
                return
            image = None
            if video := hit.digest.video_showing(hit.participant):
                with suppress(UserError), VideoReader(video[0], cache_bytes=0, threads=1) as reader:
                    image = _picture(reader, reader.frame_at(key[2] + video[1]), 2 * THUMBNAIL.height())
            yield key, image

    def _keep(self, decoded: tuple[Key, QImage | None]) -> None:
        key, image = decoded
        tile = QPixmap(THUMBNAIL * 2)
        tile.fill(Qt.GlobalColor.transparent)
        if image:
            with QPainter(tile) as painter:
                draw_fitted(painter, image, tile.rect())
        tile.setDevicePixelRatio(2)
        self._kept[key] = tile
        if len(self._kept) > KEPT_THUMBNAILS:
            self._kept.popitem(last=False)
        self.arrived.emit()


class Preview(QWidget):
    """Plays a hit without opening its document, then rests on its middle frame. A click plays it again."""

    def __init__(self, window: Workbench) -> None:
        super().__init__()
        self._window = window
        self.image: QImage | None = None
        self.rate = 1.0
        self._hit: Hit | None = None
        self._message = ""
        self._job: Job | None = None
        self.setMinimumSize(240, 180)
        self.play(None)

    def play(self, hit: Hit | None) -> None:
        self.stop()
        self._hit = hit
        if hit is None:
            self._show(tr("Click a hit to play it."))
            return
        frames = partial(_paced_frames, hit, self.rate)
        self._job = self._window.run_job("", frames, on_item=self._show, outlives_project=True)
        self._job.ended.connect(partial(self._end, self._job))

    def replay(self) -> None:
        self.play(self._hit)

    def stop(self) -> None:
        if self._job:
            self._job.cancel()
        self._job = None

    def _end(self, job: Job) -> None:
        if job is self._job:
            self._job = None

    def _show(self, shown: QImage | str) -> None:
        self.image, self._message = (None, shown) if isinstance(shown, str) else (shown, "")
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.replay()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colours().stage)
            if self.image:
                draw_fitted(painter, self.image, self.rect())
            painter.setPen(DARK.muted)
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(self.rect().adjusted(16, 0, -16, 0), flags, self._message)


def _paced_frames(hit: Hit, rate: float) -> Iterator[QImage | str | None]:
    from trackers.video.reader import VideoReader

    if (video := hit.digest.video_showing(hit.participant)) is None:
        yield tr("This document's video cannot be found.")
        return
    start, end = hit.entry.start + video[1], hit.entry.end + video[1]
    try:
        with VideoReader(video[0], cache_bytes=0) as reader:
            first, began = reader.frame_at(start - MARGIN_MS), None
            for frame in range(first, reader.frame_at(end + MARGIN_MS) + 1):
                image = _picture(reader, frame, PREVIEW_HEIGHT)
                began = began or time.monotonic()
                due = began + (reader.times_ms[frame] - reader.times_ms[first]) / 1000 / rate
                while (wait := due - time.monotonic()) > 0:
                    time.sleep(min(wait, 0.05))
                    yield None
                yield image
            yield _picture(reader, reader.frame_at((start + end) // 2), PREVIEW_HEIGHT)
    except UserError as error:
        yield str(error)
