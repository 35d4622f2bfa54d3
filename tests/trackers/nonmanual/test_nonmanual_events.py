import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from trackers.face.channels import APPEARANCE, GAZE, HEAD_POSE, QUICK, FacePart, Reading
from trackers.nonmanual.detection import detect
from trackers.nonmanual.doubles import without_doubles
from trackers.nonmanual.face import face_signals
from trackers.nonmanual.torso import torso_signals
from trackers.series import Clock
from trackers.tracks import BODY_LANDMARKS, HEAD, Tracks

DURING = slice(100, 125)
EYES, BROWS = [Reading.RIGHT_EYE, Reading.LEFT_EYE], [Reading.RIGHT_BROW, Reading.LEFT_BROW]


def still_signer(frames=250):
    """Seen a little from the side and with the head a little tilted, which is their neutral pose."""
    position = np.full((frames, 3, 2), np.nan)
    position[:, HEAD] = (300, 100)
    body = np.ones((frames, 33, 4))
    body[:, 12, :3], body[:, 11, :3] = (200, 220, 0), (400, 220, 0)
    channels = {
        QUICK.readings: np.tile([16.0, -5, 9, 0.08, 0.08, 0.23, 0.23, 0.01, 50], (frames, 1)),
        QUICK.cover: np.zeros((frames, len(FacePart))),
        GAZE: np.tile([18.0, -4], (frames, 1)),
        BODY_LANDMARKS: body,
    }
    return Tracks.from_positions(40 * np.arange(frames), position, channels=channels)


def events_of(tracks, neutral_ms=None, sensitivity=1.0, mirrored=False):
    clock = Clock(tracks.time_ms, neutral_ms)
    face = face_signals(tracks, clock)
    return detect(face, torso_signals(tracks, clock, face.size, mirrored), clock, sensitivity)


def found(tracks, **options):
    return [(event.kind, event.details.get("value", "")) for event in events_of(tracks, **options)]


def test_a_still_signer_gives_nothing_however_they_sit():
    assert found(still_signer()) == []


@pytest.mark.parametrize(
    ("channel", "columns", "change", "expected"),
    [
        (QUICK.readings, EYES, -0.06, ("eyes_closed", "closed")),
        (QUICK.readings, BROWS, 0.05, ("brows_raised", "")),
        (QUICK.readings, BROWS, -0.05, ("brows_lowered", "")),
        (QUICK.readings, Reading.MOUTH, 0.15, ("mouth_open", "")),
        (QUICK.readings, Reading.YAW, -25, ("head_turn", "left")),
        (QUICK.readings, Reading.ROLL, 15, ("head_tilt", "right")),
        (QUICK.readings, Reading.PITCH, -20, ("head_tilt", "forward")),
        (GAZE, 0, 25, ("gaze", "right")),
        (GAZE, 1, -25, ("gaze", "down")),
        (QUICK.cover, [FacePart.FACE, FacePart.MOUTH], 0.4, ("hand_over_face", "mouth")),
    ],
)
def test_each_signal_gives_its_own_event_and_no_other(channel, columns, change, expected):
    tracks = still_signer()
    tracks.channels[channel][DURING, columns] += change
    assert found(tracks) == [expected]
    (event,) = events_of(tracks)
    assert (event.start_ms, event.end_ms) == pytest.approx((4000, 5000), abs=80)


@pytest.mark.parametrize("from_skeleton", [False, True])
@pytest.mark.parametrize(
    ("right", "left", "head", "expected"),
    [
        ((-40, 12, 0), (-40, -12, 0), (-45, 0), ("torso_lean", "right")),
        ((14, 0, 50), (-14, 0, -50), (-10, 0), ("torso_turn", "right")),
        ((0, -18, 0), (0, -18, 0), (0, 0), ("shoulders_raised", "")),
        ((-8, 0, 0), (8, 0, 0), (0, 0), ("torso_lean", "forward")),
    ],
)
def test_torso_events_come_from_either_body_measure(right, left, head, expected, from_skeleton):
    tracks = still_signer()
    body = tracks.channels[BODY_LANDMARKS]
    body[DURING, 12, :3] += right
    body[DURING, 11, :3] += left
    tracks.position[DURING, HEAD] += head
    tracks.channels[QUICK.readings][DURING, Reading.SIZE] *= 1.08 if expected[1] == "forward" else 1
    if from_skeleton:
        tracks.channels["skeleton"] = tracks.channels.pop(BODY_LANDMARKS)[:, [0, 0, 12, 14, 16, 11, 13, 15], :2]
    assert found(tracks) == [expected]
    assert found(tracks, mirrored=True) == [(expected[0], expected[1].replace("right", "left"))]


@pytest.mark.parametrize(("yaw", "expected"), [(0, []), (-13, []), (13, [("torso_turn", "right")])])
def test_a_small_turn_of_the_torso_needs_the_head_to_follow(yaw, expected):
    tracks = still_signer()
    tracks.channels[BODY_LANDMARKS][DURING, 11:13, :3] += [(-6, 0, -35), (6, 0, 35)]
    tracks.channels[QUICK.readings][DURING, Reading.YAW] += yaw
    assert found(tracks) == expected


