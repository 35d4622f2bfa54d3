from dataclasses import replace

import numpy as np
import pytest

from app.analysis.run import pipeline
from app.analysis.run.catalogue import parse_choice
from app.analysis.run.findings import Findings
from app.analysis.run.plan import plan_for
from app.analysis.run.progress import Progress
from app.analysis.signers.roster import signers_of, store_signer
from app.analysis.signers.signer import Signer
from app.analysis.tracks import sources as motion
from app.document import Status
from app.document.edits.links import set_time_origin
from app.document.edits.review import accept_proposal, reject_proposal
from app.formats.project.project import Project
from resources.messages import UserError, set_language
from trackers.hands.naming import swap_hands
from trackers.hands.settings import Click, TrackSettings
from trackers.tracks import LEFT, RIGHT

SIGNER = Signer(tracking=TrackSettings("colour"), analyses=("signs",))


@pytest.fixture
def project(synthetic_video):
    with Project.create(synthetic_video.with_suffix(".eaf"), media=[synthetic_video]) as project:
        store_signer(project.document, SIGNER)
        yield project


def analyse(project):
    return list(pipeline.analyse_project(project))


def refreshed(project, **settings):
    plan = plan_for(project, replace(SIGNER, tracking=replace(SIGNER.tracking, **settings)))
    return next(result.tracks for result in pipeline.refresh(plan) if isinstance(result, pipeline.TracksReady))


def test_a_signer_survives_storage(project):
    tracking = TrackSettings("colour", (1, 2, 30, 40), (Click(3, "left", 4.5, 6),), ((7, 9),), mirrored=True, seed=5)
    signer = Signer("2", "Zoé", 1, "left", tracking, ("signs",), {"signs": {"sensitivity": 0.2}})
    store_signer(project.document, signer)
    project.save()
    with Project.open(project.path, read_only=True) as reopened:
        assert signers_of(reopened.document) == [SIGNER, signer]


def test_cancelled_work_resumes_where_it_stopped(project):
    plan = plan_for(project, SIGNER)
    steps = pipeline.analyse(plan)
    next(step for step in steps if isinstance(step, Progress) and step.fraction > 0)
    steps.close()
    begun = plan.store.read()
    assert 0 < len(begun) < 200
    assert not plan.is_complete
    assert analyse(project)[0].fraction == len(begun) / 200
    whole = plan.store.read()
    assert plan.is_complete
    assert whole.time_ms.tolist() == list(range(0, 8000, 40))
    np.testing.assert_array_equal(whole.position[: len(begun)], begun.position)


def test_early_proposals_tile_the_tracked_time(project, synthetic_clip, monkeypatch):
    truth = synthetic_clip[0].tracks
    monkeypatch.setattr(motion, "tracked_chunks", lambda *_: (truth.cut(at, at + 40) for at in range(0, 200, 40)))
    monkeypatch.setattr(pipeline, "PREVIEW_SHARE", 1e9)
    results = list(pipeline.analyse(plan_for(project, SIGNER), preview=True))
    early = [result for result in results if isinstance(result, Findings) and result.span]
    assert any(findings.events for findings in early)
    assert [findings.span[0] for findings in early] == [0] + [findings.span[1] for findings in early[:-1]]


def test_a_correction_is_local_and_undone_exactly(project):
    analyse(project)
    before = refreshed(project)
    after = refreshed(project, points=(Click(100, "right", 60.0, 60.0),))
    assert np.linalg.norm(after.position[100, RIGHT] - (60, 60)) < 3
    np.testing.assert_array_equal(after.position[:60], before.position[:60])
    np.testing.assert_array_equal(after.position[140:], before.position[140:])
    np.testing.assert_array_equal(refreshed(project).position, before.position)


def test_a_swap_trades_the_hands_over_its_range(project):
    analyse(project)
    before, after = refreshed(project), refreshed(project, swaps=((50, 80),))
    assert np.median(np.linalg.norm(after.position[50:80, RIGHT] - before.position[50:80, LEFT], axis=1)) < 5
    assert np.median(np.linalg.norm(after.position[82:100, RIGHT] - before.position[82:100, RIGHT], axis=1)) < 5


def test_a_run_that_cannot_start_keeps_the_tracks(project):
    analyse(project)
    store_signer(project.document, replace(SIGNER, tracking=replace(SIGNER.tracking, region=(5000, 0, 50, 50))))
    with pytest.raises(UserError, match="outside the picture"):
        analyse(project)
    assert plan_for(project, SIGNER).is_complete


def test_a_rerun_in_another_language_keeps_decisions_and_tiers(project):
    analyse(project)
    document = project.document
    first, second, *_ = document.proposals("Right hand")
    annotation = accept_proposal(document, first.id)
    reject_proposal(document, second.id)
    tiers, count = [tier.name for tier in document.tiers], document.count_proposals()
    set_language("fr")
    analyse(project)
    assert [tier.name for tier in document.tiers] == tiers
    assert document.count_proposals() == count
    assert document.proposal(second.id).status is Status.REJECTED
    assert list(document.tier("Right hand").annotations) == [annotation]


def test_proposals_follow_the_time_origin(project):
    analyse(project)
    before = [proposal.start for proposal in project.document.proposals("Right hand")]
    set_time_origin(project.document, 0, 200)
    analyse(project)
    assert [proposal.start + 200 for proposal in project.document.proposals("Right hand")] == before


def test_choosing_analyses():
    assert parse_choice(["repetition,signs"]) == ("signs", "repetition")
    assert {"signs", "nonmanual", "face"} <= set(parse_choice(["default", "face"]))
    with pytest.raises(UserError, match="“brows”"):
        parse_choice(["brows"])


@pytest.mark.parametrize("chunk", [0, 1])
def test_damaged_tracks_are_computed_again(project, chunk):
    analyse(project)
    refreshed(project, points=(Click(190, "right", 60.0, 60.0),))
    project.save()
    first_frame = project.store.first_frames("1/tracks")[chunk]
    with project.working.sidecar.writing() as database:
        database.execute("UPDATE chunks SET arrays = x'00' WHERE key = '1/tracks' AND first_frame = ?", (first_frame,))
    analyse(project)
    assert plan_for(project, SIGNER).store.read().time_ms.tolist() == list(range(0, 8000, 40))
    assert "damaged" in project.warnings[0]


def test_a_swap_across_the_end_of_unfinished_tracks_is_undone_whole(project, synthetic_clip, monkeypatch):
    truth, swaps = synthetic_clip[0].tracks, ((50, 150),)
    monkeypatch.setattr(
        motion,
        "tracked_chunks",
        lambda _video, settings, at, *_: (swap_hands(truth.cut(at, 200), settings.swaps) for _ in "1"),
    )
    plan = plan_for(project, SIGNER)
    plan.store.begin(plan.video, SIGNER.tracking)
    plan.store.add(truth.cut(0, 100))
    refreshed(project, swaps=swaps)
    store_signer(project.document, replace(SIGNER, tracking=replace(SIGNER.tracking, swaps=swaps)))
    analyse(project)
    np.testing.assert_array_equal(plan.store.read().position, swap_hands(truth, swaps).position)
    np.testing.assert_array_equal(refreshed(project).position, truth.position)
