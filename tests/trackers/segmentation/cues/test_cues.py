from dataclasses import replace

import numpy as np
import pytest

from tests.trackers.segmentation.signing import LEFT_REST, demo, drawn, eased
from trackers.segmentation.cues.features import CUES
from trackers.segmentation.motion.resampling import motion_of
from trackers.synthetic import SyntheticSigner, rest, sign


def found(cue, tracks, kind=None):
    return [event for event in CUES[cue].events(motion_of(tracks, "right")) if kind in (None, event.kind)]


@pytest.mark.parametrize(("name", "flip"), [("mirror", (-1, 1)), ("parallel", (1, 1)), ("central", (-1, -1))])
def test_each_symmetry_is_named_and_breaks_when_one_hand_stops(name, flip):
    def offset(t):
        return 0.2 * np.array([np.cos(7 * t), np.sin(7 * t)])

    tracks = drawn(lambda t: offset(t) + np.array([0.5, -0.6]), lambda t: offset(min(t, 1.5)) * flip + (-0.5, -0.6))
    assert {event.value for event in found("symmetry", tracks, "symmetry")} == {name}
    assert [event.start_ms for event in found("symmetry", tracks, "symmetry_break")] == [pytest.approx(1500, abs=130)]


@pytest.mark.parametrize("count", [2, 3, 5])
@pytest.mark.parametrize("period", [0.25, 0.45])
def test_a_repeated_movement_is_counted(count, period):
    tracks = drawn(
        lambda t: (0.4, -0.7 + 0.12 * np.cos(2 * np.pi * np.clip((t - 0.5) / period, 0, count))), seconds=3.5
    )
    assert [(event.value, event.hand) for event in found("repetition", tracks)] == [(f"×{count}", "right")]


def test_one_movement_is_no_repetition():
    assert not found("repetition", drawn(lambda t: (0.8 * eased(t, 1, 1.6), -0.7)))


@pytest.mark.parametrize(
    ("place", "target", "left"),
    [("face", (0.1, -0.1), LEFT_REST), ("body", (0, -0.95), LEFT_REST), ("hand", (-0.6, -0.5), (-0.7, -0.5))],
)
def test_a_contact_says_with_what(place, target, left):
    start = np.array([1.0, -0.6])
    tracks = drawn(lambda t: start + (target - start) * eased(t, 1, 1.3), lambda _: left)
    contacts = [event for event in found("singular_points", tracks, "contact") if event.hand == "right"]
    assert [event.details["place"] for event in contacts] == [place]
    assert contacts[0].start_ms == pytest.approx(1300, abs=100)


def test_a_bounce_is_a_sudden_turn():
    events = found("singular_points", drawn(lambda t: (0.6, -0.9 + min(2 * abs(t - 1.5), 1.6))), "velocity_change")
    assert [event.value for event in events if event.start_ms < 1500 < event.end_ms] == ["turn"]


def test_the_non_dominant_hand_is_raised_then_held_while_the_other_signs():
    tracks = drawn(
        lambda t: (0.5 + 0.2 * np.cos(8 * t), -0.6 + 0.2 * np.sin(8 * t)), lambda t: (-0.4, -1.8 + eased(t, 1, 1.4))
    )
    shift, hold = found("stillness", tracks)
    assert (shift.value, shift.start_ms, shift.end_ms) == (
        "raised",
        pytest.approx(1000, abs=80),
        pytest.approx(1400, abs=100),
    )
    assert (hold.hand, hold.value) == ("left", "held while the other hand signs")


def test_a_change_of_handshape_needs_landmarks():
    closing = sign("A", [(0.2, 0, 0.3), (0.2, -0.03, 0.3)], shape="open", end_shape="fist", move_ms=240)
    signer = SyntheticSigner([rest(500), closing, rest(500)])
    during = [event for event in found("handshape", signer.tracks) if event.start_ms >= signer.signs[0].start_ms]
    assert (during[0].value, during[0].hand) == ("open → closed", "right")
    assert not found("handshape", replace(signer.tracks, channels={}))


@pytest.mark.parametrize(
    ("turn", "value"),
    [
        (0.01, "straight, upwards"),
        (2.4, "arc, "),
        (2 * np.pi, "circle, anticlockwise"),
        (-2 * np.pi, "circle, clockwise"),
    ],
)
def test_primitives_go_by_how_far_the_path_turns(turn, value):
    def place(t):
        angle, radius = turn * eased(t, 1, 2), 1.2 / turn
        return 0.6 + radius * (np.cos(angle) - 1), -0.8 + radius * np.sin(angle)

    (event,) = found("primitives", drawn(place))
    assert event.value.startswith(value)


def test_every_cue_has_curves_and_nothing_depends_on_the_side():
    tracks = demo().tracks
    flipped = replace(tracks, position=tracks.position[:, [0, 2, 1]] * np.float32([-1, 1]), channels={})
    right, left = motion_of(replace(tracks, channels={})), motion_of(flipped)
    assert (right.dominant, left.dominant) == ("right", "left")
    for cue in CUES.values():
        assert cue.curves(right) and all(len(curve.values) == len(right) for curve in cue.curves(right))
        mirrored = cue.signals(left)
        for name, values in cue.signals(right).items():
            np.testing.assert_allclose(mirrored[name], values, atol=1e-3, err_msg=name)
