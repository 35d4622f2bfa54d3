import threading

import numpy as np
import pytest

from resources.messages import UserError
from tests.trackers.face.occluder import draw_hand
from tests.trackers.face.scene import PIXELS_A_CM, channels_of, scene
from trackers.face.appearance_pass import FaceSettings, face_measure, follow_face
from trackers.face.channels import APPEARANCE, FacePart
from trackers.face.clicks import FaceClicks
from trackers.face.geometry import fit_solid
from trackers.face.mesh import MeshFace
from trackers.face.shape import anchors
from trackers.face.training import model_from_clicks
from trackers.measuring import measure_along


def follow(frames, texture):
    tracks = scene().tracks()
    step = follow_face(tracks, model_from_clicks(scene().frames.__getitem__, tracks, scene().clicks, texture))
    return [step(row, frame, None) for row, frame in enumerate(frames)]


def errors_cm(fits):
    errors = [np.linalg.norm(anchors(fit.points) - scene().anchors(row), axis=1).mean() for row, fit in enumerate(fits)]
    return np.array(errors) / PIXELS_A_CM


@pytest.mark.parametrize("texture", ["learnt", "online"])
def test_three_clicks_carry_the_face_through_a_turn_and_a_hand(texture):
    frames = list(scene().frames[:60])
    for row in range(14, 24):
        frames[row] = draw_hand(frames[row], scene().anchors(row)[2] + (0, 22), PIXELS_A_CM, 0.3, (200, 155, 130))
    fits = follow(frames, texture)
    assert errors_cm(fits).max() < 1.5  # reached with the hand on at the height of the turn
    assert errors_cm(fits)[26:].mean() < 0.4
    assert fits[18].cover[FacePart.MOUTH] > 0.3 > fits[18].cover[FacePart.RIGHT_BROW]
    assert fits[2].cover[FacePart.FACE] == 0
    assert fits[18].particles > fits[2].particles


def test_a_face_that_was_gone_is_found_again_within_five_frames():
    frames = list(scene().frames[:32])
    frames[8:20] = [np.random.default_rng(0).integers(0, 255, frames[0].shape, np.uint8) // 8] * 12
    assert errors_cm(follow(frames, "online"))[25:].max() < 0.5


@pytest.mark.parametrize(("presence", "is_believed"), [(1 - 1e-9, True), (0.9, False)])
def test_a_sure_network_is_believed_over_a_model_that_cannot_explain_the_face(presence, is_believed):
    model = model_from_clicks(scene().frames.__getitem__, scene().tracks(), scene().clicks, "online")
    step, picture = follow_face(scene().tracks(), model), scene().frames[scene().clicks.frame]

    def face(shift, presence):
        points = np.column_stack([model.points + np.array([shift, 0]), np.zeros(len(model.points))])
        return MeshFace(points, points, fit_solid(points), presence)

    def guess(face):
        return face.points[:, :2], face.log_odds

    for row in range(10):
        step(row, picture, guess(face(0, 1 - 1e-9)))
    moved = face(round(2 * PIXELS_A_CM), presence)
    fit = step(10, 255 - np.roll(picture, round(2 * PIXELS_A_CM), axis=1), guess(moved))
    assert (np.allclose(fit.points, moved.points[:, :2]) and not fit.lost) == is_believed


def test_a_pass_resumes_repeats_itself_and_ends_its_thread_when_closed():
    settings, threads = FaceSettings("online", scene().clicks, use_networks=False), threading.active_count()
    video, tracks = scene().video, scene().tracks()
    first, second = (channels_of(face_measure(video, tracks, settings), video, tracks.cut(85, 100)) for _ in range(2))
    assert len(first[APPEARANCE.points]) == 15
    assert np.array_equal(first[APPEARANCE.points], second[APPEARANCE.points])
    running = measure_along(video, tracks, [face_measure(video, tracks, settings)])
    next(running)
    running.close()
    assert threading.active_count() == threads


def test_nothing_to_start_from_is_said():
    with pytest.raises(UserError, match=r"head\.mp4: no face"):
        face_measure(scene().video, scene().tracks(), FaceSettings(use_networks=False))
    late = FaceClicks(500, *scene().clicks.in_picture_order())
    with pytest.raises(UserError, match="frame 500"):
        face_measure(scene().video, scene().tracks(), FaceSettings(clicks=late, use_networks=False))
