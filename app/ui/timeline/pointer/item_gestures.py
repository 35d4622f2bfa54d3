"""Drags on the staves: moving items and their edges, drawing an annotation, and selecting with a band."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from app.analysis.review import items
from app.analysis.review.items import Item
from app.document import Annotation, Constraint, Tier
from app.document.edits.annotations import drag_limits
from app.ui.player.clock_text import clock_text
from app.ui.theme import Colours
from app.ui.timeline.drawing.paints import faded
from app.ui.timeline.drawing.staff import RADIUS
from app.ui.timeline.pointer.gestures import PointerGesture, SelectTime
from app.ui.timeline.pointer.hit_testing import ItemPart, PointerHit
from app.ui.timeline.pointer.snapping import Snapper
from app.ui.timeline.sheet import Sheet
from app.ui.workbench import Workbench

MOST_GHOSTS = 200


def draw_ghost(painter: QPainter, theme: Colours, box: QRectF | None) -> None:
    if box:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(theme.accent, 1.5))
        painter.setBrush(faded(theme.accent, 0.28))
        painter.drawRoundedRect(box, RADIUS, RADIUS)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)


def _draw_readout(painter: QPainter, theme: Colours, sheet: Sheet, box: QRectF | None, start: int, end: int) -> None:
    """The times being dragged, above the box or, on the first staff, below it."""
    if box is None:
        return
    text = f"{clock_text(start)} – {clock_text(end)}  ·  {end - start} ms"
    width, height = painter.fontMetrics().horizontalAdvance(text) + 14, painter.fontMetrics().height() + 6
    left = max(min(box.center().x() - width / 2, sheet.viewport.width - width), 0)
    plate = QRectF(left, box.top() - height - 4 if box.top() >= height + 4 else box.bottom() + 4, width, height)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme.text)
    painter.drawRoundedRect(plate, 4, 4)
    painter.setPen(theme.panel)
    painter.drawText(plate, Qt.AlignmentFlag.AlignCenter, text)


class DragItem(PointerGesture):
    """Moves one edge of an item, or the whole selection."""

    def __init__(self, workbench: Workbench, sheet: Sheet, origin: QPointF, hit: PointerHit) -> None:
        super().__init__(sheet, origin)
        self._workbench = workbench
        self._item, self._part = hit
        self._offset = 0
        if self._part is not ItemPart.BODY:
            self.slack = 2
        if self._part is not ItemPart.BODY or self._item.id not in self.session.selection:
            self.session.select_item(self._item)
        self._moving = self.session.selected_items()
        self._snapper = Snapper(sheet, self._item.tier, self.session.selection)
        self._least, self._most = self._allowed_offsets()

    def move(self, point: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        item, offset = self._item, self.time_at(point) - self.origin_ms
        edges = {ItemPart.START: [item.start], ItemPart.END: [item.end], ItemPart.BODY: [item.start, item.end]}[
            self._part
        ]
        offset += self._snapper.correction([edge + offset for edge in edges], modifiers)
        self._offset = min(max(offset, self._least), self._most)
        # The last frame of an item is the one just before its end.
        self.show_frame(edges[0] + self._offset - (self._part is ItemPart.END))

    def finish(self) -> None:
        document = self.session.document
        with self._workbench.saying_why():
            if len(self._moving) == 1:
                items.set_times(document, self._item, *self._new_times(self._item))
            else:
                items.shift(document, self._moving, self._offset)

    def click(self) -> None:
        self.session.select_item(self._item)
        self.show_frame(min(max(self.origin_ms, self._item.start), self._item.end - 1))

    def draw(self, painter: QPainter, theme: Colours) -> None:
        if self.dragged:
            for item in self._moving[:MOST_GHOSTS]:
                draw_ghost(painter, theme, self.sheet.box_of(item.tier, *self._new_times(item)))
            times = self._new_times(self._item)
            _draw_readout(painter, theme, self.sheet, self.sheet.box_of(self._item.tier, *times), *times)

    def _new_times(self, item: Item) -> tuple[int, int]:
        return (
            item.start + (self._offset if self._part is not ItemPart.END else 0),
            item.end + (self._offset if self._part is not ItemPart.START else 0),
        )

    def _allowed_offsets(self) -> tuple[int, int]:
        """A lone annotation stops at its neighbours. What cannot move at all may try, and be told why not."""
        item, document = self._item, self.session.document
        low, high = 0, max(self.sheet.viewport.duration, item.end)
        if len(self._moving) > 1:
            return -min(each.start for each in self._moving), high
        if isinstance(item, Annotation) and not document.tier(item.tier).is_symbolic:
            low, high = drag_limits(document, item.id)
        if self._part is ItemPart.START:
            return low - item.start, item.end - item.start - 1
        if self._part is ItemPart.END:
            return item.start - item.end + 1, high - item.end
        if (low, high) == (item.start, item.end):
            low, high = 0, self.sheet.viewport.duration
        return low - item.start, high - item.end


class DrawAnnotation(SelectTime):
    """A drag over an empty part of a staff: selects the stretch, then offers to type an annotation there."""

    def __init__(self, sheet: Sheet, origin: QPointF, tier: Tier, offer: Callable[[str, int, int], None]) -> None:
        super().__init__(sheet, origin, tier.name)
        self._tier, self._offer = tier, offer
        self._low, self._high = 0, sheet.viewport.duration
        if tier.constraint in (None, Constraint.INCLUDED_IN):
            before, after = tier.before(self.origin_ms), tier.after(self.origin_ms)
            self._low, self._high = (
                min(before.end, self.origin_ms) if before else 0,
                after.start if after else self._high,
            )
        self.session.set_active_tier(tier.name)

    def within_limits(self, time_ms: int) -> int:
        return min(max(time_ms, self._low), self._high)

    def finish(self) -> None:
        if self.session.range:
            self._offer(self._tier.name, *self.session.range)

    def click(self) -> None:
        self.session.select(())
        span = self.session.range
        # Inside the selection, this may be the first half of the double click that annotates it.
        if span and not span[0] <= self.origin_ms < span[1]:
            self.session.set_range(None)
        super().click()

    def draw(self, painter: QPainter, theme: Colours) -> None:
        if self.dragged and self.session.range:
            box = self.sheet.box_of(self._tier.name, *self.session.range)
            draw_ghost(painter, theme, box)
            _draw_readout(painter, theme, self.sheet, box, *self.session.range)


class SelectItems(PointerGesture):
    """With Ctrl or Shift: a drag adds all that the band touches; a click adds one item, or with Shift a run."""

    def __init__(self, sheet: Sheet, origin: QPointF, hit: PointerHit | None, as_run: bool) -> None:
        super().__init__(sheet, origin)
        self._hit, self._as_run = hit, as_run
        self._corner = origin

    def move(self, point: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        self._corner = point

    def finish(self) -> None:
        first, last = sorted(
            int((point.y() + self.sheet.scroll) // self.sheet.row_height) for point in (self.origin, self._corner)
        )
        start, end = sorted((self.origin_ms, self.time_at(self._corner)))
        self._add_all(self.sheet.tiers[max(first, 0) : last + 1], start, end)

    def click(self) -> None:
        session, current = self.session, self.session.current
        if self._hit is None:
            if self._as_run and session.playhead != self.origin_ms:
                session.set_range((min(session.playhead, self.origin_ms), max(session.playhead, self.origin_ms)))
            return
        item = self._hit.item
        rows = [self.sheet.row_of(each.tier) for each in (item, current or item)]
        if self._as_run and current and rows[0] is not None and rows[1] is not None:
            first, last = sorted((rows[0], rows[1]))
            self._add_all(
                self.sheet.tiers[first : last + 1], min(item.start, current.start), max(item.end, current.end)
            )
        elif item.id in session.selection:
            session.select(each for each in session.selection if each != item.id)
        else:
            session.select([*session.selection, item.id])

    def draw(self, painter: QPainter, theme: Colours) -> None:
        if self.dragged:
            painter.setPen(theme.accent)
            painter.setBrush(faded(theme.accent, 0.12))
            origin = QPointF(self.sheet.viewport.x_of(self.origin_ms), self.origin.y())
            painter.drawRect(QRectF(origin, self._corner).normalized())

    def _add_all(self, tiers: list[Tier], start: int, end: int) -> None:
        found = [
            item.id for tier in tiers for item in items.items_between(self.session.document, tier.name, start, end)
        ]
        self.session.select(dict.fromkeys([*self.session.selection, *found]))
