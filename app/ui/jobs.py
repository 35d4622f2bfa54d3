"""Background work. A job is a generator on its own thread: each yield reports something and allows a cancel."""

import logging
import threading
from collections.abc import Callable, Generator, Iterator
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from app.analysis.run.progress import Progress, TimeLeft
from app.errors import explain
from resources.messages import UserError

Work = Callable[[], Iterator[Any]]
log = logging.getLogger(__name__)


class Job(QObject):
    """Its public signals all arrive on the GUI thread."""

    progressed = Signal()
    produced = Signal(object)  # anything yielded that is not Progress
    succeeded = Signal(object)  # what the generator returned
    failed = Signal(str)
    ended = Signal()  # after success, failure or cancellation
    _posted = Signal(str, object)

    def __init__(self, title: str, work: Work, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.title = title
        self.progress = Progress(0.0)
        self.seconds_left: float | None = None
        self.running = False
        self._time_left = TimeLeft()
        self._cancel = threading.Event()
        self._thread = threading.Thread(target=self._run, args=(work,), name=f"job: {title}", daemon=True)
        self._posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def cancelled(self) -> bool:
        return self._cancel.is_set()

    def start(self) -> None:
        self.running = True
        self._thread.start()

    def cancel(self) -> None:
        """Stop at the next yield. Nothing more is delivered, apart from `ended`."""
        self._cancel.set()
        self.progressed.emit()

    def wait(self) -> None:
        if self._thread.is_alive():
            self._thread.join()

    def _run(self, work: Work) -> None:
        try:
            steps = work()
            try:
                while not self.cancelled:
                    self._posted.emit("item", next(steps))
            except StopIteration as stop:
                self._posted.emit("success", stop.value)
            finally:
                if isinstance(steps, Generator):
                    steps.close()
        except Exception as error:
            if not isinstance(error, UserError | OSError):
                log.exception("Job failed")
            self._posted.emit("failure", explain(error))
        finally:
            self._posted.emit("end", None)

    def _deliver(self, what: str, value: Any) -> None:
        if what == "end":
            self.wait()
            self.running = False
            self.ended.emit()
        elif self.cancelled:
            return
        elif what == "failure":
            self.failed.emit(value)
        elif what == "success":
            self.succeeded.emit(value)
        elif isinstance(value, Progress):
            self.progress, self.seconds_left = value, self._time_left.seconds(value.fraction)
            self.progressed.emit()
        elif value is not None:
            self.produced.emit(value)
