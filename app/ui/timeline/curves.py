"""The curves under the staves, their legend, and the choice of which to show."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRect, Signal
from PySide6.QtGui import QContextMenuEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QMenu, QWidget

from app.ui import preferences
from app.ui.editing.texts import menu_text, tooltip
from app.ui.theme import Colours, colours
from app.ui.timeline.drawing.curve import Plot, draw_legend, draw_plot, plots_of
from app.ui.timeline.ruler import draw_grid
from app.ui.timeline.sheet import Sheet
from app.ui.timeline.strip import Strip
from resources.messages import tr

CHOSEN = "timeline/curves"
DEFAULT_PLOT = "speed"


class Curves(Strip):
    plots_changed = Signal()

    def __init__(self, sheet: Sheet, menu: QMenu) -> None:
        super().__init__(sheet)
        self.available: list[Plot] = []
        self.plots: list[Plot] = []
        self.menu = menu
        self._chosen = preferences.texts(CHOSEN) if preferences.preferences().contains(CHOSEN) else [DEFAULT_PLOT]
        self.setMinimumHeight(36)
        menu.aboutToShow.connect(self._fill_menu)
        self.session.curves_changed.connect(self._read_curves)

    def choose(self, key: str, shown: bool) -> None:
        self._chosen = [each for each in self._chosen if each not in (key, "")] + [key] * shown
        preferences.remember(CHOSEN, self._chosen or "")
        self._show_chosen()

    def bands(self) -> Iterator[tuple[Plot, int, int]]:
        """Each plot with its top and height."""
        edges = np.linspace(0, self.height(), len(self.plots) + 1).astype(int).tolist()
        return ((plot, edges[row], edges[row + 1] - edges[row]) for row, plot in enumerate(self.plots))

    def draw(self, painter: QPainter, theme: Colours) -> None:
        draw_grid(painter, self.scale, theme, 0, self.height())
        self.draw_marks(painter, theme)
        for plot, top, height in self.bands():
            if top:
                painter.fillRect(0, top, self.width(), 1, theme.border)
            draw_plot(painter, plot, self.scale, theme, top, height)

    def hint_at(self, point: QPointF) -> str:
        time = self.scale.time_at(point.x())
        plot = next((plot for plot, top, height in self.bands() if top <= point.y() < top + height), None)
        lines = [plot.title] if plot else []
        for curve in plot.curves if plot else ():
            row = int(np.searchsorted(curve.time_ms, time))
            if row < len(curve.values) and np.isfinite(curve.values[row]):
                lines.append(f"{curve.label}  {curve.values[row]:.2f} {curve.unit}")
        return tooltip(*lines)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.menu.popup(event.globalPos())

    def _read_curves(self) -> None:
        self.available = plots_of(self.session.curves)
        self._show_chosen()

    def _show_chosen(self) -> None:
        self.plots = [plot for plot in self.available if plot.key in self._chosen]
        self.redraw()
        self.plots_changed.emit()

    def _fill_menu(self) -> None:
        self.menu.clear()
        for plot in self.available:
            action = self.menu.addAction(menu_text(plot.title))
            action.setCheckable(True)
            action.setChecked(plot.key in self._chosen)
            action.toggled.connect(partial(self.choose, plot.key))
        if not self.available:
            self.menu.addAction(tr("Curves appear once the video is tracked")).setEnabled(False)


class CurveLegend(QWidget):
    def __init__(self, curves: Curves) -> None:
        super().__init__()
        self._curves = curves
        self.setToolTip(tr("Click to choose the curves"))
        curves.plots_changed.connect(self.update)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = colours()
        with QPainter(self) as painter:
            painter.fillRect(self.width() - 1, 0, 1, self.height(), theme.border)
            for plot, top, height in self._curves.bands():
                if top:
                    painter.fillRect(0, top, self.width(), 1, theme.border)
                draw_legend(painter, plot, theme, QRect(0, top, self.width(), height))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._curves.menu.popup(event.globalPosition().toPoint())
