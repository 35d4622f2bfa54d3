"""The language of new tiers, the files that a team shares, and its glosses for pointings."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from app.analysis.signs.files import MODEL_SUFFIX
from app.document.conventions import Conventions
from app.formats.eaf.etf import LSF_TEMPLATE
from app.ui.conventions.fields import listed
from app.ui.editing.form_dialog import note
from app.ui.widgets import button, row_of
from app.ui.workbench import Workbench
from resources.messages import tr


class CorpusPage(QWidget):
    def __init__(self, window: Workbench, conventions: Conventions) -> None:
        super().__init__()
        self._window = window
        self._form = QFormLayout(self)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._form.setContentsMargins(9, 16, 9, 9)
        self.language = QComboBox()
        self.language.addItem("Français", "fr")
        self.language.addItem("English", "en")
        self.language.setCurrentIndex(self.language.findData(conventions.language))
        self._form.addRow(tr("Language of new tiers"), self.language)
        self._form.addRow("", note(tr("The same for everybody, whatever the language of their window.")))
        self.files: dict[str, QComboBox] = {}
        templates = {tr("None"): None, tr("Signloom's LSF template"): LSF_TEMPLATE}
        self._add_file("template", tr("Template"), templates, conventions.template, "*.etf *.eaf")
        self._form.addRow("", note(tr("A video that has no document yet starts from it.")))
        self._add_file(
            "sign_model", tr("Sign model"), {tr("Built-in"): None}, conventions.sign_model, f"*{MODEL_SUFFIX}"
        )
        self._form.addRow("", note(tr("It proposes the signs of every document that has learnt no model of its own.")))
        self._add_file("lexicon", tr("Lexicon"), {tr("None"): None}, conventions.lexicon, "*")
        self.pointings = QLineEdit(
            ", ".join(conventions.pointing_glosses), placeholderText=tr("for example {example}", example="PT:*, INDEX*")
        )
        self._form.addRow(tr("Glosses of pointings"), self.pointings)
        self._form.addRow("", note(tr("Between commas; * stands for any text.")))

    def applied_to(self, conventions: Conventions) -> Conventions:
        files: dict[str, Any] = {
            key: Path(box.currentData()) if box.currentData() else None for key, box in self.files.items()
        }
        pointings = listed(self.pointings.text())
        return replace(conventions, language=self.language.currentData(), pointing_glosses=pointings, **files)

    def _add_file(self, key: str, title: str, usual: dict[str, Path | None], current: Path | None, names: str) -> None:
        box = self.files[key] = QComboBox(minimumContentsLength=20)
        box.setAccessibleName(title)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        for text, path in usual.items():
            box.addItem(text, str(path or ""))

        def select(path: Path | None) -> None:
            if path and box.findData(str(path)) < 0:
                box.addItem(str(path), str(path))
            if path:
                box.setCurrentIndex(box.findData(str(path)))

        select(current)
        browse = button(tr("Choose…"), lambda: select(self._window.choose_file(title, f"{title} ({names})")))
        self._form.addRow(title, row_of((box, 1), browse))
