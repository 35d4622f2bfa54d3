"""Asks which tiers of some documents hold the glosses."""

from collections.abc import Callable, Generator, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from app.analysis.lexicon.performances import gloss_tiers
from app.formats.lexicon.lexicon import Lexicon
from app.formats.project.project import Project
from app.ui.editing.form_dialog import FormDialog, note
from app.ui.workbench import Workbench
from resources.messages import UserError, tr, tr_count
from trackers.progress import Progress


class AddDocumentsDialog(FormDialog):
    def __init__(
        self, window: Workbench, lexicon: Lexicon, files: list[Path], add: Callable[[Sequence[Path], list[str]], None]
    ) -> None:
        super().__init__(window, tr("Add glossed documents"), tr("Add"))
        self._files, self._add = files, add
        self.tiers = QListWidget()
        self.tiers.setAccessibleName(tr("Tiers"))
        question = tr_count(
            "Tick the tiers that hold glosses in this document.",
            "Tick the tiers that hold glosses in these {count} documents.",
            len(files),
        )
        self.form.addRow(note(question))
        self.form.addRow(self.tiers)
        self.form.addRow(note(tr("Videos that are not tracked yet will be. The documents are not changed.")))
        job = window.run_job("", lambda: _tiers_in(lexicon, files), self._offer, outlives_project=True)
        self.finished.connect(job.cancel)

    def _offer(self, tiers: dict[str, bool]) -> None:
        for name in sorted(tiers, key=lambda name: not tiers[name]):
            row = QListWidgetItem(name, self.tiers)
            row.setCheckState(Qt.CheckState.Checked if tiers[name] else Qt.CheckState.Unchecked)

    def apply(self) -> None:
        rows = map(self.tiers.item, range(self.tiers.count()))
        if not (ticked := [row.text() for row in rows if row.checkState() == Qt.CheckState.Checked]):
            raise UserError(tr("Tick at least one tier."))
        self._add(self._files, ticked)


def _tiers_in(lexicon: Lexicon, files: list[Path]) -> Generator[Progress, None, dict[str, bool]]:
    """Those that hold anything, and whether each seems to hold glosses."""
    tiers: dict[str, bool] = {}
    for number, file in enumerate(files):
        yield Progress(number / len(files))
        try:
            with Project.open(file, read_only=True) as project:
                likely = gloss_tiers(lexicon, project.document)
                for tier in (each for each in project.document.tiers if each.annotations):
                    tiers[tier.name] = tiers.get(tier.name, False) or tier in likely
        except UserError:
            if number == len(files) - 1 and not tiers:  # otherwise adding will name it
                raise
    return tiers
