"""Small, cropped pictures of single frames, decoded off the GUI thread before they are looked at."""

from __future__ import annotations

import threading
from collections import OrderedDict, deque
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QImage

from app.ui.player.decoder import to_image
from resources.messages import UserError
from trackers.hands.settings import Box
from trackers.video.shared_frames import SharedFrames

if TYPE_CHECKING:
    from trackers.video.reader import VideoReader

KEPT_BYTES = 64 * 2**20


class Still(NamedTuple):
    frame: int
    box: Box
    height: int
    slack: int = 0  # a key frame this near will do instead, which saves decoding all that lies between


class Stills(QObject):
    arrived = Signal(object)  # a Still

    def __init__(self, path: Path, shared: SharedFrames | None = None) -> None:
        super().__init__()
        self.path, self._shared = path, shared
        self._images: OrderedDict[Still, QImage] = OrderedDict()
        self._byte_count = 0
        self._tasks: deque[Still | int] = deque()
        self._stopping = False
        self._wake = threading.Condition()
        self._thread = threading.Thread(target=self._run, name=f"decoder: stills of {path.name}", daemon=True)

    def image(self, still: Still) -> QImage | None:
        return self._images.get(still)

    def want(self, tasks: Sequence[Still | int]) -> None:
        """Instead of those asked for before, and in this order. A number asks for a frame among the shared ones."""
        with self._wake:
            for task in reversed(tasks):
                if isinstance(task, Still) and task in self._images:
                    self._images.move_to_end(task)
            self._tasks = deque(filter(self._is_missing, tasks))
            self._wake.notify()
        if self._tasks and self._thread.ident is None:
            self._thread.start()

    def stop(self) -> None:
        with self._wake:
            self._stopping = True
            self._wake.notify()
        if self._thread.is_alive():
            self._thread.join()

    def _is_missing(self, task: Still | int) -> bool:
        return task not in self._images if isinstance(task, Still) else bool(self._shared and self._shared.lacks(task))

    def _next_task(self) -> Still | int | None:
        with self._wake:
            self._wake.wait_for(lambda: self._stopping or self._tasks)
            return None if self._stopping else self._tasks.popleft()

    def _run(self) -> None:
        from trackers.video.reader import VideoReader

        # The player, which reads the same file, says what is wrong with it.
        with suppress(UserError), VideoReader(self.path, cache_bytes=0, shared=self._shared) as reader:
            while (task := self._next_task()) is not None:
                if self._is_missing(task):
                    with suppress(UserError):
                        self._decode(reader, task)

    def _decode(self, reader: VideoReader, task: Still | int) -> None:
        if not isinstance(task, Still):
            reader.decode(task)
            return
        key_frame = reader.key_frame_before(task.frame + task.slack)
        frame = key_frame if key_frame >= task.frame - task.slack else task.frame
        image = to_image(reader.read_part(frame, task.box, task.height))
        with self._wake:
            self._images[task] = image
            self._byte_count += image.sizeInBytes()
            while self._byte_count > KEPT_BYTES:
                self._byte_count -= self._images.popitem(last=False)[1].sizeInBytes()
        self.arrived.emit(task)
