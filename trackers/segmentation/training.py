"""Fits a model to lessons, and measures it on signs that it has not seen."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from trackers.segmentation import default_model as default
from trackers.segmentation.blend import Blend, Opinions, first_guess, fit_blend, trust_in
from trackers.segmentation.choice import candidates_of
from trackers.segmentation.committee import Committee, part, train_committee
from trackers.segmentation.lattice import SIGN
from trackers.segmentation.lessons import Lesson
from trackers.segmentation.model import COLUMNS, CONSTANT, Learnt, Model, Reader
from trackers.segmentation.passages import Passages, by_recording
from trackers.segmentation.scoring import Score, Span, score
from trackers.segmentation.segmenter import Segmentation
from trackers.segmentation.series import RATE, Signal, steps
from trackers.segmentation.settings import SignSettings
from trackers.segmentation.tempo import SLOWNESS

FOLDS = 4
MOST_STEPS = steps(30 * 60)  # of lessons; beyond it a sample of them is learnt, so that learning stays quick
BLENDED_STEPS = steps(6 * 60)  # enough to settle a dozen weights
PRICES = (0.02, 0.04, 0.07, 0.1, 0.14, 0.18, 0.22, 0.26, 0.3, 0.35, 0.4)  # cross-validation picks one
WANTED_FOUND, MOST_PROPOSALS = 0.92, 1.25


@dataclass(frozen=True)
class Outcome:
    model: Model
    learnt: Score | None  # cross-validated; None when the lessons cannot be divided
    current: Score | None  # the model in use, on the same signs


def learn(
    lessons: Sequence[Lesson], current: Model, settings: SignSettings, seed: int = 0
) -> Generator[float, None, Outcome]:
    """From lessons that do not overlap, with at least one lasting sign. Yields the share done."""
    rng = np.random.default_rng(seed)
    order = [lessons[index] for index in rng.permutation(len(lessons))]
    # Each fold starts with a lesson that has signs, however many hold only rejections.
    leading = [index for index, lesson in enumerate(order) if lesson.lasting_signs][:FOLDS]
    order = [order[index] for index in leading] + [each for index, each in enumerate(order) if index not in leading]
    order = order[: _count_within(order, MOST_STEPS)]
    reader = _reader_of(order)
    passages = Passages(order, reader, default.default_model())
    fold_of = np.arange(len(order)) % len(leading)
    signs = passages.signs_of(range(len(order)))
    lengths, guess = _lengths_of(signs), first_guess(len(signs))
    training = train_committee(passages, reader.names, fold_of, guess, (lengths, default.SUCCESSIONS), rng)
    committee = yield from part(training, 0, 0.75)
    if (opinions := committee.opinions) is None:
        return Outcome(_model_of(committee, reader, guess, lengths), None, None)

    blended = range(len(order))[: _count_within(order, BLENDED_STEPS)]
    judged = [(opinions.cut(passages.rows_of(index)), passages.drills[index].signs) for index in blended]
    blend = yield from part(fit_blend(judged, guess, lengths, default.SUCCESSIONS), 0.75, 0.15)
    model = _model_of(committee, reader, blend, lengths)
    yield 0.9
    by_price = _cross_validated(passages, opinions, blend, model)
    # Neighbouring prices differ by a sign or two, so one alone is a noisy guide.
    merits = gaussian_filter1d(
        np.array([_merit(*pair) for pair in zip(PRICES, by_price, strict=True)]), 1, mode="nearest"
    )
    model.price, learnt = PRICES[merits.argmax()], by_price[merits.argmax()]
    scoring = _score_of(current, order, replace(settings, sensitivity=SignSettings.sensitivity))
    return Outcome(model, learnt, (yield from part(scoring, 0.92, 0.08)))


def _count_within(lessons: Sequence[Lesson], most_steps: int) -> int:
    return int(np.searchsorted(np.cumsum([each.stop - each.start for each in lessons]), most_steps)) + 1


def _lengths_of(signs: Signal) -> Signal:
    log_seconds = np.log(np.maximum(signs[:, 1] - signs[:, 0], 1) / RATE)
    trust = trust_in(len(signs))
    middle = trust * np.median(log_seconds) + (1 - trust) * np.log(default.SIGN_SECONDS)
    spread = trust * log_seconds.std() + (1 - trust) * default.SIGN_SPREAD
    return default.state_lengths(float(np.exp(middle)), max(float(spread), 0.2))


def _model_of(committee: Committee, reader: Reader, blend: Blend, lengths: Signal) -> Model:
    """With the blend's weights folded into each part."""
    rules = {}
    for column, share, constant in zip(COLUMNS, blend.rules.tolist(), blend.constants.tolist(), strict=True):
        rules[column] = {name: share * weight for name, weight in default.RULES[column].items()}
        rules[column][CONSTANT] += constant
    memory = committee.memory
    moments = replace(memory.moments, votes=memory.moments.votes * blend.moments[SIGN:])
    memory = replace(memory, moments=moments, examples=replace(memory.examples, weights=blend.examples))
    learnt = Learnt(reader, committee.networks, memory).with_networks_weighted(blend.network)
    return Model(
        rules, lengths, default.SUCCESSIONS, learnt, primer=default.primer().with_networks_weighted(blend.rules)
    )


