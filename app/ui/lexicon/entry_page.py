"""An entry with all its occurrences looping, the least typical first, so that a wrong gloss stands out."""

from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QPushButton, QSizePolicy, QVBoxLayout, QWidget

from app.analysis.lexicon import reglossing
from app.analysis.lexicon.comparing import Ranker
from app.formats.lexicon import edits
from app.formats.lexicon.changes import Example
from app.formats.lexicon.entries import Entry
from app.formats.lexicon.lexicon import Lexicon
from app.formats.lexicon.tables import SEPARATOR
from app.ui.editing.texts import tooltip
from app.ui.jobs import Job
from app.ui.lexicon.clips import occurrence_clip
from app.ui.lexicon.commands import LexiconCommands
from app.ui.lexicon.entry_dialogs import KIND_NAMES, EntryDialog
from app.ui.loops.clips import Clip
from app.ui.loops.page import ClipPage
from app.ui.widgets import button, label, row_of
from app.ui.workbench import Workbench
from resources.messages import UserError, tr, tr_count

PICTURE = QSize(130, 130)
LONGEST_DETAILS = 300

Examples = tuple[Lexicon, list[int], list[Clip]]


class EntryPage(QWidget):
    refused = Signal(str)
    more_wanted = Signal()
    opened = Signal(object)  # an Example

    def __init__(self, window: Workbench, commands: LexiconCommands) -> None:
        super().__init__()
        self._window, self._commands = window, commands
        self._gloss = ""
        self._job: Job | None = None
        self.entry: Entry | None = None
        self.numbers: list[int] = []  # of the examples on show
        self._lexicon: Lexicon = commands.live.folder.lexicon
        self.title, self.details, self.count = label(style="heading"), label(wrap=True), label(style="muted")
        for text in (self.title, self.count):
            text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.page = ClipPage(window, PICTURE)
        self.page.setAccessibleName(tr("Occurrences"))
        self.page.chosen.connect(lambda row: self.opened.emit(self._example(row)))
        self.page.selectionModel().selectionChanged.connect(self._enable)
        self.edit_button = self._button(tr("Edit…"), self._edit, "edit")
        self.rename_button = self._button(tr("Rename or merge…"), self._rename, "merge")
        self.delete_button = self._button(tr("Delete"), self._delete, "delete")
        self.regloss_button = self._button(tr("Re-gloss…"), self._regloss)
        self.remove_button = self._button(tr("Remove"), self._remove)
        self.more_button = self._button(tr("Find more among the unglossed"), self.more_wanted.emit, "search")
        column = QVBoxLayout(self)
        column.addLayout(row_of((self.title, 1), self.edit_button, self.rename_button, self.delete_button))
        column.addWidget(self.details)
        column.addWidget(self.count)
        column.addWidget(self.page, 1)
        column.addLayout(row_of(self.regloss_button, self.remove_button, None, self.more_button))

    def show_entry(self, rank: int | None) -> None:
        self._gloss = self._commands.lexicon.entries[rank].gloss if rank is not None else ""
        if self.isVisible():
            self._fill()

    def showEvent(self, event: QShowEvent) -> None:
        self._fill()

    def _fill(self) -> None:
        consultation = self._commands.live.consultation
        rank = consultation.lexicon.rank_of(self._gloss) if consultation else None
        shown, self.entry = (
            self.entry,
            consultation.lexicon.entries[rank] if consultation and rank is not None else None,
        )
        if self.entry is shown and shown is not None:
            return
        details = _details(self.entry) if self.entry else ""
        self.title.setText(self.entry.gloss if self.entry else "")
        self.details.setText(details[:LONGEST_DETAILS] + "…" * (len(details) > LONGEST_DETAILS))
        self.details.setToolTip(tooltip(details))
        self.details.setVisible(bool(details))
        if not (shown and self.entry and shown.key == self.entry.key):
            self._show_examples((self._lexicon, [], []))
            self.page.placeholder = "" if self.entry else tr("Choose an entry.")
        if self._job:
            self._job.cancel()
        if consultation and rank is not None:
            work = partial(_examples_of, consultation.ranker, rank)
            self._job = self._window.run_job("", work, on_item=self._show_examples, outlives_project=True)
            self.destroyed.connect(self._job.cancel)

    def _show_examples(self, examples: Examples) -> None:
        self._lexicon, self.numbers, clips = examples
        self.page.placeholder = tr("This entry has no example yet.")
        if clips != self.page.clips or not clips:  # the selection stays while colleagues add other things
            self.page.show_clips(clips)
        count = tr_count("{count} example.", "{count} examples, the least typical first.", len(clips))
        self.count.setText(count if clips else "")
        self._enable()

    def _button(self, text: str, act: Callable[[], object], icon_name: str = "") -> QPushButton:
        def press() -> None:
            try:
                act()
            except UserError as error:
                self.refused.emit(str(error))

        return button(text, press, icon_name)

    def _example(self, row: int) -> Example:
        return self._lexicon.example(self.numbers[row])

    def _selected(self) -> list[int]:
        return [self.numbers[row] for row in self.page.selected_rows()]

    def _enable(self) -> None:
        for each in (self.edit_button, self.rename_button, self.delete_button):
            each.setEnabled(self.entry is not None)
        for each in (self.regloss_button, self.remove_button):
            each.setEnabled(bool(self.page.selected_rows()))
        self.more_button.setEnabled(bool(self.numbers))

    def _edit(self) -> None:
        assert self.entry is not None
        EntryDialog(self, self._commands, self.entry).open()

    def _rename(self) -> None:
        assert self.entry is not None
        plan = partial(reglossing.renaming, self._commands.lexicon, self._commands.live.corpus, self.entry)
        explanation = tr("The gloss changes in every document. The gloss of another entry merges the two.")
        self._commands.preview(
            tr("Rename or merge “{gloss}”", gloss=self.entry.gloss), explanation, plan, self.entry.gloss
        )

    def _regloss(self) -> None:
        numbers = self._selected()
        plan = partial(reglossing.reglossing, self._lexicon, self._commands.live.corpus, numbers)
        explanation = tr_count("{count} sign is selected.", "{count} signs are selected.", len(numbers))
        self._commands.preview(tr("Re-gloss"), explanation, plan, "")

    def _delete(self) -> None:
        assert self.entry is not None
        title = tr("Delete “{gloss}”", gloss=self.entry.gloss)
        self._commands.commit(title, edits.removal(self._commands.lexicon, self.entry))

    def _remove(self) -> None:
        """Dictionary videos, and what documents that are gone have left behind."""
        for example in map(self._lexicon.example, self._selected()):
            if example.tier and self._lexicon.file_at(example.source).exists():
                raise UserError(tr("An occurrence follows its document: re-gloss it, or delete it there."))
        self._commands.commit(tr("Remove examples"), edits.example_removal(self._lexicon, self._selected()))


def _examples_of(ranker: Ranker, entry: int) -> Iterator[Examples]:
    """Off the GUI thread, since a common sign has thousands to put in order."""
    numbers = ranker.least_typical_first(entry).tolist()
    yield ranker.lexicon, numbers, [occurrence_clip(ranker.lexicon, number) for number in numbers]


def _details(entry: Entry) -> str:
    former = tr("Formerly: {glosses}", glosses=", ".join(entry.former_glosses)) if entry.former_glosses else ""
    fields = (tr("{name}: {value}", name=name, value=value) for name, value in entry.fields.items())
    parts = SEPARATOR.join(entry.translations), entry.kind and tr(KIND_NAMES[entry.kind]), entry.note, former, *fields
    return "  ·  ".join(" ".join(part.splitlines()) for part in parts if part)
