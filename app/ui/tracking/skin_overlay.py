"""Shows which pixels pass for skin, as learnt from the expert's clicks."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtGui import QImage, QPainter

from app.ui.player.stage import Picture
from app.ui.workbench import Workbench

if TYPE_CHECKING:
    from trackers.observation.skin import SkinModel

MOST_ROWS = 400
VEIL = (20, 10, 60)
VEIL_OPACITY = 215


class SkinOverlay:
    """Veils all that is not skin, so that the answer reads by brightness and not by a hue."""

    def __init__(self, window: Workbench) -> None:
        self._window, self._session = window, window.session
        self._learnt_from: object = None
        self.model: SkinModel | None = None

    def draw(self, painter: QPainter, picture: Picture) -> None:
        if picture.video.index != self._session.signer.video:
            return
        self._keep_model_current(picture)
        if self.model is None:
            return
        step = -(-len(picture.pixels) // MOST_ROWS)
        skin = self.model.probability(np.ascontiguousarray(picture.pixels[::step, ::step]))
        height, width = skin.shape
        veil = np.empty((height, width, 4), np.uint8)
        veil[..., :3], veil[..., 3] = VEIL, (1 - skin) * VEIL_OPACITY
        painter.drawImage(picture.area, QImage(veil.data, width, height, QImage.Format.Format_RGBA8888))

    def _keep_model_current(self, picture: Picture) -> None:
        video, settings = picture.video, self._session.signer.tracking
        source = video.path, settings
        if source == self._learnt_from:
            return
        self._learnt_from = source
        frames = [point.frame for point in settings.points]
        frame = max(frames, key=frames.count, default=picture.frame)
        clicks = tuple(point for point in settings.points if point.frame == frame)

        def learn() -> Generator[None, None, SkinModel]:
            yield None
            from trackers.hands.colour import learn_skin
            from trackers.video.reader import VideoReader

            with VideoReader(video.path) as reader:
                return learn_skin(reader.read(frame), replace(settings, points=clicks), video.pixel_aspect)

        def take(model: SkinModel) -> None:
            if source == self._learnt_from:
                self.model = model
                self._window.stage.redraw()

        self._window.run_job("", learn, take)
