"""Fits the learners once without each fold, and scores every excerpt with the learners that have not seen it."""

import numpy as np

from trackers.segmentation.decoding.semi_markov import LONGEST, SIGN, posterior
from trackers.segmentation.models.default import SUCCESSIONS
from trackers.segmentation.models.embedding import fit_projection
from trackers.segmentation.models.exemplars import PRUNED, fit_exemplars
from trackers.segmentation.models.kernel_ridge import fit_kernel_ridge
from trackers.segmentation.models.model import PRUNE_BELOW, Learners
from trackers.segmentation.motion.signals import Array
from trackers.segmentation.training.blend import Blend, Predictions
from trackers.segmentation.training.dataset import Dataset
from trackers.segmentation.training.targets import softened, targets_of


def fit_learners(data: Dataset, subsets: list[Array], rng: np.random.Generator) -> list[Learners]:
    """Learners for each mask over the excerpts. They share their projection, which uses no annotation."""
    places = [data.rows_of(index) for index in range(len(data.excerpts))]
    rows = np.concatenate([np.arange(place.start, place.stop) for place in places])
    owner = np.repeat(np.arange(len(places)), [place.stop - place.start for place in places])
    targets = np.vstack([softened(targets_of(each.sign_steps, len(each) + 1)[0]) for each in data.excerpts])
    projection = fit_projection(data.standardiser.names, data.table[rows])
    embedding = data.table @ projection
    ridges = fit_kernel_ridge(embedding, rows, targets, [subset[owner] for subset in subsets], rng)
    exemplars = [fit_exemplars(embedding, data.signs_of(np.flatnonzero(subset)), rng) for subset in subsets]
    return [Learners(data.standardiser, projection, *pair) for pair in zip(ridges, exemplars, strict=True)]


def predict_out_of_fold(
    data: Dataset, fold_of: Array, by_fold: list[Learners], prior: Blend, lengths: Array
) -> tuple[Predictions, float]:
    """Also returns the mean similarity of the true signs, which is subtracted from every similarity."""
    fold_of_row, embedding = fold_of[data.excerpt_of_row], data.table @ by_fold[0].projection
    similarity = np.full((len(embedding), LONGEST[SIGN] + 1), PRUNED, np.float32)
    found = Predictions(data.built_in_scores, np.zeros_like(data.built_in_scores), similarity)
    for fold, learners in enumerate(by_fold):
        rows = np.flatnonzero(fold_of_row == fold)
        found.ridge[rows, SIGN:] = learners.ridge.predict(embedding, rows)

    # As in SignModel.decode, a first pass picks the stretches that are compared with the exemplars.
    likely = np.zeros(similarity.shape, bool)
    for group in data.groups:
        likely[group.rows][:-1] = posterior(prior.scores(found[group.rows]), lengths, SUCCESSIONS).signs > PRUNE_BELOW
    start, stop = data.signs_of(range(len(fold_of))).round().astype(int).T
    true = start, np.clip(stop - start, 1, LONGEST[SIGN])
    compared = likely.copy()
    compared[true] = True
    starts, sizes = np.nonzero(compared)
    # By its middle, or a stretch that starts just before an excerpt would be compared with that excerpt's first sign.
    fold_of_stretch = fold_of_row[np.minimum(starts + sizes // 2, len(fold_of_row) - 1)]
    for fold, learners in enumerate(by_fold):
        stretches = starts[fold_of_stretch == fold], sizes[fold_of_stretch == fold]
        compared[:], compared[stretches] = False, True
        similarity[stretches] = learners.exemplars.similarity(embedding, 0, compared)[stretches]
    baseline = float(similarity[true].mean())
    similarity[~likely] = PRUNED
    similarity -= baseline
    return found, baseline
