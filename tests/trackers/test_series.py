import numpy as np
import pytest

from trackers.series import Clock, gaussian, interpolate, runs


def test_runs_reach_both_ends_and_short_ones_are_dropped():
    mask = np.array([1, 1, 0, 1, 0, 0, 1, 1, 1], bool)
    assert runs(mask) == [(0, 2), (3, 4), (6, 9)] and runs(mask, 2) == [(0, 2), (6, 9)] and runs(mask[:0]) == []


def test_any_shape_is_interpolated_as_each_column_would_be():
    values = np.random.default_rng(0).standard_normal((4, 2, 3))
    known, wanted = np.array([0, 1, 4, 5]), np.linspace(-1, 6, 15)
    np.testing.assert_allclose(interpolate(wanted, known, values)[:, 1, 2], np.interp(wanted, known, values[:, 1, 2]))


@pytest.mark.parametrize("rows", [1, 3, 50])
@pytest.mark.parametrize("sigma", [0.6, 15])
def test_many_columns_are_smoothed_as_each_one_would_be(rows, sigma):
    values = np.random.default_rng(0).standard_normal((rows, 2, 9), np.float32)[:, ::-1]
    np.testing.assert_allclose(gaussian(values, sigma)[:, 1, 4], gaussian(values[:, 1, 4], sigma), atol=1e-5)


def test_a_gap_stays_a_gap_and_does_not_bend_its_neighbours():
    ramps = np.arange(40.0)[:, None] * [1, -2]
    ramps[18:22, 0] = np.nan
    np.testing.assert_allclose(Clock(np.arange(40) * 40).smooth(ramps, 60)[8:-8], ramps[8:-8])
