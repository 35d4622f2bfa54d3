"""The rows of the review list, kept in step with the queue."""

from PySide6.QtCore import Qt, Signal

from app.analysis.review.hands import hands_of
from app.document import Change, Proposal
from app.ui.editing.item_table import ItemTable
from app.ui.editing.texts import percent_text, tooltip
from app.ui.player.clock_text import clock_text
from app.ui.session import Session
from app.ui.table import AnyIndex

_SPOKEN, _TOOLTIP = int(Qt.ItemDataRole.AccessibleTextRole), int(Qt.ItemDataRole.ToolTipRole)


class QueueTable(ItemTable):
    changing = Signal()
    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._hidden: set[str] = set()  # when the queue was last read whole
        session.project_changed.connect(self._read_again)
        session.queue_changed.connect(self._read_again)
        session.document_changed.connect(self._follow_change)

    def data(self, index: AnyIndex, role: int = _SPOKEN) -> str | None:
        if role not in (_SPOKEN, _TOOLTIP):
            return None
        proposal = self.proposal(index.row())
        tiers = " + ".join(hand.tier for hand in self.hands(index.row()))
        lines = proposal.value, tiers, f"{clock_text(proposal.start)} – {clock_text(proposal.end)}"
        return tooltip(*lines) if role == _TOOLTIP else " ".join([*lines, percent_text(proposal.confidence)])

    def proposal(self, row: int) -> Proposal:
        item = self.items[row]
        assert isinstance(item, Proposal)
        return item

    def hands(self, row: int) -> list[Proposal]:
        return hands_of(self._session.document, self.proposal(row))

    def row_of(self, item_id: str) -> int | None:
        """Either hand of a sign has its row."""
        document = self._session.document
        if document.has_proposal(item_id):
            item_id = self._session.queue.row_of(document, document.proposal(item_id)).id
        return super().row_of(item_id)

    def _hidden_tiers(self) -> set[str]:
        return {tier.name for tier in self._session.document.tiers if tier.hidden}

    def _read_again(self) -> None:
        self._hidden = self._hidden_tiers()
        self.changing.emit()
        self.refill(self._session.queue.proposals(self._session.document))
        self.changed.emit()

    def _listed(self, proposal_id: str) -> Proposal | None:
        document = self._session.document
        proposal = document.proposal(proposal_id) if document.has_proposal(proposal_id) else None
        return proposal if proposal and self._session.queue.holds(document, proposal) else None

    def _follow_change(self, change: Change) -> None:
        # The first acceptance on a tier changes the structure, but no other row.
        is_acceptance = change.cause == "edit" and change.annotations and change.proposals and not change.renamed
        if change.structure and not (is_acceptance and self._hidden == self._hidden_tiers()):
            self._read_again()
        elif change.proposals:
            self.changing.emit()
            self.patch(self._session.second_hands.touched, self._listed)
            self.changed.emit()
