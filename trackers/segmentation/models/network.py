"""A small temporal convolution network, which reads about a second of cues around each step.

It is plain numpy with its gradient written out, so that a model is a few arrays and training needs no framework.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from trackers.segmentation.motion.signals import Array

DILATIONS = (1, 2, 4, 8)
BLOCK = 1024  # steps run at once, so that they stay in the processor's cache

Weights = dict[str, Array]


def weight_shapes(inputs: int, width: int, outputs: int) -> dict[str, tuple[int, ...]]:
    shapes: dict[str, tuple[int, ...]] = {"input": (inputs, width), "input_bias": (width,)}
    for layer in range(len(DILATIONS)):
        shapes |= {f"layer_{layer}": (3, width, width), f"layer_{layer}_bias": (width,)}
    return shapes | {"output": (width, outputs), "output_bias": (outputs,)}


def initial_weights(inputs: int, width: int, outputs: int, rng: np.random.Generator) -> Weights:
    """Random, but for the biases and the output layer, which are zero."""
    weights = {}
    for name, shape in weight_shapes(inputs, width, outputs).items():
        is_zero = len(shape) == 1 or name == "output"
        deviation = 0 if is_zero else 0.7 / np.sqrt(np.prod(shape[:-1]))
        weights[name] = (deviation * rng.standard_normal(shape)).astype(np.float32)
    return weights


@dataclass
class ForwardPass:
    """One run of a network over (steps, inputs) values, kept so that it can be differentiated."""

    weights: Weights
    inputs: Array
    hidden: list[Array]
    gates: list[Array]  # each layer's mask: rectifier, dropout and padding at once
    outputs: Array

    def backward(self, gradient: Array) -> Weights:
        """Given a loss's gradient along the outputs, its gradient along the weights."""
        weights = self.weights
        gradients = {"output": self.hidden[-1].T @ gradient, "output_bias": gradient.sum(axis=0)}
        gradient = gradient @ weights["output"].T
        for layer, gap in reversed(list(enumerate(DILATIONS))):
            hidden, own, taps = self.hidden[layer], gradient * self.gates[layer + 1], weights[f"layer_{layer}"]
            gradients[f"layer_{layer}"] = np.stack(
                [hidden[:-gap].T @ own[gap:], hidden.T @ own, hidden[gap:].T @ own[:-gap]]
            )
            gradients[f"layer_{layer}_bias"] = own.sum(axis=0)
            gradient += own @ taps[1].T
            gradient[:-gap] += own[gap:] @ taps[0].T
            gradient[gap:] += own[:-gap] @ taps[2].T
        gradient *= self.gates[0]
        return gradients | {"input": self.inputs.T @ gradient, "input_bias": gradient.sum(axis=0)}


def predict(weights: Weights, inputs: Array) -> Array:
    """The outputs of `run`, for a recording of any length."""
    reach, blocks = sum(DILATIONS), []
    for start in range(0, len(inputs), BLOCK):
        first = max(start - reach, 0)
        blocks.append(run(weights, inputs[first : start + BLOCK + reach]).outputs[start - first :][:BLOCK])
    return np.vstack(blocks)


def run(weights: Weights, inputs: Array, keep: Array | None = None) -> ForwardPass:
    """`keep`, (layers + 1, steps, width), scales the units: zeros drop them, and keep joined recordings apart."""
    hidden: list[Array] = []
    gates: list[Array] = []

    def rectified(sums: Array) -> Array:
        gates.append(sums > 0 if keep is None else (sums > 0) * keep[len(gates)])
        return sums * gates[-1]

    hidden.append(rectified(inputs @ weights["input"] + weights["input_bias"]))
    for layer, gap in enumerate(DILATIONS):
        last, taps = hidden[-1], weights[f"layer_{layer}"]
        sums = last @ taps[1] + weights[f"layer_{layer}_bias"]
        sums[gap:] += last[:-gap] @ taps[0]
        sums[:-gap] += last[gap:] @ taps[2]
        hidden.append(last + rectified(sums))
    return ForwardPass(weights, inputs, hidden, gates, hidden[-1] @ weights["output"] + weights["output_bias"])
