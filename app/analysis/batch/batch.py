"""Hands a batch's tasks to a runner, and tells what becomes of each recording."""

from collections import deque
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count

from app.analysis.batch.recording_task import AnalyseRecording, Choices, RecordingOutcome, discard_failed_work
from app.analysis.batch.recordings import Recording
from app.analysis.batch.runners import Ended, InlineRunner, ProcessRunner, Runner, Task, TaskMessage
from app.analysis.run.progress import Notice, Progress
from resources.messages import tr

STRETCHES_SHARE = 0.9  # of a long recording's progress, for its tracking and the measures that go with it
ATTEMPTS = 2


@dataclass(frozen=True)
class Advance:
    recording: Recording
    fraction: float  # of this recording
    overall: float  # of the batch, with recordings weighted by file size
    text: str


@dataclass(frozen=True)
class Remark:
    recording: Recording
    text: str


BatchEvent = Advance | Remark | RecordingOutcome | None
"""None says only that time has passed, so that the caller can stop."""


@dataclass
class _RecordingRun:
    """A recording on its way."""

    task: AnalyseRecording
    weight: int
    fraction: float = 0.0
    stretches: dict[Task, float] = field(default_factory=dict)  # the share done of each
    stretches_left: int = 0
    splits: int = 0  # how often it has asked for stretches
    error: str = ""
    remarks: set[str] = field(default_factory=set)


@dataclass
class _SubmittedTask:
    work: _RecordingRun
    task: Task
    attempt: int = 1


class Batch:
    """Without a runner, work starts in this process and moves to `workers` others once there is enough to share."""

    def __init__(
        self, recordings: Sequence[Recording], choices: Choices, workers: int = 1, runner: Runner | None = None
    ) -> None:
        works = [
            _RecordingRun(AnalyseRecording(recording, choices), max(recording.video_bytes, 1))
            for recording in recordings
        ]
        self._waiting = deque(_SubmittedTask(work, work.task) for work in works)
        self._running: dict[int, _SubmittedTask] = {}
        self._runner, self._workers = runner or InlineRunner(), workers
        self._total, self._done = sum(work.weight for work in works), 0.0

    def run(self) -> Generator[BatchEvent, None, None]:
        """Closing the generator stops everything; running the batch again then resumes."""
        numbers = count()
        try:
            while self._waiting or self._running:
                is_idle_inline = isinstance(self._runner, InlineRunner) and not self._running
                if is_idle_inline and min(self._workers, len(self._waiting)) > 1:
                    self._runner = ProcessRunner(self._workers)
                while self._waiting and self._runner.has_room:
                    job = self._running[number := next(numbers)] = self._waiting.popleft()
                    self._runner.submit(number, job.task)
                for number, message in self._runner.poll():
                    if number in self._running:
                        yield from self._hear(number, message)
                yield None
        finally:
            self._runner.close()

    def _hear(self, number: int, message: TaskMessage) -> Iterator[BatchEvent]:
        job = self._running[number]
        work, recording = job.work, job.work.task.recording
        if isinstance(message, Progress):
            if job.task is not work.task:
                work.stretches[job.task] = message.fraction
                fraction = STRETCHES_SHARE * sum(work.stretches.values()) / len(work.stretches)
            else:
                fraction = message.fraction
            self._reach(work, fraction)
            yield Advance(recording, work.fraction, self._done / self._total, message.text)
        elif isinstance(message, Notice):
            if message.text not in work.remarks:
                work.remarks.add(message.text)
                yield Remark(recording, message.text)
        elif outcome := self._end(self._running.pop(number), message):
            self._reach(work, 1.0)
            yield outcome

    def _end(self, job: _SubmittedTask, ended: Ended) -> RecordingOutcome | None:
        work = job.work
        if ended.crashed and job.attempt < ATTEMPTS:
            self._waiting.appendleft(_SubmittedTask(work, job.task, job.attempt + 1))
        elif job.task is not work.task:
            return self._end_stretch(work, ended)
        elif ended.error:
            return _failure(work, ended.error)
        elif isinstance(ended.result, RecordingOutcome):
            return ended.result
        elif work.splits > ATTEMPTS:
            return _failure(work, tr("the workers do not see each other's files; they need a shared disk"))
        else:
            work.splits += 1
            work.stretches, work.stretches_left = dict.fromkeys(ended.result, 0.0), len(ended.result)
            self._waiting.extendleft(_SubmittedTask(work, task) for task in reversed(ended.result))
        return None

    def _end_stretch(self, work: _RecordingRun, ended: Ended) -> RecordingOutcome | None:
        work.stretches_left -= 1
        if ended.error and not work.error:
            work.error = ended.error
            others = deque(job for job in self._waiting if job.work is not work)
            work.stretches_left -= len(self._waiting) - len(others)
            self._waiting = others
        if work.stretches_left:
            return None
        if not work.error:
            self._waiting.appendleft(_SubmittedTask(work, work.task))
            return None
        discard_failed_work(work.task.recording)
        return _failure(work, work.error)

    def _reach(self, work: _RecordingRun, fraction: float) -> None:
        self._done += work.weight * max(fraction - work.fraction, 0)
        work.fraction = max(fraction, work.fraction)


def _failure(work: _RecordingRun, error: str) -> RecordingOutcome:
    recording = work.task.recording
    return RecordingOutcome(recording, "failed", error=naming(recording, error))


def naming(recording: Recording, text: str) -> str:
    """The text, led by the recording's file unless it names it already."""
    return (
        text
        if str(recording.source) in text
        else f"{recording.source}: {text.removeprefix(recording.source.name + ': ')}"
    )
