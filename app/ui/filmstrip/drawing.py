"""Draws one line of the filmstrip. Brackets, a frame around the sign and words repeat what the dimming says."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF

from app.ui.editing.texts import percent_text
from app.ui.filmstrip.subject import Line
from app.ui.theme import DARK
from app.ui.timeline.drawing.paints import faded, smaller
from resources.messages import tr
from trackers.hands.settings import Box

SIDE = 8  # pixels left free at each end, for an edge on the outermost join
LIKELIHOOD_HEIGHT = 25
GAP = 2
EDGE = QColor("#ffd23f")
OUTSIDE = QColor(13, 14, 18, 70)
LEAST_NAMED = 0.05
FULL_BAR = 0.3  # the highest bar fills the height if it is at least this likely


@dataclass(frozen=True)
class LineLayout:
    line: Line
    area: QRect
    heading_height: int

    @property
    def heading(self) -> QRect:
        return QRect(self.area.left() + SIDE, self.area.top(), self.area.width() - 2 * SIDE, self.heading_height)

    @cached_property
    def pictures(self) -> QRect:
        return self.area.adjusted(SIDE, self.heading_height, -SIDE, -LIKELIHOOD_HEIGHT)

    def x_of(self, frame: float) -> int:
        """Where a frame begins."""
        joins, room = self.line.joins, self.pictures
        return room.left() + round(room.width() * (frame - joins[0]) / (joins[-1] - joins[0]))

    def cells_to(self, x: float) -> float:
        """From the line's left end."""
        return (x - self.pictures.left()) / max(self.pictures.width(), 1) * 2 * self.line.reach

    def cell(self, index: int) -> QRect:
        left, right = (self.x_of(join) for join in self.line.joins[index : index + 2])
        return QRect(left + GAP // 2, self.pictures.top(), right - left - GAP, self.pictures.height())


def draw_still(painter: QPainter, image: QImage, box: Box, crop: Box, pixel_aspect: float, cell: QRect) -> None:
    """`image` shows `box` of the video, of which `crop` is fitted to the cell."""
    scale = min(cell.width() / (crop[2] * pixel_aspect), cell.height() / crop[3])
    left = cell.left() + cell.width() / 2 + (box[0] - crop[0] - crop[2] / 2) * pixel_aspect * scale
    top = cell.top() + cell.height() / 2 + (box[1] - crop[1] - crop[3] / 2) * scale
    painter.save()
    painter.setClipRect(cell, Qt.ClipOperation.IntersectClip)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.drawImage(QRectF(left, top, box[2] * pixel_aspect * scale, box[3] * scale), image)
    painter.restore()


def draw_heading(painter: QPainter, layout: LineLayout, title: str, remark: str) -> None:
    font, room, middle = painter.font(), layout.heading, Qt.AlignmentFlag.AlignVCenter
    painter.setFont(smaller(font, 0.95, bold=True))
    painter.setPen(DARK.text)
    painter.drawText(room, middle, title)
    left = room.width() - painter.fontMetrics().horizontalAdvance(title) - 16
    painter.setFont(smaller(font))
    painter.setPen(DARK.muted)
    remark = painter.fontMetrics().elidedText(remark, Qt.TextElideMode.ElideRight, left)
    painter.drawText(room, middle | Qt.AlignmentFlag.AlignRight, remark)
    painter.setFont(font)


def draw_extent(painter: QPainter, layout: LineLayout, frames: range) -> None:
    room = layout.pictures
    start, end = (min(max(layout.x_of(edge), room.left()), room.right() + 1) for edge in (frames.start, frames.stop))
    painter.fillRect(room.left(), room.top(), start - room.left(), room.height(), OUTSIDE)
    painter.fillRect(end, room.top(), room.right() + 1 - end, room.height(), OUTSIDE)
    for y in (room.top(), room.bottom() - 1):
        painter.fillRect(start, y, end - start, 2, EDGE)
    for is_start, edge in ((True, frames.start), (False, frames.stop)):
        if layout.line.joins[0] <= edge <= layout.line.joins[-1]:
            draw_bracket(painter, layout, edge, is_start, 6 if is_start == layout.line.is_start else 2)


def draw_taken(painter: QPainter, layout: LineLayout, free: tuple[int | None, int | None]) -> None:
    """Names the frames of the annotations on either side, where an edge cannot go."""
    room, joins = layout.pictures, layout.line.joins
    painter.save()
    painter.setFont(smaller(painter.font(), 0.8))
    painter.setPen(DARK.stage)
    for start, stop in ((joins[0], free[0]), (free[1], joins[-1])):
        if start is not None and stop is not None and max(start, joins[0]) < min(stop, joins[-1]):
            left, right = layout.x_of(max(start, joins[0])) + 4, layout.x_of(min(stop, joins[-1])) - 4
            band = QRect(
                left, room.bottom() - painter.fontMetrics().height(), right - left, painter.fontMetrics().height()
            )
            painter.fillRect(band, DARK.muted)
            text = painter.fontMetrics().elidedText(tr("already annotated"), Qt.TextElideMode.ElideRight, band.width())
            painter.drawText(band, Qt.AlignmentFlag.AlignCenter, text)
    painter.restore()


def draw_bracket(
    painter: QPainter, layout: LineLayout, edge: int, is_start: bool, width: int, is_offer: bool = False
) -> None:
    """An offer is where a click would put the edge."""
    room, x = layout.pictures, layout.x_of(edge)
    tip, top, bottom = x + (14 if is_start else -14), room.top() + width / 2, room.bottom() + 1 - width / 2
    pen = QPen(QColor("white"), width, Qt.PenStyle.DotLine) if is_offer else QPen(EDGE, width)
    pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
    painter.setPen(pen)
    painter.drawPolyline(QPolygonF([QPointF(tip, top), QPointF(x, top), QPointF(x, bottom), QPointF(tip, bottom)]))


def draw_likelihood(painter: QPainter, layout: LineLayout, values: Sequence[float]) -> None:
    """One value a join: a bar under each, joined by a curve, with the figure beside each peak."""
    base, tallest = layout.area.bottom() - 1, LIKELIHOOD_HEIGHT - 5
    full = max(*values, FULL_BAR)
    tops = [
        QPointF(layout.x_of(join), base - tallest * value / full)
        for join, value in zip(layout.line.joins, values, strict=True)
    ]
    painter.save()
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(faded(DARK.accent, 0.3))
    painter.drawPolygon(QPolygonF([QPointF(tops[0].x(), base), *tops, QPointF(tops[-1].x(), base)]))
    painter.setFont(smaller(painter.font(), 0.8))
    painter.setPen(DARK.text)
    for index, (top, value) in enumerate(zip(tops, values, strict=True)):
        painter.fillRect(QRectF(top.x() - 3, top.y(), 6, base + 1 - top.y()), DARK.accent)
        if value >= max(LEAST_NAMED, *values[max(index - 1, 0) : index + 2]):
            text = percent_text(value)
            shift = 7 if index < len(values) - 1 else -7 - painter.fontMetrics().horizontalAdvance(text)
            painter.drawText(QPointF(top.x() + shift, base - 4), text)
    painter.restore()
