"""The skeleton and the followed regions, drawn on the video."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import cycle

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from app.analysis.body import followed_regions, regions_of
from app.ui.player.stage import Picture
from app.ui.session import Session
from app.ui.theme import DARK
from app.ui.tracking.overlays import SHADOW, draw_tag, tracked_rows
from resources.messages import UserError, tr
from trackers.body.skeleton import CLICKED, SHOULDERS, SKELETON, SKELETON_JOINTS, Floats, network_skeleton
from trackers.region.boxes import UNSURE_BELOW, Column

_BONES = (
    ("head", 0, 1),
    ("right", 1, 2),
    ("right", 2, 3),
    ("right", 3, 4),
    ("left", 1, 5),
    ("left", 5, 6),
    ("left", 6, 7),
)
_FACE_CLEARANCE = 0.55  # the share of the way to the neck that is left undrawn, so that the mouth stays readable
_REGION_COLOURS = ("#ffd75e", "#f59ad8", "#b6f07a", "#ffffff")


def draw_skeleton(session: Session, painter: QPainter, picture: Picture) -> None:
    """The upper-body tracker's in solid lines; where it has not run, the body network's in thin dashes."""
    for _, tracks, row in tracked_rows(session, picture):
        if SKELETON in tracks.channels and np.isfinite(joints := tracks.channels[SKELETON][row]).any():
            _draw_joints(painter, picture, joints, 2.4, Qt.PenStyle.SolidLine)
        else:
            _draw_joints(painter, picture, network_skeleton(tracks.cut(row, row + 1))[0], 1.4, Qt.PenStyle.DashLine)


def draw_joint_clicks(painter: QPainter, picture: Picture, places: Sequence[Sequence[float]]) -> None:
    """As many of the clicks on the joints as have been made."""
    joints = np.full((SKELETON_JOINTS, 2), np.nan)
    joints[CLICKED[: len(places)]] = places
    joints[1] = joints[SHOULDERS].mean(axis=0)
    _draw_joints(painter, picture, joints, 1.4, Qt.PenStyle.DotLine)
    for centre in (picture.to_widget(*place) for place in places):
        for pen in (QPen(SHADOW, 3.5), QPen(QColor("white"), 1.5)):
            painter.setPen(pen)
            painter.drawEllipse(centre, 5, 5)
    for tag, side, shoulder in ((tr("R"), DARK.right, joints[2]), (tr("L"), DARK.left, joints[5])):
        if np.isfinite(shoulder).all():
            draw_tag(painter, picture.to_widget(*shoulder) - QPointF(0, 17), tag, side)


def _draw_joints(painter: QPainter, picture: Picture, joints: Floats, width: float, style: Qt.PenStyle) -> None:
    joints = joints.copy()
    joints[0] += _FACE_CLEARANCE * (joints[1] - joints[0])
    for part, near, far in _BONES:
        if np.isfinite(joints[[near, far]]).all():
            start, end = picture.to_widget(*joints[near]), picture.to_widget(*joints[far])
            for pen in (QPen(SHADOW, width + 2), QPen(getattr(DARK, part), width, style)):
                painter.setPen(pen)
                painter.drawLine(start, end)
                painter.drawEllipse(end, width, width)


def draw_regions(session: Session, painter: QPainter, picture: Picture) -> None:
    """A box is dashed, and its name has a question mark, where the tracker is unsure."""
    with suppress(UserError):  # regions that cannot be read are reported by the analysis
        for signer in (each for each in session.signers if each.video == picture.video.index):
            tracks, regions = session.tracks.get(signer.key), {region.name: region for region in regions_of(signer)}
            followed = dict(followed_regions(signer, tracks)) if tracks and picture.frame < len(tracks) else {}
            for name, colour in zip(regions or followed, cycle(map(QColor, _REGION_COLOURS))):
                if name in regions and (drawn := regions[name].boxes.get(picture.frame)):
                    _draw_box(painter, picture.box_to_widget(*drawn), name, QPen(colour, 3))
                elif name in followed and np.isfinite(row := followed[name][picture.frame]).all():
                    x, y, width, height = row[: Column.SURE].tolist()
                    box = picture.box_to_widget(x - width / 2, y - height / 2, width, height)
                    if row[Column.SURE] < UNSURE_BELOW:
                        _draw_box(painter, box, f"{name} ?", QPen(colour, 1.6, Qt.PenStyle.DashLine))
                    else:
                        _draw_box(painter, box, name, QPen(colour, 1.6))


def _draw_box(painter: QPainter, box: QRectF, name: str, pen: QPen) -> None:
    for each in (QPen(SHADOW, pen.widthF() + 2), pen):
        painter.setPen(each)
        painter.drawRect(box)
    draw_tag(painter, QPointF(box.center().x(), max(box.top() - 11, 9)), name, pen.color())
