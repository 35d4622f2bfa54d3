"""The current proposal or annotation: its value and times, what speaks for it, and the decision."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QVBoxLayout, QWidget

from app.analysis.review import items
from app.analysis.review.hand_edits import is_pending_sign
from app.analysis.review.items import Item
from app.document import Change, Proposal, Status
from app.ui.editing.texts import tooltip
from app.ui.editing.value_field import EntryField, ValueField
from app.ui.icons import icon
from app.ui.player.clock_text import clock_text, parse_time
from app.ui.review.evidence import Evidence
from app.ui.review.hints import key_hints
from app.ui.review.suggestions import Suggestions
from app.ui.timeline.drawing.paints import smaller
from app.ui.widgets import label
from app.ui.workbench import Workbench
from resources.messages import tr, tr_count


class ItemInspector(QWidget):
    glossed = Signal()  # Enter was pressed in the value, and it is stored

    def __init__(self, workbench: Workbench) -> None:
        super().__init__()
        self._workbench, self._session = workbench, workbench.session
        self._item: Item | None = None
        self._arrangement: tuple[Status | None, bool, bool] | None = None  # what the widgets on show were chosen for
        self._is_glossing = False
        self.title = label(style="heading")
        self.state, self.duration, self.keys = (label(style="muted") for _ in range(3))
        self.value, self.start, self.end = ValueField(), EntryField(), EntryField()
        self.suggestions, self.evidence = Suggestions(workbench), Evidence()
        self.accept_button = self._button(tr("Accept"), "review.accept")
        self.reject_button = self._button(tr("Reject"), "review.reject")
        self.restore_button = self._button(tr("Restore"), "review.restore")
        self._lay_out()
        for field in (self.value, self.start, self.end):
            field.left.connect(self.commit)
            field.confirmed.connect(self._confirm)
            field.cancelled.connect(self._give_up)
        self.value.confirmed.connect(self.glossed)
        self._session.selection_changed.connect(self._follow_selection)
        self._session.document_changed.connect(self._follow_change)
        self._session.project_changed.connect(self._forget)
        workbench.commands.keys_changed.connect(self._show_keys)
        self.hide()

    def set_glossing(self, is_glossing: bool) -> None:
        self._is_glossing = is_glossing
        self._show_keys()

    def _button(self, text: str, action_id: str) -> QPushButton:
        def press() -> None:
            self.commit()
            self._workbench.focus_partition()
            self._workbench.run_command(action_id)

        button = QPushButton(text)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        button.clicked.connect(press)
        return button

    def _lay_out(self) -> None:
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.value.setPlaceholderText(tr("Gloss or value"))
        for field, name in ((self.value, tr("Value")), (self.start, tr("Start")), (self.end, tr("End"))):
            field.setAccessibleName(name)
            field.setToolTip(name)
        self.duration.setMinimumWidth(self.fontMetrics().horizontalAdvance("0000 ms"))
        self.duration.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.accept_button.setProperty("primary", True)
        self.accept_button.setIcon(icon("accept", "on_accent"))
        self.reject_button.setIcon(icon("reject"))
        self.restore_button.setIcon(icon("undo"))
        self.keys.setTextFormat(Qt.TextFormat.RichText)
        self.keys.setFont(smaller(self.font()))
        self.keys.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.keys.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        heading, times, decision = QHBoxLayout(), QHBoxLayout(), QHBoxLayout()
        heading.addWidget(self.title, 1)
        heading.addWidget(self.state)
        for widget in (self.start, label("–"), self.end, self.duration):
            times.addWidget(widget)
        for button in (self.accept_button, self.reject_button, self.restore_button):
            decision.addWidget(button)
        column = QVBoxLayout(self)
        column.setContentsMargins(10, 8, 10, 8)
        column.setSpacing(6)
        column.addLayout(heading)
        column.addWidget(self.value)
        column.addWidget(self.suggestions)
        column.addLayout(times)
        column.addWidget(self.evidence)
        column.addLayout(decision)
        column.addWidget(self.keys)

    def _forget(self) -> None:
        self._item = None
        self._show_item()

    def _follow_selection(self) -> None:
        self.commit()
        self._show_item()

    def _follow_change(self, change: Change) -> None:
        # An item that is gone is about to leave the selection, which commits what was typed for it.
        item = self._item and self._session.current
        if item and (change.structure or item.id in change.annotations | self._session.second_hands.touched):
            self._show_item()

    def _show_item(self) -> None:
        item, previous = self._session.current, self._item
        self._item = item
        self.suggestions.follow_selection()
        if item is None:
            # Between one proposal and the next nothing is selected, and hiding would lay the dock out twice.
            QTimer.singleShot(0, self, lambda: self.setVisible(self._item is not None))
            return
        self.show()
        is_same = previous is not None and previous.id == item.id
        if not (is_same and self.value.isModified()):
            self.value.load(self._session.document, item.tier, item.value)
        self.start.setText(clock_text(item.start))
        self.end.setText(clock_text(item.end))
        self.duration.setText(f"{item.end - item.start} ms")
        hands = self._session.current_hands
        # The edges of the non-dominant hand move alone.
        self._show_title([hand.tier for hand in hands] if item is hands[0] else [item.tier])
        proposal = item if isinstance(item, Proposal) else None
        self.evidence.show_proposal(proposal, is_second_hand=item is not hands[0])
        self._show_decision(proposal.status if proposal else None)

    def _show_title(self, tiers: list[str]) -> None:
        """Two names that each hold the participant's would not fit."""
        document, names = self._session.document, " + ".join(tiers)
        participant = document.tier(tiers[0]).participant if len(tiers) > 1 and document.has_tier(tiers[0]) else ""
        self.title.setText(f"{tr('Both hands')} · {participant}" if participant else names)
        self.title.setToolTip(tooltip(names))

    def _show_decision(self, status: Status | None) -> None:
        count = len(self._session.selection)
        states = {None: tr("Annotation"), Status.PENDING: tr("Proposal"), Status.REJECTED: tr("Rejected proposal")}
        self.state.setText(
            tr_count("{count} selected", "{count} items selected", count) if count > 1 else states[status]
        )
        if (arrangement := (status, count == 1, is_pending_sign(self._item))) == self._arrangement:
            return
        self._arrangement = arrangement
        for field in (self.value, self.start, self.end):
            field.setEnabled(count == 1 and status is not Status.REJECTED)
        self.evidence.setVisible(status is not None)
        self.accept_button.setVisible(status is not None)
        self.reject_button.setVisible(status is Status.PENDING)
        self.restore_button.setVisible(status is Status.REJECTED)
        self.keys.setVisible(status is Status.PENDING)
        self._show_keys()

    def _show_keys(self) -> None:
        if self._item:
            self.keys.setText(key_hints(self._workbench.commands, is_pending_sign(self._item), self._is_glossing))

    def commit(self) -> None:
        """Whatever was typed goes to the item that it was typed for, even if the selection has moved since."""
        typed = [field for field in (self.value, self.start, self.end) if field.isModified()]
        for field in typed:
            field.setModified(False)
        document = self._session.document
        if not typed or (shown := self._item) is None:
            return
        if (item := items.find_item(document, shown.id)) is None:
            if self.value in typed and isinstance(shown, Proposal):
                # Tracking has replaced the proposal being typed in.
                self._workbench.features["timeline"].draft(shown.tier, shown.start, shown.end, self.value.text())
            return
        with self._workbench.saying_why():
            if self.value in typed:
                items.set_value(document, item, self.value.text(), self.value.cve_ref)
            else:
                start = parse_time(self.start.text()) if self.start in typed else item.start
                items.set_times(document, item, start, parse_time(self.end.text()) if self.end in typed else item.end)
        self._show_item()

    def _confirm(self) -> None:
        self.commit()
        self._workbench.focus_partition()

    def _give_up(self) -> None:
        for field in (self.value, self.start, self.end):
            field.setModified(False)
        self._show_item()
        self._workbench.focus_partition()
