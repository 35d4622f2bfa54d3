"""A model as plain JSON, the form in which it is shared and stored. It holds numbers only, never code."""

from __future__ import annotations

import base64
from dataclasses import replace
from typing import Any

import numpy as np

from resources.messages import UserError, tr
from trackers.segmentation import forest, network
from trackers.segmentation.examples import POINTS, Examples
from trackers.segmentation.lattice import LONGEST, SCORE_COLUMNS, SIGN
from trackers.segmentation.model import COLUMNS, Learnt, Memory, Model, Reader
from trackers.segmentation.moments import OFFSETS, Moments
from trackers.segmentation.series import Signal

FORMAT, VERSION = "signloom-sign-model", 2
TYPES = {"float32": "<f4", "float16": "<f2", "int16": "<i2"}
LARGEST = 1e5  # no honest weight comes near; beyond it sums would overflow
MOST_DEPTH = 8


def to_json(model: Model) -> dict[str, Any]:
    stored = {
        "format": FORMAT,
        "version": VERSION,
        "about": model.about,
        "price": model.price,
        "rules": model.rules,
        "lengths": _pack(model.lengths, "float32"),
        "successions": _pack(model.successions, "float32"),
    }
    if learnt := model.learnt:
        assert learnt.memory, "a model of format 1 is kept as it was stored"
        stored["learnt"] = networks_to_json(learnt) | {"memory": _memory_to(learnt.memory)}
    if model.primer:
        stored["primer"] = networks_to_json(model.primer)
    return stored


def networks_to_json(learnt: Learnt) -> dict[str, Any]:
    return {
        "signals": learnt.reader.names,
        "mean": _pack(learnt.reader.mean, "float32"),
        "deviation": _pack(learnt.reader.deviation, "float32"),
        "networks": [{name: _pack(array, "float16") for name, array in each.items()} for each in learnt.networks],
    }


def _memory_to(memory: Memory) -> dict[str, Any]:
    return {
        "projection": _pack(memory.projection, "float16"),
        "moments": {
            "axes": _pack(memory.moments.axes, "float16"),
            "centres": _pack(memory.moments.centres, "float16"),
            "votes": _pack(memory.moments.votes, "float32"),
        },
        "examples": {
            "points": _pack(memory.examples.points, "float16"),
            "steps": _pack(memory.examples.steps, "float16"),
            "rarity": _pack(memory.examples.rarity, "float32"),
            "usual": memory.examples.usual,
            "weights": _pack(memory.examples.weights, "float32"),
        },
    }


def from_json(stored: Any) -> Model:
    """Raises a UserError that gives the cause, without a file name."""
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise UserError(tr("it is not a Signloom sign model"))
    try:
        if stored["version"] > VERSION:
            raise UserError(tr("this sign model needs a newer release of Signloom"))
        rules = {
            column: {name: float(weight) for name, weight in stored["rules"][column].items()} for column in COLUMNS
        }
        _require(all(abs(weight) < LARGEST for weights in rules.values() for weight in weights.values()))
        _require(0 < stored["price"] < 1)
        lengths = _unpack(stored["lengths"], (3, LONGEST[SIGN] + 1))
        learnt = _learnt_from(stored["learnt"]) if "learnt" in stored else None
        primer = networks_from_json(stored["primer"]) if "primer" in stored else None
        successions = _unpack(stored["successions"], (3, 3))
        return Model(rules, lengths, successions, learnt, stored["price"], dict(stored["about"]), primer)
    except (AttributeError, IndexError, KeyError, OverflowError, TypeError, ValueError):
        raise UserError(tr("this sign model is damaged")) from None


def networks_from_json(stored: dict[str, Any]) -> Learnt:
    names = [str(name) for name in stored["signals"]]
    reader = Reader(names, _unpack(stored["mean"], (len(names),)), _unpack(stored["deviation"], (len(names),)))
    _require((reader.deviation > 0).all())
    shapes = network.weight_shapes(len(names), stored["networks"][0]["input"]["shape"][1], SCORE_COLUMNS)
    networks = [{name: _unpack(each[name], shape) for name, shape in shapes.items()} for each in stored["networks"]]
    return Learnt(reader, networks)


def _learnt_from(stored: dict[str, Any]) -> Learnt:
    learnt = networks_from_json(stored)
    if "forest" in stored:
        return replace(learnt, forest=_forest_from(stored["forest"], len(learnt.reader.names)))
    return replace(learnt, memory=_memory_from(stored["memory"], len(learnt.reader.names)))


def _memory_from(stored: dict[str, Any], signals: int) -> Memory:
    voting, signs = stored["moments"], stored["examples"]
    (centres, size), (_, count, measures) = voting["centres"]["shape"], signs["points"]["shape"]
    _require(min(centres, size, count, measures) > 0 and abs(signs["usual"]) < LARGEST)
    moments = Moments(
        _unpack(voting["axes"], (len(OFFSETS) * measures, size)),
        _unpack(voting["centres"], (centres, size)),
        _unpack(voting["votes"], (centres + 1, SCORE_COLUMNS - SIGN)),
    )
    examples = Examples(
        _unpack(signs["points"], (POINTS, count, measures)),
        _unpack(signs["steps"], (count,)),
        _unpack(signs["rarity"], (count,)),
        float(signs["usual"]),
        _unpack(signs["weights"], (LONGEST[SIGN] + 1,)),
    )
    _require((examples.steps > 0).all() and (examples.rarity > 0).all())
    return Memory(_unpack(stored["projection"], (signals, measures)), moments, examples)


def _forest_from(stored: dict[str, Any], signals: int) -> forest.Forest:
    _, trees, nodes = stored["signal"]["shape"]
    shape = (SCORE_COLUMNS - SIGN, trees, nodes)
    signal, offset, threshold = (_unpack(stored[name], shape) for name in ("signal", "offset", "threshold"))
    # The compiled kernel trusts these as indices.
    _require(nodes + 1 in (2**depth for depth in range(1, MOST_DEPTH + 1)))
    _require(signal.min() >= 0 and signal.max() < signals and np.abs(offset).max() <= forest.REACH)
    leaves = _unpack(stored["leaves"], (*shape[:2], nodes + 1))
    return forest.Forest(signal.astype(np.int32), offset.astype(np.int32), threshold, leaves)


def _pack(array: Signal, kind: str) -> dict[str, Any]:
    data = base64.b64encode(np.asarray(array).astype(TYPES[kind]).tobytes()).decode("ascii")
    return {"type": kind, "shape": list(array.shape), "data": data}


def _unpack(stored: dict[str, Any], shape: tuple[int, ...]) -> Signal:
    array = np.frombuffer(base64.b64decode(stored["data"], validate=True), TYPES[stored["type"]]).astype(np.float32)
    _require(tuple(stored["shape"]) == shape and (np.abs(array) < LARGEST).all())
    return array.reshape(shape)


def _require(condition: object) -> None:
    if not condition:
        raise ValueError
