"""What is written from a whole corpus: the table of its annotations, and a clip for each hit."""

from collections.abc import Generator
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QLineEdit, QSpinBox, QWidget

from app.analysis.corpus.annotation_table import annotation_rows, exported, write_annotation_table
from app.analysis.corpus.files import documents_in, short_name
from app.analysis.corpus.search import Hits
from app.formats.exchange.listing import PROPOSED
from app.ui import preferences
from app.ui.editing.form_dialog import FormDialog, note
from app.ui.jobs import Job
from app.ui.widgets import button, row_of
from app.ui.workbench import Workbench
from resources.messages import UserError, language, tr, tr_count
from trackers.progress import Progress

MOST_PROBLEMS = 5
MARGIN = "clips/margin"


def tell(window: Workbench, done: str, problems: list[str]) -> None:
    if problems:
        window.banner.say(
            "\n".join([done, *problems[:MOST_PROBLEMS], *"…" * (len(problems) > MOST_PROBLEMS)]), warning=True
        )
    else:
        window.notify(done)


class TableDialog(FormDialog):
    def __init__(self, window: Workbench, folder: Path) -> None:
        super().__init__(window, tr("One table of all annotations"), tr("Export"))
        self._window, self._folder = window, folder
        self.proposals, self.spreadsheet = (
            QCheckBox(tr("Include proposals")),
            QCheckBox(tr("For Excel (opens with a double click)")),
        )
        self.spreadsheet.setChecked(preferences.flag("export/spreadsheet", False))
        text = tr("A row for each annotation of {folder}, with its document, participant and parent.", folder=folder)
        for widget in (note(text), self.proposals, self.spreadsheet):
            self.form.addRow(widget)

    def apply(self) -> None:
        window, folder, project = self._window, self._folder, self._window.session.project
        if (
            target := window.choose_target(tr("Export"), f"{folder.name or 'corpus'}.csv", f"{tr('CSV table')} (*.csv)")
        ) is None:
            return
        preferences.remember("export/spreadsheet", self.spreadsheet.isChecked())
        include, form = [PROPOSED] * self.proposals.isChecked(), language() if self.spreadsheet.isChecked() else None
        known = {}
        if project and project.path.is_relative_to(folder):
            known[project.path] = annotation_rows(project.document, short_name(project.path, folder), include)

        def write() -> Generator[Progress, None, tuple[int, list[str]]]:
            paths = list(dict.fromkeys([*documents_in([folder]), *known]))
            return (yield from write_annotation_table(paths, folder, target, include, form, known))

        def done(outcome: tuple[int, list[str]]) -> None:
            tell(window, exported(outcome[0], target), outcome[1])

        window.run_job(tr("Export"), write, done, outlives_project=True)


class ClipsDialog(FormDialog):
    """`job` is there once it has been accepted."""

    def __init__(self, parent: QWidget, window: Workbench, hits: Hits, folder: Path | None) -> None:
        super().__init__(parent, tr("A clip for each hit"), tr("Export"))
        self._window, self._hits, self._folder = window, hits, folder
        self.job: Job | None = None
        corpus = folder or Path.home()
        self.target = QLineEdit(str(corpus.parent / f"{corpus.name}-{tr('clips')}"))
        self.target.setMinimumWidth(320)
        self.margin = QSpinBox(maximum=10_000, singleStep=100, value=int(preferences.text(MARGIN, "200")), suffix=" ms")
        self.form.addRow(
            note(
                tr_count(
                    "{count} clip, with a table that lists it.",
                    "{count} clips, with a table that lists them.",
                    len(hits),
                )
            )
        )
        self.form.addRow(tr("Folder"), row_of((self.target, 1), button(tr("Another folder…"), self._choose, "folder")))
        self.form.addRow(tr("Before and after"), self.margin)

    def _choose(self) -> None:
        if folder := self._window.choose_folder(tr("A clip for each hit")):
            self.target.setText(str(folder))

    def apply(self) -> None:
        from app.analysis.corpus.hit_clips import write_hit_clips

        window, target = self._window, Path(self.target.text().strip())
        if not target.is_absolute():
            raise UserError(tr("Choose the folder that receives the clips."))
        preferences.remember(MARGIN, self.margin.value())
        work = partial(write_hit_clips, self._hits, self._folder, target, self.margin.value())
        self.job = window.run_job(tr("Cutting the clips"), work, lambda cut: tell(window, *cut), outlives_project=True)
