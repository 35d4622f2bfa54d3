"""What the pointer does between a press and a release, on any strip."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from app.ui.theme import Colours
from app.ui.timeline.pointer.snapping import Snapper
from app.ui.timeline.sheet import Sheet


class PointerGesture:
    """It changes the document in `finish` only, so that a drag is one undo step and can be given up."""

    slack = 4  # pixels that the pointer may wander in a click
    scrolls_at_edges = True

    def __init__(self, sheet: Sheet, origin: QPointF) -> None:
        self.sheet, self.session, self.origin = sheet, sheet.session, origin
        self.origin_ms = sheet.viewport.time_at(origin.x())
        self.dragged = False

    def move(self, point: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        """The pointer has moved, with the button down."""

    def finish(self) -> None:
        """The button was released after a drag."""

    def click(self) -> None:
        """The button was released where it was pressed."""

    def draw(self, painter: QPainter, theme: Colours) -> None:
        """Show what releasing would do."""

    def time_at(self, point: QPointF) -> int:
        return min(self.sheet.viewport.time_at(point.x()), self.sheet.viewport.duration)

    def show_frame(self, time_ms: int) -> None:
        self.session.playback.pause()
        self.session.seek(time_ms)


class Pan(PointerGesture):
    slack = 0
    scrolls_at_edges = False

    def __init__(self, sheet: Sheet, origin: QPointF) -> None:
        super().__init__(sheet, origin)
        self._start, self._scroll = sheet.viewport.start, sheet.scroll

    def move(self, point: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        travel = point - self.origin
        self.sheet.viewport.scroll_to(self._start - travel.x() * self.sheet.viewport.ms_per_pixel)
        self.sheet.scroll_to(self._scroll - round(travel.y()))


class Scrub(PointerGesture):
    slack = 1

    def move(self, point: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        self.show_frame(self.time_at(point))

    def click(self) -> None:
        self.session.seek(self.origin_ms)


class SelectTime(PointerGesture):
    """A click moves the playhead; a drag selects a stretch, with the video following."""

    def __init__(self, sheet: Sheet, origin: QPointF, tier: str | None = None, anchor: int | None = None) -> None:
        super().__init__(sheet, origin)
        self._snapper = Snapper(sheet, tier)
        self._anchor = anchor

    def move(self, point: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        anchor = self._snapper.snapped(self.origin_ms, modifiers) if self._anchor is None else self._anchor
        anchor, edge = (
            self.within_limits(anchor),
            self.within_limits(self._snapper.snapped(self.time_at(point), modifiers)),
        )
        self.session.set_range((min(anchor, edge), max(anchor, edge)) if edge != anchor else None)
        self.show_frame(edge - (edge > anchor))

    def click(self) -> None:
        self.session.seek(self.origin_ms)

    def within_limits(self, time_ms: int) -> int:
        return time_ms
