"""Draws one clip at one instant."""

from PySide6.QtCore import QRect, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from app.ui.loops.clips import Reel
from app.ui.theme import DARK, colours

BAR = 5  # pixels under the picture, for the bar that shows where the loop is
CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


def draw_fitted(painter: QPainter, image: QImage, room: QRect) -> None:
    place = QRectF(room.topLeft(), QSizeF(image.size()).scaled(room.size(), Qt.AspectRatioMode.KeepAspectRatio))
    place.moveCenter(QRectF(room).center())
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.drawImage(place.toRect(), image)


def draw_reel(painter: QPainter, reel: Reel | None, room: QRect, elapsed_ms: float | None) -> None:
    """The bar is thick along the clip itself, and thin along its context."""
    painter.fillRect(room, colours().stage)
    if reel is None or not reel.images:
        painter.setPen(DARK.muted)
        painter.drawText(room.adjusted(6, 0, -6, 0), CENTRED, reel.failure if reel else "…")
        return
    time = reel.time_after(elapsed_ms)
    draw_fitted(painter, reel.image_at(time), room.adjusted(0, 0, 0, -BAR))
    start, end, now = (room.left() + (room.width() - 2) * each // reel.duration_ms for each in (*reel.core, time))
    top = room.bottom() + 1 - BAR
    painter.fillRect(room.left(), top + BAR // 2, room.width(), 1, DARK.muted)
    painter.fillRect(start, top + 1, end - start + 2, BAR - 2, DARK.accent)
    painter.fillRect(now, top, 2, BAR, QColor("white"))
