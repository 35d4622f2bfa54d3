"""The face's features, the head's axes and the line of sight, drawn on the video."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from app.ui.player.stage import Picture
from app.ui.session import Session
from app.ui.theme import DARK
from app.ui.tracking.overlays import SHADOW, draw_tag, tracked_rows
from resources.messages import tr
from trackers.face.channels import APPEARANCE, GAZE, HIDDEN, QUICK, FacePart, Reading
from trackers.face.clicks import Place
from trackers.face.shape import BROWS, EYES, LIPS, NOSE, Floats

_FEATURES = (
    (FacePart.RIGHT_EYE, EYES[0] + EYES[0][:1]),
    (FacePart.LEFT_EYE, EYES[1] + EYES[1][:1]),
    (FacePart.RIGHT_BROW, BROWS[0]),
    (FacePart.LEFT_BROW, BROWS[1]),
    (FacePart.MOUTH, LIPS + LIPS[:1]),
    (FacePart.FACE, NOSE),
)
# From the top of the nose, in centimetres: to the signer's right, up, and straight ahead.
_AXES = np.array([[0, 0, -1.5, 1], [-6, 0, -1.5, 1], [0, -7, -1.5, 1], [0, 0, -13.5, 1]])
_SIGHT_SPANS = 2.5


def _stroke(painter: QPainter, picture: Picture, points: Floats, pen: QPen) -> None:
    line = QPolygonF([picture.to_widget(*point) for point in points])
    for each in (QPen(SHADOW, pen.widthF() + 1.4), pen):
        painter.setPen(each)
        painter.drawPolyline(line)


def draw_features(session: Session, painter: QPainter, picture: Picture) -> None:
    """Covered features are dotted."""
    for _, tracks, row in tracked_rows(session, picture):
        for way in (APPEARANCE, QUICK):
            if way.points in tracks.channels and np.isfinite(points := tracks.channels[way.points][row]).all():
                for region, indices in _FEATURES:
                    is_hidden = tracks.channels[way.cover][row, region] > HIDDEN
                    pen = QPen(DARK.warning, 1.4, Qt.PenStyle.DotLine) if is_hidden else QPen(DARK.head, 1.1)
                    _stroke(painter, picture, points[indices], pen)
                break


def draw_directions(session: Session, painter: QPainter, picture: Picture) -> None:
    """Solid lines for the head's axes, and a dashed one for the line of sight."""
    from trackers.head.frontal import head_projection

    for signer, tracks, row in tracked_rows(session, picture):
        if (projection := head_projection(tracks, row)) is not None:
            seen = _AXES @ projection.T
            ends = seen[:, :2] / seen[:, 2:]
            for axis, width in ((1, 1.2), (2, 1.2), (3, 2.4)):
                _stroke(painter, picture, ends[[0, axis]], QPen(DARK.head, width))
        if GAZE in tracks.channels and np.isfinite(gaze := tracks.channels[GAZE][row]).all():
            eyes = tracks.channels[QUICK.points][row][EYES].mean(axis=(0, 1))
            reach = _SIGHT_SPANS * tracks.channels[QUICK.readings][row, Reading.SIZE] * np.sin(np.radians(gaze))
            reach *= ((1 if signer.tracking.mirrored else -1) / tracks.pixel_aspect, -1)
            _stroke(painter, picture, np.array([eyes, eyes + reach]), QPen(QColor("white"), 1.6, Qt.PenStyle.DashLine))
            painter.drawEllipse(picture.to_widget(*eyes + reach), 2, 2)


def draw_clicks(painter: QPainter, picture: Picture, places: Sequence[Place]) -> None:
    """The right eye, the left eye and the mouth, or as many as have been clicked. Tags stand clear of the face."""
    tags = ((tr("R"), QPointF(-20, 0)), (tr("L"), QPointF(20, 0)), (tr("mouth"), QPointF(0, 20)))
    for place, (tag, offset) in zip(places, tags, strict=False):
        for pen in (QPen(SHADOW, 3.5), QPen(DARK.head, 1.6)):
            painter.setPen(pen)
            painter.drawEllipse(picture.to_widget(*place), 3, 3)
        draw_tag(painter, picture.to_widget(*place) + offset, tag, DARK.head)
