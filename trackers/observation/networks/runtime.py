"""Loading a network and running it on a crop."""

import os
import struct
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from resources import FOLDER
from resources.messages import UserError, tr
from trackers.observation.networks.crop import Crop, RgbImage

NETWORKS_FOLDER = FOLDER / "networks"

_first_load = threading.Lock()
_has_announced_itself = threading.Event()


class NetworksUnavailable(UserError):
    """LiteRT or a network's file is missing or broken."""


@contextmanager
def _without_banner() -> Iterator[None]:
    """LiteRT announces its delegate on the process's standard error, once, and has no setting against it."""
    with _first_load:
        try:
            kept = None if _has_announced_itself.is_set() else os.dup(2)
        except OSError:  # a windowed program may have no standard error
            kept = None
        if kept is None:
            yield
            return
        try:
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), 2)
            yield
            _has_announced_itself.set()
        finally:
            os.dup2(kept, 2)
            os.close(kept)


def _with_first_outputs(model: bytes, count: int) -> bytes:
    """The model with its list of outputs cut short. The delegate then drops the layers that feed only the others."""

    def follow(at: int) -> int:
        return at + int(struct.unpack_from("<I", model, at)[0])

    def vector(table: int, field: int) -> int:
        layout = table - struct.unpack_from("<i", model, table)[0]
        return follow(table + struct.unpack_from("<H", model, layout + 4 + 2 * field)[0])

    # In the TFLite flatbuffer, field 2 of a model lists its graphs, and field 2 of a graph its outputs.
    length = vector(follow(vector(follow(0), 2) + 4), 2)
    return model[:length] + struct.pack("<I", count) + model[length + 4 :]


class Network:
    """One network on one thread."""

    def __init__(
        self, name: str, signed_input: bool = False, outputs: int | None = None, integers: bool = False
    ) -> None:
        """With `outputs`, only so many of the first outputs are computed. With `integers`, it is quantised."""
        path = NETWORKS_FOLDER / f"{name}.tflite"
        try:
            from ai_edge_litert.interpreter import Interpreter

            model = path.read_bytes() if outputs is None else _with_first_outputs(path.read_bytes(), outputs)
            if integers:
                from trackers.observation.networks.quantise import quantised

                model = quantised(model)
            with _without_banner():
                self._interpreter = Interpreter(model_content=model, num_threads=1)
                self._interpreter.allocate_tensors()
        except (ImportError, OSError, ValueError, IndexError, TypeError, RuntimeError, struct.error) as error:
            cause = error.strerror if isinstance(error, OSError) and error.strerror else str(error).partition("\n")[0]
            raise NetworksUnavailable(
                tr("The network {name} cannot be loaded: {cause}", name=path.name, cause=cause)
            ) from error
        (entry,) = self._interpreter.get_input_details()
        self.size = int(entry["shape"][1])
        self._input = self._interpreter.tensor(entry["index"])
        self._outputs = [output["index"] for output in self._interpreter.get_output_details()]
        self._signed_input = signed_input

    def run(self, picture: RgbImage, crop: Crop, replicate: bool = False) -> None:
        self._fill(crop.cut(picture, self.size, replicate))
        self._interpreter.invoke()

    def _fill(self, pixels: RgbImage) -> None:
        # LiteRT refuses to run while a view of its memory is alive, so the view ends with this call.
        values = self._input()[0]
        np.multiply(pixels, np.float32(2 / 255 if self._signed_input else 1 / 255), out=values)
        if self._signed_input:
            values -= 1

    def output(self, number: int) -> NDArray[np.float32]:
        return np.asarray(self._interpreter.get_tensor(self._outputs[number])[0])


def sigmoid(logits: Any) -> Any:
    return 1 / (1 + np.exp(-np.clip(logits, -50, 50)))
