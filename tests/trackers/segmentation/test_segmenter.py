from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.trackers.segmentation.signing import (
    LEFT_REST,
    RIGHT_REST,
    decode,
    demo,
    drawn,
    eased,
    learnt,
    true_spans,
    wanderer,
)
from trackers.events import per_hand
from trackers.segmentation.cues.features import CUES, features_of
from trackers.segmentation.cues.names import CUE_LABELS
from trackers.segmentation.decoding.semi_markov import SCORE_COLUMNS, SIGN, START
from trackers.segmentation.models.default import default_model
from trackers.segmentation.motion.resampling import motion_of
from trackers.segmentation.scoring import overlap, score
from trackers.segmentation.segmenter import CERTAIN, Segmentation
from trackers.segmentation.settings import LEAD_INS, SignSettings
from trackers.synthetic import SyntheticSigner, demo_script
from trackers.tracks import LEFT, Tracks

USUAL = SignSettings()


@pytest.fixture(scope="module")
def decoded():
    return decode(demo().tracks)


def test_the_synthetic_signs_are_found_on_the_right_hands(decoded):
    result = score(true_spans(demo()), decoded.spans(USUAL))
    assert result.signs_found == 1 and result.proposals_per_sign < 1.5
    events = per_hand(decoded.signs(USUAL))
    for span in true_spans(demo()):
        best = max(decoded.spans(USUAL), key=lambda proposed: overlap(proposed, span))
        hands = {sign.hand for sign in demo().signs if sign.start_ms == span[0]}
        proposed = [event for event in events if event.start_ms == best[0]]
        assert {event.hand for event in proposed} == hands
        assert proposed[0].details["two_handed"] == (len(hands) == 2)


def test_each_proposal_names_its_cues(decoded):
    assert list(CUE_LABELS) == list(CUES)
    for sign in decoded.signs(USUAL):
        assert 0 < sign.confidence <= 1
        assert set(sign.details["cues"]) <= set(CUE_LABELS) and 0.7 < sum(sign.details["cues"].values()) < 1.05


def test_utterances_lie_between_rests(decoded):
    assert len(decoded.utterances(decoded.signs(USUAL))) == 4


def test_sensitivity_only_adds_proposals(decoded):
    counts = [len(decoded.spans(SignSettings(value))) for value in np.linspace(0, 1, 6)]
    assert counts == sorted(counts) and counts[0] < counts[-1]


def test_the_movement_into_a_sign_is_included_or_left_out(decoded):
    def start_errors(lead_in):
        spans = decoded.spans(SignSettings(lead_in=lead_in))
        return [max(spans, key=lambda each: overlap(each, true))[0] - true[0] for true in true_spans(demo())]

    assert np.median(start_errors("include")) == pytest.approx(-280, abs=80)
    assert np.median(start_errors("exclude")) == pytest.approx(0, abs=80)


@pytest.mark.parametrize("places", [(RIGHT_REST, LEFT_REST), ((0.05, -0.9), (-0.05, -0.9)), ((0, -0.3), LEFT_REST)])
@pytest.mark.parametrize("model", [lambda: None, learnt])
def test_a_signer_at_rest_gets_nothing_wherever_the_hands_lie(places, model):
    tracks = drawn(lambda _: places[0], lambda _: places[1], seconds=10, jitter=0.015)
    assert not decode(tracks, model()).spans(SignSettings(1.0))
    assert not decode(replace(tracks, channels={}), model()).spans(SignSettings(1.0))


def test_a_hand_that_signs_alone_gets_the_same_signs_whether_or_not_it_is_dominant():
    busy = wanderer(12)
    busy.position[:, LEFT] = drawn(lambda _: RIGHT_REST, seconds=12).position[:, LEFT]
    spans = [Segmentation(features_of(motion_of(busy, hand)), default_model()) for hand in ("right", "left")]
    assert score(spans[0].spans(USUAL), spans[1].spans(USUAL)).mf1s > 0.95
    assert {sign.hand for each in spans for sign in each.signs(USUAL)} == {"right"}


def test_a_repeated_sign_stays_one():
    def place(t):
        beat = 0.1 * np.cos(2 * np.pi * np.clip((t - 1.3) / 0.27, 0, 4))
        return 0.5, -1.9 + 1.2 * (eased(t, 1, 1.3) - eased(t, 2.4, 2.7)) + beat

    spans = decode(drawn(place, seconds=4)).spans(USUAL)
    assert max(overlap(span, (1300, 2380)) for span in spans) > 0.7


@pytest.mark.parametrize(("fps", "size"), [(12.5, (720, 576)), (50, (720, 576)), (25, (360, 288))])
def test_frame_rate_and_picture_size_hardly_matter(decoded, fps, size):
    other = decode(SyntheticSigner(demo_script(), size=size, fps=fps).tracks)
    assert score(decoded.spans(USUAL), other.spans(USUAL)).mf1s > 0.85


def test_a_sign_is_found_from_anywhere_inside_it_and_keeps_to_its_room(decoded):
    start, end = true_spans(demo())[6]
    for time in (start + 40, (start + end) // 2, end - 40):
        sign = decoded.sign_at(time, (0, 10**9), SignSettings(lead_in="exclude"))
        assert overlap((sign.start_ms, sign.end_ms), (start, end)) > 0.6
    sign = decoded.sign_at(start + 200, (start + 155, end - 155), USUAL)
    assert start + 155 <= sign.start_ms <= start + 200 < sign.end_ms <= end - 155
    assert decoded.sign_at(10**6, (0, 10**9), USUAL) is None


def test_a_window_is_decoded_again_under_its_constraints(decoded):
    first, stop = (decoded.motion.step_at(time) for time in true_spans(demo())[6])
    middle, low = (first + stop) // 2, first - 30
    constraints = np.zeros((stop + 30 - low, SCORE_COLUMNS), np.float32)
    assert decoded.marginals[middle, SIGN] > 0.9 and decoded.marginals[middle, START] < 0.1
    constraints[middle - low, START] = CERTAIN
    found = decoded.decode_window(low, constraints)
    assert middle in found.start and not ((found.start < middle) & (found.stop > middle)).any()


@settings(max_examples=25)
@given(st.integers(1, 90), st.integers(0, 99), st.sampled_from([0, 0.3, 1]), st.sampled_from([5, 40, 300]))
def test_any_tracks_give_ordered_proposals_on_frame_edges(frames, seed, missing, frame_ms):
    rng = np.random.default_rng(seed)
    position = 200 + rng.normal(0, 15, (frames, 3, 2)).cumsum(axis=0)
    position[rng.random((frames, 3)) < missing] = np.nan
    segmentation = decode(Tracks.from_positions(rng.integers(1, frame_ms, frames).cumsum(), position))
    edges = set(segmentation.motion.frame_edges_ms.tolist())
    for lead_in in LEAD_INS:
        spans = [(sign.start_ms, sign.end_ms) for sign in segmentation.signs(SignSettings(1.0, lead_in))]
        assert all(start < end and {start, end} <= edges for start, end in spans)
        assert all(first[1] <= second[0] for first, second in pairwise(spans))
    for cue in CUES.values():
        assert all(event.start_ms < event.end_ms for event in cue.events(segmentation.motion))
