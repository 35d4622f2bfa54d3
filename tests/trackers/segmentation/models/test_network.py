import numpy as np
import pytest

from trackers.segmentation.models import network


def random_network(rng):
    return {name: rng.normal(0, 0.4, shape) for name, shape in network.weight_shapes(3, 4, 2).items()}


def test_the_networks_gradient_is_right():
    rng = np.random.default_rng(0)
    weights = random_network(rng)
    inputs, upstream = rng.normal(size=(20, 3)), rng.normal(size=(20, 2))
    base = network.run(weights, inputs)
    for name, gradient in base.backward(upstream).items():
        nudge = 1e-7 * rng.normal(size=gradient.shape)
        change = (
            (network.run(weights | {name: weights[name] + nudge}, inputs).outputs - base.outputs) * upstream
        ).sum()
        assert change == pytest.approx((gradient * nudge).sum(), rel=1e-3), name


@pytest.mark.parametrize("steps", [1, network.BLOCK, 2 * network.BLOCK + 1])
def test_a_network_gives_the_same_block_by_block(steps):
    rng = np.random.default_rng(0)
    weights, inputs = random_network(rng), rng.normal(size=(steps, 3))
    np.testing.assert_allclose(network.predict(weights, inputs), network.run(weights, inputs).outputs, atol=1e-9)
