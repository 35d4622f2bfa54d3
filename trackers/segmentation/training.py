"""Fits a model to lessons, and measures it on signs that it has not seen."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from trackers.segmentation import default_model as default
from trackers.segmentation.drills import Drill, softened
from trackers.segmentation.forest import grow
from trackers.segmentation.lessons import Lesson
from trackers.segmentation.model import CONSTANT, Learnt, Model, Reader
from trackers.segmentation.network_training import train_network
from trackers.segmentation.scoring import Score, Span, score
from trackers.segmentation.segmenter import Segmentation
from trackers.segmentation.series import RATE, steps
from trackers.segmentation.settings import SignSettings

FOLDS = 3
MOST_STEPS = steps(30 * 60)  # of lessons; beyond it a sample of them is learnt, so that learning stays quick
HALF_TRUST_SIGNS = 25  # with this many signs, what was learnt and the hand-set rules count the same
# The two learners overlap and are too sure of themselves, so each gets less than a full say.
NETWORK_WEIGHTS = (0.37, 0.37, 0.37, 0.65, 0.65)
FOREST_WEIGHTS = (0.22, 0.36, 0.36)
EDGE_BONUS = 0.7  # offsets the forest's log odds, which already count how rare edges are
TEMPOS = (1.0, 0.87, 1.15)
PRICES = (0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5)  # cross-validation picks one
WANTED_FOUND, MOST_PROPOSALS = 0.92, 1.25
TELLING = ("x", "y", "velocity_x", "velocity_y", "speed", "speed_peak", "speeding_up", "shape_change", "rotation")
"""Signals, of either hand, that the forest also reads before and after each step."""

Result = TypeVar("Result")


@dataclass(frozen=True)
class Outcome:
    model: Model
    learnt: Score | None  # cross-validated; None when the lessons cannot be divided
    current: Score | None  # the model in use, on the same signs


def learn(
    lessons: Sequence[Lesson], current: Model, settings: SignSettings, seed: int = 0
) -> Generator[float, None, Outcome]:
    """Cross-validate, then fit to everything. Yields the share done."""
    rng = np.random.default_rng(seed)
    order = [lessons[index] for index in rng.permutation(len(lessons))]
    order = order[: int(np.searchsorted(np.cumsum([each.stop - each.start for each in order]), MOST_STEPS)) + 1]
    order.sort(key=lambda lesson: not lesson.signs)
    folds = min(FOLDS, sum(bool(lesson.signs) for lesson in order))
    reader = _reader_of(order)
    if folds < 2:
        return Outcome((yield from fit(order, rng, reader)), None, None)
    by_price, networks = [Score()] * len(PRICES), []
    for fold in range(folds):
        others = [lesson for index, lesson in enumerate(order) if index % folds != fold]
        model = yield from _part(fit(others, rng, reader), fold / (folds + 1), 1 / (folds + 1))
        scores = _scores(order[fold::folds], model, lambda decoded: [decoded.spans_at(price) for price in PRICES])
        by_price = [total + own for total, own in zip(by_price, scores, strict=True)]
        networks += model.learnt.networks if model.learnt else []
    model = yield from _part(fit(order, rng, reader), folds / (folds + 1), 1 / (folds + 1))
    assert model.learnt is not None
    # The folds' networks are already paid for, and a committee is steadier than one.
    model.learnt.networks += networks
    model.price, learnt = max(zip(PRICES, by_price, strict=True), key=lambda pair: _merit(*pair))
    usual = replace(settings, sensitivity=SignSettings.sensitivity)
    return Outcome(model, learnt, _scores(order, current, lambda decoded: [decoded.spans(usual)])[0])


def _merit(price: float, result: Score) -> float:
    """A miss costs more than a false proposal, up to the point where rejecting becomes the work."""
    missing = max(WANTED_FOUND - result.signs_found, 0)
    excess = max(result.proposals_per_sign - MOST_PROPOSALS, 0)
    # Few signs cannot justify an unusual price.
    doubt = 5 / max(result.signs, 1) * abs(price - Model.price)
    return result.mf1s - 3 * missing - 2 * excess - doubt


def fit(
    lessons: Sequence[Lesson], rng: np.random.Generator, reader: Reader | None = None
) -> Generator[float, None, Model]:
    reader = reader or _reader_of(lessons)
    drills = []
    for group in _by_recording(lessons):
        table = reader.read(group[0].evidence)
        drills += [Drill.of(lesson, table) for lesson in group]
    signs = np.vstack([drill.signs for drill in drills])
    log_seconds = np.log(np.maximum(signs[:, 1] - signs[:, 0], 1) / RATE)
    # Two made-up signs of usual length keep the spread from collapsing when there are few real ones.
    log_seconds = np.append(log_seconds, np.log(default.SIGN_SECONDS) + np.array([-0.7, 0.7]))
    lengths = default.state_lengths(float(np.exp(np.median(log_seconds))), max(float(log_seconds.std()), 0.2))

    weights = yield from _part(train_network(drills, lengths, default.SUCCESSIONS, rng), 0, 0.6)
    told = [drill.stretched(TEMPOS[index % len(TEMPOS)]) for index, drill in enumerate(drills)]
    in_context = [index for index, name in enumerate(reader.names) if name.removeprefix("other_") in TELLING]
    growing = grow([each.table for each in told], [softened(each.truth()[0]) > 0.5 for each in told], in_context, rng)
    forest = yield from _part(growing, 0.6, 0.4)

    trust = len(signs) / (len(signs) + HALF_TRUST_SIGNS)
    forest.leaves *= trust * np.array(FOREST_WEIGHTS, np.float32)[:, None, None]
    for name in ("output", "output_bias"):
        weights[name] *= trust * np.array(NETWORK_WEIGHTS, np.float32)
    rules = {
        column: {name: (1 - trust) * weight for name, weight in own.items()} for column, own in default.RULES.items()
    }
    for column in ("start", "end"):
        rules[column][CONSTANT] += trust * EDGE_BONUS
    return Model(rules, lengths, default.SUCCESSIONS, Learnt(reader, forest, [weights]))


def _scores(
    lessons: Sequence[Lesson], model: Model, propose: Callable[[Segmentation], list[list[Span]]]
) -> list[Score]:
    """A score for each set of proposals. Whole recordings are decoded, so that a lesson's ends give no edge away."""
    by_recording = []
    for group in _by_recording(lessons):
        signs = [sign for lesson in group for sign in lesson.signs]
        proposed = propose(Segmentation(group[0].evidence, model))
        by_recording.append([score(signs, _within(group, spans)) for spans in proposed])
    return [sum(scores, Score()) for scores in zip(*by_recording, strict=True)]


