"""Arrays and networks as JSON. Whatever is malformed raises one of MALFORMED."""

import base64
from typing import Any

import numpy as np

from trackers.segmentation.decoding.semi_markov import SCORE_COLUMNS
from trackers.segmentation.models.model import Networks, Standardiser
from trackers.segmentation.models.network import weight_shapes
from trackers.segmentation.motion.signals import Array

MALFORMED = (AttributeError, IndexError, KeyError, OverflowError, TypeError, ValueError)
TYPES = {"float32": "<f4", "float16": "<f2", "int16": "<i2"}
LARGEST = 1e5  # far above any real weight; beyond it sums would overflow


def require(condition: object) -> None:
    if not condition:
        raise ValueError


def pack(array: Array, kind: str = "float32") -> dict[str, Any]:
    data = base64.b64encode(np.asarray(array).astype(TYPES[kind]).tobytes()).decode("ascii")
    return {"type": kind, "shape": list(array.shape), "data": data}


def unpack(stored: dict[str, Any], *shape: int) -> Array:
    array = np.frombuffer(base64.b64decode(stored["data"], validate=True), TYPES[stored["type"]]).astype(np.float32)
    require(tuple(stored["shape"]) == shape and (np.abs(array) < LARGEST).all())
    return array.reshape(shape)


def pack_standardiser(standardiser: Standardiser) -> dict[str, Any]:
    return {"signals": standardiser.names, "mean": pack(standardiser.mean), "deviation": pack(standardiser.deviation)}


def unpack_standardiser(stored: dict[str, Any]) -> Standardiser:
    names = [str(name) for name in stored["signals"]]
    mean, deviation = unpack(stored["mean"], len(names)), unpack(stored["deviation"], len(names))
    require((deviation > 0).all())
    return Standardiser(names, mean, deviation)


def pack_networks(networks: Networks) -> dict[str, Any]:
    weights = [{name: pack(array, "float16") for name, array in each.items()} for each in networks.weights]
    return pack_standardiser(networks.standardiser) | {"networks": weights}


def unpack_networks(stored: dict[str, Any]) -> Networks:
    shapes = weight_shapes(len(stored["signals"]), stored["networks"][0]["input"]["shape"][1], SCORE_COLUMNS)
    weights = [{name: unpack(each[name], *shape) for name, shape in shapes.items()} for each in stored["networks"]]
    return Networks(unpack_standardiser(stored), weights)
