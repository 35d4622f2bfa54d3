"""A model as plain JSON, the form in which it is shared and stored. docs/segmentation.md explains the keys."""

from typing import Any

from resources.messages import UserError, tr
from trackers.segmentation.decoding.semi_markov import LONGEST, SCORE_COLUMNS, SIGN
from trackers.segmentation.models import packing
from trackers.segmentation.models.exemplars import POINTS, Exemplars
from trackers.segmentation.models.kernel_ridge import OFFSETS, KernelRidge
from trackers.segmentation.models.legacy import with_legacy_learners
from trackers.segmentation.models.model import COLUMNS, Learners, SignModel
from trackers.segmentation.models.packing import LARGEST, pack, require, unpack

FORMAT, VERSION = "signloom-sign-model", 3


def to_json(model: SignModel) -> dict[str, Any]:
    assert type(model) is SignModel, "a model of an earlier version is kept as it was stored"
    stored = {
        "format": FORMAT,
        "version": VERSION,
        "about": model.about,
        "price": model.penalty,
        "rules": model.rules,
        "lengths": pack(model.lengths),
        "successions": pack(model.successions),
    }
    if model.learners:
        stored["learnt"] = _pack_learners(model.learners)
    if model.pretrained:
        stored["primer"] = packing.pack_networks(model.pretrained)
    return stored


def from_json(stored: Any) -> SignModel:
    """Raises a UserError that gives the cause, without a file name."""
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise UserError(tr("it is not a Signloom sign model"))
    try:
        if stored["version"] > VERSION:
            raise UserError(tr("this sign model needs a newer release of Signloom"))
        rules = {
            column: {name: float(weight) for name, weight in stored["rules"][column].items()} for column in COLUMNS
        }
        require(all(abs(weight) < LARGEST for weights in rules.values() for weight in weights.values()))
        require(0 < stored["price"] < 1)
        lengths, successions = unpack(stored["lengths"], 3, LONGEST[SIGN] + 1), unpack(stored["successions"], 3, 3)
        pretrained = packing.unpack_networks(stored["primer"]) if "primer" in stored else None
        model = SignModel(rules, lengths, successions, pretrained, None, stored["price"], dict(stored["about"]))
        if "learnt" not in stored:
            return model
        if stored["version"] > 1:
            model.learners = _unpack_learners(stored["learnt"])
        return model if stored["version"] > 2 else with_legacy_learners(model, stored["learnt"])
    except packing.MALFORMED:
        raise UserError(tr("this sign model is damaged")) from None


def _pack_learners(learners: Learners) -> dict[str, Any]:
    ridge, exemplars = learners.ridge, learners.exemplars
    memory = {
        "projection": pack(learners.projection, "float16"),
        "moments": {
            "axes": pack(ridge.axes, "float16"),
            "centres": pack(ridge.centres, "float16"),
            "votes": pack(ridge.coefficients),
        },
        "examples": {
            "points": pack(exemplars.points, "float16"),
            "steps": pack(exemplars.steps, "float16"),
            "rarity": pack(exemplars.rarity),
            "usual": exemplars.baseline,
            "weights": pack(exemplars.weights),
        },
    }
    return packing.pack_standardiser(learners.standardiser) | {"memory": memory}


def _unpack_learners(stored: dict[str, Any]) -> Learners:
    standardiser, memory = packing.unpack_standardiser(stored), stored["memory"]
    regression, signs = memory["moments"], memory["examples"]
    (centres, size), (_, count, dimensions) = regression["centres"]["shape"], signs["points"]["shape"]
    require(min(centres, size, count, dimensions) > 0 and abs(signs["usual"]) < LARGEST)
    ridge = KernelRidge(
        unpack(regression["axes"], len(OFFSETS) * dimensions, size),
        unpack(regression["centres"], centres, size),
        unpack(regression["votes"], centres + 1, SCORE_COLUMNS - SIGN),
    )
    exemplars = Exemplars(
        unpack(signs["points"], POINTS, count, dimensions),
        unpack(signs["steps"], count),
        unpack(signs["rarity"], count),
        float(signs["usual"]),
        unpack(signs["weights"], LONGEST[SIGN] + 1),
    )
    require((exemplars.steps > 0).all() and (exemplars.rarity > 0).all())
    return Learners(standardiser, unpack(memory["projection"], len(standardiser.names), dimensions), ridge, exemplars)
