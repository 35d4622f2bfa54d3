from dataclasses import replace

import numpy as np
import pytest

from tests.trackers.likeness.signs import PATH, SIGNS, described, left_handed
from tests.trackers.segmentation.signing import drawn, true_spans
from trackers.likeness.clips import signs_in_clip
from trackers.likeness.description import Describer
from trackers.likeness.layout import DTYPE, HEIGHT, SIZE, STEP, hands_of
from trackers.likeness.places import BodyLocation, places_and_hands
from trackers.segmentation.scoring import overlap
from trackers.synthetic import SyntheticSigner, rest, sign
from trackers.tracks import BODY_LANDMARKS, Tracks


def test_a_left_hand_is_described_as_a_right_one():
    right, left = described(SIGNS), described(list(map(left_handed, SIGNS)))
    assert right.shape == (len(SIGNS), SIZE) and right.dtype == DTYPE
    assert np.abs(hands_of(right)[:, 0] - hands_of(left)[:, 1].astype(int)).mean(axis=(0, 1)).max() * STEP < 0.1


@pytest.mark.parametrize("neck", [0.5, 0.8])
def test_shoulder_height_is_the_same_whatever_the_neck(neck):
    tracks = drawn(lambda t: (0.3, -neck))
    body = np.zeros((len(tracks), 33, 4), np.float32)
    body[:, :, 1] = tracks.position[0, 0, 1] + 100 * neck
    row = Describer(replace(tracks, channels=tracks.channels | {BODY_LANDMARKS: body})).describe((0, 1000))
    assert STEP * hands_of(row[None])[0, 0, :, HEIGHT] == pytest.approx(-0.65, abs=0.02)


def test_no_hand_gives_no_description_and_one_frame_does():
    tracks = drawn(lambda t: (0.3, -0.5))
    assert Describer(tracks).describe((5000, 6000)) is None
    assert Describer(tracks.cut(0, 1)).describe((0, 40)) is not None
    assert len(signs_in_clip(tracks.cut(0, 1))) == 1
    empty = Tracks.from_positions(tracks.time_ms, tracks.position * np.nan)
    assert Describer(empty).describe((0, 1000)) is None and signs_in_clip(empty) == []


@pytest.mark.parametrize("showings", [1, 2])
def test_a_clip_gives_each_showing_without_its_rests(showings):
    signer = SyntheticSigner([rest(500), *[SIGNS[4], rest(500)] * showings])
    found = signs_in_clip(signer.tracks)
    assert all(overlap(*pair) > 0.7 for pair in zip(found, true_spans(signer), strict=True))


def test_the_end_of_the_sign_before_is_left_out_of_a_clip():
    signer = SyntheticSigner([SIGNS[3], rest(500), SIGNS[4], rest(500)])
    (found,) = signs_in_clip(signer.tracks.cut(8, signer.frame_count))
    assert overlap(found, true_spans(signer)[1]) > 0.7


def test_a_clip_without_a_rest_is_one_sign_even_if_it_dips():
    assert signs_in_clip(drawn(lambda t: (0.3, -0.9 + 0.4 * np.cos(7 * t)), seconds=2)) == [(0, 2000)]
    assert signs_in_clip(drawn(lambda t: (0.3, -1.8 + 3 * t), seconds=0.4)) == [(0, 400)]


def test_places_and_hands():
    aside = sign("ASIDE", [(0.35, 0.0, 0.2), (0.4, 0.0, 0.2)], "left")
    places, hands = places_and_hands(described([SIGNS[4], SIGNS[5], aside, sign("BOTH", PATH, "both")]))
    assert BodyLocation.FOREHEAD in places[0] and BodyLocation.CHEST in places[1] and BodyLocation.SIDE in places[2]
    assert BodyLocation.CHEST not in places[0] and BodyLocation.FACE not in places[1]
    assert hands.tolist() == [1, 1, 1, 2]


@pytest.mark.parametrize(
    ("height", "expected"), [(-0.9, {BodyLocation.CHEST}), (-1.15, {BodyLocation.CHEST, BodyLocation.LOW})]
)
def test_a_sign_near_a_border_is_in_both_places(height, expected):
    row = Describer(drawn(lambda t: (0.2, height))).describe((0, 1000))
    assert places_and_hands(row[None])[0] == [expected]
