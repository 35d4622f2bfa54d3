import numpy as np
import pytest

from tests.trackers.segmentation.signing import finish
from trackers.segmentation.decoding.semi_markov import END, LONGEST, SIGN, START
from trackers.segmentation.models.default import state_lengths
from trackers.segmentation.training import blend
from trackers.segmentation.training.blend import Blend, Predictions, fit_blend, prior_blend

LENGTHS = state_lengths(0.4, 0.4)


def predictions_of(signs, informed, rng):
    """Noise from every source, and the truth as well from the `informed` one."""
    count = int(signs.max()) + 5
    scores = {name: rng.normal(0, 0.5, (count + 1, 5)) for name in ("built_in", "ridge")}
    scores[informed][signs[:, 0], START] += 3
    scores[informed][signs[:, 1], END] += 3
    return Predictions(**scores, similarity=rng.normal(0, 0.1, (count, LONGEST[SIGN] + 1)))


def excerpts_known_to(informed):
    rng = np.random.default_rng(0)
    edges = [rng.integers(6, 20, 21).cumsum() for _ in range(8)]
    return [
        (predictions_of(signs, informed, rng), signs) for signs in (np.column_stack([e[:-1], e[1:]]) for e in edges)
    ]


@pytest.mark.parametrize(("informed", "noisy"), [("built_in", "ridge"), ("ridge", "built_in")])
def test_the_blend_trusts_whoever_is_right(informed, noisy):
    fitted = finish(fit_blend(excerpts_known_to(informed), Blend(0.3, 0.3, 0.3, 0.3), LENGTHS))
    assert getattr(fitted, informed)[START] > 2 * getattr(fitted, noisy)[START] >= 0


def test_the_blends_gradient_is_right():
    given, prior = excerpts_known_to("built_in")[0][0], prior_blend(50)
    for name, gradient in zip(Blend._fields, blend._gradient(given, prior.decode(given, LENGTHS)), strict=True):
        above, below = (
            prior._replace(**{name: getattr(prior, name) + nudge}).decode(given, LENGTHS).log_total
            for nudge in (0.005, -0.005)
        )
        assert (above - below) / 0.01 == pytest.approx(gradient, rel=0.01, abs=0.05), name
