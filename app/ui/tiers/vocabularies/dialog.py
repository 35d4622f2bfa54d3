"""Edits the vocabularies that are kept inside the document, and the keys and colours of all entries."""

from dataclasses import replace

from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QCheckBox, QComboBox, QLineEdit

from app.document import EditRefused, Vocabulary
from app.document.edits.vocabularies import delete_vocabulary, rename_vocabulary, set_vocabulary
from app.document.entry_styles import entry_styles, set_entry_styles
from app.ui.editing.form_dialog import FormDialog, note
from app.ui.tiers.vocabularies.entry_table import EntryTable, is_enter
from app.ui.tiers.vocabularies.language_dialog import LanguageDialog
from app.ui.widgets import button, row_of
from app.ui.workbench import Workbench
from resources.messages import tr


class VocabularyDialog(FormDialog):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench, tr("Vocabularies"), tr("Apply"))
        session = workbench.session
        self._document = document = session.document
        self._commands = workbench.commands
        self._vocabularies = [
            *(document.vocabulary(each.name) or each for each in document.vocabularies),
            Vocabulary(""),
        ]
        self._names = [each.name for each in self._vocabularies]  # as the document has them
        self._styles = [entry_styles(document, name) for name in self._names]
        self._to_delete: set[int] = set()
        self._shown = 0
        self.delete = QCheckBox(tr("Delete this vocabulary; annotations keep their values"))
        self.choice, self.name = QComboBox(), QLineEdit()
        self.choice.addItems([each.name or tr("New vocabulary") for each in self._vocabularies])
        self.terms = EntryTable()
        self.add_language = button(tr("Add a language…"), self._ask_for_language)
        self._help, self.shadowed = note(), note()
        self.form.addRow(tr("Vocabulary"), self.choice)
        self.form.addRow(tr("Name"), self.name)
        self.form.addRow(self.terms)
        self.form.addRow(row_of(self.add_language, button(tr("Colour of the entry…"), self.terms.pick_colour), None))
        self.form.addRow(self._help)
        self.form.addRow(self.shadowed)
        self.form.addRow(self.delete)
        self.delete.toggled.connect(self._follow_deletion)
        self.terms.keys_changed.connect(self._explain_keys)
        in_use = document.vocabulary_of(session.active_tier) if session.active_tier else None
        first_own = next(index for index, each in enumerate(self._vocabularies) if not each.url)
        self.choice.setCurrentIndex(self._names.index(in_use.name) if in_use else first_own)
        self._show(self.choice.currentIndex())
        self.resize(self.minimumWidth(), 600)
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
                edited = replace(vocabulary, name=self._names[index])
                if not edited.url and edited not in document.vocabularies:
                    set_vocabulary(document, edited)
                set_entry_styles(document, edited.name, self._styles[index])
                rename_vocabulary(document, edited.name, vocabulary.name)
            if " ".join(new.name.split()) in {each.name for each in document.vocabularies}:
                raise EditRefused(tr("There is already a vocabulary named “{name}”.", name=new.name))
            if new.name or new.terms:
                set_entry_styles(document, set_vocabulary(document, new).name, self._styles[-1])

    def _switch(self, index: int) -> None:
        self._keep_edits()
        self._show(index)

    def _show(self, index: int) -> None:
        self._shown, vocabulary = index, self._vocabularies[index]
        self.name.setText(vocabulary.name)
        self.delete.setChecked(index in self._to_delete)
        self.form.setRowVisible(self.delete, index < len(self._vocabularies) - 1)
        self.terms.show_entries(vocabulary, self._styles[index])
        if vocabulary.url:
            self._help.setText(tr("Its entries are in an .ecv file. Here you can give them a key and a colour."))
        else:
            adding = tr("Type in the last row to add an entry. Empty a value to remove its entry.")
            self._help.setText(f"{adding} {tr('When you respell an entry, its annotations follow.')}")
        self._follow_deletion()
        self._explain_keys()
        self.setMinimumWidth(40 + 160 * min(self.terms.columnCount(), 7))

    def _follow_deletion(self) -> None:
        self.terms.setDisabled(self.delete.isChecked())
        for widget in (self.name, self.add_language):
            widget.setDisabled(self.delete.isChecked() or bool(self._vocabularies[self._shown].url))

    def _explain_keys(self) -> None:
        owners = {key: self._commands.owner_of(QKeySequence(key)) for key in self.terms.entry_keys()}
        taken = [f"{key} ({self._commands.records[owner].text})" for key, owner in owners.items() if owner]
        text = tr("On a tier with this vocabulary, an entry's key gives its value to the selection.")
        if taken:
            text += " " + tr("It does so in place of these commands: {commands}.", commands=", ".join(taken))
        self.shadowed.setText(text)

    def _ask_for_language(self) -> None:
        def take(vocabulary: Vocabulary) -> None:
            self._vocabularies[self._shown] = vocabulary
            self._show(self._shown)

        self._keep_edits()
        LanguageDialog(self, self._vocabularies[self._shown], take).open()

    def _keep_edits(self) -> None:
        (self._to_delete.add if self.delete.isChecked() else self._to_delete.discard)(self._shown)
        self.terms.finish_typing()
        old = self._vocabularies[self._shown]
        terms = self.terms.terms() if self.terms.is_edited else old.terms
        self._vocabularies[self._shown] = replace(old, name=self.name.text(), terms=terms)
        self._styles[self._shown] = self.terms.styles()
