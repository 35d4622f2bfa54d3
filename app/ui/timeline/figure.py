"""A stretch of the partition as an SVG or PNG figure. It is drawn on white, whatever the window's theme."""

from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QRect, QSize
from PySide6.QtGui import QFont, QFontMetrics, QImage, QImageWriter, QPaintDevice, QPainter

from app.document import Tier
from app.formats.io.atomic import atomic_write
from app.ui.theme import LIGHT
from app.ui.timeline.drawing.curve import Plot, draw_legend, draw_plot
from app.ui.timeline.drawing.labels import Labels
from app.ui.timeline.drawing.staff import StaffPainter
from app.ui.timeline.headers import draw_name, name_width
from app.ui.timeline.ruler import draw_grid, draw_ruler
from app.ui.timeline.sheet import Sheet
from app.ui.timeline.staves import draw_items
from app.ui.timeline.viewport import TimeViewport
from resources.messages import UserError, tr

RULER_HEIGHT = 26
PLOT_HEIGHT = 80
LEGEND_WIDTH = 170
PNG_DENSITY = 3  # close to 300 dots an inch
DOTS_PER_INCH = 96


@dataclass
class Figure:
    sheet: Sheet
    font: QFont
    start: int
    end: int
    width: int  # of the part that runs along time
    tiers: list[Tier]
    plots: list[Plot]
    with_proposals: bool = True

    @property
    def names_width(self) -> int:
        document, metrics = self.sheet.session.document, QFontMetrics(self.font)
        return max([LEGEND_WIDTH * bool(self.plots), *(name_width(document, tier, metrics) + 8 for tier in self.tiers)])

    @property
    def size(self) -> QSize:
        height = RULER_HEIGHT + len(self.tiers) * self.sheet.row_height + len(self.plots) * PLOT_HEIGHT
        return QSize(self.names_width + self.width, height)

    def write(self, path: Path) -> None:
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        if path.suffix.lower() == ".svg":
            self._write_svg(buffer)
        elif path.suffix.lower() == ".png":
            image = QImage(self.size * PNG_DENSITY, QImage.Format.Format_RGB32)
            if image.isNull():
                raise UserError(tr("{file}: this picture would be too large. Export it as SVG.", file=path.name))
            image.setDevicePixelRatio(PNG_DENSITY)
            self._draw(image)
            QImageWriter(buffer, b"png").write(image)
        else:
            raise UserError(tr("{file}: a figure's name must end in .svg or .png.", file=path.name))
        atomic_write(path, bytes(buffer.data().data()))

    def _write_svg(self, buffer: QBuffer) -> None:
        from PySide6.QtSvg import QSvgGenerator

        # Version 1.1 is the one in which Qt writes clipping.
        generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        generator.setOutputDevice(buffer)
        generator.setResolution(DOTS_PER_INCH)
        generator.setSize(self.size)
        generator.setViewBox(QRect(0, 0, self.size.width(), self.size.height()))
        generator.setTitle(tr("Partition"))
        generator.setDescription("Signloom")
        self._draw(generator)

    def _draw(self, device: QPaintDevice) -> None:
        viewport = TimeViewport()
        viewport.set_width(self.width)
        viewport.set_duration(self.end)
        viewport.show_span(self.start, self.end)
        names, size, row_height = self.names_width, self.size, self.sheet.row_height
        staves = [(tier, RULER_HEIGHT + row * row_height) for row, tier in enumerate(self.tiers)]
        plots_top = RULER_HEIGHT + len(staves) * row_height
        plots = [(plot, plots_top + row * PLOT_HEIGHT) for row, plot in enumerate(self.plots)]
        with QPainter(device) as painter:
            painter.setFont(self.font)
            painter.fillRect(0, 0, size.width(), size.height(), LIGHT.panel)
            for top in [*(top for _, top in staves), *(top for _, top in plots), size.height()]:
                painter.fillRect(0, top - 1, size.width(), 1, LIGHT.border)
            for tier, top in staves:
                draw_name(painter, self.sheet.session.document, tier, QRect(0, top, names, row_height), LIGHT)
            for plot, top in plots:
                draw_legend(painter, plot, LIGHT, QRect(0, top, names, PLOT_HEIGHT))
            painter.fillRect(names - 1, 0, 1, size.height(), LIGHT.border)
            painter.translate(names, 0)
            painter.setClipRect(0, 0, self.width, size.height())
            draw_grid(painter, viewport, LIGHT, RULER_HEIGHT, size.height())
            draw_ruler(painter, viewport, LIGHT, RULER_HEIGHT)
            staff = StaffPainter(painter, viewport, LIGHT, Labels(self.font), for_print=True)
            for tier, top in staves:
                draw_items(staff, self.sheet, tier, top, self.with_proposals)
            for plot, top in plots:
                draw_plot(painter, plot, viewport, LIGHT, top, PLOT_HEIGHT)
