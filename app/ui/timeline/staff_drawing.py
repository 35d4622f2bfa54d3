"""Draws one staff: annotations solid, proposals hatched and dashed."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPen

from app.ui.editing.items import Item
from app.ui.theme import Colours
from app.ui.timeline.decimation import covered_columns
from app.ui.timeline.extents import Extents
from app.ui.timeline.labels import Labels
from app.ui.timeline.paints import faded, mixed
from app.ui.timeline.viewport import Viewport

NARROWEST_BOX = 16  # narrower items are drawn together as pixels, which bounds the cost of a staff
NARROWEST_LABELLED = 26
MOST_ROUNDED = 24  # on one staff; smooth corners are the costliest part of a box, and unseen on small ones
PADDING = 4
RADIUS = 3.0
HATCH_PERIOD = 4

Box = tuple[int, int, Item]
"""Left edge and width in pixels, and what they stand for."""


@dataclass(frozen=True)
class Look:
    fill: QBrush
    outline: QPen
    pixels: QColor  # of the items too narrow for a box
    hatched: bool


def annotation_look(colour: QColor, theme: Colours) -> Look:
    fill = mixed(colour, theme.panel, 0.42 if theme.dark else 0.34)
    return Look(QBrush(fill), QPen(mixed(colour, theme.panel, 0.85), 1), mixed(colour, theme.panel, 0.62), False)


def proposal_look(colour: QColor) -> Look:
    outline = QPen(colour, 1)
    outline.setDashPattern([3, 2])
    return Look(QBrush(faded(colour, 0.75), Qt.BrushStyle.BDiagPattern), outline, colour, True)


@dataclass
class StaffPainter:
    painter: QPainter
    viewport: Viewport
    theme: Colours
    labels: Labels
    for_print: bool = False  # every item is a shape of its own, however many there are

    def draw(self, extents: Extents, look: Look, top: int, height: int) -> None:
        viewport = self.viewport
        rows = extents.rows_between(viewport.start, viewport.end)
        if not len(rows):
            return
        # Qt's coordinates overflow on an hour-long annotation seen from close.
        left, right = (
            np.floor(viewport.x_of(times[rows])).clip(-NARROWEST_BOX, viewport.width + NARROWEST_BOX)
            for times in (extents.starts, extents.ends)
        )
        narrowest = NARROWEST_BOX if len(rows) > MOST_ROUNDED else 2 * RADIUS
        wide = (right - left >= narrowest) | self.for_print
        if not wide.all():
            self._draw_pixels(left[~wide], right[~wide], look, top, height)
        lefts, widths = left[wide].astype(int).tolist(), (right - left)[wide].clip(2).astype(int).tolist()
        boxes = list(zip(lefts, widths, map(extents.items.__getitem__, rows[wide].tolist()), strict=True))
        if boxes:
            self.draw_boxes(boxes, look, top, height)

    def draw_boxes(self, boxes: list[Box], look: Look, top: int, height: int) -> None:
        painter = self.painter
        painter.setPen(look.outline)
        painter.setBrush(look.fill)
        painter.setBrushOrigin(round(self.viewport.x_of(0)) % 8, top)  # so that the hatching scrolls with the box
        if len(boxes) <= MOST_ROUNDED or self.for_print:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for left, width, _ in boxes:
                painter.drawRoundedRect(QRectF(left + 0.5, top + 0.5, max(width - 2, 1), height - 1), RADIUS, RADIUS)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        else:
            painter.drawRects([QRect(left, top, width - 2, height - 1) for left, width, _ in boxes])
        self._draw_values(boxes, look, top + (height - self.labels.height) / 2)

    def _draw_values(self, boxes: list[Box], look: Look, top: float) -> None:
        painter, fitted, view_width = self.painter, self.labels.fitted, self.viewport.width
        painter.setPen(self.theme.text)
        plate = faded(self.theme.panel, 0.85)
        for left, width, item in boxes:
            if width < NARROWEST_LABELLED or not item.value:
                continue
            # The value of an annotation that starts off screen stays in view.
            x = (left if left > 0 else 0) + PADDING
            if (label := fitted(item.value, min(left + width, view_width) - x - 2)) is not None:
                if look.hatched:
                    painter.fillRect(
                        QRectF(x - 1, top, min(label.size().width() + 2, width - 6), self.labels.height), plate
                    )
                painter.drawStaticText(QPointF(x, top), label)

    def _draw_pixels(self, left: NDArray[Any], right: NDArray[Any], look: Look, top: int, height: int) -> None:
        columns = self.viewport.width
        # Leave a gap after each item that can spare a pixel, so that neighbours stay apart.
        covered = covered_columns(left, right - (right - left >= 3), columns)
        draw_columns(self.painter, covered, look.pixels, look.hatched, top, height)


def draw_columns(
    painter: QPainter, covered: NDArray[np.bool_], colour: QColor, hatched: bool, top: int, height: int
) -> None:
    """Fill the covered pixel columns of a band."""
    line = np.where(covered, np.uint32(colour.rgb()), np.uint32(0))
    if hatched:
        diagonals = np.arange(len(line) + height) % HATCH_PERIOD < HATCH_PERIOD // 2
        pixels = line * np.lib.stride_tricks.sliding_window_view(diagonals, len(line))[:height]
    else:
        pixels = line[None]
    pixels = np.ascontiguousarray(pixels)
    image = QImage(pixels.data, len(line), len(pixels), 4 * len(line), QImage.Format.Format_ARGB32_Premultiplied)
    painter.drawImage(QRect(0, top, len(line), height), image)
