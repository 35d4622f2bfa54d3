import errno
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import numpy as np
import psutil
import pytest

from app.analysis.batch.batch import Advance, Batch
from app.analysis.batch.recording_task import Choices, RecordingOutcome
from app.analysis.batch.recordings import Recording
from app.analysis.run import pipeline
from app.analysis.run.plan import plan_for
from app.analysis.signers.roster import signers_of
from app.analysis.tracks.store import TrackStore
from app.cli.main import main
from app.document.edits.annotations import add_annotation
from app.formats.eaf.files import read_eaf
from app.formats.io.atomic import write_error
from app.formats.project import places
from app.formats.project.project import Project
from resources import system
from tests.analysis.corpus.sample import write_document
from tests.formats.project.samples import files
from tests.shared import ROOT
from trackers.hands import tracking

QUICK = ["--method", "colour", "--with", "signs"]


def analyse(*words):
    return main(["analyse", *QUICK, *map(str, words)])


def results(path):
    with Project.open(path, read_only=True) as project:
        spans = [(item.tier, item.start, item.end) for item in project.document.proposals()]
        return TrackStore(project.store, "1").read(), spans


def assert_follows(path, signer):
    tracks, proposals = results(path)
    errors = np.linalg.norm(tracks.position - signer.tracks.position, axis=2)
    assert proposals and (np.mean(errors < 25, axis=0) > 0.9).all()


def wait_until(condition):
    deadline = time.monotonic() + 240
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def test_what_is_done_is_skipped_unless_the_settings_differ(synthetic_video, starts, capsys):
    document = synthetic_video.with_suffix(".eaf")
    assert analyse(synthetic_video) == 0
    written = document.stat().st_mtime_ns
    assert analyse(synthetic_video.parent) == 0
    assert "already analysed" in capsys.readouterr().out
    assert (starts, document.stat().st_mtime_ns) == ([0], written)
    assert analyse(document, "--with", "stillness") == 0
    assert starts == [0] and "already" not in capsys.readouterr().out
    assert analyse(document, "--seed", "4") == 0
    assert starts == [0, 0]


def test_bad_files_leave_nothing_and_the_others_still_run(synthetic_video, starts, tmp_path, capsys):
    (tmp_path / "empty.mp4").touch()
    (tmp_path / "broken.eaf").write_text("<ANNOTATION_DOCUMENT")
    (tmp_path / "cut.mp4").write_bytes(synthetic_video.read_bytes()[:3000])
    write_document(tmp_path / "sound-only.eaf", {})
    assert analyse(tmp_path, tmp_path / "absent.mp4", "--out", tmp_path / "out", "--jobs", 1) == 1
    printed = capsys.readouterr()
    assert len(printed.err.splitlines()) == 4
    assert "1 analysed, 0 already done, 1 without video, 4 failed" in printed.out
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["signer.eaf", "signer.signloom"]


@pytest.mark.parametrize("elsewhere", [False, True])
def test_an_existing_document_keeps_its_content(synthetic_video, starts, tmp_path, elsewhere):
    source = write_document(tmp_path / "signer.eaf", {"Right hand": [(100, 900, "MINE")], "Notes": []}, synthetic_video)
    before = source.read_bytes()
    assert analyse(*([source, "--out", tmp_path / "out"] if elsewhere else [synthetic_video])) == 0
    result = tmp_path / "out/signer.eaf" if elsewhere else source
    with Project.open(result) as project:
        document = project.document
        assert [item.value for tier in document.tiers for item in tier.annotations] == ["MINE"]
        assert document.has_tier("Notes") and document.proposals() and project.media_paths() == [synthetic_video]
    assert not elsewhere or source.read_bytes() == before


def test_unsaved_edits_and_open_documents_are_left_alone(synthetic_video, starts, tmp_path, capsys):
    path = write_document(tmp_path / "signer.eaf", {"T": []}, synthetic_video)
    project = Project.open(path)
    add_annotation(project.document, "T", 0, 10, "UNSAVED")
    assert analyse(path) == 1
    project.close(keep_unsaved=True)
    assert analyse(path) == 1
    assert "unsaved edits" in capsys.readouterr().err
    with Project.open(path) as project:
        assert project.recovery.edits == 1 and not starts


def test_an_interrupted_recording_resumes_from_its_last_chunk(synthetic_video, starts, tmp_path):
    recording = Recording(synthetic_video, tmp_path / "signer.eaf", synthetic_video)
    with closing(Batch([recording], Choices({"method": "colour"}, analyses=("signs",))).run()) as events:
        next(event for event in events if isinstance(event, Advance) and event.fraction >= 0.5)
    assert not recording.target.exists()
    assert analyse(synthetic_video) == 0
    assert starts == [0, 100] and len(results(recording.target)[0]) == 200
    assert sorted(path.name for path in tmp_path.iterdir()) == ["signer.eaf", "signer.mp4", "signer.signloom"]


