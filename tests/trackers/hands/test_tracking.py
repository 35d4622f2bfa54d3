import threading
from dataclasses import replace

import numpy as np
import pytest

from resources.messages import UserError
from tests.shared import DATA, needs_shared
from trackers.hands.correction import retrack_around
from trackers.hands.fused.pipeline import FusedTracker
from trackers.hands.naming import swap_hands
from trackers.hands.settings import Click, TrackSettings
from trackers.hands.tracking import track
from trackers.observation.networks import runtime
from trackers.people.signers import detect_signer, people_of
from trackers.people.survey import survey_of
from trackers.synthetic import SyntheticSigner, demo_script, write_frames
from trackers.tracks import (
    BODY_LANDMARKS,
    FACE_BOX,
    HAND_LANDMARKS,
    HAND_OUTLINES,
    HEAD,
    LEFT,
    OUTLINE_NORM,
    RIGHT,
    SCALE,
    State,
    join,
)
from trackers.video.reader import VideoReader

FRAMES = 90


def run(video, start=0, stop=None, warn=pytest.fail, **settings):
    return join(list(track(video, TrackSettings(**settings), start, stop, warn)))


def hits(position, truth):
    """The share of frames on which each part is within a quarter of the shoulder width."""
    return (np.linalg.norm(position - truth.position, axis=2) < truth.channels[SCALE][:, None] / 4).mean(axis=0)


def assert_same(first, second):
    for name, values in first.to_arrays().items():
        np.testing.assert_array_equal(values, second.to_arrays()[name], name)


@pytest.fixture(scope="module")
def signer():
    return SyntheticSigner(demo_script(), size=(360, 288), frame_count=FRAMES)


@pytest.fixture(scope="module")
def pictures(signer):
    return list(signer.frames())


@pytest.fixture(scope="module")
def film(tmp_path_factory):
    def write(pictures, rate=25):
        path = tmp_path_factory.mktemp("film") / "film.mp4"
        write_frames(path, (np.ascontiguousarray(picture) for picture in pictures), rate)
        return path

    return write


@pytest.fixture(scope="module")
def video(film, pictures):
    return film(pictures)


@pytest.fixture(scope="module")
def tracks(video):
    return run(video)


def test_every_frame_has_its_parts_and_a_seen_hand_its_landmarks(signer, tracks):
    assert hits(tracks.position, signer.tracks).min() > 0.9
    assert set(tracks.channels) == {SCALE, HAND_LANDMARKS, HAND_OUTLINES, BODY_LANDMARKS, FACE_BOX}
    has_landmarks = np.isfinite(tracks.channels[HAND_LANDMARKS]).all(axis=(2, 3))
    assert (has_landmarks == (tracks.state[:, 1:] == State.SEEN)).all()
    assert has_landmarks.mean() > 0.6
    assert tracks.channels[SCALE] == pytest.approx(signer.tracks.channels[SCALE], rel=0.2)


def test_a_hand_in_the_picture_has_an_outline_which_is_exchanged_with_it(tracks):
    outlines = tracks.channels[HAND_OUTLINES].astype(float)
    assert np.linalg.norm(outlines, axis=2) == pytest.approx(OUTLINE_NORM, rel=0.05)
    np.testing.assert_equal(swap_hands(tracks, ((0, FRAMES),)).channels[HAND_OUTLINES], outlines[:, ::-1])


def test_the_number_of_threads_changes_nothing(video, tracks):
    with VideoReader(video) as reader:
        assert_same(join(list(FusedTracker(reader, TrackSettings(), workers=1).track(0, FRAMES))), tracks)


def test_resumed_work_gives_the_same_tracks(video, tracks):
    assert_same(run(video, 83), tracks.cut(83, FRAMES))


def test_closing_ends_the_threads(video):
    before = set(threading.enumerate())
    chunks = track(video, TrackSettings())
    assert next(chunks).first_frame == 0
    chunks.close()
    assert set(threading.enumerate()) <= before


def test_a_mirrored_video_keeps_the_signers_own_right_and_left(film, pictures, signer):
    click = Click(20, "right", 360 - signer.tracks.position[20, RIGHT, 0], signer.tracks.position[20, RIGHT, 1])
    found = run(film(picture[:, ::-1] for picture in pictures[:40]), mirrored=True, points=(click,))
    assert hits((360, 0) + found.position * (-1, 1), signer.tracks.cut(0, 40)).min() > 0.85
    assert found.channels[BODY_LANDMARKS][0, 12, 0] > found.channels[BODY_LANDMARKS][0, 11, 0]


def test_a_cut_restarts_the_search_and_an_empty_shot_is_lost(film, pictures):
    room = np.full((288, 720, 3), 20, np.uint8)
    on_left = [np.hstack([picture, room[:, :360]]) for picture in pictures[:12]]
    on_right = [np.hstack([room[:, :360], picture]) for picture in pictures[12:24]]
    found = run(film([*on_left, *on_right, *[room] * 12]))
    assert found.position[:24, HEAD, 0] == pytest.approx([180] * 12 + [540] * 12, abs=15)
    assert (found.state[24:] == State.LOST).all()
    assert np.isnan(found.position[24:]).all()


def test_fast_video_has_landmarks_on_the_frames_that_are_not_looked_at(film):
    fast = SyntheticSigner(demo_script(), size=(360, 288), fps=50, frame_count=60)
    found = run(film(fast.frames(), 50))
    assert hits(found.position, fast.tracks).min() > 0.85
    assert (found.state[1::2, 1:] == State.SEEN).mean() > 0.5


