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
    from app.analysis.corpus.changes.records import ChangeRecord
    from app.analysis.corpus.search import Query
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
            always("corpus.counts", tr("Counts by value…"), partial(self._show_search, page=1)),
            always("corpus.table", tr("One table of all annotations…"), self._export_table, icon="export"),
            always("corpus.replace", tr("Replace across the corpus…"), self.replace, keys=("Ctrl+Shift+H",), group=7),
            always("corpus.update", tr("Update from the template…"), self._update, group=7),
            always("corpus.undo", tr("Undo a change of the corpus…"), self.undo, group=7, icon="undo"),
        ):
            window.add_action(action)
        window.shown.connect(self._report_interruptions)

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

    def _has_folder(self) -> bool:
        """Before work on many documents, which has to see what is being typed in the open one."""
        self._window.finish_typing()
        return bool(self.corpus.folder or self.corpus.choose_folder())

    def replace(self, query: Query | None = None) -> None:
        from app.ui.corpus.changes.dialogs import ReplaceDialog

        if self._has_folder():
            ReplaceDialog(self._window, self.corpus, query).open()

    def _update(self) -> None:
        from app.ui.corpus.changes.dialogs import TemplateDialog

        if self._has_folder():
            TemplateDialog(self._window, self.corpus).open()

    def undo(self, record: ChangeRecord | None = None) -> None:
        from app.ui.corpus.changes.dialogs import UndoDialog

        self._window.finish_typing()
        UndoDialog(self._window, self.corpus, record).open()

    def _report_interruptions(self) -> None:
        from app.analysis.corpus.changes.records import interrupted_changes

        for record in interrupted_changes():
            record.dismiss_interruption()
            self._window.banner.say(
                record.interruption, warning=True, button=(tr("Undo this change…"), partial(self.undo, record))
            )

    def _has_documents(self) -> bool:
        return bool(self._window.session.project or self.corpus.folder or self.corpus.choose_folder())

    def _export_table(self) -> None:
        from app.ui.corpus.exports import TableDialog

        if self._has_folder() and self.corpus.folder:
            TableDialog(self._window, self.corpus.folder).open()

    def _show_search(self, page: int = 0) -> None:
        if self._has_documents():
            self.search.pages.setCurrentIndex(page)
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
