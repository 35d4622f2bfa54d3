"""The proposals listed for review, kept in step with the document."""

from bisect import bisect_left, bisect_right

from PySide6.QtCore import Qt, Signal

from app.document import Change, Proposal, Status
from app.ui.editing.item_table import Index, ItemTable
from app.ui.editing.items import Item, time_order
from app.ui.editing.texts import percent_text, tooltip
from app.ui.player.clock_text import clock_text
from app.ui.review.scope import SIGNS, Scope, first_scope_with_work
from app.ui.session import Session

_SPOKEN, _TOOLTIP = int(Qt.ItemDataRole.AccessibleTextRole), int(Qt.ItemDataRole.ToolTipRole)


class Queue(ItemTable):
    changing = Signal()
    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.scope, self.status = SIGNS, Status.PENDING
        self._scope_was_chosen = False
        session.project_changed.connect(self._start_afresh)
        session.document_changed.connect(self._follow_change)

    def data(self, index: Index, role: int = _SPOKEN) -> str | None:
        if role not in (_SPOKEN, _TOOLTIP):
            return None
        proposal = self.proposal(index.row())
        lines = proposal.value, proposal.tier, f"{clock_text(proposal.start)} – {clock_text(proposal.end)}"
        return tooltip(*lines) if role == _TOOLTIP else " ".join([*lines, percent_text(proposal.confidence)])

    def proposal(self, row: int) -> Proposal:
        item = self.items[row]
        assert isinstance(item, Proposal)
        return item

    def show(self, scope: Scope, status: Status = Status.PENDING) -> None:
        self._scope_was_chosen = True
        if (scope, status) != (self.scope, self.status):
            self.scope, self.status = scope, status
            self._read_again()

    def following(self, mark: Item | int, backwards: bool = False) -> Proposal | None:
        """The proposal after or before an item, or from a time on; past the end, it starts over."""
        if not self.items:
            return None
        if isinstance(mark, int):
            row = bisect_left(self.items, (mark, 0, ""), key=time_order)
            if (
                not backwards
                and row
                and self.items[row - 1].end > mark
                and self.items[row % len(self.items)].start != mark
            ):
                row -= 1
        else:
            row = (bisect_left if backwards else bisect_right)(self.items, time_order(mark), key=time_order)
        return self.proposal((row - backwards) % len(self.items))

    def _start_afresh(self) -> None:
        self.scope, self.status, self._scope_was_chosen = self._first_scope(), Status.PENDING, False
        self._read_again()

    def _first_scope(self) -> Scope:
        return first_scope_with_work(self._session.document) or SIGNS

    def _read_again(self) -> None:
        self.changing.emit()
        self.refill(self.scope.proposals(self._session.document, self.status))
        self.changed.emit()

    def _listed(self, proposal_id: str) -> Proposal | None:
        document = self._session.document
        proposal = document.proposal(proposal_id) if document.has_proposal(proposal_id) else None
        return (
            proposal if proposal and proposal.status is self.status and self.scope.holds(document, proposal) else None
        )

    def _follow_change(self, change: Change) -> None:
        scope = self.scope
        if scope.tier in change.renamed:
            scope = Scope(change.renamed[scope.tier])
        is_gone = scope.tier is not None and not self._session.document.has_tier(scope.tier)
        if is_gone or (change.cause in ("automatic", "recovery") and not self._scope_was_chosen):
            scope = self._first_scope()
        if change.structure or scope != self.scope:
            self.scope = scope
            self._read_again()
        elif change.proposals:
            self.changing.emit()
            self.patch(change.proposals, self._listed)
            self.changed.emit()
