import numpy as np
import pytest

from trackers.synthetic import (
    HandPath,
    Look,
    ScriptedGesture,
    SyntheticSigner,
    demo_script,
    place,
    point,
    random_script,
    write_frames,
)
from trackers.synthetic.anatomy import unit
from trackers.synthetic.scripts import CINEMA_LOCUS, PERSON_LOCUS
from trackers.tracks import HAND_LANDMARKS, HEAD, LEFT, RIGHT, SCALE
from trackers.video.reader import VideoReader


def test_a_sign_ends_on_its_target_at_its_time():
    signer = SyntheticSigner([place("HERE", CINEMA_LOCUS, "left", lead_ms=400, move_ms=200, hold_ms=200)])
    (event,) = signer.signs
    assert (event.value, event.hand, event.start_ms, event.end_ms) == ("HERE", "left", 400, 800)
    assert signer.hand_positions[15:, 1] == pytest.approx(np.tile(CINEMA_LOCUS, (5, 1)), abs=0.003)


def test_a_pointing_index_aims_at_its_locus():
    knuckle, tip = SyntheticSigner([point("THERE", PERSON_LOCUS)]).motion.hands[-1, 0, [5, 8]]
    assert unit(tip - knuckle) @ unit(PERSON_LOCUS - knuckle) > 0.9


def test_the_demonstration_opens_with_its_sentence():
    signer = SyntheticSigner(demo_script())
    assert [event.value for event in signer.signs[:4]] == ["TOULOUSE", "CINÉMA", "LUI", "ALLER"]
    assert 20_000 < signer.time_ms[-1] < 30_000


def test_random_signing_is_seeded_and_has_every_difficulty():
    assert random_script(20, 1) == random_script(20, 1) != random_script(20, 2)
    tracks = SyntheticSigner(random_script(120)).tracks
    position = tracks.position / tracks.channels[SCALE][0]
    speed = np.linalg.norm(np.diff(position[:, RIGHT], axis=0), axis=1)
    assert len(tracks) >= 3000 and 0.3 < np.nanmax(speed) < 1 and (speed < 0.002).mean() > 0.1
    assert (position[:, RIGHT, 0] > position[:, LEFT, 0] + 0.5).any()
    assert (np.linalg.norm(position[:, RIGHT] - position[:, HEAD], axis=1) < 0.1).any()


def test_a_hand_in_front_of_the_other_arm_is_drawn_over_it():
    crossed = ScriptedGesture("X", HandPath(((-0.14, -0.1, 0.38),)), HandPath(((0.14, -0.16, 0.26),)))
    signer = SyntheticSigner([crossed])
    columns, rows = signer.tracks.channels[HAND_LANDMARKS][-1, 1, [9, 10, 13], :2].astype(int).T
    assert (signer.frame(signer.frame_count - 1)[rows, columns, 0] > 150).all()


def test_the_video_shows_the_hands_where_the_tracks_say(tmp_path):
    signer = SyntheticSigner(demo_script(), (360, 288), fps=30000 / 1001, frame_count=45)
    with VideoReader(signer.write_video(tmp_path / "signer.mp4")) as reader:
        assert list(reader.times_ms) == pytest.approx(signer.time_ms, abs=1)
        columns, rows = signer.tracks.position[40].astype(int).T
        assert np.abs(reader.read(40)[rows, columns] - np.array(Look().skin)).max() < 60


def test_a_cancelled_video_leaves_no_file(tmp_path):
    def cancelled():
        yield SyntheticSigner(demo_script(), (180, 144)).frame(0)
        raise InterruptedError

    with pytest.raises(InterruptedError):
        write_frames(tmp_path / "signer.mp4", cancelled())
    assert not list(tmp_path.iterdir())
