from dataclasses import replace

import numpy as np
import pytest

from tests.trackers.segmentation.signing import finish
from trackers.segmentation import blend, examples, network
from trackers.segmentation.blend import Blend, Opinions
from trackers.segmentation.default_model import SUCCESSIONS, state_lengths
from trackers.segmentation.description import likeness
from trackers.segmentation.lattice import END, LONGEST, SIGN, START
from trackers.segmentation.moments import fit_moments
from trackers.segmentation.series import smooth
from trackers.series import sample_at

LENGTHS = state_lengths(0.4, 0.4)


def wandering(steps, seed):
    values = smooth(np.random.default_rng(seed).standard_normal((steps, 6)), 0.07)
    return (values / values.std() / np.sqrt(6)).astype(np.float32)


def random_network(rng):
    return {name: rng.normal(0, 0.4, shape) for name, shape in network.weight_shapes(3, 4, 2).items()}


def test_the_networks_gradient_is_right():
    rng = np.random.default_rng(0)
    weights = random_network(rng)
    inputs, slope = rng.normal(size=(20, 3)), rng.normal(size=(20, 2))
    base = network.run(weights, inputs)
    for name, gradient in base.backward(slope).items():
        nudge = 1e-7 * rng.normal(size=gradient.shape)
        change = ((network.run(weights | {name: weights[name] + nudge}, inputs).outputs - base.outputs) * slope).sum()
        assert change == pytest.approx((gradient * nudge).sum(), rel=1e-3), name


@pytest.mark.parametrize("steps", [1, network.BLOCK, 2 * network.BLOCK + 1])
def test_a_network_gives_the_same_block_by_block(steps):
    rng = np.random.default_rng(0)
    weights, inputs = random_network(rng), rng.normal(size=(steps, 3))
    np.testing.assert_allclose(network.predict(weights, inputs), network.run(weights, inputs).outputs, atol=1e-9)


def test_likeness_halves_at_the_blur():
    rows = np.array([[1, 2], [1, 2.5], [4, 2]], np.float32)
    np.testing.assert_allclose(likeness(rows, rows[:1], 0.25)[:, 0], [1, 1 / 2, 1 / 37], rtol=1e-4)


def test_moments_learn_from_their_subset_alone():
    description, steps = wandering(900, 0), np.arange(900)
    targets = np.roll(description[:, :3], 2, axis=0)
    first_half = steps < 450
    spoilt = np.where(first_half[:, None], targets, 9)
    honest, blind = (
        fit_moments(description, steps, each, [first_half], np.random.default_rng(0))[0].predict(description, steps)
        for each in (targets, spoilt)
    )
    np.testing.assert_allclose(honest, blind, atol=1e-5)
    assert np.corrcoef(honest[450:].ravel(), targets[450:].ravel())[0, 1] > 0.9


@pytest.mark.parametrize("tempo", [0.75, 1, 1.4])
def test_a_remembered_sign_is_seen_again_with_its_edges_at_any_pace(tempo):
    taught, recording, start = wandering(400, 1), wandering(examples.BLOCK + 300, 2), examples.BLOCK - 5
    signs = np.column_stack([np.arange(20, 380, 20), np.arange(36, 396, 20)]).astype(float)
    size = round(16 * tempo)
    recording[start - 5 : start + size + 5] = sample_at(taught, 99.5 + (np.arange(-5, size + 5) + 0.5) * 16 / size)
    remembered = examples.remember(taught, signs, np.random.default_rng(0))
    wanted = np.zeros((len(recording) - 40, LONGEST[SIGN] + 1), bool)
    wanted[:, 5:30] = True
    found = remembered.resemblance(recording, 0, wanted)
    assert np.unravel_index(found.argmax(), found.shape) == pytest.approx((start, size), abs=1)
    np.testing.assert_allclose(remembered.resemblance(recording, 300, wanted[300:]), found[300:], atol=1e-4)


def opinions_on(signs, telling, rng):
    """Noise from every source, and the truth as well from the `telling` one."""
    count = int(signs.max()) + 5
    scores = {name: rng.normal(0, 0.5, (count + 1, 5)) for name in ("rules", "network", "moments")}
    scores[telling][signs[:, 0], START] += 3
    scores[telling][signs[:, 1], END] += 3
    return Opinions(**scores, resemblance=rng.normal(0, 0.1, (count, LONGEST[SIGN] + 1)))


def lessons_told_by(telling):
    rng = np.random.default_rng(0)
    edges = [rng.integers(6, 20, 21).cumsum() for _ in range(8)]
    return [(opinions_on(signs, telling, rng), signs) for signs in (np.column_stack([e[:-1], e[1:]]) for e in edges)]


@pytest.mark.parametrize(("telling", "noisy"), [("rules", "network"), ("network", "rules")])
def test_the_blend_trusts_whoever_is_right(telling, noisy):
    guess = Blend(0.3, 0.3, 0.3, 0.3)
    fitted = finish(blend.fit_blend(lessons_told_by(telling), guess, LENGTHS, SUCCESSIONS))
    assert getattr(fitted, telling)[START] > 2 * getattr(fitted, noisy)[START] >= 0


def test_the_blend_expects_as_many_signs_as_were_marked_back_to_back():
    lessons = lessons_told_by("network")
    fitted = finish(blend.fit_blend(lessons, blend.first_guess(160), LENGTHS, SUCCESSIONS))
    expected = sum(fitted.decode(opinions, LENGTHS, SUCCESSIONS).marginals[:, START].sum() for opinions, _ in lessons)
    assert expected == pytest.approx(160, rel=0.06)


def test_the_blends_gradient_is_right():
    opinions, guess = lessons_told_by("rules")[0][0], blend.first_guess(50)
    base = guess.decode(opinions, LENGTHS, SUCCESSIONS)
    for name, slope in zip(vars(guess), blend._slope(opinions, base.marginals, base.signs), strict=True):
        above, below = (
            replace(guess, **{name: getattr(guess, name) + nudge}).decode(opinions, LENGTHS, SUCCESSIONS).log_total
            for nudge in (0.005, -0.005)
        )
        assert (above - below) / 0.01 == pytest.approx(slope, rel=0.01, abs=0.05), name
