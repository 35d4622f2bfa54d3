"""A small temporal convolution network, which reads about a second of cues around each step.

It is plain numpy with its gradient written out, so that a model is a few arrays and learning needs no framework.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from trackers.segmentation.series import Signal

DILATIONS = (1, 2, 4, 8)
BLOCK = 1024  # steps run at once, so that they stay in the processor's cache

Weights = dict[str, Signal]


def weight_shapes(inputs: int, width: int, outputs: int) -> dict[str, tuple[int, ...]]:
    shapes: dict[str, tuple[int, ...]] = {"input": (inputs, width), "input_bias": (width,)}
    for layer in range(len(DILATIONS)):
        shapes |= {f"layer_{layer}": (3, width, width), f"layer_{layer}_bias": (width,)}
    return shapes | {"output": (width, outputs), "output_bias": (outputs,)}


def initial_weights(inputs: int, width: int, outputs: int, rng: np.random.Generator) -> Weights:
    """Random, but with a silent output."""
    weights = {}
    for name, shape in weight_shapes(inputs, width, outputs).items():
        silent = len(shape) == 1 or name == "output"
        deviation = 0 if silent else 0.7 / np.sqrt(np.prod(shape[:-1]))
        weights[name] = (deviation * rng.standard_normal(shape)).astype(np.float32)
    return weights


@dataclass
class Pass:
    """One run of a network over (steps, inputs) values, kept so that it can be differentiated."""

    weights: Weights
    inputs: Signal
    hidden: list[Signal]
    gates: list[Signal]  # what each layer's units let through: rectifier, dropout and padding at once
    outputs: Signal

    def backward(self, slope: Signal) -> Weights:
        """Given a loss's slope along the outputs, its slope along the weights."""
        weights = self.weights
        slopes = {"output": self.hidden[-1].T @ slope, "output_bias": slope.sum(axis=0)}
        slope = slope @ weights["output"].T
        for layer, gap in reversed(list(enumerate(DILATIONS))):
            hidden, own, taps = self.hidden[layer], slope * self.gates[layer + 1], weights[f"layer_{layer}"]
            slopes[f"layer_{layer}"] = np.stack(
                [hidden[:-gap].T @ own[gap:], hidden.T @ own, hidden[gap:].T @ own[:-gap]]
            )
            slopes[f"layer_{layer}_bias"] = own.sum(axis=0)
            slope += own @ taps[1].T
            slope[:-gap] += own[gap:] @ taps[0].T
            slope[gap:] += own[:-gap] @ taps[2].T
        slope *= self.gates[0]
        return slopes | {"input": self.inputs.T @ slope, "input_bias": slope.sum(axis=0)}


def predict(weights: Weights, inputs: Signal) -> Signal:
    """The outputs of `run`, for a recording of any length."""
    reach, blocks = sum(DILATIONS), []
    for start in range(0, len(inputs), BLOCK):
        first = max(start - reach, 0)
        blocks.append(run(weights, inputs[first : start + BLOCK + reach]).outputs[start - first :][:BLOCK])
    return np.vstack(blocks)


def run(weights: Weights, inputs: Signal, keep: Signal | None = None) -> Pass:
    """`keep`, (layers + 1, steps, width), scales the units: zeros drop them, and keep joined recordings apart."""
    hidden: list[Signal] = []
    gates: list[Signal] = []

    def rectified(sums: Signal) -> Signal:
        gates.append(sums > 0 if keep is None else (sums > 0) * keep[len(gates)])
        return sums * gates[-1]

    hidden.append(rectified(inputs @ weights["input"] + weights["input_bias"]))
    for layer, gap in enumerate(DILATIONS):
        last, taps = hidden[-1], weights[f"layer_{layer}"]
        sums = last @ taps[1] + weights[f"layer_{layer}_bias"]
        sums[gap:] += last[:-gap] @ taps[0]
        sums[:-gap] += last[gap:] @ taps[2]
        hidden.append(last + rectified(sums))
    return Pass(weights, inputs, hidden, gates, hidden[-1] @ weights["output"] + weights["output_bias"])