def test_stepping_back_with_an_arm_out_is_no_turn():
    tracks = still_signer()
    tracks.channels[BODY_LANDMARKS][DURING, 11:13, :3] += [(-15, 0, -55), (15, 0, 55)]
    tracks.channels[QUICK.readings][DURING, Reading.SIZE] *= 0.85
    assert found(tracks) == [("torso_lean", "back")]


def test_lowering_the_head_is_no_shrug_and_reaching_out_is_no_turn():
    tracks = still_signer()
    tracks.position[DURING, HEAD, 1] += 20
    tracks.channels[BODY_LANDMARKS][DURING, 12, 2] -= 110
    assert found(tracks) == []


@pytest.mark.parametrize(("axis", "kind"), [(Reading.YAW, "head_shake"), (Reading.PITCH, "head_nod")])
def test_swings_are_nods_and_shakes(axis, kind):
    tracks = still_signer()
    tracks.channels[QUICK.readings][DURING, axis] += 6 * np.sin(np.linspace(0, 5 * np.pi, 25))
    assert found(tracks) == [(kind, "")]


def test_a_blink_is_found_and_is_not_raised_brows():
    tracks = still_signer()
    tracks.channels[QUICK.readings][100:106, EYES] = 0.02
    tracks.channels[QUICK.readings][100:106, BROWS] += 0.04
    assert found(tracks) == [("eyes_closed", "blink")]


@pytest.mark.parametrize("cover", [QUICK.cover, APPEARANCE.cover])
def test_nothing_is_invented_under_a_hand(cover):
    tracks = still_signer()
    tracks.channels[QUICK.readings][DURING, Reading.RIGHT_EYE : Reading.MOUTH + 1] = (0, 0, 0.3, 0.3, 0.2)
    tracks.channels[GAZE][DURING] += 40
    tracks.channels.setdefault(cover, np.zeros((250, len(FacePart))))[DURING] = 0.8
    assert found(tracks) == [("hand_over_face", "eyes")]


def test_brows_that_are_mostly_up_are_still_raised():
    tracks = still_signer()
    tracks.channels[QUICK.readings][60:, BROWS] += 0.05
    assert found(tracks) == [("brows_raised", "")]


def test_the_expert_can_say_which_pose_is_neutral():
    tracks = still_signer()
    tracks.channels[QUICK.readings][50:, Reading.ROLL] -= 15
    assert found(tracks) == [("head_tilt", "right")]
    assert found(tracks, neutral_ms=500) == [("head_tilt", "left")]


def test_a_change_of_seat_becomes_the_new_neutral():
    tracks = still_signer(15_000)
    tracks.channels[BODY_LANDMARKS][7500:, :, 0] += 60
    assert sum(event.end_ms - event.start_ms for event in events_of(tracks)) < 30_000


def test_sensitivity_finds_slighter_signals():
    tracks = still_signer()
    tracks.channels[QUICK.readings][DURING, Reading.ROLL] += 7
    assert (found(tracks), found(tracks, sensitivity=1.3)) == ([], [("head_tilt", "right")])


def test_the_head_tracker_leads_where_it_is_sure():
    tracks = still_signer()
    tracks.channels[HEAD_POSE] = np.tile([0, 0, 100, 0, 0, 0, 0.9], (250, 1))
    tracks.channels[HEAD_POSE][DURING, 3] = 25
    assert found(tracks) == [("head_turn", "right")]


@pytest.mark.filterwarnings("error")
@given(st.integers(1, 120), st.floats(0, 1), st.integers(0, 99))
def test_any_measures_give_orderly_events(frames, missing, seed):
    tracks, rng = still_signer(frames), np.random.default_rng(seed)
    tracks.time_ms = np.cumsum(rng.integers(10, 120, frames))
    for values in tracks.channels.values():
        values *= rng.uniform(0.5, 1.5, values.shape)
        values[rng.random(frames) < missing] = np.nan
    ends = {}
    for event in events_of(tracks):
        assert ends.get(event.kind, 0) <= event.start_ms < event.end_ms
        assert 0 < event.confidence <= 1
        ends[event.kind] = event.end_ms


@pytest.mark.parametrize(("between", "spans"), [(0.064, [(4000, 4360)]), (0.08, [(4000, 4120), (4240, 4360)])])
def test_lids_that_hardly_part_make_one_blink_and_lids_that_open_make_two(between, spans):
    tracks = still_signer()
    tracks.channels[QUICK.readings][100:109, EYES] = 0.03
    tracks.channels[QUICK.readings][103:106, EYES] = between
    assert [(event.start_ms, event.end_ms) for event in events_of(tracks)] == spans


@pytest.mark.parametrize(
    ("turn", "glance", "kinds"),
    [
        (25, DURING, ["head_turn"]),
        (-25, DURING, ["gaze", "head_turn"]),
        (25, slice(100, 175), ["gaze", "head_turn"]),
    ],
    ids=["the gaze follows the head", "it goes the other way", "it stays once the head is back"],
)
def test_one_movement_is_one_event(turn, glance, kinds):
    tracks = still_signer()
    tracks.channels[QUICK.readings][DURING, Reading.YAW] += turn
    tracks.channels[GAZE][glance, 0] += 25
    assert sorted(event.kind for event in events_of(tracks)) == ["gaze", "head_turn"]
    assert sorted(event.kind for event in without_doubles(events_of(tracks))) == kinds
