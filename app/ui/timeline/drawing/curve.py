"""Curves grouped into plots, and how one plot is drawn."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QLineF, QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from app.ui.theme import TIER_COLOURS, Colours
from app.ui.timeline.decimation import decimate
from app.ui.timeline.drawing.paints import smaller
from app.ui.timeline.viewport import TimeViewport
from trackers.events import Curve

MARGIN = 5  # pixels above and below a plot's range
RANGE_SAMPLES = 20_000
DASHES: tuple[list[float], ...] = (
    [],
    [5, 2],
    [1.5, 2],
    [7, 2, 1.5, 2],
)  # so that colour is not all that tells curves apart


@dataclass(frozen=True)
class Plot:
    key: str  # in any language
    title: str
    curves: tuple[Curve, ...]

    @cached_property
    def range(self) -> tuple[float, float]:
        """Over the whole recording, so that heights compare as one scrolls; a few wild values do not squash it."""
        values = np.concatenate([curve.values[:: len(curve.values) // RANGE_SAMPLES + 1] for curve in self.curves])
        values = values[np.isfinite(values)]
        low, high = np.percentile(values, [0.2, 99.8]).tolist() if len(values) else (0.0, 1.0)
        return (low, high) if high - low > 1e-6 else (low, low + 1)


def plots_of(curves: Iterable[Curve]) -> list[Plot]:
    groups: dict[str, list[Curve]] = {}
    for curve in curves:
        groups.setdefault(curve.group or curve.label, []).append(curve)
    return [
        Plot(group[0].name.removeprefix("right_").removeprefix("left_"), title, tuple(group))
        for title, group in groups.items()
    ]


def curve_pen(plot: Plot, index: int, theme: Colours) -> QPen:
    hand = plot.curves[index].hand
    others = (theme.head, *map(QColor, TIER_COLOURS[::2]))
    pen = QPen(getattr(theme, hand) if hand else others[index % len(others)], 1)
    if dashes := DASHES[index % len(DASHES)]:
        pen.setDashPattern(dashes)
    return pen


def draw_plot(painter: QPainter, plot: Plot, viewport: TimeViewport, theme: Colours, top: int, height: int) -> None:
    from pyqtgraph import arrayToQPath

    low, high = plot.range
    bottom, scale = top + height - MARGIN, (height - 2 * MARGIN) / (high - low)
    painter.save()
    painter.setClipRect(QRect(0, top, viewport.width, height), Qt.ClipOperation.IntersectClip)
    if low < 0 < high:
        painter.fillRect(0, round(bottom + low * scale), viewport.width, 1, theme.border)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for index, curve in reversed(list(enumerate(plot.curves))):
        times, values = decimate(curve.time_ms, curve.values, viewport.start, viewport.end, viewport.width // 2)
        if len(times) < 2 or not np.isfinite(values).any():
            continue
        y = (bottom - (values.astype(np.float64) - low) * scale).clip(top + 1, top + height - 2)
        path = arrayToQPath(viewport.x_of(times.astype(np.float64)), y, connect="finite")
        is_sparse = len(times) < viewport.width // 2
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, is_sparse)
        pen = curve_pen(plot, index, theme)
        # Pens wider than a pixel are ten times slower: a sparse curve is thickened by drawing it twice.
        pen.setCosmetic(True)
        painter.setPen(pen)
        painter.drawPath(path)
        if is_sparse:
            painter.drawPath(path.translated(0.3, 0.5))
    painter.restore()


def draw_legend(painter: QPainter, plot: Plot, theme: Colours, box: QRect) -> None:
    """The title, then as many of the curves' names as there is room for, and the range at the plot's edges."""
    painter.save()
    low, high = (f"{value:.2g}" if abs(value) < 100 else f"{value:.0f}" for value in np.round(plot.range, 2) + 0.0)
    font, small = painter.font(), smaller(painter.font(), 0.8)
    painter.setFont(small)
    painter.setPen(theme.muted)
    line, inner = painter.fontMetrics().height(), box.adjusted(10, 2, -6, -2)
    painter.drawText(inner, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop, high)
    painter.drawText(inner, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom, low)
    inner.setRight(inner.right() - max(map(painter.fontMetrics().horizontalAdvance, (low, high))) - 4)

    def write(text: str, left: int, baseline: int) -> None:
        painter.drawText(
            left, baseline, painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, inner.right() - left)
        )

    painter.setFont(font)
    painter.setPen(theme.text)
    baseline = inner.top() + painter.fontMetrics().ascent() + 2
    write(plot.title, inner.left(), baseline)
    painter.setFont(small)
    for index, curve in enumerate(plot.curves if len(plot.curves) > 1 else ()):
        if (baseline := baseline + line + 1) > inner.bottom():
            break
        pen = curve_pen(plot, index, theme)
        pen.setWidthF(1.5)
        painter.setPen(pen)
        painter.drawLine(QLineF(inner.left(), baseline - line / 3, inner.left() + 18, baseline - line / 3))
        painter.setPen(theme.muted)
        write(curve.label, inner.left() + 24, baseline)
    if baseline + line + 1 <= inner.bottom():
        painter.setPen(theme.muted)
        write(plot.curves[0].unit, inner.left(), baseline + line + 1)
    painter.restore()
