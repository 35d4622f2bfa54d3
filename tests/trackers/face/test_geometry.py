import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from resources.messages import UserError
from trackers.face.channels import FacePart, Reading
from trackers.face.clicks import FaceClicks
from trackers.face.cover import hand_cover, hands_are_elsewhere
from trackers.face.geometry import Placement, angles_of, fit_clicks, fit_flat, fit_solid, read_face, rotation
from trackers.face.shape import TYPICAL, anchors, expression_modes, named
from trackers.tracks import RIGHT, Tracks

angles = st.tuples(st.floats(-45, 45), st.floats(-35, 35), st.floats(-40, 40)).map(np.array)
FRONTAL = Placement(np.eye(3), 6.0, np.array([200.0, 100.0, 0.0]))


@given(angles)
def test_angles_survive_the_rotation_matrix(turn):
    assert angles_of(rotation(turn)) == pytest.approx(turn, abs=1e-6)


def test_positive_angles_go_to_the_signers_right_and_up():
    nose, top = TYPICAL[named("nose_tip", "top")]
    assert (rotation([20, 0, 0]) @ nose)[0] < 0
    assert (rotation([0, 20, 0]) @ nose)[1] < nose[1]
    assert (rotation([0, 0, 20]) @ top)[0] < 0


@given(angles, st.floats(0, 2))
def test_turning_the_head_leaves_the_brows_reading_alone(turn, raised):
    face = TYPICAL + raised * expression_modes()[0] * (np.arange(len(TYPICAL)) != named("forehead")[0])[:, None]
    expected = read_face(FRONTAL, face, np.ones(2))[Reading.RIGHT_BROW]
    seen = Placement(rotation(turn), 5.0, np.array([300.0, 120.0, 0.0])).place(face)
    solid, flat = fit_solid(seen), fit_flat(seen[:, :2])
    for readings in (
        read_face(solid, solid.remove(seen), np.ones(2)),
        read_face(flat, flat.lift(seen[:, :2], TYPICAL), np.ones(2)),
    ):
        assert readings[Reading.RIGHT_BROW] == pytest.approx(expected, abs=1e-6)
        assert readings[:3] == pytest.approx(turn, abs=1e-4)


def test_the_face_is_laid_on_the_clicks():
    clicked = np.array([[100.0, 80.0], [140.0, 88.0], [113.0, 131.0]])
    placement, rest = fit_clicks(clicked)
    assert anchors(placement.place(rest))[:, :2] == pytest.approx(clicked, abs=0.5)


def test_clicks_are_stored_and_typed():
    clicks = FaceClicks.parse("7:140,80:100,80.5:120,125")
    assert FaceClicks.from_json(clicks.to_json()) == clicks
    assert clicks.in_picture_order() == ((100, 80.5), (140, 80), (120, 125))


@pytest.mark.parametrize(
    "text", ["", "3", "3:1,2:3,4", "x:0,0:40,0:20,45", "0:9,9:9,9:9,9", "0:0,0:40,0:80,0", "0:nan,0:40,0:20,45"]
)
def test_bad_clicks_are_refused(text):
    with pytest.raises(UserError):
        FaceClicks.parse(text)


def test_damaged_stored_clicks_are_refused():
    with pytest.raises(UserError, match="again"):
        FaceClicks.from_json({"frame": 1, "mouth": [1]})


@pytest.mark.parametrize(("hand", "mouth", "is_elsewhere"), [((200, 150), 1, False), ((200, 330), 0, True)])
def test_a_hand_covers_the_part_that_it_is_on(hand, mouth, is_elsewhere):
    position = np.full((1, 3, 2), np.nan)
    position[0, RIGHT] = hand
    tracks, points = Tracks.from_positions(np.zeros(1), position), FRONTAL.place(TYPICAL)[:, :2]
    cover = hand_cover(tracks, 0, points, FRONTAL.scale)
    assert cover[FacePart.MOUTH] == mouth
    assert cover[FacePart.LEFT_EYE] == 0
    assert hands_are_elsewhere(tracks, 0, points.mean(axis=0), FRONTAL.scale) == is_elsewhere


def test_eyes_beyond_the_edge_are_hidden_but_not_by_a_hand():
    tracks = Tracks.from_positions(np.zeros(1), np.full((1, 3, 2), np.nan), size=(400, 300))
    cover = hand_cover(tracks, 0, FRONTAL.place(TYPICAL)[:, :2] - (0, 110), FRONTAL.scale)
    assert cover.tolist() == [0, 1, 1, 1, 1, 0]