def test_another_computer_takes_over_an_interrupted_recording(synthetic_video, starts, tmp_path, monkeypatch):
    recording = Recording(synthetic_video, tmp_path / "signer.eaf", synthetic_video)
    with closing(Batch([recording], Choices({"method": "colour"}, analyses=("signs",))).run()) as events:
        next(event for event in events if isinstance(event, Advance) and event.fraction >= 0.5)
    monkeypatch.setattr(places, "state_folder", lambda: tmp_path / ".other computer")
    assert analyse(synthetic_video) == 0 and starts == [0, 100]


@pytest.mark.parametrize("moment", ["tracking", "saving"])
def test_a_full_disk_during_a_second_analysis_leaves_the_first(synthetic_video, starts, monkeypatch, capsys, moment):
    def full(*_):
        raise OSError(errno.ENOSPC, "") if moment == "saving" else write_error(path, "the disk is full")

    path = synthetic_video.with_suffix(".eaf")
    assert analyse(synthetic_video) == 0
    before = files(path)
    with monkeypatch.context() as patch:
        patch.setattr(*((system, "sync_to_disk") if moment == "saving" else (TrackStore, "finish")), full)
        assert analyse(path, "--seed", 7) == 1
    assert "the disk is full. The old files are unchanged" in capsys.readouterr().err and files(path) == before
    with Project.open(path) as project:
        assert TrackStore(project.store, "1").complete and not project.modified
    assert files(path) == before


def test_an_interrupted_second_analysis_leaves_the_first_and_resumes(synthetic_video, starts):
    path = synthetic_video.with_suffix(".eaf")
    assert analyse(synthetic_video) == 0
    before = files(path)
    for fraction in (0.25, 0.5):
        with closing(Batch([Recording(path, path)], Choices({"seed": 7})).run()) as events:
            next(event for event in events if isinstance(event, Advance) and event.fraction >= fraction)
        assert files(path) == before
    assert analyse(path, "--seed", 7) == 0 and starts == [0, 0, 50, 100]
    assert path.read_bytes() == before[path.name] and len(results(path)[0]) == 200


@pytest.mark.parametrize("closed", ["folder", "folder without document", "signloom"])
def test_what_cannot_be_written_is_refused_before_tracking(synthetic_video, starts, tmp_path, drive, capsys, closed):
    if closed != "folder without document":
        write_document(tmp_path / "signer.eaf", {"T": []}, synthetic_video)
    if closed == "signloom":
        (tmp_path / "signer.signloom").chmod(0o444)
    else:
        drive.protect(tmp_path)
    assert analyse(synthetic_video) == 1
    assert "protected" in capsys.readouterr().err and not starts


def test_the_review_of_a_renamed_document_is_kept_and_named(synthetic_video, starts, tmp_path, capsys):
    assert analyse(synthetic_video) == 0
    review = (tmp_path / "signer.signloom").read_bytes()
    renamed = (tmp_path / "signer.eaf").rename(tmp_path / "renamed.eaf")
    assert analyse(synthetic_video) == 0
    assert "signer.replaced-1.signloom" in capsys.readouterr().err
    assert (tmp_path / "signer.replaced-1.signloom").read_bytes() == review
    assert analyse(renamed) == 0
    assert "signer.replaced-1.signloom seems to hold its review" in capsys.readouterr().err


def test_proposals_from_before_the_video_was_changed_are_exported_with_a_warning(synthetic_video, starts, capsys):
    assert analyse(synthetic_video) == 0
    path = synthetic_video.with_suffix(".eaf")
    words = ["export", str(path), str(path.with_suffix(".csv")), "--include", "proposed"]
    assert main(words) == 0 and not capsys.readouterr().err
    synthetic_video.write_bytes(synthetic_video.read_bytes()[:-100])
    assert main(words) == 0 and "before it was cut" in capsys.readouterr().err


def test_curves_and_clips_come_from_an_analysed_document(synthetic_video, starts, tmp_path):
    path = write_document(tmp_path / "signer.eaf", {"T": [(1000, 1200, "A")]}, synthetic_video)
    analyse(path)
    assert main(["export", str(path), str(tmp_path / "elan.eaf"), "--curves"]) == 0
    links = [link.relative_url for link in read_eaf(tmp_path / "elan.eaf").linked_files]
    assert links == ["./elan_curves.csv", "./elan_tsconf.xml"]
    assert len((tmp_path / "elan_curves.csv").read_text(encoding="utf-8").splitlines()) > 200
    assert main(["export", str(path), str(tmp_path / "a.mp4"), "--tier", "T", "--at", "1.1"]) == 0
    assert (tmp_path / "a.mp4").stat().st_size