def test_a_hand_is_found_where_the_body_network_puts_its_arm_elsewhere(film):
    reaching = SyntheticSigner(demo_script(), frame_count=130)
    found = run(film(reaching.frame(frame) for frame in range(120, 130)))
    assert hits(found.position, reaching.tracks.cut(120, 130)).min() >= 0.9


def test_a_single_frame_is_tracked(film, pictures, signer):
    assert hits(run(film(pictures[:1])).position, signer.tracks.cut(0, 1)).min() == 1


def test_a_swap_trades_the_hands_over_its_range_only_and_twice_is_none(video, tracks):
    swapped = run(video, 0, 30, swaps=((10, 20),))
    assert_same(swap_hands(swapped, ((10, 20),)), tracks.cut(0, 30))
    assert (swapped.position[10:20, RIGHT] == tracks.position[10:20, LEFT]).all()
    assert (swapped.position[20:, RIGHT] == tracks.position[20:30, RIGHT]).all()


def test_a_click_is_passed_through_and_only_its_stretch_changes(video, tracks):
    settings = TrackSettings(points=(Click(45, "left", 320, 40), Click(50, "head", 170, 60)), swaps=((40, 48),))
    stretch = retrack_around(video, settings, tracks, 45, 46)
    assert 15 < stretch.first_frame < stretch.stop_frame < 75
    old = tracks.cut(stretch.first_frame, stretch.stop_frame)
    assert stretch.position[[0, -1]] == pytest.approx(old.position[[0, -1]])
    for result in (stretch, run(video, 40, 51, points=settings.points, swaps=settings.swaps)):
        assert result.cut(45, 46).position[0, LEFT] == pytest.approx((320, 40), abs=0.01)
        assert result.cut(50, 51).position[0, HEAD] == pytest.approx((170, 60), abs=0.01)


def test_a_click_on_the_other_hand_exchanges_them_on_the_frames_round_it(video, tracks):
    frame = 25 + int(np.linalg.norm(tracks.position[25:65, RIGHT] - tracks.position[25:65, LEFT], axis=1).argmax())
    settings = TrackSettings(points=(Click(frame, "right", *tracks.position[frame, LEFT]),))
    near = retrack_around(video, settings, tracks, frame, frame + 1).cut(frame - 2, frame + 3)
    assert near.position[:, [LEFT, RIGHT]] == pytest.approx(tracks.position[frame - 2 : frame + 3, 1:], abs=15)


def test_without_networks_colour_takes_over_and_says_so(monkeypatch, tmp_path, video, signer):
    monkeypatch.setattr(runtime, "NETWORKS_FOLDER", tmp_path)
    warnings = []
    found = run(video, warn=warnings.append)
    assert len(warnings) == 1
    assert "skin colour" in warnings[0] and ".tflite" in warnings[0]
    assert hits(found.position, signer.tracks).min() > 0.7
    settings = TrackSettings(points=(Click(45, "left", 250, 150),))
    assert retrack_around(video, settings, found, 45, 46).cut(45, 46).position[0, LEFT] == pytest.approx((250, 150))
    assert detect_signer(video).points[0].part == "head"


def test_an_empty_room_is_one_error(film):
    with pytest.raises(UserError, match=r"film\.mp4: nobody"):
        run(film([np.full((144, 176, 3), (40, 90, 160), np.uint8)] * 10))


@pytest.mark.parametrize("mirrored", [False, True])
def test_detection_gives_a_region_and_true_clicks(video, signer, mirrored):
    region, points = detect_signer(video, 30, mirrored)[:2]
    assert len(survey_of(video).company) == 1
    truth = dict(zip(("head", *("right", "left")[:: -1 if mirrored else 1]), signer.tracks.position[30], strict=True))
    assert len(points) >= 2
    for point in points:
        assert (point.x, point.y) == pytest.approx(truth[point.part], abs=15)
        assert 0 < point.x - region[0] < region[2] and 0 < point.y - region[1] < region[3]


@needs_shared
def test_a_region_round_the_head_alone_still_gives_the_hands_with_their_true_depth():
    found = run(DATA / "video" / "lsf-bare-arms-2.webm", region=(280, 60, 80, 100))
    assert (found.state == State.SEEN).mean() > 0.8
    hands = found.channels[HAND_LANDMARKS] * (found.pixel_aspect, 1, 1)
    bones = hands[:, :, [5, 9, 17]] - hands[:, :, [0]]
    wobble = [np.nanstd(np.linalg.norm(bones * (1, 1, depth), axis=3), axis=0).mean() for depth in (1, 0.4)]
    assert wobble[0] < wobble[1]


@needs_shared
def test_of_two_people_the_signer_is_tracked_unless_the_other_is_picked():
    video = DATA / "video" / "second-person.mp4"
    interpreter, speaker = people_of(survey_of(video), (1280, 720))
    assert interpreter.points[0].x < 500 < speaker.points[0].x
    choices = [{"region": speaker.region}, {"points": (replace(speaker.points[0], frame=3),)}]
    for choice in choices:
        with VideoReader(video) as reader:
            (found,) = FusedTracker(reader, TrackSettings(**choice)).track_blocks([0], 6)
        assert found.position[:, HEAD, 0] == pytest.approx(speaker.points[0].x, abs=30)
