"""The whole recording in one strip: what is annotated, what is left to review, where tracking is unsure."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPen, QResizeEvent

from app.analysis.review.queue import SIGNS
from app.document import Change, Status
from app.ui.editing.texts import tooltip
from app.ui.player.clock_text import clock_text
from app.ui.theme import Colours
from app.ui.timeline.decimation import covered_columns
from app.ui.timeline.drawing.extents import Extents
from app.ui.timeline.drawing.paints import faded, mixed
from app.ui.timeline.drawing.staff import draw_columns
from app.ui.timeline.pointer.gestures import PointerGesture
from app.ui.timeline.ruler import draw_unsure
from app.ui.timeline.sheet import Sheet
from app.ui.timeline.strip import Strip
from app.ui.timeline.viewport import TimeViewport
from resources.messages import tr, tr_count

HEIGHT = 26
NARROWEST_WINDOW = 8  # pixels


class Slide(PointerGesture):
    """Drags the window over the recording; a click also takes the playhead there."""

    slack = 2
    scrolls_at_edges = False

    def __init__(self, sheet: Sheet, origin: QPointF, whole: TimeViewport) -> None:
        super().__init__(sheet, origin)
        self._whole, viewport = whole, sheet.viewport
        self.origin_ms = whole.time_at(origin.x())
        if not viewport.start <= self.origin_ms <= viewport.end:
            viewport.scroll_to(self.origin_ms - viewport.span / 2)
        self._start = viewport.start

    def move(self, point: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        self.sheet.viewport.scroll_to(self._start + (point.x() - self.origin.x()) * self._whole.ms_per_pixel)

    def click(self) -> None:
        self.session.seek(self.origin_ms)


class Overview(Strip):
    def __init__(self, sheet: Sheet) -> None:
        super().__init__(sheet, TimeViewport(sheet))
        self._covered: dict[str, tuple[NDArray[np.bool_], NDArray[np.bool_]]] = {}  # annotations, proposals by tier
        self.setFixedHeight(HEIGHT)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        sheet.viewport.changed.connect(self._fit)
        self.session.project_changed.connect(self._start_afresh)
        self.session.document_changed.connect(self._follow_change)

    def draw(self, painter: QPainter, theme: Colours) -> None:
        painter.fillRect(self.rect(), theme.window)
        annotated, pending = np.zeros(self.scale.width), np.zeros(self.scale.width, bool)
        for tier in self.sheet.tiers:
            if tier.name not in self._covered:
                extents = self.sheet.extents
                self._covered[tier.name] = (
                    self._cover(extents.annotations(tier.name)),
                    self._cover(extents.proposals(tier.name)),
                )
            annotated += self._covered[tier.name][0]
            pending |= self._covered[tier.name][1]
        # Bars as tall as the share of tiers in use, so that a long translation does not fill the strip by itself.
        levels = np.ceil(annotated / max(annotated.max(), 1) * 4)
        for level in range(4):
            draw_columns(painter, levels > level, mixed(theme.muted, theme.window, 0.42), False, 18 - 2 * level, 2)
        draw_columns(painter, pending, theme.accent, True, 4, 7)
        for x, width in self.sheet.highlights.runs(self.scale):
            painter.fillRect(x, 0, max(width, 2), 3, theme.success)
        draw_unsure(painter, self.sheet.unsure.runs(self.scale), theme, 22)
        painter.fillRect(0, HEIGHT - 1, self.width(), 1, theme.border)

    def draw_over(self, painter: QPainter, theme: Colours) -> None:
        viewport = self.sheet.viewport
        width = max(viewport.span / self.scale.ms_per_pixel, NARROWEST_WINDOW)
        left = min(max(self.scale.x_of(viewport.start + viewport.span / 2) - width / 2, 0), self.width() - width)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(theme.accent, 1))
        painter.setBrush(faded(theme.accent, 0.1))
        painter.drawRoundedRect(QRectF(round(left) + 0.5, 1.5, round(width) - 1, HEIGHT - 4), 3, 3)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)

    def begin(self, event: QMouseEvent) -> PointerGesture:
        return Slide(self.sheet, event.position(), self.scale)

    def hint_at(self, point: QPointF) -> str:
        count = self.session.document.count_proposals(status=Status.PENDING)
        hatched = tr_count("Hatched: {count} proposal to review", "Hatched: {count} proposals to review", count)
        if signs := self.session.row_counts().get(SIGNS):
            hatched = tr_count(
                "Hatched: to review, including {count} sign", "Hatched: to review, including {count} signs", signs
            )
        return tooltip(
            clock_text(self.scale.time_at(point.x())),
            hatched,
            tr("Solid: annotations. Wavy: unsure tracking."),
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _cover(self, extents: Extents) -> NDArray[np.bool_]:
        rows = np.isfinite(extents.starts) if extents.has_free_rows else slice(None)
        return covered_columns(
            self.scale.x_of(extents.starts[rows]), self.scale.x_of(extents.ends[rows]), self.scale.width
        )

    def _fit(self) -> None:
        duration = self.sheet.viewport.duration
        if (self.scale.width, self.scale.duration) != (self.width(), duration):
            self._covered.clear()
            self.scale.set_width(self.width())
            self.scale.set_duration(duration)
            self.scale.show_span(0, duration)
        self.update()

    def _start_afresh(self) -> None:
        self._covered.clear()
        self.redraw()

    def _follow_change(self, change: Change) -> None:
        for tier in change.tiers:
            self._covered.pop(tier, None)
        if change.tiers:
            self.redraw()
