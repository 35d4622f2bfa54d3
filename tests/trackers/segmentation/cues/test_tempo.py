from dataclasses import replace

import numpy as np
import pytest

from tests.trackers.segmentation.signing import RIGHT_REST, decode, drawn, slowed
from trackers.segmentation.cues.tempo import slowness
from trackers.segmentation.motion.resampling import motion_of
from trackers.segmentation.motion.signals import RATE, steps
from trackers.segmentation.settings import SignSettings
from trackers.segmentation.simulation.discourse import improvise
from trackers.tracks import join


def conversation(slower=1.0):
    """A minute of many simulated signers, told so many times more slowly."""
    rng = np.random.default_rng(0)
    places = np.vstack([improvise(4, rng).poses[:, :, :2] for _ in range(12)])
    right, left = (lambda t, hand=hand: places[round(t * RATE), hand] for hand in (0, 1))
    tracks = drawn(right, left, len(places) / RATE, RATE, jitter=0.005)
    return slowed(tracks, slower)


def test_slow_signing_is_noticed_where_it_is():
    usual, slow = conversation(), conversation(1.8)
    found = slowness(motion_of(join([usual, replace(slow, time_ms=slow.time_ms + usual.time_ms[-1] + 33)])))
    assert found[-steps(30)] > found[steps(20)] + 0.2


def test_the_same_signs_made_slowly_are_not_cut_in_pieces():
    usual, slow = (len(decode(conversation(slower)).spans(SignSettings())) for slower in (1, 1.6))
    assert slow == pytest.approx(usual, rel=0.2)


def test_rest_and_tremor_are_not_slow():
    assert not slowness(motion_of(drawn(lambda _: RIGHT_REST, seconds=20))).any()
    assert not slowness(motion_of(drawn(lambda _: (0.3, -0.7), seconds=20, jitter=0.1))).any()
