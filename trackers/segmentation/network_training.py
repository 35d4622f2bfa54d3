"""Fits the network through the semi-Markov model itself, as a conditional random field."""

from collections.abc import Generator

import numpy as np

from trackers.segmentation import network
from trackers.segmentation.drills import PHASES, Drill, softened, truth_of
from trackers.segmentation.lattice import SCORE_COLUMNS, SIGN, posterior
from trackers.segmentation.series import Signal

WIDTH = 32
PASSES, FEWEST_UPDATES, MOST_UPDATES, BATCH_STEPS = 40, 100, 1500, 480
LEARNING_RATE, WEIGHT_DECAY = 0.008, 0.3
# A few hundred signs are easily learnt by heart, so nothing is ever shown the same way twice.
DROPOUT, INPUT_DROPOUT, INPUT_NOISE, GAIN_NOISE, LEVEL_NOISE, STRETCH, EDGE_NOISE = 0.25, 0.15, 0.2, 0.15, 0.2, 0.2, 0.7
PHASE_WEIGHT = 0.3
# Side tasks, dropped after training: they make the hidden layers say more than the edges alone would.
SIDE_EDGES, SIDE_PHASES = slice(SCORE_COLUMNS, SCORE_COLUMNS + 3), slice(SCORE_COLUMNS + 3, None)
GAP = max(network.DILATIONS)


def train_network(
    drills: list[Drill], lengths: Signal, successions: Signal, rng: np.random.Generator
) -> Generator[float, None, network.Weights]:
    """Yields the share done."""
    inputs, total_steps = drills[0].table.shape[1], sum(len(drill.table) for drill in drills)
    weights = network.initial_weights(inputs, WIDTH, SCORE_COLUMNS + 3 + PHASES, rng)
    updates = int(np.clip(PASSES * total_steps / BATCH_STEPS, FEWEST_UPDATES, MOST_UPDATES))
    batch_size = max(round(BATCH_STEPS * len(drills) / total_steps), 1)
    noise = _Noise(inputs, 2 * batch_size * (max(len(drill.table) for drill in drills) + GAP), rng)
    optimiser = _Adam(weights)
    queue: list[int] = []
    for update in range(updates):
        while len(queue) < batch_size:
            queue += rng.permutation(len(drills)).tolist()
        batch = [drills[queue.pop()].stretched(np.exp(rng.uniform(-STRETCH, STRETCH))) for _ in range(batch_size)]
        table, keep, places = noise.join(batch)
        result = network.run(weights, table, keep)
        shaken = [drill.shaken(EDGE_NOISE, rng) for drill in batch]
        slope = _loss_slope(result.outputs, shaken, places, lengths, successions)
        schedule = min((update + 1) / 10, 1, 2 * (1 - update / updates) + 0.02)
        optimiser.step(result.backward(slope / len(slope)), LEARNING_RATE * schedule)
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

    def __init__(self, inputs: int, longest_batch: int, rng: np.random.Generator) -> None:
        self._rng, rows = rng, longest_batch + 4000
        self._keep = (rng.random((len(network.DILATIONS) + 1, rows, WIDTH)) > DROPOUT) / np.float32(1 - DROPOUT)
        self._keep_input = (rng.random((rows, inputs)) > INPUT_DROPOUT) / np.float32(1 - INPUT_DROPOUT)
        self._added = INPUT_NOISE * rng.standard_normal((rows, inputs), np.float32)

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
