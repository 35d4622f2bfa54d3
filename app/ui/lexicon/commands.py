"""What the user does to the lexicon as a whole, and the undoing of every change of it."""

from collections.abc import Callable, Generator, Sequence
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from app.analysis.corpus.changes.records import ChangeRecord
from app.analysis.lexicon import reglossing
from app.analysis.lexicon.adding import Additions, size_text
from app.analysis.lexicon.comparing import DESCRIPTOR
from app.analysis.lexicon.exporting import export_lexicon
from app.analysis.lexicon.reglossing import GlossChange
from app.analysis.lexicon.undoing import keep_inverse
from app.formats.lexicon.changes import LexiconChange, joined
from app.formats.lexicon.edits import inverse
from app.formats.lexicon.lexicon import Lexicon
from app.formats.lexicon.tables import TABLE_SUFFIXES
from app.ui.jobs import Job
from app.ui.lexicon.add_dialog import AddDocumentsDialog
from app.ui.lexicon.change_dialog import GlossChangeDialog
from app.ui.lexicon.live import LiveLexicon
from app.ui.workbench import Workbench
from resources.messages import tr, tr_count
from trackers.progress import Progress

MOST_LINES_SHOWN = 3


class LexiconUndoStep(NamedTuple):
    title: str
    undoing: LexiconChange | ChangeRecord


class LexiconCommands(QObject):
    history_changed = Signal()
    said = Signal(str)
    job_started = Signal(object)

    def __init__(self, window: Workbench, live: LiveLexicon) -> None:
        super().__init__(live)
        self._window, self.live = window, live
        self._steps: list[LexiconUndoStep] = []

    @property
    def lexicon(self) -> Lexicon:
        return self.live.ready.lexicon

    @property
    def last_step(self) -> LexiconUndoStep | None:
        """Corpus > Undo may have taken one back meanwhile."""
        self._steps = [
            each for each in self._steps if isinstance(each.undoing, LexiconChange) or each.undoing.documents
        ]
        return self._steps[-1] if self._steps else None

    def commit(self, title: str, change: LexiconChange) -> None:
        if change:
            undoing = inverse(self.lexicon, change, DESCRIPTOR)
            self.live.commit(change)
            self._note(LexiconUndoStep(title, undoing))

    def undo(self) -> None:
        if (step := self.last_step) is None:
            return
        if isinstance(step.undoing, LexiconChange):
            self.live.commit(step.undoing)
            self._steps.pop()
        else:
            self._window.features["corpus"].undo(step.undoing)
        self.history_changed.emit()

    def add_videos(self) -> None:
        if folder := self._window.choose_folder(tr("A folder of videos, each of one sign and named by its gloss")):
            self.add([folder], only_videos=True)

    def add_lists(self) -> None:
        patterns = " ".join(f"*{suffix}" for suffix in (".ecv", *TABLE_SUFFIXES))
        if files := self._window.choose_files(
            tr("Vocabularies and tables"), f"{tr('Vocabularies and tables')} ({patterns})"
        ):
            self.add(files)

    def add_documents(self) -> None:
        if files := self._window.choose_files(tr("Glossed documents"), f"{tr('ELAN files')} (*.eaf)"):
            AddDocumentsDialog(self._window, self.live.folder.lexicon, files, self.add).open()

    def add(self, places: Sequence[Path], tiers: Sequence[str] = (), only_videos: bool = False) -> None:
        """What was added before a cancel stays, and adding the same again goes on from there."""
        additions = Additions(self.live.folder, tiers, keeps_tiers=not tiers, only_videos=only_videos)
        title, before = tr("Add to the lexicon"), self.live.folder.lexicon

        def end() -> None:
            if additions.written:
                self._note(LexiconUndoStep(title, inverse(before, joined(additions.written), DESCRIPTOR)))
            self._report([*additions.failures, *additions.notes], size_text(self.live.folder.lexicon))

        self._run(tr("Adding to the lexicon"), lambda: additions.add(places)).ended.connect(end)

    def catch_up(self, documents: Sequence[Path] = ()) -> None:
        """With documents that have changed on disk, and with these. Nothing is tracked unasked."""
        additions = Additions(self.live.folder, may_track=False)

        def work() -> Generator[Progress, None, None]:
            self.live.folder.refresh()
            yield from additions.add(documents)
            yield from additions.catch_up()

        self._run("", work).ended.connect(lambda: self._report(additions.failures) if additions.failures else None)

    def describe_again(self) -> None:
        """The examples that an earlier Signloom described, which may take tracking."""
        additions = Additions(self.live.folder)
        self._run(tr("Updating the lexicon"), additions.catch_up).ended.connect(
            lambda: self._report(additions.failures)
        )

    def export(self) -> None:
        filters = f"CSV (*.csv);;{tr('ELAN vocabulary')} (*.ecv)"
        if path := self._window.choose_target(tr("Export the entries"), f"{self.lexicon.name}.csv", filters):
            export_lexicon(self.lexicon, path)
            self._report([], tr("Saved {file}", file=path))

    def link(self) -> None:
        self.live.folder.commit(LexiconChange())  # for the .ecv to be there
        explanation = tr("ELAN then offers the same glosses, and each annotation refers to its entry.")
        self.preview(tr("Link the gloss tiers to the lexicon"), explanation, lambda _: self._linking())

    def preview(
        self, title: str, explanation: str, plan: Callable[[str], GlossChange], gloss: str | None = None
    ) -> GlossChangeDialog:
        """`gloss`, even empty, is what a field for one starts with."""
        self._window.finish_typing()
        dialog = GlossChangeDialog(self._window, self.live, title, explanation, plan, gloss)
        dialog.committed.connect(self._finish)
        dialog.open()
        return dialog

    def _linking(self) -> GlossChange:
        return reglossing.linking(self.live.folder.lexicon, self.live.corpus)

    def _finish(self, change: GlossChange, record: ChangeRecord | None, is_first_run: bool) -> None:
        """The lexicon's part, once the documents have theirs."""
        if is_first_run and record is None:
            self.commit(change.title, change.change)
        elif is_first_run and record:
            with self._window.saying_why():
                keep_inverse(record.place, change.lexicon.path, inverse(change.lexicon, change.change, DESCRIPTOR))
                self.live.commit(change.change)
            self._note(LexiconUndoStep(change.title, record))
        self.catch_up(record.documents if record and change.documents else ())

    def _note(self, step: LexiconUndoStep) -> None:
        self._steps.append(step)
        self.history_changed.emit()

    def _run(self, title: str, work: Callable[[], Generator[Progress, None, None]]) -> Job:
        job = self._window.run_job(title, work, outlives_project=True)
        job.ended.connect(self.live.update)
        if title:
            self.job_started.emit(job)
        return job

    def _report(self, problems: list[str], outcome: str = "") -> None:
        lines, more = problems[:MOST_LINES_SHOWN], len(problems) - MOST_LINES_SHOWN
        lines += [tr_count("And {count} other.", "And {count} others.", more)] if more > 0 else []
        if lines:
            self._window.show_error("\n".join(lines))
        self._window.notify(outcome)
        self.said.emit("\n".join(lines) or outcome)
