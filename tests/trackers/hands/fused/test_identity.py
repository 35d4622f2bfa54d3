import numpy as np

from trackers.hands.fused.filters import HAND, ColourAndMotion, Measured, PartFilter
from trackers.hands.fused.identity import are_one_hand, misfit
from trackers.observation.networks import Crop, HandResult

UNIT = 100.0
FINGERS = np.random.default_rng(0).uniform(-20, 20, (21, 3))


def sighting(x, rightness=0.5, shape=FINGERS):
    return HandResult(0.95, rightness, shape + np.array([x, 100, 0]), Crop(x, 100, 80))


def expecting(x, error=0.05):
    hand = PartFilter(HAND, UNIT, Measured(np.array([x, 100.0]), error), np.random.default_rng(0))
    hand.follows_sighting = True
    return hand


def test_two_hands_in_one_place_are_told_apart_by_their_landmarks():
    assert are_one_hand(sighting(100), sighting(104), UNIT)
    assert not are_one_hand(sighting(100), sighting(100, shape=FINGERS[::-1]), UNIT)


def test_a_sighting_fits_the_side_that_it_looks_like_and_the_filter_that_expects_it():
    right = sighting(100, rightness=0.95)
    assert misfit(right, 0, expecting(100), None, [], UNIT) < misfit(right, 1, expecting(100), None, [], UNIT)
    assert misfit(right, 0, expecting(100), None, [], UNIT) < misfit(right, 0, expecting(160), None, [], UNIT)


def test_a_hint_makes_a_far_sighting_acceptable():
    far, hints = sighting(300), [np.array([300.0, 100.0])]
    assert misfit(far, 0, expecting(100), None, hints, UNIT) < 0 < misfit(far, 0, expecting(100), None, [], UNIT)


def test_a_filter_leaves_the_skin_that_another_part_explains():
    likeness = np.zeros((200, 200), np.float32)
    likeness[90:110, 60:80] = likeness[90:110, 120:140] = 1
    for taken, free in ((70.0, 130), (130.0, 70)):
        hand = expecting(100, error=0.3)
        hand.look(ColourAndMotion(likeness, 1.0, [np.array([taken, 100.0])]))
        assert abs(hand.place[0] - free) < 8
