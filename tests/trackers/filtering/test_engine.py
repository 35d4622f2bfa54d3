import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from trackers.filtering import AdaptiveCount, Annealing, ParticleFilter, ParticleModel, normalise, stratified_indices

TRANSITION = np.array([[1.0, 1.0], [0.0, 0.9]])
PROCESS_NOISE = np.array([0.3, 0.5])


class Linear(ParticleModel):
    """Position and velocity, of which the position is observed."""

    def __init__(self, observation_noise=1.0):
        self.observation_noise = observation_noise

    def start(self, count, rng):
        return rng.standard_normal((count, 2))

    def move(self, particles, rng):
        return particles @ TRANSITION.T + PROCESS_NOISE * rng.standard_normal(particles.shape)

    def weigh(self, particles, observation):
        variance = self.observation_noise**2
        return -0.5 * ((particles[:, 0] - observation) ** 2 / variance + np.log(2 * np.pi * variance))


class Growth(ParticleModel):
    """The classic non-linear growth model, whose observation hides the sign of the state."""

    time = 0

    def start(self, count, rng):
        return rng.normal(0, 2, (count, 1))

    def move(self, particles, rng):
        self.time += 1
        drift = particles / 2 + 25 * particles / (1 + particles**2) + 8 * np.cos(1.2 * self.time)
        return drift + rng.standard_normal(particles.shape)

    def weigh(self, particles, observation):
        return -0.5 * (particles[:, 0] ** 2 / 20 - observation) ** 2


def simulate(model, steps, rng):
    state = model.start(1, rng)
    return np.array([(state := model.move(state, rng))[0] for _ in range(steps)])


def test_agrees_with_a_kalman_filter_on_a_linear_model():
    """Over 20 seeds, the worst errors were 0.036, 0.034 and 0.065."""
    rng = np.random.default_rng(1)
    observations = simulate(Linear(), 60, rng)[:, 0] + rng.standard_normal(60)
    cloud = ParticleFilter(Linear(), 30_000)
    mean, covariance = np.zeros(2), np.eye(2)
    for observation in observations:
        mean, covariance = TRANSITION @ mean, TRANSITION @ covariance @ TRANSITION.T + np.diag(PROCESS_NOISE**2)
        innovation, variance = observation - mean[0], covariance[0, 0] + 1
        gain = covariance[:, 0] / variance
        mean, covariance = mean + gain * innovation, covariance - np.outer(gain, covariance[0])
        assert cloud.step(observation) == pytest.approx(mean, abs=0.06)
        assert cloud.covariance() == pytest.approx(covariance, abs=0.06)
        log_evidence = -0.5 * (innovation**2 / variance + np.log(2 * np.pi * variance))
        assert cloud.log_evidence == pytest.approx(log_evidence, abs=0.1)


def test_follows_the_growth_model():
    rng = np.random.default_rng(2)
    states = simulate(Growth(), 200, rng)[:, 0]
    cloud = ParticleFilter(Growth(), 1000)
    estimates = [cloud.step(state**2 / 20 + rng.standard_normal())[0] for state in states]
    assert np.median(np.abs(estimates - states)) < 0.1 * states.std()


def test_annealing_reaches_a_target_beyond_the_dynamics_at_equal_cost():
    """One run is off by 0.22 ± 0.27 with it, 0.74 ± 0.43 without: 150 put the bound five standard errors away."""

    def error(count, annealing):
        return np.mean([4.5 - ParticleFilter(Linear(0.5), count, seed, annealing).step(4.5)[0] for seed in range(150)])

    assert abs(error(50, Annealing(layers=4, shrink=0.9))) < 0.5 * error(200, None)


def test_a_seed_fixes_the_result():
    first, again, other = (ParticleFilter(Linear(), 100, seed, Annealing()).step(1.0) for seed in (3, 3, 4))
    assert (first == again).all() and (first != other).all()


@pytest.mark.parametrize("annealing", [None, Annealing()])
@pytest.mark.parametrize("impossible", [np.inf, np.nan])
def test_survives_the_loss_of_every_weight(annealing, impossible):
    cloud = ParticleFilter(Linear(), 200, annealing=annealing)
    assert np.isfinite(cloud.step(impossible)).all()
    assert cloud.vanished and cloud.ess == 0
    assert cloud.step(1.0)[0] == pytest.approx(1, abs=0.6)
    assert not cloud.vanished


def test_tiny_likelihoods_do_not_underflow():
    weights, log_sum, ess = normalise(np.array([-5000, -5000, -np.inf, np.nan]))
    assert list(weights) == [0.5, 0.5, 0, 0]
    assert (log_sum, ess) == pytest.approx((-5000 + np.log(2), 2))


def test_the_count_follows_the_uncertainty():
    cloud = ParticleFilter(Linear(), AdaptiveCount(20, 220))
    cloud.step(0.0, uncertainty=0.0)
    assert len(cloud.particles) == 20
    cloud.step(np.inf)
    cloud.predict()
    assert len(cloud.particles) == 220


def test_injected_particles_hold_their_share():
    cloud = ParticleFilter(Linear(), 100)
    cloud.reset(np.zeros((100, 2)))
    cloud.inject(np.full((5, 2), 10.0), share=0.2)
    assert cloud.mean() == pytest.approx([2, 2])
    cloud.predict()
    assert len(cloud.particles) == 100


@given(st.lists(st.integers(0, 50), min_size=1, max_size=30).filter(any), st.integers(1, 200))
def test_stratified_resampling_keeps_each_share(masses, count):
    weights = np.array(masses) / sum(masses)
    copies = np.bincount(stratified_indices(weights, np.random.default_rng(0).random(count)), minlength=len(masses))
    assert (np.abs(copies - count * weights) < 2).all()
    assert not copies[weights == 0].any()
