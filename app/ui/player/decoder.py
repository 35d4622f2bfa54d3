"""Decodes a video off the GUI thread, and only ever the newest frame asked for."""

import threading
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QImage

from resources.messages import UserError
from trackers.video.shared_frames import SharedFrames

PATIENCE_SECONDS = 2.0  # for a frame that is being decoded ahead
POLL_SECONDS = 0.004


def to_image(pixels: NDArray[np.uint8]) -> QImage:
    """An RGB array as an image that owns its pixels, in the format that Qt scales fastest."""
    import cv2

    height, width = pixels.shape[:2]
    image = QImage(width, height, QImage.Format.Format_RGB32)
    cv2.cvtColor(pixels, cv2.COLOR_RGB2BGRA, dst=np.asarray(image.bits()).reshape(height, width, 4))
    return image


class BackgroundDecoder(QObject):
    decoded = Signal(int, object, QImage)  # frame number, RGB array, the same ready to draw
    failed = Signal(str)

    def __init__(self, path: Path, shared: SharedFrames) -> None:
        super().__init__()
        self._shared = shared
        self._wanted: int | None = None
        self._stopping = False
        self._wake = threading.Condition()
        self._thread = threading.Thread(target=self._run, args=(path,), name=f"decoder: {path.name}", daemon=True)
        self._thread.start()

    def request(self, frame: int) -> None:
        with self._wake:
            self._wanted = frame
            self._wake.notify()

    def stop(self) -> None:
        with self._wake:
            self._stopping = True
            self._wake.notify()
        self._thread.join()

    def _next_request(self) -> int | None:
        with self._wake:
            self._wake.wait_for(lambda: self._stopping or self._wanted is not None)
            # A second decoder on its way from the same key frame would only slow the first.
            until = time.monotonic() + PATIENCE_SECONDS
            while not self._stopping and self._shared.is_coming(self._wanted or 0) and time.monotonic() < until:
                self._wake.wait(POLL_SECONDS)
            frame, self._wanted = self._wanted, None
            return None if self._stopping else frame

    def _run(self, path: Path) -> None:
        from trackers.video.reader import VideoReader

        try:
            reader = VideoReader(path, shared=self._shared)
        except UserError as error:
            self.failed.emit(str(error))
            return
        with reader:
            told = set(reader.warnings)  # on opening
            while (frame := self._next_request()) is not None:
                try:
                    pixels = reader.read(frame)
                except UserError as error:
                    self.failed.emit(str(error))
                    continue
                self.decoded.emit(frame, pixels, to_image(pixels))
                for warning in set(reader.warnings) - told:
                    told.add(warning)
                    self.failed.emit(warning)
