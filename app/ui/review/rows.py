"""Draws one proposal in the review list."""

from collections.abc import Hashable

from PySide6.QtCore import QObject, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from app.document import Proposal
from app.ui.editing.texts import percent_text
from app.ui.player.clock_text import clock_text
from app.ui.review.table import QueueTable
from app.ui.session import Session
from app.ui.table import AnyIndex
from app.ui.theme import colours
from app.ui.tiers.colours import tier_colour
from resources.messages import tr

METER_WIDTH = 26
MOST_PICTURES = 200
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
    """Each decision moves every row up by one, so rows are kept as pictures."""

    def __init__(self, session: Session, table: QueueTable, parent: QObject) -> None:
        super().__init__(parent)
        self._session, self._table = session, table
        self._pictures: dict[Hashable, QImage] = {}
        session.project_changed.connect(lambda: self._pictures.clear())
        table.modelReset.connect(lambda: self._pictures.clear())

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: AnyIndex) -> None:
        proposal, box = self._table.proposal(index.row()), option.rect
        selected, density = bool(option.state & QStyle.StateFlag.State_Selected), painter.device().devicePixelRatioF()
        tiers = tuple(hand.tier for hand in self._table.hands(index.row()))
        key = (
            tiers,
            proposal.details.get("missed"),
            proposal.start,
            proposal.value,
            proposal.confidence,
            selected,
            box.width(),
            density,
            colours().dark,
        )
        if key not in self._pictures:
            if len(self._pictures) >= MOST_PICTURES:
                del self._pictures[next(iter(self._pictures))]
            picture = self._pictures[key] = QImage(box.size() * density, QImage.Format.Format_RGB32)
            picture.setDevicePixelRatio(density)
            with QPainter(picture) as own_painter:
                own_painter.setFont(painter.font())
                self._draw(own_painter, proposal, tiers, QRect(0, 0, box.width(), box.height()), selected)
        painter.drawImage(box.topLeft(), self._pictures[key])

    def _draw(self, painter: QPainter, proposal: Proposal, tiers: tuple[str, ...], box: QRect, selected: bool) -> None:
        theme, metrics = colours(), painter.fontMetrics()
        painter.fillRect(box.adjusted(0, 0, 1, 1), theme.selection if selected else theme.panel)
        if selected:
            painter.fillRect(0, 0, 3, box.height(), theme.accent)
        middle, document = box.center().y(), self._session.document
        for number, name in enumerate(tiers):
            painter.fillRect(box.left() + 8 + 5 * number, middle - 6, 4, 14, tier_colour(document, name, theme))
        box.adjust(21, 0, -8, 0)
        start = clock_text(proposal.start)[:-2]
        painter.setPen(theme.muted)
        painter.drawText(box, _LEFT, start)
        painter.drawText(box, _RIGHT, percent_text(proposal.confidence))
        box.adjust(metrics.horizontalAdvance(start) + 9, 0, -metrics.horizontalAdvance("100 %") - METER_WIDTH - 8, 0)
        # The tier is named too whenever the list mixes several, since its colour alone would not do.
        tier = "" if self._session.queue.scope.tier and proposal.value else proposal.tier
        if len(tiers) > 1:
            is_whose_known = self._session.queue.scope.signer_key or len(self._session.signers) == 1
            tier = f"{tr('Both hands')} {'' if is_whose_known else document.tier(tiers[0]).participant}".strip()
        is_missed = proposal.details.get("missed") and not proposal.value
        names = [tr("Missed?") if is_missed else " ".join(proposal.value.split()), tier]
        painter.setPen(theme.text)
        text = metrics.elidedText(" · ".join(filter(None, names)), Qt.TextElideMode.ElideRight, box.width())
        painter.drawText(box, _LEFT, text)
        draw_meter(painter, QRectF(box.right() + 6, middle - 1, METER_WIDTH, 4), proposal.confidence, theme.accent)
