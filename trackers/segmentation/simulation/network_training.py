"""Fits the network through the semi-Markov model itself, as a conditional random field."""

from collections.abc import Generator

import numpy as np

from trackers.progress import Progress
from trackers.segmentation.decoding.semi_markov import SCORE_COLUMNS, SIGN, posterior
from trackers.segmentation.models import network
from trackers.segmentation.models.default import SIGN_SECONDS, SIGN_SPREAD, SUCCESSIONS, state_lengths
from trackers.segmentation.motion.signals import Array
from trackers.segmentation.simulation.sequences import TrainingSequence
from trackers.segmentation.training.targets import PHASES, softened, targets_of

WIDTH, WEIGHT_DECAY, LEARNING_RATE, BATCH_STEPS = 32, 0.3, 0.005, 1200
# Strong augmentation, so that the network relies on what real signing has in common with the simulation.
DROPOUT, INPUT_DROPOUT, INPUT_NOISE, GAIN_NOISE, LEVEL_NOISE, STRETCH = 0.2, 0.25, 0.4, 0.15, 0.2, 0.2
EDGE_NOISE = 2.0  # steps
LENGTHS = state_lengths(SIGN_SECONDS, SIGN_SPREAD)
PHASE_WEIGHT = 0.3
# Auxiliary outputs, dropped after training: they give the hidden layers more to learn from than the edges alone.
AUXILIARY_EDGES, AUXILIARY_PHASES = slice(SCORE_COLUMNS, SCORE_COLUMNS + 3), slice(SCORE_COLUMNS + 3, None)
GAP = max(network.DILATIONS)


def train_network(
    sequences: list[TrainingSequence], updates: int, rng: np.random.Generator
) -> Generator[Progress, None, network.Weights]:
    inputs, total_steps = sequences[0].table.shape[1], sum(len(each.table) for each in sequences)
    weights = network.initial_weights(inputs, WIDTH, SCORE_COLUMNS + 3 + PHASES, rng)
    batch_size = max(round(BATCH_STEPS * len(sequences) / total_steps), 1)
    noise = _Noise(inputs, 2 * batch_size * (max(len(each.table) for each in sequences) + GAP), rng)
    optimiser = _Adam(weights)
    queue: list[int] = []
    for update in range(updates):
        while len(queue) < batch_size:
            queue += rng.permutation(len(sequences)).tolist()
        batch = [sequences[queue.pop()].stretched(np.exp(rng.uniform(-STRETCH, STRETCH))) for _ in range(batch_size)]
        table, keep, places = noise.join(batch)
        result = network.run(weights, table, keep)
        jittered = [sequence.jittered(EDGE_NOISE, rng) for sequence in batch]
        gradient = _loss_gradient(result.outputs, jittered, places)
        schedule = min((update + 1) / 10, 1, 2 * (1 - update / updates) + 0.02)
        optimiser.step(result.backward(gradient / len(gradient)), LEARNING_RATE * schedule)
        if update % 20 == 0:
            yield Progress(update / updates)
    return weights | {name: weights[name][..., :SCORE_COLUMNS].copy() for name in ("output", "output_bias")}


def _loss_gradient(outputs: Array, sequences: list[TrainingSequence], places: list[slice]) -> Array:
    signs = np.vstack(
        [
            np.clip(sequence.signs, 0, len(sequence.table) - 1) + place.start
            for sequence, place in zip(sequences, places, strict=True)
        ]
    )
    truth, phases = targets_of(signs, len(outputs))
    expected, filled = np.zeros_like(truth), np.zeros((len(truth), 1), np.float32)
    for place in places:
        expected[place], filled[place] = posterior(outputs[place, :SCORE_COLUMNS], LENGTHS, SUCCESSIONS).marginals, 1
    # Only signs are labelled, so the model's own split of the remainder into rest and transition is the target.
    between = expected[:, :SIGN].clip(0) + 1e-6
    truth[:, :SIGN] = between / between.sum(axis=1, keepdims=True) * (1 - truth[:, [SIGN]])
    truth[[place.stop - 1 for place in places], :SIGN] = 0
    edge_chances = (1 + np.tanh(outputs[:, AUXILIARY_EDGES] / 2)) / 2
    phase_chances = np.exp(outputs[:, AUXILIARY_PHASES] - outputs[:, AUXILIARY_PHASES].max(axis=1, keepdims=True))
    phase_chances /= phase_chances.sum(axis=1, keepdims=True)
    phase_gradient = PHASE_WEIGHT * (phase_chances - phases) * truth[:, [SIGN]]
    return np.hstack([expected - truth, edge_chances - softened(truth), phase_gradient]) * filled


class _Noise:
    """Drawn once and read at a random offset, since drawing it for each batch would cost more than the network."""

    def __init__(self, inputs: int, longest_batch: int, rng: np.random.Generator) -> None:
        self._rng, rows = rng, longest_batch + 4000

        def kept(shape: tuple[int, ...], dropout: float) -> Array:
            return (rng.random(shape) > dropout) / np.float32(1 - dropout)

        self._keep = kept((len(network.DILATIONS) + 1, rows, WIDTH), DROPOUT)
        self._keep_input = kept((rows, inputs), INPUT_DROPOUT)
        self._added = INPUT_NOISE * rng.standard_normal((rows, inputs), np.float32)

    def join(self, batch: list[TrainingSequence]) -> tuple[Array, Array, list[slice]]:
        """The sequences end to end, the units to keep, and where each sequence lies."""
        table = np.zeros((sum(len(sequence.table) + GAP for sequence in batch), self._added.shape[1]), np.float32)
        filled = np.zeros((len(table), 1), np.float32)
        places: list[slice] = []
        for sequence in batch:
            start = places[-1].stop + GAP if places else 0
            places.append(slice(start, start + len(sequence.table)))
            gain, level = self._rng.standard_normal((2, table.shape[1]), np.float32)
            table[places[-1]], filled[places[-1]] = sequence.table * (1 + GAIN_NOISE * gain) + LEVEL_NOISE * level, 1
        first = self._rng.integers(len(self._added) - len(table))
        rows = slice(first, first + len(table))
        return table * self._keep_input[rows] + self._added[rows], self._keep[:, rows] * filled, places


class _Adam:
    def __init__(self, weights: network.Weights) -> None:
        self._weights, self._steps = weights, 0
        self._means = {name: np.zeros_like(values) for name, values in weights.items()}
        self._squares = {name: np.zeros_like(values) for name, values in weights.items()}

    def step(self, gradients: network.Weights, rate: float) -> None:
        self._steps += 1
        for name, values in self._weights.items():
            mean, square = self._means[name], self._squares[name]
            mean += 0.1 * (gradients[name] - mean)
            square += 0.01 * (gradients[name] ** 2 - square)
            values -= rate * (mean / (np.sqrt(square / (1 - 0.99**self._steps)) + 1e-8) + WEIGHT_DECAY * values)
