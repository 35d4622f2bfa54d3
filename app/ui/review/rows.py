"""Draws one proposal in the review list."""

from PySide6.QtCore import QObject, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from app.ui.editing.item_table import Index
from app.ui.editing.texts import percent_text, time_text
from app.ui.review.queue import Queue
from app.ui.session import Session
from app.ui.theme import colours
from app.ui.tiers.colours import tier_colour

METER_WIDTH = 26
_LEFT = Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight


def draw_meter(painter: QPainter, box: QRectF, share: float, colour: QColor) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    for fill, width in ((colours().border, box.width()), (colour, box.width() * min(max(share, 0), 1))):
        painter.setBrush(fill)
        painter.drawRoundedRect(QRectF(box.left(), box.top(), width, box.height()), 2, 2)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)


class ProposalRows(QStyledItemDelegate):
    def __init__(self, session: Session, queue: Queue, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._queue = session, queue

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        proposal, theme = self._queue.proposal(index.row()), colours()
        box, metrics = QRect(option.rect), painter.fontMetrics()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(box, theme.selection)
            painter.fillRect(box.left(), box.top(), 3, box.height(), theme.accent)
        middle = box.center().y()
        painter.fillRect(box.left() + 10, middle - 6, 4, 14, tier_colour(self._session.document, proposal.tier, theme))
        box.adjust(21, 0, -8, 0)
        start = time_text(proposal.start)[:-2]
        painter.setPen(theme.muted)
        painter.drawText(box, _LEFT, start)
        painter.drawText(box, _RIGHT, percent_text(proposal.confidence))
        box.adjust(metrics.horizontalAdvance(start) + 9, 0, -metrics.horizontalAdvance("100 %") - METER_WIDTH - 8, 0)
        # The tier is named too whenever the list mixes several, since its colour alone would not do.
        names = [" ".join(proposal.value.split()), "" if self._queue.scope.tier and proposal.value else proposal.tier]
        painter.setPen(theme.text)
        text = metrics.elidedText(" · ".join(filter(None, names)), Qt.TextElideMode.ElideRight, box.width())
        painter.drawText(box, _LEFT, text)
        draw_meter(painter, QRectF(box.right() + 6, middle - 1, METER_WIDTH, 4), proposal.confidence, theme.accent)
