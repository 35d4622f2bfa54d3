"""The staves: what is drawn on them, and which gesture a press starts."""

from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QPainter, QPen, QResizeEvent

from app.analysis.review.items import is_unlisted
from app.document import Proposal, Tier
from app.ui.editing.texts import percent_text, tooltip
from app.ui.player.clock_text import clock_text
from app.ui.theme import Colours
from app.ui.tiers.colours import entry_colours, tier_colour
from app.ui.timeline.drawing.labels import Labels
from app.ui.timeline.drawing.paints import mixed, smaller
from app.ui.timeline.drawing.staff import RADIUS, StaffPainter, annotation_look, proposal_look
from app.ui.timeline.inline_editor import InlineEditor
from app.ui.timeline.pointer import context_menus
from app.ui.timeline.pointer.gestures import PointerGesture, SelectTime
from app.ui.timeline.pointer.hit_testing import ItemPart, hit_at
from app.ui.timeline.pointer.item_gestures import DragItem, DrawAnnotation, SelectItems, draw_ghost
from app.ui.timeline.ruler import draw_grid
from app.ui.timeline.sheet import ITEM_MARGIN, Sheet
from app.ui.timeline.strip import Strip
from app.ui.workbench import Workbench
from resources.messages import tr

ROWS_PER_NOTCH = 2
MOST_OUTLINED = 200  # selected items; beyond this, those of a staff are outlined by runs of pixels
SELECTING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier


def draw_items(staff: StaffPainter, sheet: Sheet, tier: Tier, top: int, proposals: bool = True) -> None:
    colour = tier_colour(sheet.session.document, tier.name, staff.theme)
    band = top + ITEM_MARGIN, sheet.row_height - 2 * ITEM_MARGIN - 1
    own = entry_colours(sheet.session.document, tier.name)
    looks = {value: annotation_look(each, staff.theme) for value, each in own.items()}
    staff.draw(sheet.extents.annotations(tier.name), annotation_look(colour, staff.theme), looks, *band)
    if proposals:
        looks = {value: proposal_look(each) for value, each in own.items()}
        staff.draw(sheet.extents.proposals(tier.name), proposal_look(colour), looks, *band)


