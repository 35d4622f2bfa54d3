"""Scenes as flat vector drawings: the view, or a strip of successive states, as PNG or SVG."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QBuffer, QIODevice, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QIcon, QImage, QPainter, QPen, QPixmap, QPolygonF
from PySide6.QtSvg import QSvgGenerator

from app.formats.io.atomic import atomic_write
from app.ui.space.drawing.labels import paint_labels, place_labels
from app.ui.space.drawing.orbit import FAR, Orbit, Projection
from app.ui.space.drawing.scene import (
    ARROWHEAD,
    CUBE_FACES,
    SHAPES,
    STROKES,
    Points,
    Rgba,
    Rod,
    Scene,
    Shape,
    mix,
    rgba,
    shape_colour,
)
from app.ui.theme import LIGHT
from resources.messages import UserError, tr
from signing_space.entities import ReferentType

PANEL = QSize(420, 340)
CAPTION_HEIGHT = 64
STRIP_COLUMNS = 4
MOST_PANELS = 48
PNG_DENSITIES = (2, 7)  # pixels a point: one view fills the width of a page at 300 dots an inch, and more
MOST_PIXELS = 24e6
DOTS_A_METRE = 11811


@dataclass(frozen=True)
class Panel:
    scenes: Sequence[Scene]
    bounds: Points
    heading: str = ""
    caption: str = ""


def _polygon(pixels: Points) -> QPolygonF:
    return QPolygonF([QPointF(pixel[0], pixel[1]) for pixel in pixels])


def _fill(painter: QPainter, pixels: Points, colour: Rgba) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor.fromRgbF(*colour))
    painter.drawPolygon(_polygon(pixels))


def _stroke(painter: QPainter, pixels: Points, radius: float, colour: Rgba, pointed: bool = False) -> None:
    if pointed:
        base, tip = pixels[-2, :2], pixels[-1, :2]
        across = (tip - base)[::-1] * (1, -1) * ARROWHEAD * radius / max(float(np.linalg.norm(tip - base)), 1e-6)
        _fill(painter, np.array([base + across, tip, base - across]), colour)
        pixels = pixels[:-1]
    ink = QColor.fromRgbF(*colour)
    if len(pixels) == 1:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(ink)
        painter.drawEllipse(QPointF(pixels[0, 0], pixels[0, 1]), radius, radius)
    else:
        painter.setPen(QPen(ink, 2 * radius, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawPolyline(_polygon(pixels))


def _paint_rod(painter: QPainter, rod: Rod, projection: Projection, colour: Rgba) -> None:
    seen = projection.project(rod.points)
    radius = rod.radius * projection.focal / seen[:, 2].mean()
    if rod.spread is not None:
        seen = projection.project(
            [*(rod.points + rod.spread), *(rod.points - rod.spread)[::-1], rod.points[0] + rod.spread]
        )
        _fill(painter, seen, colour)
    _stroke(painter, seen, radius, colour, rod.pointed)


def paint_symbol(painter: QPainter, shape: Shape, centre: Points, size: float, colour: Rgba) -> None:
    if shape == "cube":
        for face, light in CUBE_FACES:
            red, green, blue = (min(value * light, 1.0) for value in colour[:3])
            _fill(painter, centre + size * face[:, :2] * (1, -1), (red, green, blue, colour[3]))
    for points, radius in STROKES.get(shape, ()):
        _stroke(painter, centre + size * np.asarray(points) * (1, -1), size * radius, colour, shape == "arrow")


@cache
def type_icon(referent: ReferentType, dark: bool) -> QIcon:
    picture = QPixmap(48, 48)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_symbol(painter, SHAPES[referent], np.array([24, 24]), 21, shape_colour(SHAPES[referent], dark))
    return QIcon(picture)


def paint_scenes(painter: QPainter, scenes: Sequence[Scene], projection: Projection) -> None:
    """With no depth buffer, things are painted from the farthest to the nearest."""
    drawings: list[tuple[float, Callable[[], None]]] = []
    for scene in scenes:
        for panes in scene.panes:
            drawings += [
                (math.inf, partial(_fill, painter, pane, panes.colour)) for pane in projection.project(panes.corners)
            ]
        for lines in scene.lines:
            for ends in projection.project(lines.ends):
                drawings.append((ends[:, 2].max(), partial(_stroke, painter, ends, lines.width / 2, lines.colour)))
        for rod in scene.rods:
            # What is translucent in the 3D view is painted first here, and paler.
            depth = projection.project(rod.points)[:, 2].mean() if scene.opacity == 1 else FAR
            colour = mix(rgba(LIGHT.panel), rod.colour, scene.opacity)
            drawings.append((depth, partial(_paint_rod, painter, rod, projection, colour)))
        for symbol in scene.symbols:
            seen = projection.project(symbol.centre)
            size = symbol.size * projection.focal / seen[2]
            drawings.append(
                (seen[2] - symbol.size, partial(paint_symbol, painter, symbol.shape, seen[:2], size, symbol.colour))
            )
    for _, draw in sorted(drawings, key=lambda drawing: -drawing[0]):
        draw()


def _paint_panel(painter: QPainter, panel: Panel, orbit: Orbit, font: QFont) -> None:
    projection = Projection(orbit, panel.bounds, PANEL.width(), PANEL.height(), margin=14)
    painter.setClipRect(QRectF(0, 0, PANEL.width(), PANEL.height()))
    paint_scenes(painter, panel.scenes, projection)
    paint_labels(
        painter, place_labels([mark for scene in panel.scenes for mark in scene.marks], projection, font), LIGHT
    )
    painter.setClipping(False)
    bold = QFont(font)
    bold.setBold(True)
    painter.setPen(LIGHT.text)
    painter.setFont(bold)
    painter.drawText(QRectF(14, PANEL.height() - 6, PANEL.width() - 28, 18), panel.heading)
    painter.setFont(font)
    painter.drawText(QRectF(14, PANEL.height() + 12, PANEL.width() - 28, CAPTION_HEIGHT - 14), panel.caption)


def write_picture(path: Path, panels: Sequence[Panel], orbit: Orbit) -> None:
    """Always on white, as for print."""
    if path.suffix.lower() not in (".png", ".svg"):
        raise UserError(tr("{file}: a picture of the space is a .png or an .svg file.", file=path.name))
    if len(panels) > MOST_PANELS:
        raise UserError(tr("A strip holds {most} states at most: select a shorter stretch.", most=MOST_PANELS))
    columns = min(len(panels), STRIP_COLUMNS)
    step = PANEL + QSize(0, CAPTION_HEIGHT if any(panel.heading for panel in panels) else 0)
    size = QSize(step.width() * columns, step.height() * math.ceil(len(panels) / columns))
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    device: QImage | QSvgGenerator
    if path.suffix.lower() == ".svg":
        device = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        device.setOutputDevice(buffer)
        device.setSize(size)
        device.setViewBox(QRectF(0, 0, size.width(), size.height()))
        device.setTitle(tr("Signing space"))
        device.setDescription(path.stem)
    else:
        density = int(np.clip(math.sqrt(MOST_PIXELS / size.width() / size.height()), *PNG_DENSITIES))
        device = QImage(size * density, QImage.Format.Format_RGB32)
        device.setDevicePixelRatio(density)
    font = QFont()
    font.setPixelSize(13)
    with QPainter(device) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(QRectF(0, 0, size.width(), size.height()), LIGHT.panel)
        for index, panel in enumerate(panels):
            painter.save()
            painter.translate(index % columns * step.width(), index // columns * step.height())
            _paint_panel(painter, panel, orbit, font)
            painter.restore()
    if isinstance(device, QImage):
        device.setDotsPerMeterX(DOTS_A_METRE)
        device.setDotsPerMeterY(DOTS_A_METRE)
        device.save(buffer, "PNG")  # type: ignore[call-overload]
    atomic_write(path, bytes(buffer.data().data()))
