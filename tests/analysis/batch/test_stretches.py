from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from app.analysis.batch import stretches
from app.analysis.batch.stretch_tasks import store_stretches, stretch_tasks
from app.analysis.run.plan import plan_for
from app.analysis.run.progress import Notice
from app.analysis.signers.signer import Signer
from app.formats.project.project import Project
from resources.messages import UserError
from trackers.hands.naming import swap_hands


def test_stretches_cover_the_video_and_overlap():
    spans = stretches.plan_stretches(np.arange(90_000) * 40)
    assert (len(spans), spans[0][0], spans[-1][1]) == (30, 0, 90_000)
    assert all(100 <= stop - start <= 102 for (_, stop), (start, _) in pairwise(spans))
    assert stretches.plan_stretches(np.arange(4000) * 40) == [(0, 4000)]


@pytest.fixture
def joined(synthetic_clip, tmp_path, monkeypatch):
    """Joins four stretches from a tracker that knows the truth, and makes the given mistake on the second."""
    signer, video = synthetic_clip

    def join(mistake):
        def track(_video, settings, start, stop, warn, measures):
            truth = signer.tracks.cut(start, stop)
            yield mistake(truth) if start == tasks[1].span[0] and not settings.points else truth

        monkeypatch.setattr("trackers.hands.tracking.track", track)
        with Project.create(tmp_path / "a.eaf", [video]) as project:
            plan = plan_for(project, Signer())
            tasks = stretch_tasks(plan, tmp_path / "work", 2000)
            for task in reversed(tasks):
                list(task.run())
            notices = [step.text for step in store_stretches(plan, tasks) if isinstance(step, Notice)]
            assert len(tasks) == 4 and plan.store.complete
            return plan.store.read(), notices

    return join


@pytest.mark.parametrize(
    "mistake",
    [
        lambda truth: truth,
        lambda truth: swap_hands(truth, ((0, 1000),)),
        lambda truth: swap_hands(truth, ((0, truth.first_frame + 20),)),
        lambda truth: swap_hands(truth, ((truth.stop_frame - 15, 1000),)),
        lambda truth: replace(truth, position=truth.position + 100),
    ],
    ids=["none", "hands swapped", "swapped at first", "swapped at the end", "another person"],
)
def test_each_hand_keeps_its_name_across_the_joins(joined, synthetic_clip, mistake):
    np.testing.assert_equal(joined(mistake)[0].to_arrays(), synthetic_clip[0].tracks.to_arrays())


def test_a_stretch_with_nobody_in_view_is_a_gap_not_a_failure(joined, synthetic_clip):
    def nobody(_):
        raise UserError("nobody")

    tracks, notices = joined(nobody)
    is_known = np.isfinite(tracks.position[:, 0, 0])
    assert len(tracks) == 200 and notices == ["Nobody was found from 00:00:01 to 00:00:04."]
    assert np.count_nonzero(~is_known) < 30
    np.testing.assert_equal(tracks.position[is_known], synthetic_clip[0].tracks.position[is_known])
