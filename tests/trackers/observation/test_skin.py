import numpy as np
import pytest

from trackers.observation.skin import SkinModel, colour_bins, colour_density, explicit_rule

LIGHT, DARK, BETWEEN, WALL = (230, 180, 150), (90, 55, 40), (160, 118, 95), (60, 160, 90)


def density(*colours):
    noise = np.random.default_rng(0).normal(0, 3, (2000, len(colours), 3))
    return colour_density(colour_bins(np.clip(noise + colours, 0, 255).astype(np.uint8)))


def probabilities(model, *colours):
    return model.probability(np.array([colours], np.uint8))[0]


@pytest.mark.parametrize("name", ["histogram", "gaussian", "mixture"])
def test_learnt_models_tell_skin_from_the_wall(name):
    model = SkinModel.learn(name, density(LIGHT, DARK), density(WALL))
    assert probabilities(model, LIGHT, DARK, WALL) == pytest.approx([1, 1, 0], abs=0.05)


def test_only_the_single_gaussian_fills_the_gap_between_two_tones():
    skin, other = density(LIGHT, DARK), density(WALL)
    gaps = [
        probabilities(SkinModel.learn(name, skin, other), BETWEEN)[0] for name in ("histogram", "gaussian", "mixture")
    ]
    assert gaps == pytest.approx([0, 1, 0], abs=0.1)


def test_a_colour_as_common_elsewhere_keeps_the_prior():
    assert probabilities(SkinModel.learn("histogram", density(LIGHT), density(LIGHT)), LIGHT) == pytest.approx(
        0.15, 0.01
    )


def test_the_explicit_rule():
    assert list(probabilities(SkinModel(explicit_rule()), LIGHT, BETWEEN, (70, 45, 30), WALL, (200,) * 3)) == [
        1,
        1,
        0,
        0,
        0,
    ]
