"""Fits a model to excerpts, and cross-validates it."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from resources.messages import tr
from trackers.progress import Progress, as_part
from trackers.segmentation.decoding.candidates import candidates_of
from trackers.segmentation.decoding.semi_markov import SIGN
from trackers.segmentation.models import default
from trackers.segmentation.models.model import COLUMNS, CONSTANT, Learners, SignModel
from trackers.segmentation.motion.signals import RATE, Array, steps
from trackers.segmentation.scoring import Score, Span, score
from trackers.segmentation.segmenter import Segmentation
from trackers.segmentation.settings import SignSettings
from trackers.segmentation.training.blend import Blend, Predictions, data_share, fit_blend, prior_blend
from trackers.segmentation.training.dataset import Dataset, by_recording
from trackers.segmentation.training.excerpts import Excerpt
from trackers.segmentation.training.folds import fit_learners, predict_out_of_fold
from trackers.series import gaussian

FOLDS = 4
MOST_STEPS = steps(30 * 60)  # beyond it a sample of the excerpts is learnt, so that learning stays quick
BLENDED_STEPS = steps(6 * 60)  # enough to fit the blend's few weights
PENALTIES = (0.02, 0.04, 0.07, 0.1, 0.14, 0.18, 0.22, 0.26, 0.3, 0.35, 0.4)  # cross-validation picks one
PENALTY_PRIOR = 3.5  # in signs; it keeps a penalty chosen on few signs near the default one
WANTED_FOUND, MOST_PROPOSALS = 0.92, 1.25


@dataclass(frozen=True)
class Trained:
    model: SignModel
    learnt: Score | None  # cross-validated; None when there is only one excerpt with signs
    current: Score | None  # the model in use, on the same signs


def learn(
    excerpts: Sequence[Excerpt], current: SignModel, settings: SignSettings, seed: int = 0
) -> Generator[Progress, None, Trained]:
    """From excerpts that do not overlap, with at least one usable sign."""
    rng = np.random.default_rng(seed)
    order = [excerpts[index] for index in rng.permutation(len(excerpts))]
    # Each fold starts with an excerpt that has signs, however many hold only rejections.
    leading = [index for index, excerpt in enumerate(order) if excerpt.usable_signs][:FOLDS]
    order = [order[index] for index in leading] + [each for index, each in enumerate(order) if index not in leading]
    order = order[: _count_within(order, MOST_STEPS)]
    data, fold_of = Dataset(order), np.arange(len(order)) % len(leading)
    signs = data.signs_of(range(len(order)))
    lengths, prior = _fit_lengths(signs), prior_blend(len(signs))

    yield Progress(0.1, tr("Learning"))
    subsets = [fold_of != fold for fold in range(len(leading))] if len(leading) > 1 else []
    *by_fold, learners = fit_learners(data, [*subsets, np.ones(len(order), bool)], rng)
    if not by_fold:
        return Trained(_blended_model(learners, prior, lengths), None, None)
    yield Progress(0.3, tr("Learning"))
    predictions, learners.exemplars.baseline = predict_out_of_fold(data, fold_of, by_fold, prior, lengths)
    blended = enumerate(order[: _count_within(order, BLENDED_STEPS)])
    labelled = [(predictions[data.rows_of(index)], excerpt.sign_steps) for index, excerpt in blended]
    blend = yield from as_part(fit_blend(labelled, prior, lengths), 0.4, 0.4)

    yield Progress(0.8, tr("Learning"))
    model, by_penalty = _blended_model(learners, blend, lengths), _cross_validated(data, predictions, blend, lengths)
    # Neighbouring penalties differ by a sign or two, so the objective is smoothed.
    model.penalty = PENALTIES[gaussian(np.array([_objective(*pair) for pair in by_penalty.items()]), 1).argmax()]
    scoring = score_model(current, order, replace(settings, sensitivity=SignSettings.sensitivity))
    return Trained(model, by_penalty[model.penalty], (yield from as_part(scoring, 0.9, 0.1)))


def score_model(
    model: SignModel, excerpts: Sequence[Excerpt], settings: SignSettings
) -> Generator[Progress, None, Score]:
    total, recordings = Score(), by_recording(excerpts)
    for done, indices in enumerate(recordings):
        yield Progress(done / len(recordings), tr("Learning"))
        own = [excerpts[index] for index in indices]
        total += _score_within(own, Segmentation(own[0].features, model).spans(settings))
    return total


def _count_within(excerpts: Sequence[Excerpt], most_steps: int) -> int:
    return int(np.searchsorted(np.cumsum([len(each) for each in excerpts]), most_steps)) + 1


def _fit_lengths(signs: Array) -> Array:
    log_seconds = np.log(np.maximum(signs[:, 1] - signs[:, 0], 1) / RATE)
    share = data_share(len(signs))
    middle = share * np.median(log_seconds) + (1 - share) * np.log(default.SIGN_SECONDS)
    spread = share * log_seconds.std() + (1 - share) * default.SIGN_SPREAD
    return default.state_lengths(float(np.exp(middle)), max(float(spread), 0.2))


def _blended_model(learners: Learners, blend: Blend, lengths: Array) -> SignModel:
    """With the blend's weights multiplied into each part."""
    rules = {}
    for column, share, constant in zip(COLUMNS, blend.built_in.tolist(), blend.constants.tolist(), strict=True):
        rules[column] = {name: share * weight for name, weight in default.RULES[column].items()}
        rules[column][CONSTANT] += constant
    ridge = replace(learners.ridge, coefficients=learners.ridge.coefficients * blend.ridge[SIGN:])
    exemplars = replace(learners.exemplars, weights=blend.exemplars)
    learners = replace(learners, ridge=ridge, exemplars=exemplars)
    return SignModel(rules, lengths, default.SUCCESSIONS, default.pretrained().scaled(blend.built_in), learners)


def _cross_validated(data: Dataset, predictions: Predictions, blend: Blend, lengths: Array) -> dict[float, Score]:
    totals = dict.fromkeys(PENALTIES, Score())
    for group in data.groups:
        candidates = candidates_of(blend.decode(predictions[group.rows], lengths).signs)
        motion, spans = group.excerpts[0].features.motion, candidates.spans + group.first
        for penalty in PENALTIES:
            chosen = [motion.span_ms(*span) for span in spans[candidates.choose(penalty)].tolist()]
            totals[penalty] += _score_within(group.excerpts, chosen)
    return totals


def _objective(penalty: float, result: Score) -> float:
    """A miss costs the expert more than a false proposal, until there are too many of those to reject."""
    missing = max(WANTED_FOUND - result.signs_found, 0)
    excess = max(result.proposals_per_sign - MOST_PROPOSALS, 0)
    unusual = PENALTY_PRIOR / max(result.signs, 1) * abs(np.log(penalty / SignModel.penalty))
    return result.mf1s - 3 * missing - 2 * excess - unusual


def _score_within(excerpts: Sequence[Excerpt], spans: list[Span]) -> Score:
    """The excerpts are of one recording, and in order. Proposals outside them are ignored."""
    spans = [(start, end) for start, end in spans if end > start]
    middles = np.array([(start + end) / 2 for start, end in spans])
    within = [span for excerpt in excerpts for span in spans[slice(*np.searchsorted(middles, excerpt.span_ms))]]
    return score([sign for excerpt in excerpts for sign in excerpt.signs], within)
