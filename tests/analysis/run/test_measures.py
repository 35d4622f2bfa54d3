import threading
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from app.analysis import nonmanual
from app.analysis.batch.stretch_tasks import store_stretches, stretch_tasks
from app.analysis.run import catalogue
from app.analysis.run.analysis import Analysis
from app.analysis.run.measures import complete_measures
from app.analysis.run.pipeline import analyse
from app.analysis.run.plan import plan_for
from app.analysis.run.progress import Notice
from app.analysis.signers.signer import Signer
from app.formats.project.project import Project
from resources.messages import UserError
from tests.trackers.face.scene import scene
from trackers.face.channels import APPEARANCE, HEAD_POSE
from trackers.hands.fused import locator, viewport
from trackers.hands.settings import TrackSettings
from trackers.measuring import FrameMeasure
from trackers.observation.networks import IrisLandmarks
from trackers.progress import Progress
from trackers.synthetic import SyntheticSigner, demo_script
from trackers.video.reader import VideoReader

FRAMES = 24


def brightness(_):
    return FrameMeasure(lambda frames: ({"seen": [each.number, each.picture.mean()]} for each in frames))


def refusal(_):
    raise UserError("no click")


ANALYSES = (
    Analysis("early", "Early", "", while_tracking=brightness),
    Analysis("refused", "Refused", "", after_tracking=refusal),
    Analysis("late", "Late", "", after_tracking=brightness),
    Analysis("later", "Later", "", after_tracking=brightness),
    *nonmanual.ANALYSES,
)


@pytest.fixture(scope="module")
def film(tmp_path_factory):
    """A video, and what `brightness` must read from it."""
    video = tmp_path_factory.mktemp("measures") / "short.mp4"
    SyntheticSigner(demo_script(), size=(360, 288), frame_count=FRAMES).write_video(video)
    with VideoReader(video) as reader:
        return video, np.array([[number, frame.mean()] for number, frame in enumerate(reader.frames())], np.float32)


@pytest.fixture
def decoded(monkeypatch):
    """How often each frame is decoded in sequence."""
    counts, frames = Counter(), VideoReader.frames

    def counted(reader, start=0, *rest):
        for number, frame in enumerate(frames(reader, start, *rest), start):
            counts[number] += 1
            yield frame

    monkeypatch.setattr(VideoReader, "frames", counted)
    return counts


@pytest.fixture
def plan(film, tmp_path, monkeypatch):
    monkeypatch.setattr(catalogue, "all_analyses", lambda: ANALYSES)
    monkeypatch.setattr(locator, "BLOCK_ROWS", 8)
    with Project.create(tmp_path / "short.eaf", media=[film[0]]) as project:
        yield plan_for(project, Signer(analyses=("early",)))


def choosing(plan, *names):
    return replace(plan, signer=replace(plan.signer, analyses=names))


def seen(plan, name):
    return plan.store.with_measure(plan.store.read(), name)[0].channels["seen"]


@pytest.mark.parametrize("is_large", [False, True])
def test_a_measure_reads_the_trackers_frames_at_their_full_size(plan, film, decoded, monkeypatch, is_large):
    if is_large:
        monkeypatch.setattr(viewport, "MOST_PIXELS", 240 * 192)
    plan = choosing(plan, "early", "nonmanual")
    list(analyse(plan))
    assert decoded == dict.fromkeys(range(FRAMES), 1)
    np.testing.assert_array_equal(seen(plan, "early"), film[1])
    assert plan.is_complete


@pytest.mark.parametrize("first_choice", [("early",), ()])
def test_cancelled_work_ends_its_threads_and_resumes_with_a_measure_old_or_new(plan, film, first_choice):
    threads, steps = set(threading.enumerate()), analyse(choosing(plan, *first_choice))
    next(step for step in steps if isinstance(step, Progress) and step.fraction > 0)
    steps.close()
    assert set(threading.enumerate()) <= threads
    assert plan.store.with_measure(plan.store.read(), "early")[1] == (8 if first_choice else 0)
    list(analyse(plan))
    np.testing.assert_array_equal(seen(plan, "early"), film[1])
    assert plan.is_complete


def test_analyses_added_later_share_one_decoding_and_outlive_one_that_cannot_start(plan, film, decoded):
    list(analyse(plan))
    plan = choosing(plan, "early", "refused", "late", "later")
    assert [step.text for step in analyse(plan) if isinstance(step, Notice)] == ["Refused: no click"]
    assert decoded == dict.fromkeys(range(FRAMES), 2)
    for name in ("late", "later"):
        np.testing.assert_array_equal(seen(plan, name), film[1])
    assert not plan.is_complete
    assert choosing(plan, "early", "late", "later").is_complete


def test_colour_tracks_are_measured_afterwards(plan, film):
    plan = replace(plan, signer=replace(plan.signer, tracking=TrackSettings("colour")))
    list(analyse(plan))
    np.testing.assert_array_equal(seen(plan, "early"), film[1])


def test_stretches_bring_their_measures_with_them(plan, film, decoded, tmp_path):
    tasks = stretch_tasks(plan, tmp_path / "work", 450)
    for task in tasks:
        list(task.run())
    decoded.clear()
    list(store_stretches(plan, tasks))
    list(analyse(plan))
    assert (len(tasks), decoded, plan.is_complete) == (2, {}, True)
    np.testing.assert_array_equal(seen(plan, "early"), film[1])
    assert not any("seen" in name for name in plan.store.read().channels)


def test_without_a_video_nothing_is_measured(plan):
    plan = replace(choosing(plan, "nonmanual", "face", "head"), video=None)
    assert list(complete_measures(plan, scene().tracks())) == []
    assert not plan.has_measures


def test_the_face_tracker_reuses_the_networks_readings_and_the_signals_are_computed_once(plan, monkeypatch):
    plan = replace(choosing(plan, "nonmanual"), video=scene().video)
    plan.store.replace_with(scene().tracks().cut(0, 12), plan.video, plan.signer.tracking)
    list(analyse(plan))
    computed, compute = [], nonmanual._compute_signals
    monkeypatch.setattr(nonmanual, "_compute_signals", lambda *given: computed.append(1) or compute(*given))
    monkeypatch.setattr(IrisLandmarks, "__call__", lambda *_: pytest.fail("the eyelid network ran again"))
    results = list(analyse(choosing(plan, "nonmanual", "face", "head"), preview=True))
    channels = [result.tracks for result in results if hasattr(result, "tracks")][-1].channels
    assert np.isfinite(channels[APPEARANCE.readings]).all() and np.isfinite(channels[HEAD_POSE]).all()
    assert len(computed) == 1
