import numpy as np
import pytest

from trackers.hands.fused.assembly import HAND_AGILITY, HAND_PACE
from trackers.hands.fused.smoothing import EXACT, smooth_path

SECONDS = np.arange(30) * 0.04
LINE = np.column_stack([SECONDS, np.zeros(30)])


def smooth(places, errors, seconds=SECONDS):
    return smooth_path(seconds, places, np.broadcast_to(errors, len(places)), HAND_AGILITY, HAND_PACE)


def test_a_gap_is_bridged_from_both_sides():
    places = LINE.copy()
    places[10:20] = np.nan
    assert smooth(places, 0.02)[0] == pytest.approx(LINE, abs=0.02)


def test_a_fast_reversal_is_kept():
    places = np.column_stack([0.4 * np.sin(2 * np.pi * 3 * SECONDS), np.zeros(30)])
    assert smooth(places, 0.02)[0] == pytest.approx(places, abs=0.03)


def test_a_doubtful_place_that_its_neighbours_contradict_is_ignored():
    places, errors = LINE.copy(), np.full(30, 0.02)
    places[15, 1], errors[15] = 1.5, 0.12
    path, trust = smooth(places, errors)
    assert path == pytest.approx(LINE, abs=0.03)
    assert trust[15] < 0.1 < 0.9 < trust[14]


def test_a_click_is_passed_through():
    places, errors = LINE.copy(), np.full(30, 0.02)
    places[15, 1], errors[15] = 1.5, EXACT
    assert smooth(places, errors)[0][15] == pytest.approx(places[15], abs=1e-3)


@pytest.mark.parametrize("count", [1, 2, 3])
def test_one_place_is_enough(count):
    places = np.full((count, 2), np.nan)
    places[0] = 3, 4
    assert smooth(places, 0.1, SECONDS[:count])[0] == pytest.approx(np.tile((3, 4), (count, 1)))
