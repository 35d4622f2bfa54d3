"""Why a proposal was made: its confidence, the cues behind it and its detector."""

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from app.analysis.run.catalogue import all_analyses
from app.document import Proposal
from app.ui.editing.texts import percent_text, tooltip
from app.ui.review.rows import draw_meter
from app.ui.theme import colours
from app.ui.timeline.drawing.paints import mixed, smaller
from resources.messages import tr
from signing_space.wording import rule_label
from trackers.segmentation.cues.names import CUE_LABELS

MOST_CUES = 2
METER_WIDTH = 56


def cues_of(proposal: Proposal) -> list[tuple[str, float]]:
    """Labels and shares, strongest first."""
    cues = proposal.details.get("cues")
    shares = (
        [(str(name), float(share)) for name, share in cues.items() if isinstance(share, int | float)]
        if isinstance(cues, dict)
        else []
    )
    return [
        (tr(CUE_LABELS.get(name, name)), share) for name, share in sorted(shares, key=lambda cue: -cue[1]) if share > 0
    ]


def remarks_on(proposal: Proposal) -> list[str]:
    rule, depth_error = proposal.details.get("rule"), proposal.details.get("depth_error_m")
    remarks = [tr("Rule: {name}", name=rule_label(str(rule)))] if rule else []
    if proposal.details.get("missed"):
        remarks.append(tr("Signing that had no proposal"))
    if isinstance(depth_error, int | float) and depth_error > 0:
        remarks.append(tr("Depth known to ± {distance} cm", distance=f"{depth_error * 100:.0f}"))
    return remarks


def origin_of(proposal: Proposal) -> str:
    origin = proposal.origin
    detector = next((tr(each.label) for each in all_analyses() if each.name == origin.detector), origin.detector)
    parts = [
        tr("Two-handed") if proposal.details.get("two_handed") else "",
        tr("Corrected") if proposal.edited else "",
        tr("Detector: {name}", name=f"{detector} {origin.version}".strip()) if detector else "",
    ]
    return " · ".join(filter(None, parts))


class Evidence(QWidget):
    """Its height never changes, so that the buttons stay under the pointer from one proposal to the next."""

    def __init__(self) -> None:
        super().__init__()
        self.meters: list[tuple[str, float]] = []
        self.remarks: list[str] = []
        self._line = self.fontMetrics().height() + 1
        self.setFixedHeight((MOST_CUES + 2) * self._line + 2)

    def show_proposal(self, proposal: Proposal | None, is_second_hand: bool = False) -> None:
        self.meters = [(tr("Confidence"), proposal.confidence), *cues_of(proposal)] if proposal else []
        self.remarks = [*remarks_on(proposal), origin_of(proposal)] if proposal else []
        if is_second_hand:
            self.remarks.insert(0, tr("The edges of this hand move alone"))
        lines = [f"{label}  {percent_text(share)}" for label, share in self.meters] + self.remarks
        if proposal:
            settings = {**proposal.origin.settings, "seed": proposal.origin.seed}
            lines += [f"{name} = {value}"[:80] for name, value in settings.items() if value is not None]
        self.setToolTip(tooltip(*lines))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, middle = colours(), Qt.AlignmentFlag.AlignVCenter
        with QPainter(self) as painter:
            figures = painter.fontMetrics().horizontalAdvance("100 %") + 4
            box = QRect(0, 0, self.width(), self._line)
            for row, (label, share) in enumerate(self.meters[: max(MOST_CUES + 2 - len(self.remarks), 1)]):
                left = 10 if row else 0
                room = self.width() - figures - METER_WIDTH - left - 6
                painter.setPen(theme.muted if row else theme.text)
                painter.drawText(
                    box.translated(left, 0),
                    middle,
                    painter.fontMetrics().elidedText(label, Qt.TextElideMode.ElideRight, room),
                )
                painter.drawText(box, middle | Qt.AlignmentFlag.AlignRight, percent_text(share))
                meter = QRectF(self.width() - figures - METER_WIDTH, box.center().y() - 1, METER_WIDTH, 4)
                draw_meter(painter, meter, share, mixed(theme.accent, theme.window, 0.6) if row else theme.accent)
                painter.setFont(smaller(self.font(), 0.9))
                box.translate(0, self._line)
            painter.setPen(theme.muted)
            for row, remark in enumerate(self.remarks):
                text = painter.fontMetrics().elidedText(remark, Qt.TextElideMode.ElideRight, self.width())
                painter.drawText(box.translated(0, 2 + row * self._line), middle, text)
