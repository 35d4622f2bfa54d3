"""What is drawn over the video: tracks, fingers, the region and clicks. Letters and line styles repeat the colours."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from app.analysis.signers.signer import Signer
from app.ui.player.stage import Picture
from app.ui.session import Session
from app.ui.theme import DARK
from resources.messages import tr, tr_later
from trackers.hands.settings import Box, Click
from trackers.tracks import HAND_LANDMARKS, HANDS, HEAD, PARTS, SCALE, Part, State, Tracks

PART_NAMES = {"head": tr_later("Head"), "right": tr_later("Right hand"), "left": tr_later("Left hand")}
PART_TAGS = {"head": tr_later("head"), "right": tr_later("R"), "left": tr_later("L")}
FINGERS = ((0, 1, 2, 3, 4), (0, 5, 6, 7, 8), (9, 10, 11, 12), (13, 14, 15, 16), (0, 17, 18, 19, 20), (5, 9, 13, 17))
TRAIL_MS = 320
RADIUS_IN_SHOULDERS = {"head": 0.36, "right": 0.24, "left": 0.24}
SHADOW = QColor(0, 0, 0, 110)


def part_colour(part: Part) -> QColor:
    # Footage is no lighter in the light theme.
    return QColor(getattr(DARK, part))


def draw_tag(painter: QPainter, centre: QPointF, text: str, colour: QColor) -> None:
    font = painter.font()
    font.setBold(True)
    font.setPixelSize(11)
    painter.setFont(font)
    box = QRectF(0, 0, max(painter.fontMetrics().horizontalAdvance(text) + 9, 16), 16)
    box.moveCenter(centre)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawRoundedRect(box, 8, 8)
    painter.setPen(DARK.stage)
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
    painter.setBrush(Qt.BrushStyle.NoBrush)


def tracked_rows(session: Session, picture: Picture) -> list[tuple[Signer, Tracks, int]]:
    """The signers of this video who are tracked on this frame, each with the row of their tracks."""
    found = [
        (signer, session.tracks.get(signer.key)) for signer in session.signers if signer.video == picture.video.index
    ]
    return [(signer, tracks, picture.frame) for signer, tracks in found if tracks and picture.frame < len(tracks)]


def draw_tracks(session: Session, painter: QPainter, picture: Picture) -> None:
    for signer, tracks, row in tracked_rows(session, picture):
        shoulders = float(tracks.channels[SCALE][row]) if SCALE in tracks.channels else np.nan
        shoulders = shoulders if np.isfinite(shoulders) else picture.video.size[1] / 3
        for index, part in enumerate(PARTS):
            if not np.isfinite(tracks.position[row, index]).all():
                continue
            colour, state = part_colour(part), tracks.state[row, index]
            centre = picture.to_widget(*tracks.position[row, index])
            radius = RADIUS_IN_SHOULDERS[part] * shoulders * picture.scale
            if index != HEAD:
                _draw_trail(painter, picture, tracks, row, index)
            style = Qt.PenStyle.SolidLine if state == State.SEEN else Qt.PenStyle.DashLine
            for pen in (QPen(SHADOW, 3.5), QPen(colour, 1.8, style)):
                painter.setPen(pen)
                painter.drawEllipse(centre, radius, radius)
            if index != HEAD:
                tag = tr(PART_TAGS[part]) + (" ?" if state == State.LOST else "")
                draw_tag(painter, centre + QPointF(0, radius), tag, colour)
            elif len(session.signers) > 1:
                draw_tag(painter, centre - QPointF(0, radius), signer.label, colour)


def _draw_trail(painter: QPainter, picture: Picture, tracks: Tracks, row: int, index: int) -> None:
    places = tracks.position[tracks.row_at(int(tracks.time_ms[row]) - TRAIL_MS) : row + 1, index]
    points = [picture.to_widget(x, y) for x, y in places.tolist()]
    known = np.isfinite(places[:, 0] + places[:, 1])
    colour = part_colour(PARTS[index])
    pen = QPen(colour, 2.5, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap)
    for step in range(1, len(places)):
        if known[step - 1] and known[step]:
            colour.setAlphaF(0.8 * step / len(places))
            pen.setColor(colour)
            painter.setPen(pen)
            painter.drawLine(points[step - 1], points[step])


def draw_fingers(session: Session, painter: QPainter, picture: Picture) -> None:
    for _signer, tracks, row in tracked_rows(session, picture):
        for hand, points in (
            zip(HANDS, tracks.channels[HAND_LANDMARKS][row], strict=True) if HAND_LANDMARKS in tracks.channels else ()
        ):
            if np.isfinite(points).all():
                painter.setPen(QPen(part_colour(hand), 1.3))
                for finger in FINGERS:
                    painter.drawPolyline(QPolygonF([picture.to_widget(*points[joint, :2]) for joint in finger]))


def draw_region(painter: QPainter, picture: Picture, region: Box, suggested: bool = False) -> None:
    box = picture.box_to_widget(*region)
    if not suggested:
        outside = QPainterPath()
        outside.addRect(picture.area)
        outside.addRect(box)
        painter.fillPath(outside, SHADOW)
    for pen in (
        QPen(SHADOW, 3),
        QPen(QColor("white"), 1.2, Qt.PenStyle.DashLine if suggested else Qt.PenStyle.SolidLine),
    ):
        painter.setPen(pen)
        painter.drawRect(box)


def draw_click(painter: QPainter, picture: Picture, point: Click, suggested: bool = False) -> None:
    centre, colour = picture.to_widget(point.x, point.y), part_colour(point.part)
    for pen in (QPen(SHADOW, 4), QPen(colour, 2)):
        painter.setPen(pen)
        if suggested:
            painter.drawEllipse(centre, 5, 5)
        else:
            painter.drawLine(centre - QPointF(7, 0), centre + QPointF(7, 0))
            painter.drawLine(centre - QPointF(0, 7), centre + QPointF(0, 7))
    draw_tag(painter, centre + QPointF(0, 19), tr(PART_TAGS[point.part]), colour)


def draw_settings(session: Session, painter: QPainter, picture: Picture) -> None:
    signer = session.signer
    if signer.video != picture.video.index:
        return
    if signer.tracking.region:
        draw_region(painter, picture, signer.tracking.region, suggested=len(session.signers) > 1)
    for point in signer.tracking.points:
        if point.frame == picture.frame:
            draw_click(painter, picture, point)
