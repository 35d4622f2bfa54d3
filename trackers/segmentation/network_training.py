"""Fits the network through the semi-Markov model itself, as a conditional random field."""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from trackers.segmentation import network
from trackers.segmentation.drills import PHASES, Drill, softened, truth_of
from trackers.segmentation.lattice import SCORE_COLUMNS, SIGN, posterior
from trackers.segmentation.series import Signal

WIDTH, WEIGHT_DECAY = 32, 0.3
PASSES, FEWEST_UPDATES = 40, 100
GAIN_NOISE, LEVEL_NOISE, STRETCH = 0.15, 0.2, 0.2
PHASE_WEIGHT = 0.3
# Side tasks, dropped after training: they make the hidden layers say more than the edges alone would.
SIDE_EDGES, SIDE_PHASES = slice(SCORE_COLUMNS, SCORE_COLUMNS + 3), slice(SCORE_COLUMNS + 3, None)
GAP = max(network.DILATIONS)


@dataclass(frozen=True)
class Regimen:
    """By default for a few hundred signs. They are easily learnt by heart, so none is shown the same way twice."""

    most_updates: int = 1500
    batch_steps: int = 480
    learning_rate: float = 0.008
    dropout: float = 0.25
    input_dropout: float = 0.15
    input_noise: float = 0.2
    edge_noise: float = 0.7  # steps


def train_network(
    drills: list[Drill], lengths: Signal, successions: Signal, regimen: Regimen, rng: np.random.Generator
) -> Generator[float, None, network.Weights]:
    """Yields the share done."""
    inputs, total_steps = drills[0].table.shape[1], sum(len(drill.table) for drill in drills)
    weights = network.initial_weights(inputs, WIDTH, SCORE_COLUMNS + 3 + PHASES, rng)
    updates = int(np.clip(PASSES * total_steps / regimen.batch_steps, FEWEST_UPDATES, regimen.most_updates))
    batch_size = max(round(regimen.batch_steps * len(drills) / total_steps), 1)
    noise = _Noise(inputs, 2 * batch_size * (max(len(drill.table) for drill in drills) + GAP), regimen, rng)
    optimiser = _Adam(weights)
    queue: list[int] = []
    for update in range(updates):
        while len(queue) < batch_size:
            queue += rng.permutation(len(drills)).tolist()
        batch = [drills[queue.pop()].stretched(np.exp(rng.uniform(-STRETCH, STRETCH))) for _ in range(batch_size)]
        table, keep, places = noise.join(batch)
        result = network.run(weights, table, keep)
        shaken = [drill.shaken(regimen.edge_noise, rng) for drill in batch]
        slope = _loss_slope(result.outputs, shaken, places, lengths, successions)
        schedule = min((update + 1) / 10, 1, 2 * (1 - update / updates) + 0.02)
        optimiser.step(result.backward(slope / len(slope)), regimen.learning_rate * schedule)
        if update % 20 == 0:
            yield update / updates
    return weights | {name: weights[name][..., :SCORE_COLUMNS].copy() for name in ("output", "output_bias")}


def _loss_slope(
    outputs: Signal, drills: list[Drill], places: list[slice], lengths: Signal, successions: Signal
) -> Signal:
    signs = np.vstack(
        [
            np.clip(drill.signs, 0, len(drill.table) - 1) + place.start
            for drill, place in zip(drills, places, strict=True)
        ]
    )
    truth, phases = truth_of(signs, len(outputs))
    believed, filled = np.zeros_like(truth), np.zeros((len(truth), 1), np.float32)
    for place in places:
        believed[place], filled[place] = posterior(outputs[place, :SCORE_COLUMNS], lengths, successions).marginals, 1
    # Experts mark signs only, so the model's own division of the remainder into rest and transition stands.
    between = believed[:, :SIGN].clip(0) + 1e-6
    truth[:, :SIGN] = between / between.sum(axis=1, keepdims=True) * (1 - truth[:, [SIGN]])
    truth[[place.stop - 1 for place in places], :SIGN] = 0
    edge_chances = (1 + np.tanh(outputs[:, SIDE_EDGES] / 2)) / 2
    phase_chances = np.exp(outputs[:, SIDE_PHASES] - outputs[:, SIDE_PHASES].max(axis=1, keepdims=True))
    phase_chances /= phase_chances.sum(axis=1, keepdims=True)
    phase_slope = PHASE_WEIGHT * (phase_chances - phases) * truth[:, [SIGN]]
    return np.hstack([believed - truth, edge_chances - softened(truth), phase_slope]) * filled


class _Noise:
    """Drawn once and read at a random place each time: drawing anew would cost more than the network."""

    def __init__(self, inputs: int, longest_batch: int, regimen: Regimen, rng: np.random.Generator) -> None:
        self._rng, rows = rng, longest_batch + 4000

        def kept(shape: tuple[int, ...], dropout: float) -> Signal:
            return (rng.random(shape) > dropout) / np.float32(1 - dropout)

        self._keep = kept((len(network.DILATIONS) + 1, rows, WIDTH), regimen.dropout)
        self._keep_input = kept((rows, inputs), regimen.input_dropout)
        self._added = regimen.input_noise * rng.standard_normal((rows, inputs), np.float32)

    def join(self, batch: list[Drill]) -> tuple[Signal, Signal, list[slice]]:
        """The drills end to end, the units to keep, and where each drill lies."""
        table = np.zeros((sum(len(drill.table) + GAP for drill in batch), self._added.shape[1]), np.float32)
        filled = np.zeros((len(table), 1), np.float32)
        places: list[slice] = []
        for drill in batch:
            start = places[-1].stop + GAP if places else 0
            places.append(slice(start, start + len(drill.table)))
            gain, level = self._rng.standard_normal((2, table.shape[1]), np.float32)
            table[places[-1]], filled[places[-1]] = drill.table * (1 + GAIN_NOISE * gain) + LEVEL_NOISE * level, 1
        first = self._rng.integers(len(self._added) - len(table))
        rows = slice(first, first + len(table))
        return table * self._keep_input[rows] + self._added[rows], self._keep[:, rows] * filled, places


class _Adam:
    def __init__(self, weights: network.Weights) -> None:
        self._weights, self._steps = weights, 0
        self._means = {name: np.zeros_like(values) for name, values in weights.items()}
        self._squares = {name: np.zeros_like(values) for name, values in weights.items()}

    def step(self, slopes: network.Weights, rate: float) -> None:
        self._steps += 1
        for name, values in self._weights.items():
            mean, square = self._means[name], self._squares[name]
            mean += 0.1 * (slopes[name] - mean)
            square += 0.01 * (slopes[name] ** 2 - square)
            values -= rate * (mean / (np.sqrt(square / (1 - 0.99**self._steps)) + 1e-8) + WEIGHT_DECAY * values)
