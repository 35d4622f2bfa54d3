from dataclasses import replace

import numpy as np
import pytest

from resources.messages import UserError
from tests.trackers.body.rendered import clicks_on, joint_errors
from trackers.body.body_pass import measure_body
from trackers.body.guidance import starting_poses
from trackers.body.propagation import COLLISIONS, LimbLink, propagate
from trackers.body.skeleton import SKELETON, BodyPose, network_skeleton
from trackers.body.tracker import BodySettings, BodyTracker
from trackers.nonmanual.detection import detect
from trackers.nonmanual.face import face_signals
from trackers.nonmanual.torso import torso_signals
from trackers.observation.edges import oriented_edges
from trackers.observation.motion import Background, motion_energy
from trackers.progress import Progress
from trackers.series import Clock
from trackers.synthetic import SyntheticSigner, demo_script, rest, sign
from trackers.tracks import SCALE, Tracks


@pytest.fixture(scope="module")
def signer():
    return SyntheticSigner(demo_script(), size=(360, 288), frame_count=70)


def skeleton_of(chunks):
    return np.concatenate([chunk[SKELETON] for chunk in chunks if not isinstance(chunk, Progress)])


def test_follows_from_clicks_alone_and_needs_belief_propagation(signer):
    frames = list(signer.frames())
    error = joint_errors(frames, signer.tracks)[:, 2:].mean()
    assert error < 4.4
    # When untied limbs drift apart is a matter of chance: one run gives anything from 4 to 8 pixels.
    untied = [joint_errors(frames, signer.tracks, BodySettings(propagation=False, seed=seed)) for seed in range(3)]
    assert np.array(untied)[..., 2:].mean() > 1.5 * error


def test_messages_give_the_exact_marginals_on_a_chain():
    rng = np.random.default_rng(0)
    clouds, evidence = list(rng.normal(0, 2, (3, 6, 4))), list(rng.normal(0, 1, (3, 6)))
    tie = np.array([[1.0, 0.0, 2.0]])

    def fits(first, second):
        return (1 + ((first[:, None, 2:] - second[:, :2]) ** 2).sum(axis=2) / 64) ** -8

    joint = np.einsum("i,j,k,ij,jk->ijk", *np.exp(evidence), fits(*clouds[:2]), fits(*clouds[1:]))
    beliefs = np.exp(np.add(evidence, propagate(clouds, evidence, [LimbLink(0, 1, tie), LimbLink(1, 2, tie)])))
    for belief, others in zip(beliefs, ((1, 2), (0, 2), (0, 1)), strict=True):
        np.testing.assert_allclose(belief / belief.sum(), joint.sum(axis=others) / joint.sum(), rtol=1e-3)


def test_a_hand_is_pushed_off_the_place_that_the_other_holds():
    clouds = [np.full((2, 4), 500.0 * (limb + 1)) for limb in range(9)]
    clouds[4], clouds[8] = np.zeros((2, 4)), np.array([[0.0, 0, 0, 0], [60, 0, 60, 0]])
    on_it, elsewhere = propagate(clouds, [np.zeros(2)] * 9, COLLISIONS)[8]
    assert on_it < elsewhere - 5


def test_tracks_both_ways_from_a_click_and_a_resumed_run_agrees(synthetic_clip):
    tracks, video = synthetic_clip[0].tracks.cut(0, 40), synthetic_clip[1]
    truth = network_skeleton(tracks)
    pose = clicks_on(truth, 25)
    whole = skeleton_of(measure_body(video, tracks, 0, [pose], networks=False))
    assert np.linalg.norm(whole - truth, axis=2).mean() < 4.4
    np.testing.assert_array_equal(whole[25], pose.joints)
    np.testing.assert_array_equal(skeleton_of(measure_body(video, tracks, 30, [pose], networks=False)), whole[30:])
    with pytest.raises(UserError, match="does not have"):
        next(measure_body(video, tracks, 0, [replace(pose, frame=40)]))


@pytest.mark.parametrize(("networks", "limit"), [(True, 2.5), (False, 9)])
def test_starts_by_itself(synthetic_clip, networks, limit):
    tracks = synthetic_clip[0].tracks.cut(0, 40)
    skeleton = skeleton_of(measure_body(synthetic_clip[1], tracks, networks=networks))
    assert np.linalg.norm(skeleton - network_skeleton(tracks), axis=2).mean() < limit


def test_starts_again_after_a_cut_and_asks_for_clicks_when_nobody_is_found(signer):
    position = signer.tracks.position.copy()
    position[30:, :, 0] += 80
    tracks = Tracks.from_positions(signer.time_ms, position, channels={SCALE: np.full(70, 91.0)}, size=(360, 288))
    assert [(each.start, each.stop) for each, _ in starting_poses(tracks, False)] == [(0, 30), (30, 70)]
    with pytest.raises(UserError, match="Click the joints"):
        starting_poses(replace(tracks, position=position * np.nan), False)


@pytest.mark.parametrize("shift", [(0, 0), (170, 140), (-900, 0)])
def test_joints_stay_finite_on_black_frames_wherever_they_were_clicked(signer, shift):
    tracker = BodyTracker(signer.frame(0), network_skeleton(signer.tracks)[0] + shift)
    assert np.isfinite([tracker.step(np.zeros((288, 360, 3), np.uint8)) for _ in range(3)]).all()


@pytest.mark.parametrize(
    "stored", [None, {}, {"frame": 1, "joints": [[1, 2]] * 3}, {"frame": 1, "joints": [[5, 5]] * 7}]
)
def test_unusable_clicks_are_refused(stored):
    with pytest.raises(UserError):
        BodyPose.from_json(stored)


def test_edges_motion_and_background_mark_the_right_pixels():
    empty = np.zeros((40, 40, 3), np.uint8)
    barred = empty.copy()
    barred[:, 20:30] = 200
    assert oriented_edges(barred)[20, [20, 30], 0].min() > 0.5
    assert oriented_edges(barred.swapaxes(0, 1).copy())[20, 20, 0] < -0.5
    energy = motion_energy(barred, empty, 3)
    assert energy[20, 25] == 1 > energy[20, 15] > energy[20, 5]
    upper_half = np.indices((40, 40))[0] < 20
    assert Background(empty, upper_half).difference(barred)[[5, 5, 30], [5, 25, 25]].tolist() == [-1, 1, 0]


def test_the_tracked_shoulders_give_a_torso_lean():
    leaning = SyntheticSigner(
        [rest(1400), sign("SAY", [(0.2, -0.2, 0.25)], torso_lean=12, hold_ms=600), rest(1400)], size=(360, 288)
    )
    tracker = BodyTracker(leaning.frame(0), network_skeleton(leaning.tracks)[0])
    tracks = replace(leaning.tracks, channels={SKELETON: np.array([tracker.step(each) for each in leaning.frames()])})
    clock = Clock(tracks.time_ms)
    events = detect(face_signals(tracks, clock), torso_signals(tracks, clock), clock)
    assert [(event.kind, event.details["value"]) for event in events if "torso" in event.kind] == [
        ("torso_lean", "right")
    ]
