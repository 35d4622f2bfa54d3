"""A strip of the current signer's frames, along the partition's time."""

import math
from collections.abc import Iterator

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QHideEvent, QPainter

from app.ui.player.framings import SteadyBoxes
from app.ui.player.stills import Still, Stills
from app.ui.session import Video
from app.ui.theme import DARK, Colours
from app.ui.timeline.sheet import Sheet
from app.ui.timeline.strip import Strip
from resources.messages import tr

HEIGHT = 56
NARROWEST_CELL = 44
WIDEST_SHAPE = 1.25
EXACT_BELOW_MS = 2000  # a cell that lasts longer may show any key frame within it


def stride_for(least: float) -> int:
    """1, 2, 3, 4, 6, 8, 12, and so on: few enough values that a small zoom asks for the same frames."""
    power = int(2 ** math.floor(math.log2(max(least, 1))))
    return next(stride for stride in (power, power * 3 // 2, power * 2) if stride >= least)


class Frames(Strip):
    def __init__(self, sheet: Sheet) -> None:
        super().__init__(sheet)
        self.setFixedHeight(HEIGHT)
        self.setAccessibleName(tr("Frames"))
        self._boxes = SteadyBoxes(self.session, WIDEST_SHAPE)
        self.stills: Stills | None = None
        self.session.videos_changed.connect(self.redraw)

    def cells(self, video: Video) -> Iterator[tuple[QRect, Still]]:
        """Each shows the frame at its middle."""
        count = len(video.times_ms)
        frame_ms = max(video.duration_ms, 1) / count
        stride = stride_for(NARROWEST_CELL * self.scale.ms_per_pixel / frame_ms)
        slack = stride // 2 if stride * frame_ms >= EXACT_BELOW_MS else 0
        first, last = (video.frame_at(round(time)) for time in (self.scale.start, self.scale.end))
        for start in range(first - first % stride, last + 1, stride):
            left, right = (round(self.scale.x_of(video.time_of(frame))) for frame in (start, start + stride))
            frame = min(start + stride // 2, count - 1)
            box = self._boxes.box(self.session.signer, video, frame)
            yield QRect(left, 0, right - left - 1, HEIGHT - 1), Still(frame, box, 2 * HEIGHT, slack)

    def draw(self, painter: QPainter, theme: Colours) -> None:
        painter.fillRect(self.rect(), theme.stage)
        if (video := self.session.video_of(self.session.signer)) is None:
            painter.setPen(DARK.muted)
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, tr("No video"))
            return
        if self.stills is None or self.stills.path != video.path:
            self.stop()
            self.stills = Stills(video.path)
            self.stills.arrived.connect(self._take)
        cells = list(self.cells(video))
        self.stills.want([still for _, still in cells])
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        for cell, still in cells:
            if self.stale.intersects(cell) and (image := self.stills.image(still)):
                scale = cell.height() / image.height()
                width = min(image.width(), cell.width() / scale)
                place = QRectF(cell.left() + (cell.width() - width * scale) / 2, 0, width * scale, cell.height())
                painter.drawImage(place, image, QRectF((image.width() - width) / 2, 0, width, image.height()))

    def stop(self) -> None:
        if self.stills:
            self.stills.stop()
        self.stills = None

    def hideEvent(self, event: QHideEvent) -> None:
        self.stop()
        self.redraw()

    def _take(self, _still: Still) -> None:
        self.redraw()