class Staves(Strip):
    def __init__(self, workbench: Workbench, sheet: Sheet) -> None:
        super().__init__(sheet)
        self._workbench = workbench
        self._labels = Labels(smaller(self.font(), 0.94))
        self._selected: list[tuple[str, int, int]] | None = None  # the stretches to outline, once worked out
        self.editor = InlineEditor(workbench, sheet, self)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(tr("Partition"))
        self.setMinimumSize(120, sheet.least_row_height)
        sheet.rows_changed.connect(self.redraw)
        sheet.row_changed.connect(lambda top, height: self.redraw_part(QRect(0, top, self.width(), height)))
        self.session.selection_changed.connect(self._forget_outlines)
        self.session.project_changed.connect(self.cancel_gesture)

    # Drawing

    def redraw_part(self, part: QRect) -> None:
        self._selected = None
        super().redraw_part(part)

    def draw(self, painter: QPainter, theme: Colours) -> None:
        sheet = self.sheet
        if not sheet.tiers:
            self._draw_invitation(painter, theme)
            return
        line, rows = mixed(theme.border, theme.panel, 0.5), sheet.rows_in(self.stale)
        for top, tier in rows:
            if tier.name == self.session.active_tier:
                painter.fillRect(0, top, self.width(), sheet.row_height, mixed(theme.selection, theme.panel, 0.35))
            painter.fillRect(0, top + sheet.row_height - 1, self.width(), 1, line)
        draw_grid(painter, self.scale, theme, 0, self.height())
        self.draw_marks(painter, theme)
        painter.setFont(self._labels.font)
        staff = StaffPainter(painter, self.scale, theme, self._labels)
        staff.is_flagged = lambda item: is_unlisted(self.session.document, item.tier, item.value)
        for top, tier in rows:
            draw_items(staff, sheet, tier, top)

    def draw_over(self, painter: QPainter, theme: Colours) -> None:
        super().draw_over(painter, theme)
        if self._selected is None:
            self._selected = self._stretches_selected()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(self._selected) <= MOST_OUTLINED)
        painter.setPen(QPen(theme.text, 2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        boxes = [box.adjusted(0, 0, -1, 0) for place in self._selected if (box := self.sheet.box_of(*place))]
        for box in boxes:
            painter.drawRoundedRect(box, RADIUS, RADIUS)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        is_alone = len(self.session.selection) == 1
        for box in boxes if is_alone else ():
            if box.width() > 20 and not self.session.document.tier(self._selected[0][0]).is_symbolic:
                for x in (box.left(), box.right()):
                    painter.fillRect(QRectF(x - 2, box.center().y() - 5, 4, 10), theme.text)
        if self.editor.place:
            draw_ghost(painter, theme, self.sheet.box_of(*self.editor.place))

    def _stretches_selected(self) -> list[tuple[str, int, int]]:
        viewport, on_show = self.scale, {tier.name for _, tier in self.sheet.rows_on_show()}
        found = [
            (item.tier, item.start, item.end)
            for item in (
                self.session.current_hands if len(self.session.selection) == 1 else self.session.selected_items()
            )
            if item.end >= viewport.start and item.start <= viewport.end and item.tier in on_show
        ]
        if len(found) <= MOST_OUTLINED:
            return found
        joined: list[tuple[str, int, int]] = []
        for tier, start, end in sorted(found):
            if joined and joined[-1][0] == tier and start - joined[-1][2] < 8 * viewport.ms_per_pixel:
                start = joined.pop()[1]
            joined.append((tier, start, end))
        return joined

    def _forget_outlines(self) -> None:
        self._selected = None
        self.update()

    def _draw_invitation(self, painter: QPainter, theme: Colours) -> None:
        if self.session.document.tiers:
            text = tr("Every tier is hidden. Show some with Tier › Tiers shown.")
        else:
            key = self._workbench.commands.key_text("tier.new")
            text = tr("No tiers yet. Track the video to get proposals, or add a tier with {key}.", key=key)
        painter.setPen(theme.muted)
        painter.drawText(
            self.rect().adjusted(20, 0, -20, 0), Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, text
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.scale.set_width(self.width())
        self.sheet.set_height(self.height())

    # The pointer

    def begin(self, event: QMouseEvent) -> PointerGesture | None:
        point, sheet = event.position(), self.sheet
        hit, tier = hit_at(sheet, point), sheet.tier_at(point.y())
        if event.modifiers() & SELECTING:
            return SelectItems(sheet, point, hit, as_run=bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        if hit:
            return DragItem(self._workbench, sheet, point, hit)
        return DrawAnnotation(sheet, point, tier, self.editor.draft) if tier else SelectTime(sheet, point)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.gesture:
            super().mouseMoveEvent(event)
            return
        hit = hit_at(self.sheet, event.position())
        on_edge = hit is not None and hit.part is not ItemPart.BODY
        self.setCursor(Qt.CursorShape.SizeHorCursor if on_edge else Qt.CursorShape.ArrowCursor)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if event.button() != Qt.MouseButton.LeftButton or event.modifiers() & SELECTING:
            self.mousePressEvent(event)
        elif hit := hit_at(self.sheet, point):
            self.editor.edit_item(hit.item)
        elif tier := self.sheet.tier_at(point.y()):
            self._draft_at(tier, self.scale.time_at(point.x()))

    def _draft_at(self, tier: Tier, time_ms: int) -> None:
        """As in ELAN: over the selection or, on a dependent tier, over the parent."""
        session, span = self.session, self.session.range
        session.set_active_tier(tier.name)
        has_parent = tier.parent is not None and session.document.has_tier(tier.parent)
        parent = session.document.tier(tier.parent or "").at(time_ms) if has_parent else None
        if span and span[0] <= time_ms < span[1] and not (parent and tier.is_symbolic):
            self.editor.draft(tier.name, *span)
        elif parent:
            self.editor.draft(tier.name, parent.start, parent.end)
        else:
            self._workbench.notify(tr("Drag along a staff to draw an annotation."))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        point = QPointF(event.pos())
        hit, tier = hit_at(self.sheet, point), self.sheet.tier_at(point.y())
        from_keyboard = event.reason() == QContextMenuEvent.Reason.Keyboard
        if item := self.session.current if from_keyboard else hit and hit.item:
            if item.id not in self.session.selection:
                self.session.select_item(item)
            context_menus.pop_up_on_item(self._workbench, item, event.globalPos())
        elif tier:
            self.session.set_active_tier(tier.name)
            context_menus.pop_up(self._workbench, context_menus.ON_STAFF, event.globalPos())
        else:
            context_menus.pop_up(self._workbench, context_menus.ON_NO_TIER, event.globalPos())

    def turn_wheel(self, notches: float, x: float) -> None:
        if self.sheet.most_scroll:
            self.sheet.scroll_to(self.sheet.scroll - round(notches * ROWS_PER_NOTCH * self.sheet.row_height))
        else:
            super().turn_wheel(notches, x)

    def hint_at(self, point: QPointF) -> str:
        if (hit := hit_at(self.sheet, point)) is None:
            return (
                tooltip(tr("The tracker was unsure here."))
                if self.scale.time_at(point.x()) in self.sheet.unsure
                else ""
            )
        item = hit.item
        times = f"{clock_text(item.start)} – {clock_text(item.end)}  ·  {item.end - item.start} ms"
        if isinstance(item, Proposal):
            return tooltip(item.value, times, tr("Proposal, confidence {share}", share=percent_text(item.confidence)))
        return tooltip(item.value, times)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and self.gesture:
            # No command may change what is being dragged; Escape gives the drag up.
            if event.type() == QEvent.Type.KeyPress and event.key() == Qt.Key.Key_Escape:
                self.cancel_gesture()
            event.accept()
            return True
        return super().event(event)
