"""Making an entry, and editing what the team knows of one."""

from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QHeaderView, QLineEdit, QPlainTextEdit, QTableWidget, QTableWidgetItem, QWidget

from app.formats.lexicon import edits
from app.formats.lexicon.entries import DIRECTIONAL, POINTING, Entry, tidy
from app.formats.lexicon.tables import SEPARATOR
from app.ui.editing.form_dialog import FormDialog
from app.ui.lexicon.commands import LexiconCommands
from app.ui.lexicon.gloss_field import GlossField
from app.ui.widgets import button, row_of
from resources.messages import UserError, tr, tr_later

KIND_NAMES = {"": tr_later("Other sign"), POINTING: tr_later("Pointing"), DIRECTIONAL: tr_later("Directional verb")}


class NewEntryDialog(FormDialog):
    def __init__(self, parent: QWidget, commands: LexiconCommands, typed: str) -> None:
        super().__init__(parent, tr("New entry"), tr("Add"))
        self._commands, self.gloss = commands, GlossField(commands.live.ready.speller, typed)
        self.form.addRow(tr("Gloss"), self.gloss)
        self.form.addRow("", self.gloss.remark)

    def apply(self) -> None:
        self._commands.commit(tr("New entry"), edits.new_entry(self._commands.lexicon, self.gloss.text()))


class EntryDialog(FormDialog):
    def __init__(self, parent: QWidget, commands: LexiconCommands, entry: Entry) -> None:
        super().__init__(parent, entry.gloss, tr("Save"))
        self._commands, self._entry = commands, entry
        self.translations = QLineEdit(SEPARATOR.join(entry.translations))
        self.translations.setPlaceholderText(tr("Separated by semicolons"))
        self.note, self.kind, self.fields = QPlainTextEdit(entry.note), QComboBox(), QTableWidget(0, 2)
        self.note.setTabChangesFocus(True)
        self.note.setMaximumHeight(4 * self.fontMetrics().height() + 12)
        for kind, name in KIND_NAMES.items():
            self.kind.addItem(tr(name), kind)
        self.kind.setCurrentIndex(self.kind.findData(entry.kind))
        self.fields.setHorizontalHeaderLabels([tr("Field"), tr("Value")])
        self.fields.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.fields.verticalHeader().hide()
        self.fields.setTabKeyNavigation(False)
        for name in commands.lexicon.field_names:
            self._add_field(name, entry.fields.get(name, ""))
        self.form.addRow(tr("Translations"), self.translations)
        self.form.addRow(tr("Kind"), self.kind)
        self.form.addRow(tr("Note"), self.note)
        self.form.addRow(tr("Our own fields"), self.fields)
        self.form.addRow("", row_of(button(tr("Add a field"), self._start_field, "add"), None))
        self.resize(600, 480)

    def _add_field(self, name: str, value: str) -> QTableWidgetItem:
        self.fields.insertRow(row := self.fields.rowCount())
        self.fields.setItem(row, 0, heading := QTableWidgetItem(name))
        self.fields.setItem(row, 1, QTableWidgetItem(value))
        return heading

    def _start_field(self) -> None:
        self.fields.setCurrentItem(heading := self._add_field("", ""))
        self.fields.editItem(heading)

    def apply(self) -> None:
        self.confirm.setFocus()  # which stores a cell that is being typed in
        fields: dict[str, str] = {}
        for row in range(self.fields.rowCount()):
            name, value = (cell.text() if (cell := self.fields.item(row, column)) else "" for column in (0, 1))
            if value.strip() and (not tidy(name) or tidy(name) in fields):
                raise UserError(tr("Give each field a name of its own."))
            fields |= {tidy(name): value} if value.strip() else {}
        translations, old = tuple(self.translations.text().split(";")), self._entry
        new = replace(old, translations=translations, note=self.note.toPlainText(), kind=self.kind.currentData())
        change = edits.revision(self._commands.lexicon, old, replace(new, fields=fields))
        self._commands.commit(tr("Edit “{gloss}”", gloss=old.gloss), change)
