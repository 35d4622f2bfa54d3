"""The names beside the entities: placed clear of each other, and painted."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from app.ui.space.drawing.orbit import Projection
from app.ui.space.drawing.scene import Mark
from app.ui.theme import Colours

LETTER_PIXELS = 9
MOST_LABELS = 20  # more would hide the space; the others show when pointed at or selected
WIDEST = 150
_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (0.7, 1), (-0.7, 1), (0.7, -1), (-0.7, -1)])


@dataclass(frozen=True)
class Label:
    mark: Mark
    text: str
    font: QFont
    box: QRectF
    anchor: QPointF
    radius: float  # of the mark, in pixels


def _overlaps(boxes: np.ndarray, others: np.ndarray) -> np.ndarray:
    """The area that each box (left, top, right, bottom) shares with all the others."""
    width, height = (
        np.minimum(boxes[:, axis + 2, None], others[:, axis + 2]) - np.maximum(boxes[:, axis, None], others[:, axis])
        for axis in (0, 1)
    )
    return (np.maximum(width, 0) * np.maximum(height, 0)).sum(axis=1)


def place_labels(marks: Sequence[Mark], projection: Projection, font: QFont, first: str | None = None) -> list[Label]:
    """Labels for as many marks as there is room for, the most wanted first."""
    if not marks:
        return []
    seen = projection.project([mark.centre for mark in marks])
    radii = np.array([mark.size for mark in marks]) * projection.focal / seen[:, 2]
    shapes = np.concatenate([seen[:, :2] - radii[:, None], seen[:, :2] + radii[:, None]], axis=1)
    view = np.array([projection.width, projection.height])
    in_view = np.flatnonzero(((seen[:, :2] >= 0) & (seen[:, :2] <= view)).all(axis=1))

    def rank(index: int) -> tuple[int, ...]:
        mark = marks[index]
        return not mark.selected, mark.entity != first, not mark.active, mark.faded, -index

    labels: list[Label] = []
    taken = np.zeros((0, 4))
    for index in sorted(in_view.tolist(), key=rank)[:MOST_LABELS]:
        mark, own_font = marks[index], QFont(font)
        own_font.setBold(mark.active)
        own_font.setItalic(mark.faded)
        metrics = QFontMetricsF(own_font)
        text = metrics.elidedText(mark.text, Qt.TextElideMode.ElideRight, WIDEST)
        half = np.array([metrics.horizontalAdvance(text) + 10, metrics.height() + 2]) / 2
        centres = seen[index, :2] + _SIDES * (half + radii[index] + 2)
        centres = np.clip(centres, half + 1, view - half - 1)
        boxes = np.concatenate([centres - half, centres + half], axis=1)
        clashes = _overlaps(boxes, taken)
        best = int(np.argmin(clashes * 8 + _overlaps(boxes, shapes) + 6 * np.arange(len(boxes))))
        if clashes[best] > 0 and len(marks) > 12:
            continue
        taken = np.vstack([taken, boxes[best] + (-1, -1, 1, 1)])
        box = QRectF(*boxes[best, :2], *(2 * half))
        labels.append(Label(mark, text, own_font, box, QPointF(*seen[index, :2]), float(radii[index])))
    return labels


def paint_labels(painter: QPainter, labels: Sequence[Label], theme: Colours) -> None:
    """Active entities have a filled label in bold, faded ones a dotted label in italics."""
    for label in reversed(labels):
        mark, colour = label.mark, QColor.fromRgbF(*label.mark.colour)
        if mark.selected:
            painter.setPen(QPen(theme.text, 1.4, Qt.PenStyle.DashLine))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(label.anchor, label.radius * 1.15 + 3, label.radius * 1.15 + 3)
        ground = QColor(theme.panel)
        ground.setAlphaF(0.9)
        painter.setPen(QPen(colour, 1, Qt.PenStyle.DotLine if mark.faded else Qt.PenStyle.SolidLine))
        painter.setBrush((colour if theme.dark else colour.darker(112)) if mark.active else ground)
        painter.drawRoundedRect(label.box, 5, 5)
        painter.setFont(label.font)
        painter.setPen(theme.on_accent if mark.active else theme.muted if mark.faded else theme.text)
        painter.drawText(label.box, Qt.AlignmentFlag.AlignCenter, label.text)


def visible_letters(letters: list[tuple[str, Iterable[float]]]) -> list[tuple[str, float, float]]:
    """Each letter comes with its x, y and distance. Where two would overprint, only the nearer is written."""
    shown: list[tuple[str, float, float]] = []
    for _distance, letter, x, y in sorted((distance, letter, x, y) for letter, (x, y, distance) in letters):
        if all(math.dist((x, y), other[1:]) >= LETTER_PIXELS for other in shown):
            shown.append((letter, x, y))
    return shown
