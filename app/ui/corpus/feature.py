"""The Corpus menu. Its windows are built, and their modules loaded, when first asked for."""

from __future__ import annotations

from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QDialog

from app.ui.actions import Action
from app.ui.workbench import Workbench
from resources.messages import tr

if TYPE_CHECKING:
    from app.ui.corpus.agreement_dialog import AgreementDialog
    from app.ui.corpus.corpus import Corpus
    from app.ui.corpus.corpus_view import CorpusView
    from app.ui.corpus.search_dialog import SearchDialog
    from app.ui.corpus.statistics_dialog import StatisticsDialog


class CorpusMenu:
    def __init__(self, window: Workbench) -> None:
        self._window = window
        always = partial(Action, menu="corpus", needs_document=False)
        for action in (
            always("corpus.open", tr("Open a corpus folder…"), self.choose_folder, group=0, icon="folder"),
            always("corpus.view", tr("Recordings"), self._show_view, keys=("Ctrl+Shift+K",), group=0, icon="grid"),
            always("corpus.search", tr("Search the corpus…"), self._show_search, keys=("Ctrl+Shift+F",), icon="search"),
            Action("corpus.agreement", tr("Agreement…"), lambda: _show(self.agreement), "corpus"),
            always("corpus.statistics", tr("Statistics…"), self._show_statistics),
        ):
            window.add_action(action)

    @cached_property
    def corpus(self) -> Corpus:
        from app.ui.corpus.corpus import Corpus

        return Corpus(self._window)

    @cached_property
    def view(self) -> CorpusView:
        from app.ui.corpus.corpus_view import CorpusView

        return CorpusView(self._window, self.corpus)

    @cached_property
    def search(self) -> SearchDialog:
        from app.ui.corpus.search_dialog import SearchDialog

        return SearchDialog(self._window, self.corpus)

    @cached_property
    def agreement(self) -> AgreementDialog:
        from app.ui.corpus.agreement_dialog import AgreementDialog

        return AgreementDialog(self._window)

    @cached_property
    def statistics(self) -> StatisticsDialog:
        from app.ui.corpus.statistics_dialog import StatisticsDialog

        return StatisticsDialog(self._window, self.corpus)

    def open_folder(self, folder: Path) -> None:
        self.corpus.set_folder(folder)
        _show(self.view)

    def choose_folder(self) -> None:
        if self.corpus.choose_folder():
            _show(self.view)

    def _show_view(self) -> None:
        if self.corpus.folder or self.corpus.choose_folder():
            _show(self.view)

    def _has_documents(self) -> bool:
        return bool(self._window.session.project or self.corpus.folder or self.corpus.choose_folder())

    def _show_search(self) -> None:
        if self._has_documents():
            _show(self.search)

    def _show_statistics(self) -> None:
        if self._has_documents():
            _show(self.statistics)


def _show(dialog: QDialog) -> None:
    dialog.show()
    dialog.raise_()
    dialog.activateWindow()


def install(window: Workbench) -> CorpusMenu:
    return CorpusMenu(window)
