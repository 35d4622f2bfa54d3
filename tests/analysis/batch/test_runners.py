import os
import time
from contextlib import closing
from dataclasses import dataclass

from app.analysis.batch.runners import Ended, ProcessRunner, default_workers
from app.analysis.run.progress import Progress
from resources.messages import UserError


@dataclass
class Trial:
    ending: str

    def run(self):
        yield Progress(0.5)
        if self.ending == "crash":
            os._exit(9)
        if self.ending == "error":
            raise UserError("a bad file")
        return os.getpid()


def test_a_process_that_dies_takes_only_its_own_task():
    waiting, ended = list(enumerate(map(Trial, ["crash", "error", "well", "well"]))), {}
    deadline = time.monotonic() + 120
    with closing(ProcessRunner(2)) as runner:
        while len(ended) < 4 and time.monotonic() < deadline:
            while waiting and runner.has_room:
                runner.submit(*waiting.pop(0))
            ended |= {number: message for number, message in runner.poll() if isinstance(message, Ended)}
    assert ended[0].crashed and ended[1] == Ended(error="a bad file")
    assert {ended[2].result, ended[3].result}.isdisjoint({None, os.getpid()})


def test_windows_gets_as_many_workers_as_its_memory_holds(drive, monkeypatch):
    def tell_memory(kilobytes):
        kilobytes._obj.value = 8 << 20

    drive.be_windows()
    monkeypatch.setattr("resources.system._windows_library", lambda name: getattr(drive.windows, name))
    monkeypatch.setattr(os, "cpu_count", lambda: 16)
    drive.windows.kernel32.GetPhysicallyInstalledSystemMemory = tell_memory
    assert default_workers() == 7
