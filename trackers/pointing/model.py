"""A team's correction to the built-in judgement: logistic regression on a sign's cues, with that as its offset.

With few examples the weights stay near zero, so the model starts out ranking signs as the built-in one does.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import expit, logit

from resources.messages import UserError, tr
from trackers.depth.body import Floats
from trackers.pointing.built_in import THRESHOLD, pointing_score
from trackers.pointing.cues import Cues
from trackers.segmentation.models import packing
from trackers.segmentation.models.model import Standardiser
from trackers.series import mean_of_known

KEY = "pointing"
"""Of its part of a stored sign model."""
FEWEST_EXAMPLES = 5  # of pointings, and of other signs
_BUILT_IN_WEIGHT = 4.0
_RIDGE = 40.0
_WORTH_PROPOSING = 0.25  # F1 is highest when signs are proposed from a probability of half that F1
_MOST_DEVIATIONS = 3  # a cue that the tracker got wrong must not decide alone
_FOLDS, _NEWTON_STEPS = 5, 10


@dataclass(frozen=True)
class PointingModel:
    standardiser: Standardiser
    weights: Floats  # one a cue, then the constant

    def score(self, cues: Cues) -> Floats:
        """On the scale of `pointing_score`, with the same threshold."""
        evidence = _standardised(cues, self.standardiser) @ self.weights + _offset(cues)
        return np.asarray(expit(evidence + logit(THRESHOLD) - logit(_WORTH_PROPOSING)))

    def to_json(self) -> dict[str, Any]:
        return packing.pack_standardiser(self.standardiser) | {"weights": packing.pack(self.weights)}


def model_in(stored_model: Any) -> PointingModel | None:
    """None for a sign model that has learnt no pointings. Raises a UserError that gives the cause."""
    if not isinstance(stored_model, dict) or KEY not in stored_model:
        return None
    try:
        standardiser = packing.unpack_standardiser(stored_model[KEY])
        return PointingModel(standardiser, packing.unpack(stored_model[KEY]["weights"], len(standardiser.names) + 1))
    except packing.MALFORMED:
        raise UserError(tr("this sign model is damaged")) from None


def can_fit(is_pointing: Floats) -> bool:
    return bool(min(is_pointing.sum(), len(is_pointing) - is_pointing.sum()) >= FEWEST_EXAMPLES)


def fit(cues: Cues, is_pointing: Floats) -> PointingModel:
    names = [name for name in cues if not name.endswith("_pixels")]  # those tell of the camera, not of the sign
    table = np.array([cues[name] for name in names])
    mean = mean_of_known(table)
    deviation = np.sqrt(mean_of_known((table - mean[:, None]) ** 2))
    standardiser = Standardiser(names, np.nan_to_num(mean), np.where(deviation > 1e-4, deviation, 1.0))
    rows, offset = _standardised(cues, standardiser), _offset(cues)
    weights, ridge = np.zeros(len(names) + 1), np.diag([_RIDGE] * len(names) + [0.01])
    for _ in range(_NEWTON_STEPS):
        chance = expit(rows @ weights + offset)
        curvature = (rows.T * (chance * (1 - chance))) @ rows + ridge
        step = np.linalg.solve(curvature, rows.T @ (chance - is_pointing) + ridge @ weights)
        weights -= step / max(np.abs(step).max(), 1)  # a full step can overshoot when nearly all are of one class
    return PointingModel(standardiser, weights)


def cross_validated_f1(cues: Cues, is_pointing: Floats) -> tuple[float, float]:
    """That of learning, then that of the built-in judgement. Each fold is a run of consecutive signs."""
    fold_of, learnt = np.arange(len(is_pointing)) * _FOLDS // len(is_pointing), np.zeros(len(is_pointing))
    for fold in range(_FOLDS):
        known, held = ({name: cues[name][rows] for name in cues} for rows in (fold_of != fold, fold_of == fold))
        learnt[fold_of == fold] = fit(known, is_pointing[fold_of != fold]).score(held)

    def f1(scores: Floats) -> float:
        proposed = scores >= THRESHOLD
        return float(2 * (proposed * is_pointing).sum() / (proposed.sum() + is_pointing.sum()))

    return f1(learnt), f1(pointing_score(cues))


def _offset(cues: Cues) -> Floats:
    return _BUILT_IN_WEIGHT * (pointing_score(cues) - 1)


def _standardised(cues: Cues, standardiser: Standardiser) -> Floats:
    """A cue that is unknown, or that these tracks lack, counts as usual."""
    unknown = np.full(len(cues["duration_ms"]), np.nan)
    table = np.array([cues.get(name, unknown) for name in standardiser.names]).reshape(-1, len(unknown)).T
    rows = np.nan_to_num((table - standardiser.mean) / standardiser.deviation).clip(-_MOST_DEVIATIONS, _MOST_DEVIATIONS)
    return np.column_stack([rows, np.ones(len(unknown))])
