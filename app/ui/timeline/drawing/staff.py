"""Draws one staff: annotations solid, proposals hatched and dashed."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QImage, QPainter, QPen

from app.analysis.review.items import Item
from app.ui.theme import Colours
from app.ui.timeline.decimation import covered_columns
from app.ui.timeline.drawing.extents import Extents
from app.ui.timeline.drawing.labels import UNLISTED_MARK, Labels
from app.ui.timeline.drawing.paints import faded, mixed
from app.ui.timeline.viewport import TimeViewport

NARROWEST_BOX = 16  # narrower items are drawn together as pixels, which bounds the cost of a staff
NARROWEST_LABELLED = 26
FEW_ITEMS = 40  # up to this many on a staff, even narrow items get a box of their own
WIDEST_KEPT = 200  # wider boxes are few, and rarely have the same width twice
PADDING = 4
RADIUS = 3.0
HATCH_PERIOD = 4

Box = tuple[int, int, Item]
"""Left edge and width in pixels, and what they stand for."""


class BoxStyle(NamedTuple):
    """Colours as ARGB integers, so that a look can be a key of the cache of boxes."""

    fill: int
    outline: int
    pixels: int  # of the items too narrow for a box
    hatched: bool


def annotation_look(colour: QColor, theme: Colours) -> BoxStyle:
    fill, outline, pixels = (
        mixed(colour, theme.panel, share).rgba() for share in (0.42 if theme.dark else 0.36, 0.85, 0.6)
    )
    return BoxStyle(fill, outline, pixels, hatched=False)


def proposal_look(colour: QColor) -> BoxStyle:
    return BoxStyle(faded(colour, 0.75).rgba(), colour.rgba(), colour.rgba(), hatched=True)


def _draw_box(painter: QPainter, look: BoxStyle, left: int, top: int, width: int, height: int) -> None:
    outline = QPen(QColor.fromRgba(look.outline), 1)
    if look.hatched:
        outline.setDashPattern([3, 2])
    painter.setPen(outline)
    painter.setBrush(
        QBrush(QColor.fromRgba(look.fill), Qt.BrushStyle.BDiagPattern if look.hatched else Qt.BrushStyle.SolidPattern)
    )
    painter.setBrushOrigin(left, top)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.drawRoundedRect(QRectF(left + 0.5, top + 0.5, max(width - 2, 1), height - 1), RADIUS, RADIUS)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    if look.hatched and width >= NARROWEST_BOX:
        # Signs often lie back to back, and dashes alone would lose their boundaries in the hatching.
        for x in (left, left + width - 3):
            painter.fillRect(x, top + 2, 2, height - 4, outline.color())


@lru_cache(maxsize=2000)
def _box_picture(look: BoxStyle, width: int, height: int, density: float) -> QImage:
    """Copying a box is several times quicker than drawing its smooth corners."""
    picture = QImage(math.ceil(width * density), math.ceil(height * density), QImage.Format.Format_ARGB32_Premultiplied)
    picture.setDevicePixelRatio(density)
    picture.fill(0)
    with QPainter(picture) as painter:
        _draw_box(painter, look, 0, 0, width, height)
    return picture


@dataclass
class StaffPainter:
    painter: QPainter
    viewport: TimeViewport
    theme: Colours
    labels: Labels
    for_print: bool = False  # every item is a shape of its own, however many there are
    is_flagged: Callable[[Item], bool] = lambda _item: False

    def draw(self, extents: Extents, look: BoxStyle, by_value: Mapping[str, BoxStyle], top: int, height: int) -> None:
        """`by_value` has the looks of the values that have their own."""
        rows = extents.rows_between(self.viewport.start, self.viewport.end)
        if not len(rows):
            return
        narrowest = NARROWEST_BOX if len(rows) > FEW_ITEMS else 2 * RADIUS
        if not by_value:
            self._draw_rows(extents, rows, look, narrowest, top, height)
            return
        groups: dict[BoxStyle, list[int]] = {}
        for row in rows.tolist():
            groups.setdefault(by_value.get(extents.items[row].value, look), []).append(row)
        for own_look, group in groups.items():
            self._draw_rows(extents, np.array(group), own_look, narrowest, top, height)

    def _draw_rows(
        self, extents: Extents, rows: NDArray[Any], look: BoxStyle, narrowest: float, top: int, height: int
    ) -> None:
        viewport = self.viewport
        # Qt's coordinates overflow on an hour-long annotation seen from close.
        left, right = (
            np.floor(viewport.x_of(times[rows])).clip(-NARROWEST_BOX, viewport.width + NARROWEST_BOX)
            for times in (extents.starts, extents.ends)
        )
        wide = (right - left >= narrowest) | self.for_print
        if not wide.all():
            self._draw_pixels(left[~wide], right[~wide], look, top, height)
        lefts, widths = left[wide].astype(int).tolist(), (right - left)[wide].clip(2).astype(int).tolist()
        boxes = list(zip(lefts, widths, map(extents.items.__getitem__, rows[wide].tolist()), strict=True))
        if boxes:
            self._draw_boxes(boxes, look, top, height)

    def _draw_boxes(self, boxes: list[Box], look: BoxStyle, top: int, height: int) -> None:
        painter, density = self.painter, self.painter.device().devicePixelRatioF()
        for left, width, _ in boxes:
            if width > WIDEST_KEPT or self.for_print:
                _draw_box(painter, look, left, top, width, height)
            else:
                painter.drawImage(left, top, _box_picture(look, width, height, density))
        self._draw_values(boxes, look, top + (height - self.labels.height) / 2)

    def _draw_values(self, boxes: list[Box], look: BoxStyle, top: float) -> None:
        painter, fitted, view_width = self.painter, self.labels.fitted, self.viewport.width
        painter.setPen(self.theme.text)
        plate = faded(self.theme.panel, 0.85)
        for left, width, item in boxes:
            if width < NARROWEST_LABELLED or not item.value:
                continue
            # The value of an annotation that starts off screen stays in view.
            x = (left if left > 0 else 0) + PADDING
            value = UNLISTED_MARK + item.value if self.is_flagged(item) else item.value
            if (label := fitted(value, min(left + width, view_width) - x - 2)) is not None:
                if look.hatched:
                    painter.fillRect(
                        QRectF(x - 1, top, min(label.size().width() + 2, width - 6), self.labels.height), plate
                    )
                painter.drawStaticText(QPointF(x, top), label)

    def _draw_pixels(self, left: NDArray[Any], right: NDArray[Any], look: BoxStyle, top: int, height: int) -> None:
        columns = self.viewport.width
        # Leave a gap after each item that can spare a pixel, so that neighbours stay apart.
        covered = covered_columns(left, right - (right - left >= 3), columns)
        draw_columns(self.painter, covered, QColor(look.pixels), look.hatched, top, height)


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
