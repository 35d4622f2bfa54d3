"""Analyses recordings in other processes, at low priority, while the expert reviews in this one."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import partial

from PySide6.QtCore import QObject, Signal

from app.analysis.batch.batch import Advance, Batch, BatchEvent, Remark
from app.analysis.batch.recording_task import Choices, RecordingOutcome
from app.analysis.batch.recordings import Recording
from app.analysis.batch.runners import ProcessRunner, default_workers
from app.analysis.run.progress import Progress
from app.ui.jobs import Job
from app.ui.workbench import Workbench
from resources.messages import tr


class AnalysisQueue(QObject):
    changed = Signal()
    finished = Signal(object)  # an Outcome

    def __init__(self, window: Workbench) -> None:
        super().__init__(window)
        self._window = window
        self.choices = Choices()
        self.fractions: dict[Recording, float | None] = {}  # None while it waits
        self.errors: dict[Recording, str] = {}
        self.remarks: dict[Recording, list[str]] = {}
        self._job: Job | None = None
        self._in_batch: set[Recording] = set()
        self._restarts = False
        window.session.project_changed.connect(self._leave_open_document)
        window.closing.connect(self.stop)

    def is_open(self, recording: Recording) -> bool:
        project = self._window.session.project
        return project is not None and project.path == recording.target

    def add(self, recordings: Iterable[Recording]) -> None:
        for recording in recordings:
            if not self.is_open(recording):
                self.fractions.setdefault(recording, None)
                self.errors.pop(recording, None)
                self.remarks.pop(recording, None)
        self._start()

    def remove(self, recordings: Iterable[Recording]) -> None:
        """On return their files are free. The others resume where they were."""
        leaving = set(recordings) & self.fractions.keys()
        for recording in leaving:
            del self.fractions[recording]
        if self._job and leaving & self._in_batch:
            self._restarts = True
            self._job.cancel()
            self._job.wait()
        self.changed.emit()

    def stop(self) -> None:
        self.remove(list(self.fractions))

    def _leave_open_document(self) -> None:
        self.remove(filter(self.is_open, list(self.fractions)))

    def _start(self) -> None:
        if self.fractions and self._job is None:
            self._in_batch, self._restarts = set(self.fractions), False
            work = partial(_analyse, list(self.fractions), self.choices)
            self._job = self._window.run_job(
                tr("Analysing the corpus"), work, on_item=self._hear, outlives_project=True
            )
            self._job.ended.connect(self._end)
        self.changed.emit()

    def _hear(self, event: BatchEvent) -> None:
        if isinstance(event, Advance):
            self.fractions[event.recording] = event.fraction
        elif isinstance(event, Remark):
            self.remarks.setdefault(event.recording, []).append(event.text)
        elif isinstance(event, RecordingOutcome):
            self.fractions.pop(event.recording, None)
            self._in_batch.discard(event.recording)
            if event.error:
                self.errors[event.recording] = event.error
            self.finished.emit(event)
        self.changed.emit()

    def _end(self) -> None:
        if self._in_batch and not self._restarts:  # it failed, or was cancelled from the toolbar
            self.fractions.clear()
        self._job = None
        self._start()


def _analyse(recordings: list[Recording], choices: Choices) -> Iterator[BatchEvent | Progress]:
    runner = ProcessRunner(max(default_workers() - 1, 1), background=True)
    with closing(Batch(recordings, choices, runner=runner).run()) as events:
        for event in events:
            yield event
            if isinstance(event, Advance):
                yield Progress(event.overall)
