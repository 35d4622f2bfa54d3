"""The forms that import, link and export .ecv files."""

from pathlib import Path

from PySide6.QtWidgets import QComboBox, QLineEdit

from app.document import EditRefused
from app.document.edits.linking import Linked
from app.document.edits.vocabularies import namesake_vocabulary
from app.formats.eaf.ecv import read_ecv
from app.formats.eaf.template_references import declarations_of
from app.formats.eaf.vocabulary_files import import_ecv, link_ecv, write_ecv
from app.formats.project.keeping import replacing
from app.ui.editing.form_dialog import FormDialog, note
from app.ui.tiers.copy_dialogs import some_of
from app.ui.tiers.rehearsed_dialog import RehearsedDialog
from app.ui.tiers.tier_list import TierList
from app.ui.workbench import Workbench
from resources import system
from resources.messages import tr


def ecv_filter() -> str:
    return tr("ELAN vocabularies") + " (*.ecv)"


class EcvDialog(RehearsedDialog):
    def __init__(self, workbench: Workbench, file: Path, is_link: bool) -> None:
        self._sizes = {name: len(each.entries) for name, each in read_ecv(file).items()}
        title, verb = (tr("Link vocabulary"), tr("Link")) if is_link else (tr("Import vocabulary"), tr("Import"))
        super().__init__(workbench, title, verb)
        self._file, self._is_link = file, is_link
        self.choice, self.address = QComboBox(), QLineEdit()
        self.choice.addItems(list(self._sizes))
        self.address.setPlaceholderText(tr("That of the file"))
        self.tiers = TierList(self._document, height=200)
        self._namesake = note()
        if is_link:
            self.form.addRow(note(tr("The entries stay in the file, which several documents can share.")))
        else:
            self.form.addRow(note(tr("The entries are copied into the document, where you can edit them.")))
        self.form.addRow(tr("Vocabulary"), self.choice)
        self.form.addRow(self._namesake)
        self.form.addRow(tr("Address for ELAN"), self.address)
        self.form.setRowVisible(self.address, is_link)
        self.form.addRow(note(tr("Use it on these tiers:")))
        self.form.addRow(self.tiers)
        self.choice.currentIndexChanged.connect(self._follow_choice)
        self._follow_choice()
        self.follow(self.choice.currentIndexChanged, self.tiers.itemChanged, self.address.editingFinished)
        self.forecast.setMinimumHeight(3 * self.fontMetrics().lineSpacing())

    def edit(self) -> Linked:
        name, tiers = self.choice.currentText(), self.tiers.ticked()
        if not self._is_link:
            return import_ecv(self._document, self._file, name, tiers)
        with self._document.edit(tr("Link vocabulary")):
            linked = link_ecv(self._document, self._file, name, tiers, self.address.text().strip())
            if self._session.project:  # so that it is found at a web address, or once the corpus has moved
                self._session.project.use_vocabulary_file(name, self._file)
        return linked

    def describe(self, outcome: Linked) -> str:
        text = tr(
            "Entries: {entries}. Annotations that point at one: {count}.",
            entries=outcome.entries,
            count=outcome.annotations,
        )
        if left_out := self._sizes[self.choice.currentText()] - outcome.entries:
            text += " " + tr("Entries left out, since their value is there already: {count}.", count=left_out)
        if outcome.respelt:
            text += " " + tr("Respelt as in the file: {count}.", count=outcome.respelt)
        if outcome.unknown:
            values = some_of([" ".join(value.split())[:24] for value, _ in outcome.unknown.most_common()])
            text += "\n" + tr(
                "Others keep their value: {count} ({values}).", count=outcome.unknown.total(), values=values
            )
        return text

    def _follow_choice(self) -> None:
        document = self._document
        old = document.store.vocabularies.get(namesake_vocabulary(document, self.choice.currentText()) or "")
        self.tiers.tick([tier.name for tier in document.tiers if old and tier.linguistic_type.vocabulary == old.name])
        self.address.setText(old.url if old and old.url else "")
        self.form.setRowVisible(self._namesake, old is not None)
        if old and (self._is_link or old.url):
            self._namesake.setText(tr("It replaces the document's vocabulary of this name."))
        else:
            self._namesake.setText(tr("The document's vocabulary of this name gains the entries that it lacks."))


class VocabularyExportDialog(FormDialog):
    def __init__(self, workbench: Workbench) -> None:
        document, active = workbench.session.document, workbench.session.active_tier
        own = [each for each in document.vocabularies if not each.url]
        if not own:
            raise EditRefused(tr("This document has no vocabulary of its own."))
        super().__init__(workbench, tr("Export vocabulary"), tr("Export…"))
        self._workbench, self._own = workbench, own
        self.choice = QComboBox()
        for vocabulary in own:
            self.choice.addItem(vocabulary.name, vocabulary.name)
        if len(own) > 1:
            self.choice.addItem(tr("All of them, in one file"))
        if active:
            self.choice.setCurrentIndex(
                max(self.choice.findText(document.tier(active).linguistic_type.vocabulary or ""), 0)
            )
        self.form.addRow(tr("Vocabulary"), self.choice)
        self.form.addRow(note(tr("Other documents can then link the .ecv file, here or in ELAN.")))

    def apply(self) -> None:
        workbench, name = self._workbench, self.choice.currentData()
        proposed = system.portable_name(name or tr("Vocabularies")) + ".ecv"
        if path := workbench.choose_target(tr("Export vocabulary"), proposed, ecv_filter()):
            with replacing(path, always=True) as kept:
                chosen = [each for each in self._own if name in (None, each.name)]
                write_ecv(chosen, path, declarations_of(workbench.session.document))
            for text in kept:
                workbench.banner.say(text)
            workbench.notify(tr("Saved {file}", file=path))
