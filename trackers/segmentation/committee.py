"""Trains the learners once without each fold of the lessons, and gathers their opinions on what they had not seen."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from trackers.segmentation import network
from trackers.segmentation.blend import Blend, Opinions
from trackers.segmentation.description import fit_projection
from trackers.segmentation.drills import softened, truth_of
from trackers.segmentation.examples import UNLIKE, remember
from trackers.segmentation.lattice import LONGEST, SIGN, posterior
from trackers.segmentation.model import WORTH_COMPARING, Memory
from trackers.segmentation.moments import fit_moments
from trackers.segmentation.network_training import Regimen, train_network
from trackers.segmentation.passages import Passages
from trackers.segmentation.series import Signal

Result = TypeVar("Result")


@dataclass
class Committee:
    networks: list[network.Weights]  # one for each fold; together they have seen everything
    memory: Memory  # of all the lessons
    opinions: Opinions | None  # on the rows of the passages; None with a single fold


def train_committee(
    passages: Passages,
    names: list[str],
    fold_of: Signal,
    guess: Blend,
    potentials: tuple[Signal, Signal],
    rng: np.random.Generator,
) -> Generator[float, None, Committee]:
    """`fold_of` numbers each lesson's fold, and `potentials` are the lengths and successions. Yields the share done."""
    folds, everything = int(fold_of.max()) + 1, np.ones(len(fold_of), bool)
    subsets = [fold_of != fold for fold in range(folds)] if folds > 1 else []
    networks: list[network.Weights] = []
    for subset in subsets or [everything]:
        drills = [passages.drills[index] for index in np.flatnonzero(subset)]
        training = train_network(drills, *potentials, Regimen(), rng)
        networks.append((yield from part(training, 0.8 * len(networks) / folds, 0.8 / folds)))
    *memories, memory = _memories(passages, names, [*subsets, everything], rng)
    if not subsets:
        return Committee(networks, memory, None)

    yield 0.9
    fold_of_row, description = fold_of[passages.lesson_of_row], passages.table @ memory.projection
    unlike = np.full((len(description), LONGEST[SIGN] + 1), UNLIKE, np.float32)
    ruled = passages.rule_scores
    opinions = Opinions(ruled, np.zeros_like(ruled), np.zeros_like(ruled), unlike)
    wanted = np.zeros(unlike.shape, bool)
    for passage in passages.passages:
        rows = np.arange(passage.rows.start, passage.rows.stop)
        for fold in np.unique(fold_of_row[rows]):
            own = fold_of_row[rows] == fold
            opinions.network[rows[own]] = network.predict(networks[fold], passages.table[rows])[own]
            opinions.moments[rows[own], SIGN:] = memories[fold].moments.predict(description, rows[own])
        rough = posterior(guess.scores(opinions.cut(passage.rows)), *potentials)
        wanted[rows[:-1]] = rough.signs > WORTH_COMPARING

    yield 0.95
    start, stop = passages.signs_of(range(len(fold_of))).round().astype(int).T
    marked = start, np.clip(stop - start, 1, LONGEST[SIGN])
    compared = wanted.copy()
    compared[marked] = True
    starts, sizes = np.nonzero(compared)
    # By its middle: one that starts just before a lesson would otherwise meet that lesson's first sign as an example.
    fold_of_stretch = fold_of_row[np.minimum(starts + sizes // 2, len(fold_of_row) - 1)]
    for fold, own in enumerate(memories):
        stretches = starts[fold_of_stretch == fold], sizes[fold_of_stretch == fold]
        compared[:], compared[stretches] = False, True
        opinions.resemblance[stretches] = own.examples.resemblance(description, 0, compared)[stretches]
    memory.examples.usual = float(opinions.resemblance[marked].mean())
    resemblance = np.where(wanted, opinions.resemblance, np.float32(UNLIKE)) - np.float32(memory.examples.usual)
    return Committee(networks, memory, replace(opinions, resemblance=resemblance))


def _memories(passages: Passages, names: list[str], subsets: list[Signal], rng: np.random.Generator) -> list[Memory]:
    places = [passages.rows_of(index) for index in range(len(passages.drills))]
    rows = np.concatenate([np.arange(place.start, place.stop) for place in places])
    lesson = np.repeat(np.arange(len(places)), [place.stop - place.start for place in places])
    targets = np.vstack([softened(truth_of(drill.signs, len(drill.table))[0]) for drill in passages.drills])
    projection = fit_projection(names, passages.table[rows])
    description = passages.table @ projection
    moments = fit_moments(description, rows, targets, [subset[lesson] for subset in subsets], rng)
    return [
        Memory(projection, own, remember(description, passages.signs_of(np.flatnonzero(subset).tolist()), rng))
        for own, subset in zip(moments, subsets, strict=True)
    ]


def part(work: Generator[float, None, Result], start: float, share: float) -> Generator[float, None, Result]:
    """Run some work as a share of a longer one."""
    try:
        while True:
            yield start + share * next(work)
    except StopIteration as stop:
        result: Result = stop.value
        return result
