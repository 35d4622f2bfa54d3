"""Where tasks run: in this process, or in processes of this machine. `cluster` adds Dask."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Generator
from contextlib import closing, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from typing import Any, Protocol

from app.analysis.run.progress import Notice, Progress
from app.errors import explain
from resources import system
from resources.messages import language, set_language, tr
from trackers.runtime import core_count, release_freed_memory, share_cores

BYTES_A_WORKER = 1 << 30
POLL_SECONDS = 0.2
RELEASE_SECONDS = 10


class Task(Protocol):
    """Picklable, and harmless to run again after an interruption."""

    def run(self) -> Generator[Progress | Notice, None, Any]: ...


@dataclass(frozen=True)
class Ended:
    result: Any = None
    error: str = ""
    crashed: bool = False  # its process died, so it may do better another time


TaskMessage = Progress | Notice | Ended


class Runner(Protocol):
    @property
    def has_room(self) -> bool: ...

    def submit(self, number: int, task: Task) -> None: ...

    def poll(self) -> list[tuple[int, TaskMessage]]:
        """What the tasks have said, by number. Waits a moment if there is nothing."""

    def close(self) -> None:
        """Stop whatever is still running."""


def messages_of(task: Task) -> Generator[TaskMessage, None, None]:
    """A task's reports, then always an Ended."""
    try:
        ended = Ended((yield from _releasing_memory(task.run())))
    except Exception as error:
        if os.environ.get("SIGNLOOM_DEBUG"):
            raise
        ended = Ended(error=explain(error))
    yield ended


def _releasing_memory(steps: Generator[Progress | Notice, None, Any]) -> Generator[Progress | Notice, None, Any]:
    """Between stages, and now and then during a long one."""
    stage, released = None, time.monotonic()
    with closing(steps):
        while True:
            try:
                step = next(steps)
            except StopIteration as stop:
                return stop.value
            if isinstance(step, Progress) and (step.text != stage or time.monotonic() > released + RELEASE_SECONDS):
                stage, released = step.text, time.monotonic()
                release_freed_memory()
            yield step


def default_workers() -> int:
    """One a core, as far as the memory allows."""
    cores = core_count()
    if memory := system.memory_bytes():
        cores = min(cores, memory // BYTES_A_WORKER - 1)
    return max(cores, 1)


class InlineRunner:
    """One task at a time, with no process to start."""

    def __init__(self) -> None:
        self._running: tuple[int, Generator[TaskMessage, None, None]] | None = None

    @property
    def has_room(self) -> bool:
        return self._running is None

    def submit(self, number: int, task: Task) -> None:
        self._running = number, messages_of(task)

    def poll(self) -> list[tuple[int, TaskMessage]]:
        assert self._running
        number, messages = self._running
        if isinstance(message := next(messages), Ended):
            self.close()
        return [(number, message)]

    def close(self) -> None:
        if self._running:
            self._running[1].close()
        self._running = None


class _Worker:
    def __init__(self, background: bool, processes: int) -> None:
        context = multiprocessing.get_context("spawn")  # a fork would inherit other threads' locks
        self.pipe, far_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(far_end, language(), background, processes), daemon=True)
        self.process.start()
        far_end.close()
        self.number: int | None = None

    def stop(self) -> None:
        self.process.kill()  # everything that a task writes survives a kill
        self.process.join()
        self.pipe.close()


class ProcessRunner:
    """Unlike the standard pools, it reports progress, and a process that dies takes only its own task with it."""

    def __init__(self, size: int, background: bool = False) -> None:
        self._size, self._background = size, background
        self._workers: list[_Worker] = []

    @property
    def has_room(self) -> bool:
        return sum(worker.number is not None for worker in self._workers) < self._size

    def submit(self, number: int, task: Task) -> None:
        if (worker := next((worker for worker in self._workers if worker.number is None), None)) is None:
            self._workers.append(worker := _Worker(self._background, self._size))
        worker.number = number
        with suppress(OSError):  # `poll` will find it dead
            worker.pipe.send(task)

    def poll(self) -> list[tuple[int, TaskMessage]]:
        # A worker that was given nothing gives its memory back, for the long recording that is still being finished.
        for idle in [worker for worker in self._workers if worker.number is None]:
            idle.stop()
            self._workers.remove(idle)
        ready = wait([worker.pipe for worker in self._workers], POLL_SECONDS)
        messages = []
        for worker in [worker for worker in self._workers if worker.pipe in ready]:
            try:
                message = worker.pipe.recv()
            except (EOFError, OSError):
                message = Ended(error=tr("the process that analysed it died, perhaps for lack of memory"), crashed=True)
                worker.stop()
                self._workers.remove(worker)
            if worker.number is not None:
                messages.append((worker.number, message))
            if isinstance(message, Ended):
                worker.number = None
        return messages

    def close(self) -> None:
        while self._workers:
            self._workers.pop().stop()


def _serve(pipe: Connection, language_code: str, background: bool, processes: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    set_language(language_code)
    share_cores(processes)
    system.prepare_streams()
    if background:
        system.lower_priority()
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):
        while True:
            with closing(messages_of(pipe.recv())) as messages:
                for message in messages:
                    pipe.send(message)


def _exit_with_parent() -> None:
    """An orphan would hold its document's lock against the run that resumes."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
