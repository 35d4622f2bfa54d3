from dataclasses import replace

import numpy as np
import pytest

from tests import dialogues
from tests.dialogues import FRAMES, LEFT_X, RIGHT_X, WIDTH, film
from trackers.hands.correction import retrack_around
from trackers.hands.review import unsure_stretches
from trackers.hands.settings import Click, TrackSettings
from trackers.hands.tracking import track
from trackers.people.signers import people_of
from trackers.people.survey import survey_of
from trackers.tracks import HEAD, State, join

HEAD_Y = 70


def run(video, start=0, **settings):
    return join(list(track(video, TrackSettings(**settings), start)))


def head_x(tracks):
    return tracks.position[:, HEAD, 0]


@pytest.fixture(scope="module")
def swap(tmp_path_factory):
    return film(tmp_path_factory.mktemp("people") / "swap.mp4", dialogues.swapping, 84)


@pytest.fixture(scope="module")
def late(tmp_path_factory):
    return film(tmp_path_factory.mktemp("people") / "late.mp4", dialogues.late_entrance)


@pytest.fixture(scope="module")
def late_tracks(late):
    return run(late)


def test_a_late_signer_is_followed_from_her_entrance_and_the_listener_never(late, late_tracks):
    assert (late_tracks.state[:17] == State.LOST).all()
    assert head_x(late_tracks)[17:] == pytest.approx(RIGHT_X, abs=20)
    signer, listener = people_of(survey_of(late), late_tracks.size)
    assert (signer.signs, listener.signs, listener.signing_share) == (True, False, 0)
    assert listener.region[0] + listener.region[2] < signer.points[0].x


def test_a_small_inset_is_preferred_to_a_large_motionless_presenter(tmp_path):
    tracks = run(film(tmp_path / "inset.mp4", dialogues.inset))
    assert head_x(tracks) == pytest.approx(1167, abs=15)
    assert (tracks.state[:, 1:] == State.SEEN).mean() > 0.5


def test_a_clicked_person_is_kept_through_swapped_tiles_wherever_work_resumes(swap):
    points = (Click(45, "head", RIGHT_X, HEAD_Y),)
    tracks = run(swap, points=points)
    assert head_x(tracks) == pytest.approx([LEFT_X] * 23 + [RIGHT_X] * (84 - 23), abs=20)
    assert tracks.confidence[:, HEAD].min() > 0.5
    np.testing.assert_array_equal(run(swap, 81, points=points).position, tracks.position[81:])
    assert len(survey_of(swap).signers) == len(survey_of(swap).persons) == 2


def test_a_region_keeps_its_place_and_the_change_of_person_in_it_is_flagged(swap):
    tracks = run(swap, region=(0, 0, WIDTH, 288))
    assert head_x(tracks) == pytest.approx(LEFT_X, abs=20)
    assert [stretch.start_frame for stretch in unsure_stretches(tracks) if "head" in stretch.parts] == [23]


def test_the_head_never_glides_to_another_person_after_a_click(late, late_tracks):
    settings = TrackSettings(points=(Click(FRAMES - 1, "head", LEFT_X, HEAD_Y),))
    x = head_x(retrack_around(late, settings, late_tracks, FRAMES - 1, FRAMES))
    assert (x[0], x[-1]) == pytest.approx((RIGHT_X, LEFT_X), abs=20)
    assert np.minimum(abs(x - LEFT_X), abs(x - RIGHT_X)).max() < 20


def test_a_click_on_a_hand_keeps_the_person_of_the_old_tracks(late, late_tracks):
    settings = TrackSettings(points=(Click(45, "right", WIDTH + 10, 200),))
    assert head_x(retrack_around(late, settings, late_tracks, 45, 46)) == pytest.approx(RIGHT_X, abs=20)


def test_a_second_click_on_another_head_changes_the_person_from_there(late):
    first = Click(5, "head", LEFT_X, HEAD_Y)
    x = head_x(run(late, points=(first, replace(first, frame=30, x=RIGHT_X))))
    assert x == pytest.approx([LEFT_X] * 30 + [RIGHT_X] * (FRAMES - 30), abs=20)


def test_one_signer_alone_costs_a_glance(tmp_path):
    survey = survey_of(film(tmp_path / "alone.mp4", dialogues.blue))
    assert len(survey.moments) <= 3
    assert len(survey.company) == 1
