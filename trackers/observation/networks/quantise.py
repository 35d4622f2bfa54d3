"""Rewriting a MobileNet so that its convolutions run on 8-bit integers, which most processors multiply faster."""

from functools import cache
from typing import Any

import flatbuffers
import numpy as np
from ai_edge_litert import schema_py_generated as tflite
from numpy.typing import NDArray

_OPERATOR, _TYPE = tflite.BuiltinOperator, tflite.TensorType
_CHANNEL_AXES = {_OPERATOR.CONV_2D: 0, _OPERATOR.DEPTHWISE_CONV_2D: 3}
_FLOAT_LAYERS = 2  # rounding the first two layers trebles the worst errors, and saves little
_RELU6_RANGE, _LINEAR_RANGE = (0.0, 6.0), (-13.0, 13.0)  # the hand network's other values seldom leave the second


@cache
def quantised(content: bytes) -> bytes:
    """A model whose weights are in half precision, with integer layers from the third up to the global average."""
    model = tflite.ModelT.InitFromPackedBuf(content, 0)
    graph = model.subgraphs[0]

    def code(layer: Any) -> int:
        return int(model.operatorCodes[layer.opcodeIndex].deprecatedBuiltinCode)

    widenings = {layer.outputs[0]: layer for layer in graph.operators if code(layer) == _OPERATOR.DEQUANTIZE}
    layers = [layer for layer in graph.operators if code(layer) != _OPERATOR.DEQUANTIZE]
    stop = [code(layer) for layer in layers].index(_OPERATOR.MEAN)
    trunk = layers[_FLOAT_LAYERS:stop]

    def take_weights(index: int) -> NDArray[np.float32]:
        half = graph.tensors[widenings.pop(index).inputs[0]]
        stored = model.buffers[half.buffer]
        values, stored.data = np.frombuffer(stored.data, np.float16), None
        half.buffer = 0
        return values.astype(np.float32).reshape(half.shape)

    entry, last = trunk[0].inputs[0], trunk[-1].outputs[0]
    integers = {entry: _add_activation(model, entry, _RELU6_RANGE)}
    for layer in trunk:
        layer.inputs = [integers.get(index, index) for index in layer.inputs]
        if (axis := _CHANNEL_AXES.get(code(layer))) is not None:
            weights, bias = map(take_weights, layer.inputs[1:])
            steps = np.abs(weights).max(axis=tuple({0, 1, 2, 3} - {axis}), keepdims=True).clip(1e-4) / 127
            bias_steps = steps.ravel() * graph.tensors[layer.inputs[0]].quantization.scale
            layer.inputs[1] = _add_constant(model, np.rint(weights / steps).astype(np.int8), steps.ravel(), axis)
            layer.inputs[2] = _add_constant(model, np.rint(bias / bias_steps).astype(np.int32), bias_steps, 0)
        is_clipped = layer.builtinOptions.fusedActivationFunction == tflite.ActivationFunctionType.RELU6
        output = layer.outputs[0]
        integers[output] = _add_activation(model, output, _RELU6_RANGE if is_clipped else _LINEAR_RANGE)
        layer.outputs = [integers[output]]
    narrow = _conversion(model, _OPERATOR.QUANTIZE, entry, integers[entry])
    widen = _conversion(model, _OPERATOR.DEQUANTIZE, integers[last], last)
    graph.operators = [*widenings.values(), *layers[:_FLOAT_LAYERS], narrow, *trunk, widen, *layers[stop:]]
    builder = flatbuffers.Builder(len(content))
    builder.Finish(model.Pack(builder), b"TFL3")
    return bytes(builder.Output())


def _add_tensor(model: Any, shape: Any, kind: int, steps: NDArray[Any], zero: int = 0, axis: int = 0) -> int:
    tensor, scaling = tflite.TensorT(), tflite.QuantizationParametersT()
    scaling.scale, scaling.zeroPoint = steps.astype(np.float32), np.full(len(steps), zero, np.int64)
    scaling.quantizedDimension = axis
    tensor.shape, tensor.type, tensor.quantization = shape, kind, scaling
    model.subgraphs[0].tensors.append(tensor)
    return len(model.subgraphs[0].tensors) - 1


def _add_activation(model: Any, like: int, limits: tuple[float, float]) -> int:
    step = (limits[1] - limits[0]) / 255
    shape = model.subgraphs[0].tensors[like].shape
    return _add_tensor(model, shape, _TYPE.INT8, np.array([step]), round(-limits[0] / step) - 128)


def _add_constant(model: Any, values: NDArray[Any], steps: NDArray[Any], axis: int) -> int:
    index = _add_tensor(model, values.shape, _TYPE.INT8 if values.itemsize == 1 else _TYPE.INT32, steps, axis=axis)
    model.subgraphs[0].tensors[index].buffer = len(model.buffers)
    model.buffers.append(tflite.BufferT())
    model.buffers[-1].data = values.ravel().view(np.uint8)
    return index


def _conversion(model: Any, code: int, source: int, target: int) -> Any:
    kind, layer = tflite.OperatorCodeT(), tflite.OperatorT()
    kind.builtinCode = kind.deprecatedBuiltinCode = code
    kind.version = 2
    layer.opcodeIndex, layer.inputs, layer.outputs = len(model.operatorCodes), [source], [target]
    model.operatorCodes.append(kind)
    return layer
