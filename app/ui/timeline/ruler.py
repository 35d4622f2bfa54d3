"""The time ruler, with the playhead's handle and the unsure and highlighted stretches."""

import math

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPen, QPolygonF

from app.ui.editing.texts import tooltip
from app.ui.player.clock_text import clock_text
from app.ui.theme import Colours
from app.ui.timeline.drawing.paints import mixed, smaller
from app.ui.timeline.pointer.gestures import PointerGesture, Scrub, SelectTime
from app.ui.timeline.sheet import Sheet
from app.ui.timeline.strip import PLAYHEAD_REACH, Strip
from app.ui.timeline.viewport import TimeViewport
from resources.messages import tr

LEAST_LABEL_SPACING = 90  # pixels
_MINUTE, _HOUR = 60_000, 3_600_000
# The milliseconds between two labels, with the number of ticks that divides them into round times.
STEPS = {
    10: 5, 20: 4, 50: 5, 100: 5, 200: 4, 500: 5, 1000: 10, 2000: 4, 5000: 5, 10_000: 10, 15_000: 3, 30_000: 6,
    _MINUTE: 6, 2 * _MINUTE: 4, 5 * _MINUTE: 5, 10 * _MINUTE: 10, 30 * _MINUTE: 6,
    _HOUR: 6, 4 * _HOUR: 4, 24 * _HOUR: 4, 240 * _HOUR: 10,
}  # fmt: skip


def label_step(ms_per_pixel: float) -> int:
    return next((step for step in STEPS if step >= LEAST_LABEL_SPACING * ms_per_pixel), max(STEPS))


def tick_label(time_ms: int, step: int) -> str:
    """Only the decimals that change from one label to the next."""
    return clock_text(time_ms)[: -4 if step >= 1000 else -2 if step >= 100 else -1]


def _multiples(viewport: TimeViewport, step: int) -> range:
    return range(math.floor(viewport.start / step) * step, math.ceil(viewport.end) + 1, step)


def draw_grid(painter: QPainter, viewport: TimeViewport, theme: Colours, top: int, height: int) -> None:
    colour = mixed(theme.border, theme.panel, 0.4)
    for time in _multiples(viewport, label_step(viewport.ms_per_pixel)):
        painter.fillRect(math.floor(viewport.x_of(time)), top, 1, height, colour)


def draw_ruler(painter: QPainter, viewport: TimeViewport, theme: Colours, height: int) -> None:
    step = label_step(viewport.ms_per_pixel)
    painter.save()
    painter.setFont(smaller(painter.font()))
    painter.setPen(theme.muted)
    tick = mixed(theme.muted, theme.panel, 0.55)
    for time in _multiples(viewport, step // STEPS[step]):
        x = math.floor(viewport.x_of(time))
        length = height - 6 if time % step == 0 else 4
        painter.fillRect(x, height - length, 1, length, tick)
        if time % step == 0:
            painter.drawText(x + 5, height - 9, tick_label(time, step))
    painter.fillRect(0, height - 1, viewport.width, 1, theme.border)
    painter.restore()


def draw_unsure(painter: QPainter, runs: list[tuple[int, int]], theme: Colours, y: int) -> None:
    """A wavy line, as under a doubtful word: it does not rely on its colour."""
    waves = [
        QLineF(x, y + (1.5 if turn % 2 else -1.5), x + 3, y + (-1.5 if turn % 2 else 1.5))
        for left, width in runs
        for turn, x in enumerate(range(left, left + max(width - 1, 4), 3))
    ]
    if waves:
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(theme.warning, 1))
        painter.drawLines(waves)
        painter.restore()


class Ruler(Strip):
    def __init__(self, sheet: Sheet) -> None:
        super().__init__(sheet)
        self.setFixedHeight(self.fontMetrics().height() + 10)
        self.setMouseTracking(True)

    def draw(self, painter: QPainter, theme: Colours) -> None:
        self.draw_marks(painter, theme)
        draw_ruler(painter, self.scale, theme, self.height())
        for x, width in self.sheet.highlights.runs(self.scale):
            painter.fillRect(x, 0, width, 3, theme.success)
        draw_unsure(painter, self.sheet.unsure.runs(self.scale), theme, self.height() - 4)

    def draw_over(self, painter: QPainter, theme: Colours) -> None:
        super().draw_over(painter, theme)
        if self.session.range:
            left, right = map(self.x_on_screen, self.session.range)
            painter.fillRect(left, self.height() - 3, right - left + 1, 3, theme.accent)

    def draw_playhead(self, painter: QPainter, theme: Colours, x: int) -> None:
        super().draw_playhead(painter, theme, x)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.playhead)
        corners = ((-5, 0), (6, 0), (6, 6), (0.5, 12), (-5, 6))
        painter.drawPolygon(QPolygonF([QPointF(x + across, down) for across, down in corners]))

    def begin(self, event: QMouseEvent) -> PointerGesture:
        point = event.position()
        if (anchor := self._far_end_of_range(point)) is not None:
            return SelectTime(self.sheet, point, anchor=anchor)
        return Scrub(self.sheet, point) if self._on_handle(point) else SelectTime(self.sheet, point)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        movable = self._on_handle(event.position()) or self._far_end_of_range(event.position()) is not None
        self.setCursor(Qt.CursorShape.SizeHorCursor if movable else Qt.CursorShape.ArrowCursor)

    def turn_wheel(self, notches: float, x: float) -> None:
        self.zoom_at(notches, x)

    def hint_at(self, point: QPointF) -> str:
        time = self.scale.time_at(point.x())
        return tooltip(clock_text(time), tr("The tracker was unsure here.") if time in self.sheet.unsure else "")

    def _on_handle(self, point: QPointF) -> bool:
        near = abs(point.x() - self.x_on_screen(self.session.playhead)) <= PLAYHEAD_REACH
        return near and point.y() <= self.height() * 0.6

    def _far_end_of_range(self, point: QPointF) -> int | None:
        """When the pointer is on one end of the selection, its other end."""
        if self.session.range and not self._on_handle(point):
            for near, far in (self.session.range, self.session.range[::-1]):
                if abs(point.x() - self.x_on_screen(near)) <= 4:
                    return far
        return None
