"""Asks which language to add to a vocabulary."""

from collections.abc import Callable

from PySide6.QtWidgets import QComboBox, QWidget

from app.document import Vocabulary
from app.formats.eaf.elan_rules import has_unnamed_language, with_language
from app.ui.editing.form_dialog import FormDialog, note
from resources.messages import tr, tr_later

LANGUAGES = {
    "fra": tr_later("French"),
    "eng": tr_later("English"),
    "nld": tr_later("Dutch"),
    "deu": tr_later("German"),
    "fsl": tr_later("French Sign Language"),
    "sfb": tr_later("French Belgian Sign Language"),
}


def _language_box(taken: tuple[str | None, ...]) -> QComboBox:
    box = QComboBox(editable=True)
    box.addItems([f"{code} – {tr(name)}" for code, name in LANGUAGES.items() if code not in taken])
    return box


def _code(box: QComboBox) -> str:
    return box.currentText().strip().partition(" ")[0].lower()


class LanguageDialog(FormDialog):
    def __init__(self, parent: QWidget, vocabulary: Vocabulary, take: Callable[[Vocabulary], None]) -> None:
        super().__init__(parent, tr("Add a language"), tr("Add"))
        self._vocabulary, self._take = vocabulary, take
        self.present, self.added = _language_box(vocabulary.languages), _language_box(vocabulary.languages)
        self.form.addRow(tr("The present values are in"), self.present)
        self.form.setRowVisible(self.present, has_unnamed_language(vocabulary))
        self.added.setCurrentIndex(int(has_unnamed_language(vocabulary)))
        self.form.addRow(tr("Language to add"), self.added)
        self.form.addRow(note(tr("For another language, type its three-letter code (ISO 639-3), such as spa.")))

    def apply(self) -> None:
        self._take(with_language(self._vocabulary, _code(self.added), _code(self.present)))
