"""Asks what to move in time, and by how much."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QSpinBox

from app.analysis.review import items
from app.document.edits.bulk import shift_all
from app.ui.editing.form_dialog import FormDialog, note
from app.ui.workbench import Workbench
from resources.messages import tr, tr_count

LONGEST_SHIFT_MS = 24 * 3600 * 1000


class ShiftDialog(FormDialog):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, tr("Shift annotations"), tr("Shift in time"))
        self._session = session = workbench.session
        self.scope = QComboBox()
        if count := len(session.selection):
            self.scope.addItem(tr_count("The selected item", "The {count} selected items", count), "selection")
        if session.active_tier:
            self.scope.addItem(tr("The tier “{tier}”", tier=session.active_tier), "tier")
        self.scope.addItem(tr("All tiers"), "all")
        self.offset = QSpinBox(minimum=-LONGEST_SHIFT_MS, maximum=LONGEST_SHIFT_MS, singleStep=40, suffix=" ms")
        self.from_playhead = QCheckBox(tr("Only from the playhead on"))
        self.form.addRow(tr("What to shift"), self.scope)
        self.form.addRow(tr("By"), self.offset)
        self.form.addRow("", self.from_playhead)
        self.form.addRow(note(tr("A negative number moves earlier. Dependent annotations follow their parents.")))
        self.scope.currentIndexChanged.connect(self._offer_playhead)
        self._offer_playhead()
        self.offset.setFocus()
        self.offset.selectAll()

    def apply(self) -> None:
        session, scope, offset = self._session, self.scope.currentData(), self.offset.value()
        if scope == "selection":
            items.shift(session.document, session.selected_items(), offset)
        else:
            tiers = [session.require_active_tier()] if scope == "tier" else None
            shift_all(session.document, offset, tiers, session.playhead if self.from_playhead.isChecked() else None)

    def _offer_playhead(self) -> None:
        self.from_playhead.setEnabled(self.scope.currentData() != "selection")
