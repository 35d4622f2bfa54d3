"""The preview of a change of glosses: a renaming, a merge, a re-glossing, or linking the tiers."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit

from app.analysis.corpus.changes.editing import CorpusEdit
from app.analysis.lexicon.reglossing import GlossChange
from app.ui.corpus.changes.preview_dialog import Planner, PreviewDialog
from app.ui.lexicon.gloss_field import GlossField
from app.ui.lexicon.live import LiveLexicon
from app.ui.widgets import label
from app.ui.workbench import Workbench
from resources.messages import tr


class GlossChangeDialog(PreviewDialog):
    committed = Signal(object, object, bool)  # the GlossChange, its record if documents changed, and whether it is new

    _planned: GlossChange | None = None
    _is_committed = False

    def __init__(
        self,
        window: Workbench,
        live: LiveLexicon,
        title: str,
        explanation: str,
        plan: Callable[[str], GlossChange],
        gloss: str | None,
    ) -> None:
        super().__init__(window, title, tr("Apply"), live.corpus)
        self._plan = plan
        self.gloss: QLineEdit = QLineEdit()
        self.form.addWidget(label(explanation, "muted", wrap=True), 0, 0, 1, 2)
        if gloss is not None:
            self.gloss = field = GlossField(live.ready.speller, gloss)
            self.form.addWidget(label(tr("Gloss")), 1, 0)
            self.form.addWidget(field, 1, 1)
            self.form.addWidget(field.remark, 2, 1)
            field.textChanged.connect(self.forget_preview)
            field.returnPressed.connect(self.start_preview)
            self.set_first_field(field)
        self.carried_out.connect(self._commit)
        if gloss is None:
            self.start_preview()

    def covers(self, path: Path) -> bool:
        return self._planned is not None and self._planned.covers(path)

    def planner(self) -> Planner:
        self._planned, self._is_committed = self._plan(self.gloss.text()), False
        return self._planned.plan

    @property
    def _is_lexicon_only(self) -> bool:
        """No document has anything to change, but the lexicon has."""
        is_planned = self.change and self._planned and self._planned.change and not self._is_committed
        return bool(is_planned) and not any(each.differences for each in self.previews)

    def _carry_out(self) -> None:
        if self._is_lexicon_only:
            self.committed.emit(self._planned, None, True)
            self.accept()
        else:
            super()._carry_out()

    def _commit(self) -> None:
        if isinstance(self.change, CorpusEdit) and any(each.is_done for each in self.previews):
            is_first_run, self._is_committed = not self._is_committed, True
            self.committed.emit(self._planned, self.change.record, is_first_run)

    def _show_state(self) -> None:
        super()._show_state()
        if self._is_lexicon_only and not self.is_busy:
            self.table.placeholder = tr("No document is concerned: only the lexicon changes.")
            self.apply_button.setEnabled(True)
