"""A band of the partition that runs along time. Its picture is kept, so that moving the playhead repaints a sliver."""

import math

from PySide6.QtCore import QEvent, QPointF, QRect, QSize, Qt
from PySide6.QtGui import (
    QHelpEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QRegion,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from app.ui.theme import Colours, colours
from app.ui.timeline.drawing.paints import faded
from app.ui.timeline.pointer.gestures import Pan, PointerGesture, SelectTime
from app.ui.timeline.sheet import Sheet
from app.ui.timeline.viewport import TimeViewport

PLAYHEAD_REACH = 7  # pixels on each side that the playhead and its handle may cover
WHEEL_NOTCH = 120
ZOOM_PER_NOTCH = 1.25
PAN_PER_NOTCH = 90  # pixels
EDGE_SCROLL_INTERVAL_MS = 30
FASTEST_EDGE_SCROLL = 40  # pixels an interval


class Strip(QWidget):
    def __init__(self, sheet: Sheet, scale: TimeViewport | None = None) -> None:
        """`scale` maps this strip's pixels to time, if that is not done by the sheet's viewport."""
        super().__init__()
        self.sheet, self.session = sheet, sheet.session
        self.scale = scale or sheet.viewport
        self.gesture: PointerGesture | None = None
        self._picture = QPixmap()
        self._picture_theme: Colours | None = None
        self.stale = QRegion()  # the part of the picture that `draw` has to make again
        self._playhead_x = 0
        self._pointer = QPointF()
        self._edge_timer = 0
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.scale.changed.connect(self.redraw)
        sheet.marks_changed.connect(self.redraw)
        self.session.range_changed.connect(self.update)
        self.session.playhead_changed.connect(self._move_playhead)

    # Drawing

    def draw(self, painter: QPainter, theme: Colours) -> None:
        """What stays the same until `redraw`."""
        raise NotImplementedError

    def draw_over(self, painter: QPainter, theme: Colours) -> None:
        """What is drawn afresh on each paint."""
        if self.session.range:
            left, right = (self.x_on_screen(time) for time in self.session.range)
            painter.fillRect(left, 0, right - left, self.height(), faded(theme.accent, 0.1))
            for x in (left, right):
                painter.fillRect(x, 0, 1, self.height(), faded(theme.accent, 0.45))

    def draw_playhead(self, painter: QPainter, theme: Colours, x: int) -> None:
        painter.fillRect(x, 0, 1, self.height(), theme.playhead)

    def draw_marks(self, painter: QPainter, theme: Colours) -> None:
        for spans, colour in ((self.sheet.unsure, theme.warning), (self.sheet.highlights, theme.success)):
            tint = faded(colour, 0.11)
            for x, width in spans.runs(self.scale):
                painter.fillRect(x, 0, width, self.height(), tint)

    def x_on_screen(self, time_ms: float) -> int:
        return int(min(max(self.scale.x_of(time_ms) // 1, -2 * PLAYHEAD_REACH), self.width() + 2 * PLAYHEAD_REACH))

    def redraw(self) -> None:
        self.redraw_part(self.rect())

    def redraw_part(self, part: QRect) -> None:
        self.stale += part
        self.update(part)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, density = colours(), self.devicePixelRatioF()
        # With a pixel to spare: at a fractional density, the widget may own one more row than its size says.
        size = (self.size() + QSize(1, 1)) * density
        if self._picture.size() != size:
            self._picture, self._picture_theme = QPixmap(size), None
            self._picture.setDevicePixelRatio(density)
        if self._picture_theme is not theme:
            self._picture.fill(theme.panel)
            self._picture_theme, self.stale = theme, QRegion(self.rect())
        if not self.stale.isEmpty():
            with QPainter(self._picture) as painter:
                painter.setClipRegion(self.stale)
                painter.fillRect(self.rect(), theme.panel)
                painter.setFont(self.font())
                self.draw(painter, theme)
            self.stale = QRegion()
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            self.draw_over(painter, theme)
            if self.gesture:
                self.gesture.draw(painter, theme)
            self._playhead_x = self.x_on_screen(self.session.playhead)
            self.draw_playhead(painter, theme, self._playhead_x)

    def _move_playhead(self, time_ms: int) -> None:
        if (new_x := self.x_on_screen(time_ms)) != self._playhead_x:
            for x in (self._playhead_x, new_x):
                self.update(QRect(x - PLAYHEAD_REACH, 0, 2 * PLAYHEAD_REACH + 1, self.height()))

    # The pointer

    def begin(self, event: QMouseEvent) -> PointerGesture | None:
        """The gesture that a press of the left button starts."""
        return SelectTime(self.sheet, event.position())

    def hint_at(self, point: QPointF) -> str:
        return ""

    def turn_wheel(self, notches: float, x: float) -> None:
        """The plain vertical wheel."""
        self.sheet.viewport.pan(-notches * PAN_PER_NOTCH)

    def cancel_gesture(self) -> None:
        self.gesture, self.sheet.held = None, False
        self._scroll_at_edge(False)
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.gesture:
            self.cancel_gesture()
            return
        if partition := self.parentWidget():
            partition.setFocus()
        if event.button() == Qt.MouseButton.LeftButton:
            self.gesture = self.begin(event)
        elif event.button() == Qt.MouseButton.MiddleButton:
            self.gesture = Pan(self.sheet, event.position())
        self.sheet.held = self.gesture is not None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if (gesture := self.gesture) is None:
            return
        self._pointer = event.position()
        gesture.dragged |= (self._pointer - gesture.origin).manhattanLength() >= gesture.slack
        if gesture.dragged:
            gesture.move(self._pointer, event.modifiers())
            self._scroll_at_edge(gesture.scrolls_at_edges and not 0 <= self._pointer.x() <= self.width())
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if gesture := self.gesture:
            self.cancel_gesture()
            if gesture.dragged:
                gesture.finish()
            else:
                gesture.click()

    def wheelEvent(self, event: QWheelEvent) -> None:
        across, down = event.angleDelta().x() / WHEEL_NOTCH, event.angleDelta().y() / WHEEL_NOTCH
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_at(down or across, event.position().x())
        elif abs(across) > abs(down) or event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.sheet.viewport.pan(-(across or down) * PAN_PER_NOTCH)
        else:
            self.turn_wheel(down, event.position().x())

    def zoom_at(self, notches: float, x: float) -> None:
        viewport = self.sheet.viewport
        viewport.zoom(ZOOM_PER_NOTCH**notches, min(max(self.scale.time_at(x), viewport.start), viewport.end))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            QToolTip.showText(event.globalPos(), self.hint_at(QPointF(event.pos())), self)
            return True
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.zoom_at(math.log(1 + max(event.value(), -0.5), ZOOM_PER_NOTCH), event.position().x())
            return True
        return super().event(event)

    def timerEvent(self, event: QEvent) -> None:
        if self.gesture:
            beyond = self._pointer.x() - min(max(self._pointer.x(), 0), self.width())
            self.sheet.viewport.pan(min(max(beyond / 2, -FASTEST_EDGE_SCROLL), FASTEST_EDGE_SCROLL))
            self.gesture.move(self._pointer, QApplication.keyboardModifiers())

    def _scroll_at_edge(self, wanted: bool) -> None:
        if wanted and not self._edge_timer:
            self._edge_timer = self.startTimer(EDGE_SCROLL_INTERVAL_MS)
        elif self._edge_timer and not wanted:
            self.killTimer(self._edge_timer)
            self._edge_timer = 0
