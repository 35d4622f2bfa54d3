"""Edits the vocabularies that are kept inside the document."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QHeaderView, QLineEdit, QTableWidget, QTableWidgetItem

from app.document import EditRefused, Term, Vocabulary
from app.document.edits.vocabularies import delete_vocabulary, rename_vocabulary, set_vocabulary
from app.ui.editing.form_dialog import FormDialog, note
from app.ui.workbench import Workbench
from resources.messages import tr


class VocabularyDialog(FormDialog):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, tr("Vocabularies"), tr("Apply"))
        session = workbench.session
        self._document = session.document
        self._vocabularies = [*(each for each in self._document.vocabularies if not each.url), Vocabulary("")]
        self._names = [each.name for each in self._vocabularies]  # as the document has them
        self._to_delete: set[int] = set()
        self._shown = 0
        self.delete = QCheckBox(tr("Delete this vocabulary; annotations keep their values"))
        self.choice, self.name = QComboBox(), QLineEdit()
        self.choice.addItems([each.name or tr("New vocabulary") for each in self._vocabularies])
        self.terms = QTableWidget(0, 2)
        self.terms.setHorizontalHeaderLabels([tr("Value"), tr("Description")])
        self.terms.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.terms.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.terms.verticalHeader().hide()
        self.terms.setMinimumHeight(280)
        self.form.addRow(tr("Vocabulary"), self.choice)
        self.form.addRow(tr("Name"), self.name)
        self.form.addRow(self.terms)
        self.form.addRow(note(tr("Type in the last row to add an entry. Empty a value to remove its entry.")))
        self.form.addRow(self.delete)
        self.delete.toggled.connect(self.name.setDisabled)
        self.delete.toggled.connect(self.terms.setDisabled)
        in_use = self._document.vocabulary_of(session.active_tier) if session.active_tier else None
        self.choice.setCurrentIndex(max(self.choice.findText(in_use.name), 0) if in_use else 0)
        self._show(self.choice.currentIndex())
        self.choice.currentIndexChanged.connect(self._switch)
        self.terms.cellChanged.connect(self._keep_a_blank_row)

    def apply(self) -> None:
        self._keep_edits()
        *known, new = self._vocabularies
        document = self._document
        with document.edit(tr("Change vocabulary")):
            for index in self._to_delete:
                delete_vocabulary(document, self._names[index])
            for index, vocabulary in enumerate(known):
                if index in self._to_delete:
                    continue
                if (edited := replace(vocabulary, name=self._names[index])) not in document.vocabularies:
                    set_vocabulary(document, edited)
                rename_vocabulary(document, edited.name, vocabulary.name)
            if " ".join(new.name.split()) in {each.name for each in document.vocabularies}:
                raise EditRefused(tr("There is already a vocabulary named “{name}”.", name=new.name))
            if new.name or new.terms:
                set_vocabulary(document, new)

    def _switch(self, index: int) -> None:
        self._keep_edits()
        self._show(index)

    def _show(self, index: int) -> None:
        self._shown, vocabulary = index, self._vocabularies[index]
        self.name.setText(vocabulary.name)
        self.delete.setChecked(index in self._to_delete)
        self.form.setRowVisible(self.delete, index < len(self._vocabularies) - 1)
        self.terms.blockSignals(True)
        self.terms.clearContents()
        self.terms.setRowCount(len(vocabulary.terms) + 1)
        for row, term in enumerate(vocabulary.terms):
            self.terms.setItem(row, 0, QTableWidgetItem(term.value))
            self.terms.setItem(row, 1, QTableWidgetItem(term.description))
        self.terms.blockSignals(False)

    def _keep_edits(self) -> None:
        """Entries keep their ids and languages, so that annotations still point at them."""
        (self._to_delete.add if self.delete.isChecked() else self._to_delete.discard)(self._shown)
        old = self._vocabularies[self._shown]
        blank = Term("", language=old.languages[0] if old.languages else None)
        terms = []
        for row in range(self.terms.rowCount()):
            value, description = (cell.text() if (cell := self.terms.item(row, column)) else "" for column in (0, 1))
            term = old.terms[row] if row < len(old.terms) else blank
            if value or (term is not blank and not term.value):
                terms.append(term._replace(value=value, description=description))
        self._vocabularies[self._shown] = replace(old, name=self.name.text(), terms=tuple(terms))
        self._show(self._shown)

    def _keep_a_blank_row(self, row: int) -> None:
        if row == self.terms.rowCount() - 1:
            self.terms.setRowCount(row + 2)