def test_a_killed_batch_leaves_no_worker_behind_and_resumes(synthetic_video, synthetic_clip, tmp_path):
    words = ["analyse", str(synthetic_video), *QUICK, "--stretch", "2", "--jobs", "2"]
    program = f"from app.cli.main import main; main({words!r})"
    with subprocess.Popen([sys.executable, "-c", program], cwd=ROOT) as process:
        try:
            finished = wait_until(lambda: list(tmp_path.glob(".*/[!.]*.npz")))
            workers = psutil.Process(process.pid).children()
        finally:
            process.kill()
    wait_until(lambda: not any(map(is_alive, workers)))
    assert len(workers) >= 2 and not (tmp_path / "signer.eaf").exists()

    resumed, track = [], tracking.track
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tracking, "track", lambda *given, **named: resumed.append(given[2]) or track(*given, **named))
        assert main([*words, "--jobs", "1"]) == 0
    assert int(finished[0].name.split("-")[1]) not in resumed
    assert_follows(tmp_path / "signer.eaf", synthetic_clip[0])


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_cluster_finishes_the_batch_when_a_worker_is_killed(synthetic_video, synthetic_clip, tmp_path):
    distributed = pytest.importorskip("distributed")
    (tmp_path / "bad.mp4").write_text("not a video")
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, silence_logs=50, **options) as cluster,
        ThreadPoolExecutor(1) as pool,
    ):
        status = pool.submit(analyse, tmp_path, "--stretch", 3, "--scheduler", cluster.scheduler_address)

        def tracking_worker():
            # The third task is the first stretch, after one for each file.
            busy = (
                w
                for w in list(cluster.scheduler.workers.values())
                for task in list(w.processing)
                if task.key.endswith("-2")
            )
            return next(busy, None)

        victim = wait_until(tracking_worker)
        sockets = [s for p in [psutil.Process(), psutil.Process(cluster.workers[0].pid)] for s in p.net_connections()]
        assert {socket.laddr.ip for socket in sockets if socket.status == "LISTEN"} == {"127.0.0.1"}
        task = next(task for task in list(victim.processing) if task.key.endswith("-2"))
        psutil.Process(cluster.workers[victim.name].pid).kill()
        assert status.result(timeout=300) == 1
        assert task.suspicious  # it was on a worker that died
    assert_follows(tmp_path / "signer.eaf", synthetic_clip[0])
    assert sorted(path.name for path in tmp_path.iterdir()) == [
        "bad.mp4",
        "signer.eaf",
        "signer.mp4",
        "signer.signloom",
    ]


def test_a_document_saved_in_elan_during_its_analysis_keeps_that_and_gets_its_proposals(synthetic_video, starts):
    path = write_document(synthetic_video.with_suffix(".eaf"), {"Notes": [(0, 90, "OLD")]}, synthetic_video)
    with closing(Batch([Recording(path, path)], Choices({"method": "colour"}, analyses=("signs",))).run()) as events:
        next(event for event in events if isinstance(event, Advance) and event.fraction >= 0.5)
        path.write_bytes(edited := path.read_bytes().replace(b"OLD", b"NEW"))
        states = [event.state for event in events if isinstance(event, RecordingOutcome)]
    assert (states, starts, path.read_bytes()) == (["analysed"], [0], edited) and results(path)[1]


@pytest.mark.parametrize("seed", [0, 7])
def test_finished_tracks_stay_until_their_successor_is_finished(synthetic_video, starts, monkeypatch, tmp_path, seed):
    path = synthetic_video.with_suffix(".eaf")
    assert analyse(synthetic_video) == 0
    with Project.open(path) as project:
        (signer,) = signers_of(project.document)
        signer = replace(signer, tracking=replace(signer.tracking, seed=seed))
        with closing(pipeline.analyse(replace(plan_for(project, signer), afresh=not seed))) as steps:
            next(step for step in steps if step.fraction >= 0.5)
    monkeypatch.setattr(places, "state_folder", lambda: tmp_path / ".other computer")
    with Project.open(path) as project:
        plan = plan_for(project, signer)
        assert (len(plan.store.read()), plan.store.setup["seed"], plan.is_complete) == (200, 0, False)
        list(pipeline.analyse(plan))
        assert (len(plan.store.read()), plan.store.setup["seed"], plan.is_complete) == (200, seed, True)
        assert starts == [0, 0, 100] and project.store.keys("1/") == ["1/tracks"]
