"""Kills a process that edits and saves, at many points, and looks for every edit that it had acknowledged."""

import itertools
import os
import signal
import subprocess
import sys
from pathlib import Path
from random import Random

import pytest

from app.document.edits.delivery import replace_proposals
from app.document.edits.review import accept_proposal
from app.formats.eaf.files import read_eaf
from app.formats.project import places
from app.formats.project.project import Project, recoverable_documents
from tests.document.samples import proposed
from tests.formats.eaf.checks import written
from tests.shared import ROOT

EDITS = 6
SAVE_EVERY = 2
_DISK_CALLS = {"execute", "executemany", "executescript", "backup", "__exit__", "write", "fsync", "replace", "unlink"}


def work(path, acknowledge):
    """Each edit changes both files' content: it accepts a proposal, which makes an annotation."""
    project = Project.open(path) if path.exists() else Project.create(path)
    replace_proposals(project.document, "signs", proposed(*((100 * n, 100 * n + 50) for n in range(EDITS))))
    for number in range(1, EDITS + 1):
        accept_proposal(project.document, f"p{number}", value=str(number))
        acknowledge()
        if number % SAVE_EVERY == 0:
            project.save()
    project.close()


def die_at_disk_call(number):
    calls = itertools.count()

    def watch(frame, event, function):
        if event == "c_call" and function.__name__ in _DISK_CALLS and next(calls) == number:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.setprofile(watch)


def check_nothing_is_lost(path, acknowledged):
    if path.exists():
        assert read_eaf(path).warnings == []
    elif not acknowledged:
        return
    listed = path in recoverable_documents()
    with Project.open(path) as project:
        assert project.warnings == [] and (listed or project.recovery is None)
        project.recover()
        document = project.document
        values = [item.value for item in document.tier("right").annotations] if document.has_tier("right") else []
        assert values in ([str(n + 1) for n in range(count)] for count in (acknowledged, acknowledged + 1))
        assert [
            document.annotation(each.annotation_id).value for each in document.proposals() if each.annotation_id
        ] == values
        project.save()
    assert sorted(os.listdir(path.parent)) == ["a.eaf", "a.signloom"]


def kill_everywhere(folder, kind, step):
    """Kill before one call to the disk after another, then by a timer, which also strikes inside those calls."""
    places.state_folder = lambda: folder / "state"
    random, kills = Random(0), 0
    for plan in (itertools.count(0, step), [None] * 8):
        for number in plan:
            (place := folder / f"{kills}-{random.random()}").mkdir()
            path = written(place, name="a.eaf") if kind == "existing" else place / "a.eaf"
            reading, writing = os.pipe()
            if (child := os.fork()) == 0:
                if number is None:
                    signal.setitimer(signal.ITIMER_REAL, random.uniform(0.002, 0.03))  # SIGALRM ends a process at once
                else:
                    die_at_disk_call(number)
                work(path, lambda pipe=writing: os.writev(pipe, [b"."]))
                os._exit(0)
            os.close(writing)
            status = os.waitpid(child, 0)[1]
            with os.fdopen(reading, "rb") as pipe:
                check_nothing_is_lost(path, len(pipe.read()))
            assert status == 0 or os.WIFSIGNALED(status)
            kills += status != 0
            if status == 0 and number is not None:
                break
    return kills


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize("kind", ["existing", "new"])
def test_no_acknowledged_edit_is_lost(tmp_path, kind):
    # In a process of its own, since forking one that has run Qt or numba is unsafe.
    command = [sys.executable, "-m", "tests.formats.project.test_kills", str(tmp_path), kind, "7"]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    assert int(result.stdout) > 20


if __name__ == "__main__":
    print(kill_everywhere(Path(sys.argv[1]), sys.argv[2], int(sys.argv[3])))
