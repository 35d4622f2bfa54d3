"""Runs tasks on a Dask cluster. Only paths and settings travel: workers read and write on a shared disk."""

import queue
import secrets
import time
from contextlib import closing, suppress
from typing import Any

from app.analysis.batch.runners import POLL_SECONDS, Ended, Task, TaskMessage, messages_of
from app.analysis.run.progress import Notice, Progress
from resources.messages import UserError, language, set_language, tr

CONNECT_SECONDS = 20
REPORT_SECONDS = 1.0


class ClusterRunner:
    """The scheduler holds the queue, and runs a task again elsewhere when its worker dies."""

    has_room = True

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise UserError(tr("--scheduler needs the cluster extra: pip install 'signloom[cluster]'")) from None
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise UserError(tr("No Dask scheduler answers at {address}.", address=address)) from error
        self._topic = f"signloom-{secrets.token_hex(6)}"
        self._futures: dict[int, Any] = {}
        self._has_results = False
        self._reports: queue.SimpleQueue[tuple[int, TaskMessage]] = queue.SimpleQueue()
        self._client.subscribe_topic(self._topic, self._hear)

    @property
    def has_workers(self) -> bool:
        return bool(self._client.nthreads())

    def submit(self, number: int, task: Task) -> None:
        # Later tasks continue a recording that has begun, so they go before those that would begin another.
        priority = number if self._has_results else 0
        arguments = _Parcel(task), number, self._topic, language()
        future = self._client.submit(_run_task, *arguments, key=f"{self._topic}-{number}", priority=priority)
        self._futures[number] = future

    def _hear(self, event: tuple[float, Any]) -> None:
        number, *fields = event[1]
        self._reports.put((number, Progress(*fields)))

    def poll(self) -> list[tuple[int, TaskMessage]]:
        messages = []
        with suppress(queue.Empty):
            while True:
                messages.append(self._reports.get_nowait())
        for number in [number for number, future in self._futures.items() if future.done()]:
            self._has_results = True
            messages += [(number, message) for message in _outcome(self._futures.pop(number))]
        if not messages:
            if self._client.status == "closed":
                raise UserError(tr("The Dask scheduler has gone. Run the same command again to resume."))
            time.sleep(POLL_SECONDS)
        return messages

    def close(self) -> None:
        self._client.close()


class _Parcel:
    """Keeps Dask from looking inside a task's dataclasses for tasks of its own."""

    def __init__(self, task: Task) -> None:
        self.task = task


def _outcome(future: Any) -> list[TaskMessage]:
    try:
        messages: list[TaskMessage] = future.result()
    except Exception as error:
        return [Ended(error=tr("the cluster could not run it ({cause})", cause=f"{type(error).__name__}: {error}"))]
    return messages


def _run_task(parcel: _Parcel, number: int, topic: str, language_code: str) -> list[TaskMessage]:
    """Progress goes out as events. Notices come back with the result, which cannot overtake them."""
    from distributed import get_worker

    set_language(language_code)
    worker, reported = get_worker(), 0.0
    kept: list[TaskMessage] = []
    with closing(messages_of(parcel.task)) as messages:
        for message in messages:
            if isinstance(message, Notice | Ended):
                kept.append(message)
            elif time.monotonic() - reported > REPORT_SECONDS:
                reported = time.monotonic()
                worker.log_event(topic, [number, float(message.fraction), message.text])
                if getattr(worker.state.tasks.get(f"{topic}-{number}"), "state", "cancelled") == "cancelled":
                    break
    return kept
