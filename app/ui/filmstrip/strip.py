"""The filmstrip: one line of frames around the start, one around the end, each edge in the middle of its line."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRect, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from app.analysis.review.edges import Edges, edges_of
from app.ui.filmstrip import drawing
from app.ui.filmstrip.ahead import Ahead
from app.ui.filmstrip.drawing import LineLayout
from app.ui.filmstrip.subject import Line, Subject
from app.ui.player.clock_text import clock_text
from app.ui.player.framings import close_box
from app.ui.player.stills import Still
from app.ui.session import Session
from app.ui.theme import DARK, colours
from app.ui.timeline.strip import WHEEL_NOTCH
from resources.messages import tr, tr_count
from trackers.framing import united, with_shape
from trackers.hands.settings import Box

USUAL_SHAPE = 0.64  # of a cell, at its narrowest
LEAST_REACH, MOST_REACH = 3, 6
GRIP = 8  # pixels on each side of an edge, by which it is dragged
PLAYHEAD_HEIGHT = 4


@dataclass
class _EdgeUnderPointer:
    """Where the pointer would put an edge."""

    line: int
    edge: int
    by_grip: bool  # it then goes to the nearest join; otherwise it takes in the frame under the pointer
    is_held: bool = False


class Filmstrip(QWidget):
    edge_put = Signal(bool, int)  # whether it is the start, and its time
    edge_dragged = Signal(int)  # the time of the frame just inside it
    drag_dropped = Signal()  # a drag ended without changing anything
    frames_changed = Signal()

    def __init__(self, session: Session, ahead: Ahead) -> None:
        super().__init__()
        self._session, self._ahead = session, ahead
        self.subject: Subject | None = None
        self.lines: list[Line] = []
        self._edges: Edges | None = None  # of the subject, once asked for
        self._aim: _EdgeUnderPointer | None = None
        self._playhead_marks: list[QRect] = []
        self._turned = 0
        self._cropped: tuple[object, Box] | None = None  # the crop, with what it was worked out for
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMouseTracking(True)
        self.setMinimumSize(240, 150)
        self.setAccessibleName(tr("Filmstrip"))
        ahead.arrived.connect(self._take)
        session.playhead_changed.connect(self._move_playhead)

    def sizeHint(self) -> QSize:
        return QSize(660, 340)

    @property
    def reach(self) -> int:
        height = max(self.height() // 2 - self._heading_height - drawing.LIKELIHOOD_HEIGHT, 1)
        return min(max(int((self.width() - 2 * drawing.SIDE) / (2 * USUAL_SHAPE * height)), LEAST_REACH), MOST_REACH)

    @property
    def frames(self) -> list[int]:
        count = len(self.subject.video.times_ms) if self.subject else 0
        return [frame for line in self.lines for frame in line.frames if 0 <= frame < count]

    @property
    def is_complete(self) -> bool:
        subject, ahead = self.subject, self._ahead
        return subject is not None and all(ahead.image(subject, ahead.still(subject, each)) for each in self.frames)

    @property
    def layouts(self) -> list[LineLayout]:
        height = self.height() // 2
        areas = (QRect(0, top, self.width(), height) for top in (0, height))
        return [LineLayout(line, area, self._heading_height) for line, area in zip(self.lines, areas, strict=False)]

    def show_subject(self, subject: Subject | None) -> None:
        before, self.subject, self._cropped, self._edges = self.subject, subject, None, None
        if subject is None:
            self.lines, self._aim = [], None
        elif before and before.item.id == subject.item.id and before.video is subject.video:
            self.lines = [
                line if before.edge(line.is_start) == (edge := subject.edge(line.is_start)) else line.showing(edge)
                for line in self.lines
            ]
        else:
            self._centre_lines()
        self.setAccessibleDescription(". ".join(self._title(line) for line in self.lines))
        self.update()

    @property
    def edges(self) -> Edges:
        assert self.subject
        self._edges = self._edges or edges_of(self._session, self.subject.item)
        return self._edges

    @property
    def _heading_height(self) -> int:
        return self.fontMetrics().height() + 3

    def _centre_lines(self) -> None:
        if subject := self.subject:
            self.lines = [Line(side, subject.edge(side), self.reach, subject.stride) for side in (True, False)]
            self._aim = None

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.lines and self.lines[0].reach != self.reach:
            self._centre_lines()
            self.frames_changed.emit()

    # Drawing

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setClipRegion(event.region())
            painter.fillRect(self.rect(), colours().stage)
            if self.subject:
                for index, layout in enumerate(self.layouts):
                    if event.region().intersects(layout.area):
                        self._draw_line(painter, self.subject, layout, index, event)
                self._playhead_marks = self._marks_at(self._session.playhead)
                for mark in self._playhead_marks:
                    painter.fillRect(mark, DARK.playhead)

    def _draw_line(
        self, painter: QPainter, subject: Subject, layout: LineLayout, index: int, event: QPaintEvent
    ) -> None:
        line, video, frames, crop = layout.line, subject.video, subject.frames, self._crop(subject, layout.cell(0))
        for place, frame in enumerate(line.frames):
            if 0 <= frame < len(video.times_ms) and event.region().intersects(cell := layout.cell(place)):
                still = self._ahead.still(subject, frame)
                if image := self._ahead.image(subject, still):
                    drawing.draw_still(painter, image, still.box, crop, video.pixel_aspect, cell)
                else:
                    painter.fillRect(cell, DARK.raised)
        aim = self._aim if self._aim and self._aim.line == index else None
        if aim and aim.is_held:
            span = subject.item.start, subject.item.end
            frames = subject.frames_of(self.edges.placed(span, line.is_start, video.time_of(aim.edge)))
        drawing.draw_extent(painter, layout, frames)
        drawing.draw_taken(painter, layout, self._free_frames(subject))
        if aim and not aim.is_held and aim.edge != subject.edge(line.is_start):
            drawing.draw_bracket(painter, layout, aim.edge, line.is_start, 2, is_offer=True)
        if event.region().intersects(layout.heading):
            drawing.draw_heading(painter, layout, self._title(line), self._remark(subject, line, aim is not None))
        likelihood = self.edges.starts if line.is_start else self.edges.ends
        if likelihood and event.rect().bottom() > layout.pictures.bottom():
            times = np.array([video.time_of(join) for join in line.joins])
            is_filmed = [0 <= join <= len(video.times_ms) for join in line.joins]
            drawing.draw_likelihood(painter, layout, (likelihood.at(times) * is_filmed).tolist())

    def _free_frames(self, subject: Subject) -> tuple[int | None, int | None]:
        """From the annotation before to the one after. None where there is none."""
        (low, high), free = self.edges.room, subject.frames_of(self.edges.room)
        return free.start if low > 0 else None, free.stop if high < self._session.duration_ms else None

    def _crop(self, subject: Subject, cell: QRect) -> Box:
        """As close as the frames on show allow, and the same for all, so that any movement seen is the signer's."""
        signer, video, key = subject.signer, subject.video, (*self.lines, self.size())
        if self._cropped and self._cropped[0] == key:
            return self._cropped[1]
        steady = united([self._ahead.still(subject, max(line.middle, 0)).box for line in self.lines])
        spans = ((video.time_of(line.joins[0]), video.time_of(line.joins[-1])) for line in self.lines)
        close = united([close_box(self._session, signer, video, *span, subject.shot) or steady for span in spans])
        self._cropped = key, with_shape(close, max(cell.width(), 1) / max(cell.height(), 1), steady, video.pixel_aspect)
        return self._cropped[1]

    def _title(self, line: Line) -> str:
        assert self.subject
        item = self.subject.item
        return f"{tr('Start')}  {clock_text(item.start)}" if line.is_start else f"{tr('End')}  {clock_text(item.end)}"

    def _remark(self, subject: Subject, line: Line, is_pointed_at: bool) -> str:
        if is_pointed_at:
            return (
                tr("Click the first frame, or drag the edge")
                if line.is_start
                else tr("Click the last frame, or drag the edge")
            )
        if line.is_start:
            parts = [subject.item.value, subject.signer.label if len(self._session.signers) > 1 else ""]
            parts.append(tr("bars: likelihood of an edge") if self.edges.starts else "")
        else:
            parts = [tr("Both hands") if len(self._session.current_hands) > 1 else ""]
            parts += [tr_count("{count} frame", "{count} frames", len(subject.frames))]
            parts.append(tr("one in {count} is shown", count=line.stride) if line.stride > 1 else "")
        return " · ".join(" ".join(part.split()) for part in parts if part)

    def _marks_at(self, time_ms: int) -> list[QRect]:
        frame, marks = self.subject.video.frame_at(time_ms) if self.subject else 0, []
        for layout in self.layouts:
            joins = layout.line.joins
            if joins[0] <= frame < joins[-1]:
                cell = layout.cell((frame - joins[0]) // joins.step)
                marks.append(QRect(cell.center().x() - 14, cell.bottom() - 2 - PLAYHEAD_HEIGHT, 28, PLAYHEAD_HEIGHT))
        return marks

    def _move_playhead(self, time_ms: int) -> None:
        if self.subject and (marks := self._marks_at(time_ms)) != self._playhead_marks:
            for mark in (*self._playhead_marks, *marks):
                self.update(mark)

    def _take(self, still: Still) -> None:
        for layout in self.layouts:
            if still.frame in layout.line.frames:
                self.update(layout.cell(layout.line.frames.index(still.frame)))

    # The pointer

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        before, aim = self._aim, self._aim_at(event.position())
        self.setCursor(Qt.CursorShape.SizeHorCursor if aim and aim.by_grip else Qt.CursorShape.PointingHandCursor)
        self._set_aim(aim)
        if self.subject and aim and aim.is_held and aim != before:
            self.edge_dragged.emit(self.subject.video.time_of(aim.edge) - (not self.lines[aim.line].is_start))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Another button gives up a drag."""
        if self._aim and self._aim.is_held:
            self._set_aim(None)
            self.drag_dropped.emit()
        elif event.button() == Qt.MouseButton.LeftButton and (aim := self._aim_at(event.position())):
            aim.is_held = True
            self._set_aim(aim)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        aim, subject = self._aim, self.subject
        if aim and aim.is_held and subject:
            self._set_aim(None)
            if aim.edge == subject.edge(is_start := self.lines[aim.line].is_start):
                self.drag_dropped.emit()
            else:
                self.edge_put.emit(is_start, subject.video.time_of(aim.edge))

    def leaveEvent(self, event: QEvent) -> None:
        if self._aim and not self._aim.is_held:
            self._set_aim(None)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._turned += event.angleDelta().x() or event.angleDelta().y()
        if self.subject and (notches := int(self._turned / WHEEL_NOTCH)):
            self._turned -= notches * WHEEL_NOTCH
            index = int(event.position().y() >= self.height() // 2)
            if 0 <= (line := self.lines[index].scrolled(-notches)).middle <= len(self.subject.video.times_ms):
                self.lines[index], self._aim = line, None
                self.frames_changed.emit()
                self.update()

    def _aim_at(self, point: QPointF) -> _EdgeUnderPointer | None:
        held = self._aim if self._aim and self._aim.is_held else None
        index = held.line if held else int(point.y() >= self.height() // 2)
        if self.subject is None or not (held or point.y() >= self.layouts[index].pictures.top()):
            return None
        layout, line = self.layouts[index], self.lines[index]
        # Under the pictures, it is a bar of likelihood that is aimed at.
        is_on_join = point.y() > layout.pictures.bottom()
        by_grip = (
            held.by_grip
            if held
            else is_on_join or abs(point.x() - layout.x_of(self.subject.edge(line.is_start))) <= GRIP
        )
        cells = layout.cells_to(point.x())
        join = round(cells) if by_grip else math.floor(cells) + (not line.is_start)
        edge = line.joins[min(max(join, 0), len(line.joins) - 1)]
        return _EdgeUnderPointer(index, min(max(edge, 0), len(self.subject.video.times_ms)), by_grip, held is not None)

    def _set_aim(self, aim: _EdgeUnderPointer | None) -> None:
        if aim != self._aim:
            self._aim = aim
            self.update()
