from dataclasses import replace

import numpy as np
import pytest

from app.analysis.signs.learning import AnnotatedTracks, learn_from
from resources.messages import UserError
from tests.trackers.segmentation.signing import (
    LEFT_REST,
    RIGHT_REST,
    decode,
    demo,
    drawn,
    finish,
    improviser,
    true_spans,
    wanderer,
)
from trackers.segmentation.models.files import from_json
from trackers.segmentation.settings import SignSettings
from trackers.segmentation.training.excerpts import Marks
from trackers.tracks import Tracks


def report_on(tracks, marks):
    return finish(learn_from([AnnotatedTracks(tracks, None, marks)], None, SignSettings()))


def test_slips_of_the_mouse_do_not_count_as_signs():
    slips = [(start, start + 40) for start, _ in true_spans(demo())]
    with pytest.raises(UserError, match=r"at least 5 signs of 0\.1 to 3 s .* found 0"):
        report_on(demo().tracks, Marks(slips))


def test_slips_and_rejections_beside_a_few_signs_are_no_obstacle():
    signs = true_spans(demo())
    marks = Marks([*signs[4:9], (signs[0][0], signs[0][0] + 40)], rejected=signs[13:])
    report = report_on(demo().tracks, marks)
    assert report.signs == 5 and decode(demo().tracks, from_json(report.model)).spans(SignSettings())


@pytest.mark.parametrize("seen", [True, False])
def test_signs_marked_where_nothing_moves_give_a_model_that_leaves_rests_alone(seen):
    still = drawn(lambda _: RIGHT_REST, lambda _: LEFT_REST, seconds=20)
    tracks = still if seen else Tracks.from_positions(still.time_ms, np.full_like(still.position, np.nan))
    model = from_json(report_on(tracks, Marks([(start, start + 500) for start in range(0, 19_000, 500)])).model)
    assert not decode(still, model).spans(SignSettings(1.0))


def test_a_recording_annotated_twice_is_learnt_once_in_any_order():
    first, second = (AnnotatedTracks(each.tracks, None, Marks(true_spans(each))) for each in (demo(), improviser(8, 1)))
    third = AnnotatedTracks(improviser(8, 2).tracks, None, Marks([]))
    twin = replace(first, tracks=replace(first.tracks, position=first.tracks.position.copy()))
    once = finish(learn_from([first, second], None, SignSettings()))
    for annotated in ([first, twin, second], [first, second, third, twin]):
        twice = finish(learn_from(annotated, None, SignSettings()))
        assert (twice.signs, twice.learnt, twice.current) == (once.signs, once.learnt, once.current)
        assert "17 more were left out" in twice.summary()
    assert "left out" not in once.summary()


def test_two_documents_may_share_out_one_recording():
    signs = true_spans(demo())
    halves = [AnnotatedTracks(demo().tracks, None, Marks(half)) for half in (signs[:4], signs[14:])]
    report = finish(learn_from(halves, None, SignSettings()))
    assert (report.signs, report.repeated) == (7, 0)


@pytest.mark.parametrize(("every", "is_told"), [(400, False), (800, True)])
def test_the_report_says_when_signs_were_skipped(every, is_told):
    report = report_on(wanderer(12), Marks([(start, start + 400) for start in range(0, 11_500, every)]))
    assert ("may skip signs" in report.summary()) == is_told
