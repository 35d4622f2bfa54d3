"""A model as plain JSON, the form in which it is shared and stored. It holds numbers only, never code."""

from __future__ import annotations

import base64
from typing import Any

import numpy as np

from resources.messages import UserError, tr
from trackers.segmentation import forest, network
from trackers.segmentation.lattice import LONGEST, SCORE_COLUMNS, SIGN
from trackers.segmentation.model import COLUMNS, Learnt, Model, Reader
from trackers.segmentation.series import Signal

FORMAT, VERSION = "signloom-sign-model", 1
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
        stored["learnt"] = {
            "signals": learnt.reader.names,
            "mean": _pack(learnt.reader.mean, "float32"),
            "deviation": _pack(learnt.reader.deviation, "float32"),
            "forest": {
                "signal": _pack(learnt.forest.signal, "int16"),
                "offset": _pack(learnt.forest.offset, "int16"),
                "threshold": _pack(learnt.forest.threshold, "float32"),
                "leaves": _pack(learnt.forest.leaves, "float16"),
            },
            "networks": [{name: _pack(array, "float16") for name, array in each.items()} for each in learnt.networks],
        }
    return stored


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
        return Model(
            rules, lengths, _unpack(stored["successions"], (3, 3)), learnt, stored["price"], dict(stored["about"])
        )
    except (AttributeError, IndexError, KeyError, OverflowError, TypeError, ValueError):
        raise UserError(tr("this sign model is damaged")) from None


def _learnt_from(stored: dict[str, Any]) -> Learnt:
    names = [str(name) for name in stored["signals"]]
    reader = Reader(names, _unpack(stored["mean"], (len(names),)), _unpack(stored["deviation"], (len(names),)))
    _require((reader.deviation > 0).all())
    _, trees, nodes = stored["forest"]["signal"]["shape"]
    shape = (SCORE_COLUMNS - SIGN, trees, nodes)
    signal, offset, threshold = (_unpack(stored["forest"][name], shape) for name in ("signal", "offset", "threshold"))
    # The compiled kernel trusts these as indices.
    _require(nodes + 1 in (2**depth for depth in range(1, MOST_DEPTH + 1)))
    _require(signal.min() >= 0 and signal.max() < len(names) and np.abs(offset).max() <= forest.REACH)
    leaves = _unpack(stored["forest"]["leaves"], (*shape[:2], nodes + 1))
    shapes = network.weight_shapes(len(names), stored["networks"][0]["input"]["shape"][1], SCORE_COLUMNS)
    networks = [{name: _unpack(each[name], shape) for name, shape in shapes.items()} for each in stored["networks"]]
    return Learnt(reader, forest.Forest(signal.astype(np.int32), offset.astype(np.int32), threshold, leaves), networks)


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