def _cross_validated(passages: Passages, opinions: Opinions, blend: Blend, model: Model) -> list[Score]:
    """A score for each of PRICES."""
    totals = [Score()] * len(PRICES)
    for passage in passages.passages:
        own, lessons = opinions.cut(passage.rows), [passages.lessons[index] for index in passage.lessons]
        found = blend.decode(own, model.lengths, model.successions)
        candidates = candidates_of(found.signs)
        spans = np.column_stack([candidates.start, candidates.stop]) + passage.first
        for index, price in enumerate(PRICES):
            chosen = [passage.motion.span_ms(*span) for span in spans[candidates.choose(price)].tolist()]
            totals[index] += _score_within(lessons, chosen)
    return totals


def _merit(price: float, result: Score) -> float:
    """A miss costs more than a false proposal, up to the point where rejecting becomes the work."""
    missing = max(WANTED_FOUND - result.signs_found, 0)
    excess = max(result.proposals_per_sign - MOST_PROPOSALS, 0)
    # Few signs cannot justify an unusual price.
    doubt = 3.5 / max(result.signs, 1) * abs(np.log(price / Model.price))
    return result.mf1s - 3 * missing - 2 * excess - doubt


def _score_of(model: Model, lessons: Sequence[Lesson], settings: SignSettings) -> Generator[float, None, Score]:
    total, recordings = Score(), by_recording(lessons)
    for done, indices in enumerate(recordings):
        yield done / len(recordings)
        group = [lessons[index] for index in indices]
        total += _score_within(group, Segmentation(group[0].evidence, model).spans(settings))
    return total


def _score_within(lessons: Sequence[Lesson], spans: list[Span]) -> Score:
    """Proposals outside the lessons, which are of one recording and in order, count neither way."""
    spans = [(start, end) for start, end in spans if end > start]
    middles = np.array([(start + end) / 2 for start, end in spans])
    within = [span for lesson in lessons for span in spans[slice(*np.searchsorted(middles, lesson.span_ms))]]
    return score([sign for lesson in lessons for sign in lesson.signs], within)


def _reader_of(lessons: Sequence[Lesson]) -> Reader:
    names = [
        name for name in dict.fromkeys(name for each in lessons for name in each.evidence.signals) if name != SLOWNESS
    ]

    def values(lesson: Lesson, name: str) -> Signal:
        signals = lesson.evidence.signals
        return signals[name][lesson.start : lesson.stop] if name in signals else np.zeros(lesson.stop - lesson.start)

    table = np.array([np.concatenate([values(each, name) for each in lessons]) for name in names], np.float64)
    mean, deviation = table.mean(axis=1), table.std(axis=1)
    # A signal that never varied, such as handshape without landmarks, must not be listened to when it does.
    varies = (deviation > 1e-3) | np.isin(names, ("x", "y"))
    kept = [name for name, keep in zip(names, varies, strict=True) if keep]
    return Reader(kept, mean[varies].astype(np.float32), (deviation[varies] + 0.1).astype(np.float32))
