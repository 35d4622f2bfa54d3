"""The column of tier names: hierarchy, colour, and how many proposals wait on each."""

from PySide6.QtCore import QEvent, QRect, QRectF, Qt
from PySide6.QtGui import QContextMenuEvent, QFontMetrics, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from app.document import Document, Status, Tier
from app.document.tier_order import move_among_siblings, siblings
from app.ui.editing.texts import tooltip
from app.ui.theme import Colours, colours
from app.ui.tiers.colours import tier_colour
from app.ui.tiers.tier_dialog import CONSTRAINTS
from app.ui.timeline.drawing.paints import faded, mixed, smaller
from app.ui.timeline.pointer import context_menus
from app.ui.timeline.sheet import Sheet
from app.ui.timeline.staves import ROWS_PER_NOTCH
from app.ui.timeline.strip import WHEEL_NOTCH
from app.ui.workbench import Workbench
from resources.messages import tr, tr_count

INDENT = 12
DEEPEST_INDENT = 4
NAME_LEFT = 20
BADGE_ROOM = 38


def name_width(document: Document, tier: Tier, metrics: QFontMetrics) -> int:
    return (
        NAME_LEFT + INDENT * min(document.depth(tier.name), DEEPEST_INDENT) + metrics.horizontalAdvance(tier.name) + 8
    )


def draw_name(painter: QPainter, document: Document, tier: Tier, box: QRect, theme: Colours) -> None:
    indent = box.left() + INDENT * min(document.depth(tier.name), DEEPEST_INDENT)
    middle = box.top() + box.height() // 2
    if tier.parent is not None and indent > box.left():
        branch = mixed(theme.muted, theme.window, 0.6)
        painter.fillRect(indent - 1, box.top() + 2, 1, box.height() // 2 - 1, branch)
        painter.fillRect(indent - 1, middle, 7, 1, branch)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(tier_colour(document, tier.name, theme))
    painter.drawRoundedRect(QRectF(indent + 9, middle - 7, 4, 14), 2, 2)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    room = QRect(indent + NAME_LEFT, box.top(), box.right() - indent - NAME_LEFT - 3, box.height())
    painter.save()
    font = painter.font()
    font.setItalic(tier.spec.provisional)
    painter.setFont(font)
    painter.setPen(theme.text)
    # Corpus tiers often differ only in their last letters.
    name = painter.fontMetrics().elidedText(tier.name, Qt.TextElideMode.ElideMiddle, room.width())
    painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, name)
    painter.restore()


class Headers(QWidget):
    def __init__(self, workbench: Workbench, sheet: Sheet) -> None:
        super().__init__()
        self._workbench, self._sheet, self._session = workbench, sheet, sheet.session
        self._press: tuple[str, float] | None = None  # the tier being dragged, and where it was taken
        self._target: str | None = None  # the sibling whose place it would take
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        sheet.rows_changed.connect(self.update)
        sheet.row_changed.connect(lambda top, height: self.update(0, top, self.width(), height))

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, sheet = colours(), self._sheet
        line = mixed(theme.border, theme.window, 0.6)
        with QPainter(self) as painter:
            painter.fillRect(self.rect().adjusted(0, 0, 1, 1), theme.window)
            for top, tier in sheet.rows_in(event.region()):
                box = QRect(0, top, self.width(), sheet.row_height)
                if tier.name == self._session.active_tier:
                    painter.fillRect(box, theme.selection)
                    painter.fillRect(0, box.top(), 3, box.height(), theme.accent)
                painter.fillRect(0, box.bottom(), self.width(), 1, line)
                if count := self._session.document.count_proposals(tier.name, Status.PENDING):
                    box.setRight(self._draw_badge(painter, theme, box, count))
                draw_name(painter, self._session.document, tier, box, theme)
            painter.fillRect(self.width() - 1, 0, 1, self.height(), theme.border)
            self._draw_drop_line(painter, theme)

    def _draw_badge(self, painter: QPainter, theme: Colours, box: QRect, count: int) -> int:
        """Returns where it starts."""
        painter.save()
        painter.setFont(smaller(self.font(), 0.8, bold=True))
        width = max(painter.fontMetrics().horizontalAdvance(str(count)) + 10, 18)
        badge = QRectF(box.right() - width - 6, box.center().y() - 7, width, 16)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(faded(theme.accent, 0.2))
        painter.drawRoundedRect(badge, 8, 8)
        painter.setPen(theme.accent)
        painter.drawText(badge, Qt.AlignmentFlag.AlignCenter, str(count))
        painter.restore()
        return int(badge.left())

    def _draw_drop_line(self, painter: QPainter, theme: Colours) -> None:
        sheet = self._sheet
        source, target = sheet.row_of(self._press[0] if self._press else None), sheet.row_of(self._target)
        if source is not None and target is not None and source != target:
            if target > source:
                below = self._session.document.descendant_tiers(sheet.tiers[target].name)
                target += 1 + sum(not tier.hidden for tier in below)
            painter.fillRect(0, max(sheet.top_of(target) - 1, 0), self.width(), 2, theme.accent)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._workbench.focus_partition()
        if tier := self._sheet.tier_at(event.position().y()):
            self._session.set_active_tier(tier.name)
            self._press = (tier.name, event.position().y()) if event.button() == Qt.MouseButton.LeftButton else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        sheet, y = self._sheet, event.position().y()
        if self._press is None or (self._target is None and abs(y - self._press[1]) < QApplication.startDragDistance()):
            return
        sheet.scroll_to(sheet.scroll + round(y - min(max(y, 0), self.height())))
        peers = siblings(self._session.document, self._press[0])
        above = [name for name in peers if sheet.top_of(sheet.row_of(name) or 0) <= y]
        self._target = above[-1] if above else peers[0]
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        press, target, document = self._press, self._target, self._session.document
        self._press = self._target = None
        self.update()
        if press and target and document.has_tier(press[0]) and target in (peers := siblings(document, press[0])):
            move_among_siblings(document, press[0], peers.index(target))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        tier = self._sheet.tier_at(event.position().y())
        if tier:
            self._session.set_active_tier(tier.name)
        self._workbench.run_command("tier.properties" if tier else "tier.new")

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if tier := self._sheet.tier_at(event.pos().y()):
            self._session.set_active_tier(tier.name)
        context_menus.pop_up(
            self._workbench, context_menus.ON_TIER if tier else context_menus.ON_NO_TIER, event.globalPos()
        )

    def wheelEvent(self, event: QWheelEvent) -> None:
        rows = event.angleDelta().y() / WHEEL_NOTCH * ROWS_PER_NOTCH
        self._sheet.scroll_to(self._sheet.scroll - round(rows * self._sheet.row_height))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            tier = self._sheet.tier_at(event.pos().y())
            QToolTip.showText(event.globalPos(), self.hint_for(tier) if tier else "", self)
            return True
        return super().event(event)

    def hint_for(self, tier: Tier) -> str:
        pending = self._session.document.count_proposals(tier.name, Status.PENDING)
        vocabulary = tier.linguistic_type.vocabulary
        return tooltip(
            tier.name,
            tr_count("{count} annotation", "{count} annotations", len(tier.annotations)),
            tr_count("{count} proposal to review", "{count} proposals to review", pending) if pending else "",
            f"{tr(CONSTRAINTS[tier.constraint][0])} ← {tier.parent}" if tier.constraint else "",
            tr("Participant: {name}", name=tier.participant) if tier.participant else "",
            tr("Vocabulary: {name}", name=vocabulary) if vocabulary else "",
            tr("Only proposals so far: it enters the ELAN file with its first annotation.")
            if tier.spec.provisional
            else "",
        )
