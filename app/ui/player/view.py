"""One video's picture: zoom, pan, overlays, and the clicks and boxes that tools ask for."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPen, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from app.ui.player.decoder import BackgroundDecoder
from app.ui.session import Video
from app.ui.theme import colours
from resources.messages import tr
from trackers.hands.settings import Box
from trackers.video.shared_frames import SharedFrames

MOST_ZOOM = 12.0
SMALLEST_BOX = 8


@dataclass(frozen=True)
class Picture:
    """The frame on show, for overlays and tools."""

    video: Video
    frame: int
    pixels: NDArray[np.uint8]  # RGB
    area: QRectF  # where the whole picture lies in the widget

    @property
    def time_ms(self) -> int:
        """In document time."""
        return self.video.time_of(self.frame)

    @property
    def scale(self) -> float:
        """Widget units in one vertical pixel of the video."""
        return self.area.height() / self.video.size[1]

    def to_widget(self, x: float, y: float) -> QPointF:
        width = self.video.size[0]
        return QPointF(self.area.x() + float(x) * self.area.width() / width, self.area.y() + float(y) * self.scale)

    def box_to_widget(self, x: float, y: float, width: float, height: float) -> QRectF:
        return QRectF(self.to_widget(x, y), self.to_widget(x + width, y + height))

    def to_pixels(self, point: QPointF) -> tuple[float, float]:
        """The nearest place inside the picture."""
        width, height = self.video.size
        x = (point.x() - self.area.x()) * width / self.area.width()
        y = (point.y() - self.area.y()) / self.scale
        return min(max(x, 0.0), width - 1.0), min(max(y, 0.0), height - 1.0)


Overlay = Callable[[QPainter, Picture], None]


class VideoView(QWidget):
    clicked = Signal(object, float, float)  # the Picture, and a place in its pixels
    boxed = Signal(object, object)  # the Picture, and a Box
    frame_shown = Signal()
    failed = Signal(str)

    def __init__(self, video: Video, overlays: dict[str, Overlay]) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(80, 60)
        self.setAccessibleName(video.path.name)
        self.video = video
        self.tool: str | None = None  # "point", "box", or None to pan
        self.zoom = 1.0
        self.absence = ""  # why the picture on show is not that of the playhead
        self._centre = QPointF(0.5, 0.5)  # the share of the picture that lies at the widget's middle
        self._framed: Box | None = None  # kept in view through resizes, until the user zooms or pans
        self._overlays = overlays
        self._asked = -1
        self._shown: tuple[int, NDArray[np.uint8], QImage] | None = None
        self._drag: tuple[QPointF, QPointF] | None = None
        self._panning = False
        self.shared = SharedFrames(video.size)  # what was decoded ahead
        self._decoder = BackgroundDecoder(video.path, self.shared)
        self._decoder.decoded.connect(self._take)
        self._decoder.failed.connect(self.failed)

    @property
    def picture(self) -> Picture | None:
        return Picture(self.video, self._shown[0], self._shown[1], self._area()) if self._shown else None

    def show_time(self, document_ms: int) -> None:
        own_ms, absence = document_ms + self.video.origin_ms, ""
        if not 0 <= own_ms < self.video.duration_ms:
            absence = tr("This video has not started") if own_ms < 0 else tr("This video has ended")
        if absence != self.absence:
            self.absence = absence
            self.setAccessibleDescription(absence)
            self.update()
        if (frame := self.video.frame_at(document_ms)) != self._asked:
            self._asked = frame
            self._decoder.request(frame)

    def stop(self) -> None:
        self._decoder.stop()

    def set_tool(self, tool: str | None) -> None:
        self.tool, self._drag = tool, None
        self.setCursor(Qt.CursorShape.CrossCursor if tool else Qt.CursorShape.ArrowCursor)
        self.update()

    def set_zoom(self, zoom: float, around: QPointF | None = None) -> None:
        middle = QRectF(self.rect()).center()
        around, before = around or middle, self._area()
        self.zoom = min(max(zoom, 1.0), MOST_ZOOM)
        after = self._area()
        self._look_at(
            (around.x() - before.x()) / before.width() + (middle.x() - around.x()) / after.width(),
            (around.y() - before.y()) / before.height() + (middle.y() - around.y()) / after.height(),
        )

    def frame(self, box: Box) -> None:
        """Zoom until a part of the picture just fits."""
        self.zoom = 1.0
        area, (width, height) = self._area(), self.video.size
        fits = min(self.width() / (area.width() * box[2] / width), self.height() / (area.height() * box[3] / height))
        self.zoom = min(max(fits, 1.0), MOST_ZOOM)
        self._look_at((box[0] + box[2] / 2) / width, (box[1] + box[3] / 2) / height)
        self._framed = box

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._framed:
            self.frame(self._framed)

    def _look_at(self, x: float, y: float) -> None:
        area, self._framed = self._area(), None
        # Keep the picture's edges from coming inside the widget, and centre it along a side where it fits.
        margin_x, margin_y = min(self.width() / 2 / area.width(), 0.5), min(self.height() / 2 / area.height(), 0.5)
        self._centre = QPointF(min(max(x, margin_x), 1 - margin_x), min(max(y, margin_y), 1 - margin_y))
        self.update()

    def _area(self) -> QRectF:
        width, height = self.video.size[0] * self.video.pixel_aspect, float(self.video.size[1])
        scale = min(self.width() / width, self.height() / height) * self.zoom
        width, height = width * scale, height * scale
        left, top = self.width() / 2 - self._centre.x() * width, self.height() / 2 - self._centre.y() * height
        return QRectF(left, top, width, height)

    def _take(self, frame: int, pixels: NDArray[np.uint8], image: QImage) -> None:
        self._shown = frame, pixels, image
        self.update()
        self.frame_shown.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colours().stage)
            picture = self.picture
            if picture is None or self._shown is None:
                return
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.drawImage(picture.area, self._shown[2])
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setClipRect(picture.area)
            if self.absence:
                self._draw_absence(painter, picture.area.intersected(QRectF(self.rect())))
                return
            for draw in self._overlays.values():
                painter.save()
                draw(painter, picture)
                painter.restore()
            if self._drag and self.tool == "box" and not self._panning:
                painter.setPen(QPen(QColor("white"), 1.5, Qt.PenStyle.DashLine))
                painter.drawRect(QRectF(*self._drag).normalized())

    def _draw_absence(self, painter: QPainter, area: QRectF) -> None:
        painter.fillRect(area, QColor(0, 0, 0, 180))
        font = painter.font()
        font.setBold(True)
        painter.setFont(font)
        painter.setPen(QColor("white"))
        painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.absence)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.set_zoom(self.zoom * 1.0015 ** event.angleDelta().y(), event.position())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.tool is None:
            self.set_zoom(1.0 if self.zoom > 1 else 2.5, event.position())
        else:
            self.mousePressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._drag = event.position(), event.position()
        self._panning = self.tool is None or event.button() != Qt.MouseButton.LeftButton

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag is None:
            return
        if self._panning:
            moved, area = event.position() - self._drag[1], self._area()
            self._look_at(self._centre.x() - moved.x() / area.width(), self._centre.y() - moved.y() / area.height())
        self._drag = self._drag[0], event.position()
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._drag, picture = self._drag, None, self.picture
        self.update()
        if drag is None or picture is None or self._panning or self.absence:
            return
        if self.tool == "point" and picture.area.contains(event.position()):
            self.clicked.emit(picture, *picture.to_pixels(event.position()))
        elif self.tool == "box":
            drawn = QRectF(drag[0], event.position()).normalized()
            (left, top), (right, bottom) = picture.to_pixels(drawn.topLeft()), picture.to_pixels(drawn.bottomRight())
            box: Box = round(left), round(top), round(right - left) + 1, round(bottom - top) + 1
            if min(box[2:]) >= SMALLEST_BOX:
                self.boxed.emit(picture, box)
