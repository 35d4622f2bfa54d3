"""Draws the loci in use over the video."""

from __future__ import annotations

from itertools import product

import numpy as np
from PySide6.QtCore import QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from app.ui.player.view import Picture
from app.ui.space.controller import Controller
from app.ui.space.drawing.pictures import paint_symbol
from app.ui.space.drawing.scene import SHAPES, shape_colour
from signing_space.entities import Entity

MOST_NAMES = 3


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
    metrics = QFontMetricsF(font)
    for line, entity in enumerate(entities[-MOST_NAMES:]):
        text, height = metrics.elidedText(entity.label, Qt.TextElideMode.ElideRight, 140), metrics.height() + 2
        tag = QRectF(0, box.bottom() + 3 + line * (height + 1), metrics.horizontalAdvance(text) + height + 8, height)
        tag.moveLeft(max(min(box.center().x() - tag.width() / 2, area.right() - tag.width()), area.left()))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(16, 18, 24, 200))
        painter.drawRoundedRect(tag, 4, 4)
        shape, spot = SHAPES[entity.type], tag.topLeft() + QPointF(height / 2 + 1, height / 2)
        paint_symbol(painter, shape, np.array([spot.x(), spot.y()]), height * 0.36, shape_colour(shape, True))
        painter.setPen(QColor("white"))
        painter.drawText(tag.marginsRemoved(QMarginsF(height + 2, 0, 0, 0)), Qt.AlignmentFlag.AlignVCenter, text)
