from itertools import pairwise

import numpy as np
import pytest

from trackers.segmentation.decoding.candidates import calibrated, candidates_of
from trackers.segmentation.decoding.semi_markov import END, LONGEST, SIGN, START, posterior


def divisions(start, count):
    if start == count:
        yield []
    for state in range(3):
        for stop in range(start + 1, min(start + LONGEST[state], count) + 1):
            for rest in divisions(stop, count):
                yield [(state, start, stop), *rest]


def test_the_posterior_is_that_of_enumerating_every_division():
    rng, count = np.random.default_rng(0), 5
    scores, lengths, successions = (
        rng.normal(size=shape) for shape in ((count + 1, 5), (3, LONGEST[SIGN] + 1), (3, 3))
    )
    bonus = rng.normal(size=(count, LONGEST[SIGN] + 1))
    marginals, signs, total = np.zeros_like(scores), np.zeros((count, LONGEST[SIGN] + 1)), 0
    for division in divisions(0, count):
        held, own = np.zeros_like(marginals), np.zeros_like(signs)
        potential = sum(successions[a[0], b[0]] for a, b in pairwise(division))
        for state, start, stop in division:
            held[start:stop, state] = 1
            potential += lengths[state, stop - start]
            if state == SIGN:
                held[start, START] = held[stop, END] = own[start, stop - start] = 1
        weight = np.exp(potential + (held * scores).sum() + (own * bonus).sum())
        marginals, signs, total = marginals + weight * held, signs + weight * own, total + weight
    found = posterior(scores, lengths, successions, bonus)
    assert found.log_total == pytest.approx(np.log(total), abs=1e-4)
    np.testing.assert_allclose(found.marginals, marginals / total, atol=1e-4)
    np.testing.assert_allclose(found.signs, signs / total, atol=1e-4)


def test_near_misses_pool_their_chances_against_a_likelier_lone_reading():
    signs = np.zeros((40, 30), np.float32)
    signs[10, 4] = 0.3
    signs[[9, 10, 11, 10], [20, 20, 20, 21]] = 0.175
    candidates = candidates_of(signs)
    (best,) = candidates.choose(0.3)
    assert candidates.confidence[best] == pytest.approx(0.7)
    assert candidates.stop[best] >= 30
    assert not len(candidates.choose(0.8))


def test_a_sign_is_not_split_to_be_found_twice():
    signs = np.zeros((40, 30), np.float32)
    signs[10, 20] = 0.9
    signs[[10, 22], [12, 8]] = 0.1
    candidates = candidates_of(signs)
    assert [(candidates.start[each], candidates.stop[each]) for each in candidates.choose(0.18)] == [(10, 30)]


def test_calibration_keeps_the_order_and_the_range_and_doubts_the_surest():
    before = np.linspace(0, 1, 21)
    after = calibrated(before)
    assert (np.diff(after) > 0).all() and after[[0, -1]].tolist() == [0, 1]
    assert after[18] == pytest.approx(0.82, abs=0.01)