def _within(lessons: Sequence[Lesson], spans: list[Span]) -> list[Span]:
    middles = np.array([(start + end) / 2 for start, end in spans])
    return sorted(span for lesson in lessons for span in spans[slice(*np.searchsorted(middles, lesson.span_ms))])


def _by_recording(lessons: Sequence[Lesson]) -> list[list[Lesson]]:
    groups: dict[int, list[Lesson]] = {}
    for lesson in lessons:
        groups.setdefault(id(lesson.evidence), []).append(lesson)
    return list(groups.values())


def _reader_of(lessons: Sequence[Lesson]) -> Reader:
    names = list(lessons[0].evidence.signals)
    columns = [
        np.concatenate([each.evidence.signals[name][each.start : each.stop] for each in lessons]) for name in names
    ]
    table = np.array(columns, np.float64)
    mean, deviation = table.mean(axis=1), table.std(axis=1)
    # A signal that never varied, such as handshape without landmarks, must not be listened to when it does.
    varies = (deviation > 1e-3) | np.isin(names, ("x", "y"))
    kept = [name for name, keep in zip(names, varies, strict=True) if keep]
    return Reader(kept, mean[varies].astype(np.float32), (deviation[varies] + 0.1).astype(np.float32))


def _part(work: Generator[float, None, Result], start: float, share: float) -> Generator[float, None, Result]:
    try:
        while True:
            yield start + share * next(work)
    except StopIteration as stop:
        result: Result = stop.value
        return result
