"""Edits the vocabularies that are kept inside the document."""

from dataclasses import replace

from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit

from app.document import EditRefused, Vocabulary
from app.document.edits.vocabularies import delete_vocabulary, rename_vocabulary, set_vocabulary
from app.ui.editing.form_dialog import FormDialog, note
from app.ui.tiers.entry_table import EntryTable, is_enter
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
        self.terms = EntryTable()
        self.form.addRow(tr("Vocabulary"), self.choice)
        self.form.addRow(tr("Name"), self.name)
        self.form.addRow(self.terms)
        self.form.addRow(note(tr("Type in the last row to add an entry. Empty a value to remove its entry.")))
        self.form.addRow(note(tr("When you respell an entry, its annotations follow.")))
        self.form.addRow(self.delete)
        self.delete.toggled.connect(self.name.setDisabled)
        self.delete.toggled.connect(self.terms.setDisabled)
        in_use = self._document.vocabulary_of(session.active_tier) if session.active_tier else None
        self.choice.setCurrentIndex(max(self.choice.findText(in_use.name), 0) if in_use else 0)
        self._show(self.choice.currentIndex())
        self.resize(self.minimumWidth(), 540)
        self.choice.currentIndexChanged.connect(self._switch)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if is_enter(event) and self.name.hasFocus() and self.terms.rowCount() == 1:
            self.terms.start_new_entry()  # rather than make an empty vocabulary
        else:
            super().keyPressEvent(event)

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
        self.terms.show_entries(vocabulary)
        self.setMinimumWidth(120 + 160 * min(self.terms.columnCount(), 6))

    def _keep_edits(self) -> None:
        (self._to_delete.add if self.delete.isChecked() else self._to_delete.discard)(self._shown)
        self.terms.finish_typing()
        old = self._vocabularies[self._shown]
        terms = self.terms.terms() if self.terms.is_edited else old.terms
        self._vocabularies[self._shown] = replace(old, name=self.name.text(), terms=terms)
