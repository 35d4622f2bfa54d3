"""Each referent's mentions along time, beside a map of the loci used."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QIODevice, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QVBoxLayout, QWidget

from app.analysis.space.referents import Discourse
from app.ui.theme import LIGHT, Colours
from app.ui.timeline.drawing.paints import mixed
from resources.messages import tr
from signing_space.geometry import Grid, Point
from signing_space.mentions import Activation, Mention

ROWS_IN_VIEW = 14
PRINT_SIZE, PRINT_DENSITY = QSize(1100, 440), 3
_SYMBOLS = {Activation.FIRST: ("star", 17), Activation.CONTINUED: ("o", 9), Activation.RETURN: ("t3", 13)}
_LONGEST_NAME = 22


class Charts(QWidget):
    chosen = Signal(object)  # a mention was clicked

    def __init__(self) -> None:
        super().__init__()
        self.view = pg.GraphicsLayoutWidget()
        self.view.setAntialiasing(True)
        self.setAccessibleName(tr("Mentions"))
        self.mentions = self.view.addPlot(0, 0, enableMenu=False)
        self.map = self.view.addPlot(0, 1, enableMenu=False)
        self.legend = pg.LegendItem(colCount=5)
        self.view.addItem(self.legend, 1, 0)
        for column, stretch in enumerate((7, 3)):
            self.view.ci.layout.setColumnStretchFactor(column, stretch)
        self.view.ci.layout.setRowStretchFactor(0, 1)
        self.view.ci.layout.setRowMaximumHeight(1, 30)
        self.map.setMouseEnabled(False, False)
        self.map.hideButtons()
        self.mentions.invertY()
        self.mentions.getAxis("bottom").enableAutoSIPrefix(False)
        self._outline = 1.5  # in the device's pixels, which are finer in print
        self.counts: Counter[tuple[int, int]] = Counter()  # on the map, by column and row
        self._shown: tuple[Discourse | None, Sequence[Point]] = None, ()
        column_layout = QVBoxLayout(self)
        column_layout.setContentsMargins(0, 0, 0, 0)
        column_layout.addWidget(self.view)

    def draw(self, discourse: Discourse | None, points: Sequence[Point], theme: Colours) -> None:
        """The map takes the discourse's grid, whichever documents its points come from."""
        self._shown = discourse, points
        self.view.setBackground(theme.panel)
        self.legend.clear()
        self.legend.setLabelTextColor(theme.text)
        for plot in (self.mentions, self.map):
            plot.clear()
            plot.setVisible(discourse is not None)
            for side in ("left", "bottom"):
                plot.getAxis(side).setPen(theme.border)
                plot.getAxis(side).setTextPen(theme.text)
        if discourse:
            self._draw_mentions(discourse, theme)
            self._draw_map(discourse.settings.grid, points, theme)

    def bring_into_view(self, entity: str) -> None:
        discourse = self._shown[0]
        rows = _rows(discourse) if discourse else {}
        low, high = self.mentions.viewRange()[1]
        if entity in rows and not low < rows[entity] < high:
            self.mentions.setYRange(rows[entity] - 0.6, rows[entity] - 0.6 + high - low, padding=0)

    def picture(self, path: Path) -> bytes:
        """As the extension says, on white, with every referent."""
        discourse, points = self._shown
        rows = len(_rows(discourse)) if discourse else 0
        size = QSize(PRINT_SIZE.width(), min(max(PRINT_SIZE.height(), 22 * rows + 110), 2400))
        page = Charts()
        page.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        page.resize(size)
        page._outline *= 1 if path.suffix.lower() == ".svg" else PRINT_DENSITY
        page.draw(discourse, points, LIGHT)
        page.mentions.setYRange(-0.6, rows - 0.4, padding=0)
        page.show()
        page.grab()  # the axes find their widths when first painted
        page.view.ci.layout.activate()
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        device: QImage | QSvgGenerator
        if path.suffix.lower() == ".svg":
            device = QSvgGenerator()
            device.setOutputDevice(buffer)
            device.setSize(size)
            device.setViewBox(QRectF(0, 0, size.width(), size.height()))
            device.setResolution(page.logicalDpiX())
        else:
            device = QImage(size * PRINT_DENSITY, QImage.Format.Format_RGB32)
            device.setDevicePixelRatio(PRINT_DENSITY)
        for item in page.mentions.items:
            if isinstance(item, pg.ScatterPlotItem):
                item.setExportMode(True, {"antialias": True})  # as shapes, not as pictures of the screen's size
        with QPainter(device) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(paper := QRectF(0, 0, size.width(), size.height()), LIGHT.panel)
            page.view.scene().render(painter, paper, page.view.ci.geometry())
        if isinstance(device, QImage):
            device.save(buffer, "PNG")  # type: ignore[call-overload]
        page.close()
        page.deleteLater()
        return bytes(buffer.data().data())

    def _draw_mentions(self, discourse: Discourse, theme: Colours) -> None:
        """The shape tells the activation. The first signer's marks are filled, and a partner's hollow."""
        plot, rows, signers = self.mentions, _rows(discourse), discourse.settings.signers
        plot.setTitle(_plain(discourse.title), color=theme.text)
        plot.setLabel("bottom", tr("Time (s)"), color=theme.muted.name())
        names = [(row, _short(discourse.names[entity])) for entity, row in rows.items()]
        plot.getAxis("left").setTicks([names])
        spans: dict[int, list[float]] = {}
        for mention in discourse.mentions:
            spans.setdefault(rows[mention.referent.id], [mention.start_ms / 1000] * 2)[1] = mention.start_ms / 1000
        times, heights = [time for span in spans.values() for time in span], [row for row in spans for _ in range(2)]
        plot.addItem(pg.PlotCurveItem(times, heights, connect="pairs", pen=pg.mkPen(theme.border, width=2)))
        inks = {Activation.FIRST: theme.accent, Activation.CONTINUED: theme.head, Activation.RETURN: theme.right}
        for activation, (symbol, size) in _SYMBOLS.items():
            own, ink = [each for each in discourse.mentions if each.activation is activation], inks[activation]
            fills = {True: pg.mkBrush(ink), False: pg.mkBrush(theme.panel)}
            marks = pg.ScatterPlotItem(symbol=symbol, size=size, pen=pg.mkPen(ink, width=self._outline), brush=ink)
            marks.addPoints(
                x=[each.start_ms / 1000 for each in own],
                y=[rows[each.referent.id] for each in own],
                brush=[fills[each.signer == signers[0]] for each in own] or fills[True],
                data=own,
            )
            marks.sigClicked.connect(self._choose)
            plot.addItem(marks)
            self.legend.addItem(marks, activation.label)
        if len(signers) > 1:
            for keys, fill in ((signers[:1], theme.muted), (signers[1:], theme.panel)):
                sample = pg.ScatterPlotItem(
                    symbol="s", size=9, pen=pg.mkPen(theme.muted, width=self._outline), brush=fill
                )
                self.legend.addItem(sample, _plain(_short(", ".join(map(discourse.signer, keys)))))
        plot.setLimits(yMin=-0.6, yMax=len(rows) - 0.4)
        plot.setMouseEnabled(True, len(rows) > ROWS_IN_VIEW)
        plot.setYRange(-0.6, min(len(rows), ROWS_IN_VIEW) - 0.4, padding=0)
        plot.setXRange(0, max(each.end_ms for each in discourse.mentions) / 1000, padding=0.03)

    def _draw_map(self, grid: Grid, points: Sequence[Point], theme: Colours) -> None:
        """From the signer's side, and through all the layers, which one camera does not tell apart."""
        self.counts = Counter((column, row) for column, row, _ in map(grid.cell_at, points))
        plot, most = self.map, max(self.counts.values(), default=1)
        plot.setTitle(tr("Mentions at each locus"), color=theme.text)
        plot.setLabel("bottom", tr("← the signer's left, their right →"), color=theme.muted.name())
        cells = [(column, row) for column in range(grid.columns) for row in range(grid.rows)]
        shares = [self.counts[cell] / most for cell in cells]
        plot.addItem(
            pg.BarGraphItem(
                x=[column for column, _ in cells],
                y=[row for _, row in cells],
                width=0.96,
                height=0.96,
                pen=pg.mkPen(theme.border),
                brushes=[mixed(theme.accent, theme.panel, share) for share in shares],
            )
        )
        for cell, count in self.counts.items():
            text = pg.TextItem(str(count), theme.on_accent if count > 0.6 * most else theme.text, anchor=(0.5, 0.5))
            text.setPos(*cell)
            plot.addItem(text)
        for side, count in (("bottom", grid.columns), ("left", grid.rows)):
            plot.getAxis(side).setTicks([[(index, str(index + 1)) for index in range(count)]])
        plot.setRange(xRange=(-0.5, grid.columns - 0.5), yRange=(-0.5, grid.rows - 0.5), padding=0)

    def _choose(self, _marks: object, spots: Any, *_: object) -> None:
        mention: Mention = spots[0].data()
        self.chosen.emit(mention)


def _rows(discourse: Discourse) -> dict[str, int]:
    return {entity: row for row, entity in enumerate(dict.fromkeys(each.referent.id for each in discourse.mentions))}


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"


def _plain(text: str) -> str:
    """pyqtgraph reads titles as HTML."""
    return text.replace("&", "&amp;").replace("<", "&lt;")
