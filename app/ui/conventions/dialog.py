"""Edits the conventions of the open document's corpus, starting from the guess, and writes their file."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QTabWidget

from app.analysis.conventions.cast import cast_by, guess_cast, guess_video_rules
from app.analysis.conventions.usual_names import conventions_in_force
from app.analysis.signers.roster import with_roles
from app.analysis.signs.corpus_model import corpus_model
from app.document.conventions import Conventions
from app.formats.conventions.reading import FILE_NAME, check_conventions, find_conventions
from app.formats.conventions.writing import write_conventions
from app.formats.eaf.etf import read_template
from app.ui import preferences
from app.ui.conventions.corpus_page import CorpusPage
from app.ui.conventions.tiers_page import TiersPage
from app.ui.conventions.videos_page import VideosPage
from app.ui.editing.form_dialog import FormDialog, note
from app.ui.widgets import button, row_of
from app.ui.workbench import Workbench
from resources.messages import language, tr


class ConventionsDialog(FormDialog):
    def __init__(self, window: Workbench) -> None:
        super().__init__(window, tr("Conventions of the corpus"), tr("Keep for the corpus"))
        assert window.session.project is not None
        self.resize(1040, 640)
        self._window, self._project, document = window, window.session.project, window.session.document
        file, start = find_conventions(self._project.path), conventions_in_force(document)
        if not document.conventions.path:
            start = replace(start, videos=guess_video_rules(document))
        if not document.conventions.language and start.language == "en":
            start = replace(start, language=language())
        corpus = Path(preferences.text("corpus/folder"))  # the last one opened
        is_in_corpus = corpus.is_absolute() and self._project.path.is_relative_to(corpus)
        self.folder = file.parent if file else corpus if is_in_corpus else self._project.path.parent
        self.tiers, self.videos = TiersPage(document, start), VideosPage(document, start)
        self.corpus = CorpusPage(window, start)
        self.pages = QTabWidget()
        self.pages.addTab(self.tiers, tr("Tiers and values"))
        self.pages.addTab(self.videos, tr("Videos and participants"))
        self.pages.addTab(self.corpus, tr("Language and shared files"))
        self.pages.currentChanged.connect(self._preview)
        self.tiers.changed.connect(self._preview)
        self._place = note()
        move = button(tr("Another folder…"), self._choose_folder, "folder")
        move.setVisible(file is None)
        self.form.addRow(self.pages)
        self.form.addRow(row_of((self._place, 1), move))
        self.problem.setText(self._project.conventions_error)
        self.problem.setVisible(bool(self._project.conventions_error))
        self._show_folder()
        self._preview()

    def conventions(self) -> Conventions:
        return self.corpus.applied_to(self.videos.applied_to(self.tiers.conventions))

    def apply(self) -> None:
        conventions = self.conventions()
        check_conventions(conventions)
        corpus_model(conventions.sign_model)
        if conventions.template:
            read_template(conventions.template)
        for text in write_conventions(conventions, self.folder / FILE_NAME):
            self._window.banner.say(text)

    def _preview(self) -> None:
        conventions, document = self.conventions(), self._project.document
        roles = cast_by(conventions.videos, document) or guess_cast(document)
        signers = self._window.session.signers
        if {role.participant for role in roles} - {"", *(signer.name for signer in signers)}:
            signers = with_roles([], roles, roles, [], 1)
        self.tiers.preview(conventions, signers)

    def _choose_folder(self) -> None:
        if (folder := self._window.choose_folder(tr("The folder of the corpus"))) is None:
            return
        self.problem.setVisible(is_elsewhere := not self._project.path.is_relative_to(folder))
        if is_elsewhere:
            self.problem.setText(tr("Choose a folder that holds this document."))
        else:
            self.folder = folder
            self._show_folder()

    def _show_folder(self) -> None:
        self._place.setText(tr("They hold for every recording in {folder} and below it.", folder=self.folder))
