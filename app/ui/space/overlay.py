"""Draws over the video the loci in use, and what the current proposal aims at."""

from __future__ import annotations

from itertools import product

import numpy as np
from PySide6.QtCore import QLineF, QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from app.ui.player.view import Picture
from app.ui.space.controller import Controller
from app.ui.space.drawing.pictures import paint_symbol
from app.ui.space.drawing.prospect import stroke_of
from app.ui.space.drawing.scene import SHAPES, shape_colour
from signing_space.entities import Entity, ReferentType

MOST_NAMES = 3
_OUTLINED = ((QColor(0, 0, 0, 150), 5.0), (QColor("#ffd84d"), 2.4))


def draw_loci(controller: Controller, painter: QPainter, picture: Picture) -> None:
    """Each signer's loci are placed by their own tracks, on their own video."""
    state = controller.transcription.state_at(controller.session.playhead)
    grid, loci = state.settings.grid, state.loci()
    for signer in controller.session.signers:
        tracked = controller.body_row(signer.key, picture.time_ms)
        if tracked is None or signer.video != picture.video.index:
            continue
        seat, viewpoint = state.settings.seat(signer.key), state.viewpoint(signer.key)
        for locus, entities in sorted(loci.items(), key=lambda pair: pair[0].cell[2]):
            if locus.signer != signer.key:
                continue
            # Where the entities were put is more exact than the middle of their box.
            x, y, z = np.mean([entity.point for entity in entities if entity.point], axis=0)
            centre = np.array(viewpoint.inward(seat.outward((x, y, z))))
            corners = centre + np.array(list(product((-0.4, 0.4), (-0.4, 0.4), (0,)))) * grid.cell_size
            pixels = tracked[0].framing.to_pixels(corners, tracked[1])
            box = QRectF(picture.to_widget(*pixels.min(axis=0)), picture.to_widget(*pixels.max(axis=0)))
            painter.setOpacity(0.5 if state.all_faded(entities) else 1.0)
            _draw_locus(painter, box, picture.area, entities, state.any_active(entities))


def draw_prospect(controller: Controller, painter: QPainter, picture: Picture) -> None:
    """The ray goes on the performer's video, and the locus on that of the signer whose space it is in."""
    if (prospect := controller.prospect) is None:
        return
    state, step = controller.transcription.state_at(prospect.proposal.start - 1), prospect.step
    in_view = {signer.key for signer in controller.session.signers if signer.video == picture.video.index}

    def seen(points: np.ndarray, frame: str, by: str) -> list[QPointF]:
        if by not in in_view or (tracked := controller.body_row(by, picture.time_ms)) is None:
            return []
        own = [state.viewpoint(by).inward(state.settings.seat(frame).outward(point)) for point in points]
        pixels = tracked[0].framing.to_pixels(own, tracked[1])
        return [picture.to_widget(*pixel) for pixel in pixels] if np.isfinite(pixels).all() else []

    ends = stroke_of(prospect, state.settings)
    stroke = [] if ends is None else seen(ends, step.signer, step.signer)
    area = picture.area.intersected(QRectF(painter.viewport()))
    if stroke:
        stroke[1] = _last_within(area.adjusted(6, 6, -6, -6), QLineF(*stroke))
        _draw_arrow(painter, QLineF(*stroke))
    corners = prospect.point + np.array([(-0.4, -0.4, 0), (0.4, 0.4, 0)]) * state.settings.grid.cell_size
    middle = seen(np.array([prospect.point]), prospect.locus.signer, prospect.locus.signer)
    if middle and (box := seen(corners, prospect.locus.signer, prospect.locus.signer)):
        half = abs(box[1].y() - box[0].y()) / 2  # a ring, which looks the same from the side
        for colour, width in _OUTLINED:
            painter.setPen(QPen(colour, width))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(middle[0], 0.7 * half, 0.7 * half)
        _draw_tag(painter, middle[0] + QPointF(0, 0.7 * half + 4), area, prospect.title, prospect.shown_type)
    elif stroke:
        _draw_tag(painter, stroke[1] + QPointF(0, 10), area, prospect.title, prospect.shown_type)


def _last_within(area: QRectF, line: QLineF) -> QPointF:
    """So that the arrow's head shows when the video is zoomed."""
    return next((point for step in range(20, 0, -1) if area.contains(point := line.pointAt(step / 20))), line.p2())


def _draw_arrow(painter: QPainter, line: QLineF) -> None:
    barbs = [QLineF.fromPolar(min(14, line.length()), line.angle() + turn).translated(line.p2()) for turn in (150, 210)]
    for colour, width in _OUTLINED:
        painter.setPen(QPen(colour, width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap))
        painter.drawLines([line, *barbs])


def _draw_locus(painter: QPainter, box: QRectF, area: QRectF, entities: list[Entity], active: bool) -> None:
    painter.setBrush(Qt.BrushStyle.NoBrush)
    # White on a dark edge shows on any background.
    painter.setPen(QPen(QColor(0, 0, 0, 110), 4 if active else 2.6))
    painter.drawRoundedRect(box, 6, 6)
    painter.setPen(QPen(QColor("white"), 2 if active else 1, Qt.PenStyle.SolidLine if active else Qt.PenStyle.DashLine))
    painter.drawRoundedRect(box, 6, 6)
    font = QFont(painter.font())
    font.setBold(active)
    painter.setFont(font)
    for line, entity in enumerate(entities[-MOST_NAMES:]):
        top = QPointF(box.center().x(), box.bottom() + 3 + line * (QFontMetricsF(font).height() + 3))
        _draw_tag(painter, top, area, entity.label, entity.type)


def _draw_tag(painter: QPainter, top: QPointF, area: QRectF, name: str, referent: ReferentType) -> None:
    """Centred under a point, and kept within the picture."""
    metrics = QFontMetricsF(painter.font())
    text, height = metrics.elidedText(name, Qt.TextElideMode.ElideRight, 140), metrics.height() + 2
    tag = QRectF(0, 0, metrics.horizontalAdvance(text) + height + 8, height)
    tag.moveLeft(max(min(top.x() - tag.width() / 2, area.right() - tag.width()), area.left()))
    tag.moveTop(max(min(top.y(), area.bottom() - height), area.top()))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(16, 18, 24, 200))
    painter.drawRoundedRect(tag, 4, 4)
    shape, spot = SHAPES[referent], tag.topLeft() + QPointF(height / 2 + 1, height / 2)
    paint_symbol(painter, shape, np.array([spot.x(), spot.y()]), height * 0.36, shape_colour(shape, True))
    painter.setPen(QColor("white"))
    painter.drawText(tag.marginsRemoved(QMarginsF(height + 2, 0, 0, 0)), Qt.AlignmentFlag.AlignVCenter, text)
