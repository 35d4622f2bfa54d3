"""Decisions on many proposals at once."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QSlider, QSpinBox

from app.analysis.conventions.routing import redirect
from app.analysis.review.decisions import Acceptance, accept_all
from app.analysis.review.queue import Queue, Scope
from app.document import Document, Proposal, Status
from app.document.tier_order import ordered_tiers
from app.ui.editing.form_dialog import FormDialog, note
from app.ui.workbench import Workbench
from resources.messages import tr, tr_count

DEFAULT_PERCENT = 80


def tiers_with_proposals(document: Document) -> list[str]:
    return [tier.name for tier in ordered_tiers(document) if document.count_proposals(tier.name, Status.PENDING)]


def report(workbench: Workbench, acceptance: Acceptance) -> None:
    accepted, refusals = len(acceptance.annotations), acceptance.refusals
    if refusals:
        counts = {"accepted": accepted, "left": len(refusals)}
        workbench.warn(tr("Accepted: {accepted}. Left pending: {left}. {cause}", **counts, cause=refusals[0]))
    elif accepted > 1:
        workbench.notify(tr_count("{count} proposal accepted", "{count} proposals accepted", accepted))


class ThresholdDialog(FormDialog):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, tr("Accept above a confidence"), tr("Accept"))
        self._workbench, self._session = workbench, workbench.session
        self.percent = QSpinBox(minimum=0, maximum=100, value=DEFAULT_PERCENT, suffix=" %")
        slider = QSlider(Qt.Orientation.Horizontal)
        slider.setRange(0, 100)
        slider.setValue(DEFAULT_PERCENT)
        slider.valueChanged.connect(self.percent.setValue)
        self.percent.valueChanged.connect(slider.setValue)
        self.percent.valueChanged.connect(self._count)
        self.summary = note()
        row = QHBoxLayout()
        row.addWidget(slider, 1)
        row.addWidget(self.percent)
        self.form.addRow(tr("Confidence of at least"), row)
        self.form.addRow(self.summary)
        self._count()

    def apply(self) -> None:
        report(self._workbench, accept_all(self._session.document, self._chosen(self._pending())))

    def _pending(self) -> list[Proposal]:
        return Queue(self._session.queue.scope).proposals(self._session.document)

    def _chosen(self, pending: list[Proposal]) -> list[Proposal]:
        # Rounded as in the list, so that a proposal shown at 80 % is taken at 80.
        return [proposal for proposal in pending if round(proposal.confidence * 100) >= self.percent.value()]

    def _count(self) -> None:
        pending = self._pending()
        count = len(self._chosen(pending))
        text = tr(
            "{scope}: {count} of {total} will be accepted, in one step that Undo takes back.",
            scope=self._session.queue.scope.label,
            count=count,
            total=len(pending),
        )
        self.summary.setText(text)
        self.confirm.setEnabled(count > 0)


class RedirectDialog(FormDialog):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, tr("Send proposals to another tier"), tr("Send"))
        self._session = workbench.session
        self.source, self.target = QComboBox(), QComboBox()
        self.source.addItems(tiers_with_proposals(self._session.document))
        self.source.setCurrentText(self._session.active_tier or "")
        self.source.currentIndexChanged.connect(self._offer_targets)
        self.target.setPlaceholderText(tr("Choose a tier"))
        self.target.currentIndexChanged.connect(lambda index: self.confirm.setEnabled(index >= 0))
        self._offer_targets()
        self.form.addRow(tr("Proposals of"), self.source)
        self.form.addRow(tr("Go to the tier"), self.target)
        text = tr("Pending and future proposals go there, and are accepted within that tier's constraints.")
        self.form.addRow(note(text))

    def apply(self) -> None:
        document, origin, target = self._session.document, self.source.currentText(), self.target.currentText()
        with document.edit(tr("Redirect proposals")):
            for source in {proposal.source for proposal in document.proposals(origin, Status.PENDING)}:
                redirect(document, source, target)
        self._session.set_active_tier(target)
        if self._session.queue.scope.tier == origin:
            self._session.choose_queue(Scope(target))

    def _offer_targets(self) -> None:
        self.target.clear()
        self.target.addItems(
            [tier.name for tier in ordered_tiers(self._session.document) if tier.name != self.source.currentText()]
        )
        # Mixing one hand's signs with the other's is never the likely wish.
        busy = tiers_with_proposals(self._session.document)
        free = [index for index in range(self.target.count()) if self.target.itemText(index) not in busy]
        self.target.setCurrentIndex(free[0] if free else -1)
        self.confirm.setEnabled(bool(free))
