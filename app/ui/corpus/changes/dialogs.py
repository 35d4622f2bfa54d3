"""Replacing across the corpus, updating it from its template, and undoing either."""

from collections.abc import Generator
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit

from app.analysis.corpus.changes.editing import CorpusUndo
from app.analysis.corpus.changes.records import ChangeRecord, recorded_changes
from app.analysis.corpus.changes.replacing import Replacement
from app.analysis.corpus.changes.running import ChangePlan
from app.analysis.corpus.changes.template_update import corpus_template, plan_update
from app.analysis.corpus.changes.wording import record_line
from app.analysis.corpus.files import common_folder
from app.analysis.corpus.search import Query
from app.ui.corpus.changes.preview_dialog import Planner, PreviewDialog
from app.ui.corpus.corpus import Corpus
from app.ui.corpus.query_form import FilterFields
from app.ui.widgets import button, label, row_of
from app.ui.workbench import Workbench
from resources.messages import UserError, tr
from trackers.progress import Progress


class FolderDialog(PreviewDialog):
    """For a change of the corpus folder, which its first row names."""

    def __init__(self, window: Workbench, title: str, verb: str, corpus: Corpus) -> None:
        super().__init__(window, title, verb, corpus.folder)
        self._corpus = corpus
        self._place = QLineEdit(str(corpus.folder), readOnly=True)
        self._place.setAccessibleName(tr("Folder"))
        self.form.addWidget(label(tr("Folder")), 0, 0)
        self.form.addLayout(
            row_of((self._place, 1), button(tr("Another folder…"), self._choose_folder, "folder")), 0, 1
        )
        self.carried_out.connect(corpus.refresh)

    def _choose_folder(self) -> None:
        if self._corpus.choose_folder():
            self.folder = self._corpus.folder
            self._place.setText(str(self.folder))
            self.forget_preview()


class ReplaceDialog(FolderDialog):
    def __init__(self, window: Workbench, corpus: Corpus, query: Query | None = None) -> None:
        super().__init__(window, tr("Replace across the corpus"), tr("Replace"), corpus)
        self.wanted = wanted = FilterFields()
        wanted.text.setPlaceholderText("")
        wanted.text.setAccessibleName(tr("Find"))
        self.replacement = QLineEdit()
        self.replacement.setAccessibleName(tr("Replace with"))
        self.match_case = QCheckBox(tr("Match case and accents"))
        self.proposals = QCheckBox(tr("Include proposals"))
        self.vocabularies = QCheckBox(tr("Respell the vocabularies' entries too"))
        options = row_of(self.match_case, self.proposals, self.vocabularies, None)
        options.setSpacing(18)
        self.form.addWidget(label(tr("Find")), 1, 0)
        self.form.addLayout(row_of((wanted.text, 1), wanted.match, wanted.tier, wanted.participant), 1, 1)
        self.form.addWidget(label(tr("Replace with")), 2, 0)
        self.form.addWidget(self.replacement, 2, 1)
        self.form.addLayout(options, 3, 1)
        self.setTabOrder(wanted.text, self.replacement)
        self._offer_names()
        if query:
            wanted.show_filter(query.wanted)
            self.match_case.setChecked(query.match_case)
            self.proposals.setChecked(query.include_proposed)
        for field in (wanted.text, self.replacement):
            field.textChanged.connect(self.forget_preview)
            field.returnPressed.connect(self.start_preview)
        for box in (wanted.match, wanted.tier, wanted.participant):
            box.currentTextChanged.connect(self.forget_preview)
        for check in (self.match_case, self.proposals, self.vocabularies):
            check.toggled.connect(self.forget_preview)
        wanted.match.currentIndexChanged.connect(self._hint)
        corpus.changed.connect(self._offer_names)
        corpus.refresh()
        self._hint()
        self.set_first_field(self.replacement if wanted.text.text() else wanted.text)

    def _offer_names(self) -> None:
        self.wanted.offer(self._corpus.digests())

    def _hint(self) -> None:
        is_pattern = self.wanted.match.currentData() == "pattern"
        self.replacement.setPlaceholderText(tr("$1 stands for the first group") if is_pattern else "")

    def planner(self) -> Planner:
        assert self.folder is not None
        # Spaces count here: a double one is a usual thing to replace.
        wanted = replace(self.wanted.filter(), text=self.wanted.text.text())
        checks = (check.isChecked() for check in (self.match_case, self.proposals, self.vocabularies))
        return partial(Replacement(wanted, self.replacement.text(), *checks).plan, self.folder)


class TemplateDialog(FolderDialog):
    def __init__(self, window: Workbench, corpus: Corpus) -> None:
        super().__init__(window, tr("Update from the template"), tr("Update"), corpus)
        assert corpus.folder is not None
        self.template: Path | None = None
        with window.saying_why():
            self.template = corpus_template(corpus.folder)
        self._name = QLineEdit(str(self.template or ""), readOnly=True)
        self._name.setAccessibleName(tr("Template"))
        self.choose_button = button(tr("Another template…"), self._choose_template, "open")
        explanation = tr(
            "Each document gets the tiers, types and vocabulary entries that it lacks. Nothing is removed."
        )
        self.form.addWidget(label(tr("Template")), 1, 0)
        self.form.addLayout(row_of((self._name, 1), self.choose_button), 1, 1)
        self.form.addWidget(label(explanation, "muted", wrap=True), 2, 1)
        self.set_first_field(self.choose_button)
        if self.template:
            self.start_preview()

    def _choose_template(self) -> None:
        if path := self._window.choose_file(tr("Template"), f"{tr('ELAN files')} (*.etf *.eaf)"):
            self.template = path
            self._name.setText(str(path))
            self.start_preview()

    def planner(self) -> Planner:
        assert self.folder is not None
        if self.template is None:
            raise UserError(tr("Choose a template first."))
        return partial(plan_update, self.template, self.folder)


class UndoDialog(PreviewDialog):
    def __init__(self, window: Workbench, corpus: Corpus, first: ChangeRecord | None = None) -> None:
        """It offers the changes of the corpus folder first, then the others made on this computer."""
        own = recorded_changes(corpus.folder)
        records = list(dict.fromkeys([*filter(None, [first]), *own, *recorded_changes()]))
        if not records:
            raise UserError(tr("There is no change of a corpus to undo on this computer."))
        super().__init__(window, tr("Undo a change of the corpus"), tr("Undo the change"), None)
        self._records = records
        self.choice = QComboBox()
        self.choice.setAccessibleName(tr("Change to undo"))
        self.choice.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.choice.addItems(list(map(record_line, self._records)))
        self._place = label(style="muted", wrap=True)
        self.form.addWidget(label(tr("Change to undo")), 0, 0)
        self.form.addWidget(self.choice, 0, 1)
        self.form.addWidget(self._place, 1, 1)
        self.choice.activated.connect(self.start_preview)
        self.carried_out.connect(corpus.refresh)
        self.set_first_field(self.choice)
        self.start_preview()

    @property
    def _record(self) -> ChangeRecord:
        return self._records[self.choice.currentIndex()]

    def covers(self, path: Path) -> bool:
        return path in self._record.documents

    def planner(self) -> Planner:
        record = self._record
        self.folder = common_folder(record.planned)
        self._place.setText(tr("In {folder}. What was edited since stays.", folder=self.folder or "…"))

        def plan() -> Generator[Progress, None, ChangePlan]:
            yield Progress(0.0)
            return ChangePlan(CorpusUndo(record), record.documents)

        return plan
