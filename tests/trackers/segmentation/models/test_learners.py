import numpy as np
import pytest

from trackers.segmentation.decoding.semi_markov import LONGEST, SIGN
from trackers.segmentation.models import exemplars
from trackers.segmentation.models.embedding import cauchy_kernel
from trackers.segmentation.models.kernel_ridge import fit_kernel_ridge
from trackers.segmentation.motion.signals import smooth
from trackers.series import sample_at


def wandering(steps, seed):
    values = smooth(np.random.default_rng(seed).standard_normal((steps, 6)), 0.07)
    return (values / values.std() / np.sqrt(6)).astype(np.float32)


def test_the_kernel_halves_at_its_bandwidth():
    rows = np.array([[1, 2], [1, 2.5], [4, 2]], np.float32)
    np.testing.assert_allclose(cauchy_kernel(rows, rows[:1], 0.25)[:, 0], [1, 1 / 2, 1 / 37], rtol=1e-4)


def test_a_regression_learns_from_its_subset_alone():
    embedding, steps = wandering(900, 0), np.arange(900)
    targets = np.roll(embedding[:, :3], 2, axis=0)
    first_half = steps < 450
    spoilt = np.where(first_half[:, None], targets, 9)
    honest, blind = (
        fit_kernel_ridge(embedding, steps, each, [first_half], np.random.default_rng(0))[0].predict(embedding, steps)
        for each in (targets, spoilt)
    )
    np.testing.assert_allclose(honest, blind, atol=1e-5)
    assert np.corrcoef(honest[450:].ravel(), targets[450:].ravel())[0, 1] > 0.9


@pytest.mark.parametrize("tempo", [0.75, 1, 1.4])
def test_an_exemplar_is_seen_again_with_its_edges_at_any_pace(tempo):
    taught, recording, start = wandering(400, 1), wandering(exemplars.BLOCK + 300, 2), exemplars.BLOCK - 5
    signs = np.column_stack([np.arange(20, 380, 20), np.arange(36, 396, 20)]).astype(float)
    size = round(16 * tempo)
    recording[start - 5 : start + size + 5] = sample_at(taught, 99.5 + (np.arange(-5, size + 5) + 0.5) * 16 / size)
    fitted = exemplars.fit_exemplars(taught, signs, np.random.default_rng(0))
    wanted = np.zeros((len(recording) - 40, LONGEST[SIGN] + 1), bool)
    wanted[:, 5:30] = True
    found = fitted.similarity(recording, 0, wanted)
    assert np.unravel_index(found.argmax(), found.shape) == pytest.approx((start, size), abs=1)
    np.testing.assert_allclose(fitted.similarity(recording, 300, wanted[300:]), found[300:], atol=1e-4)
