"""Rewrites the 8-bit separator into steps that onnxruntime runs quickly. Its verdicts stay the same, bit for bit."""

from pathlib import Path

import numpy as np
import onnx
from onnx import NodeProto, helper, numpy_helper
from onnx.utils import Extractor

from eiq.extract.geometry import Pixels
from eiq.extract.ink.sorting.layers import VERDICTS


class _Graph:
    def __init__(self, model: onnx.ModelProto) -> None:
        self.graph = model.graph
        self.stored = {each.name: each for each in model.graph.initializer}
        self.makers = {node.output[0]: node for node in model.graph.node}
        self.nodes: list[NodeProto] = []

    def maker(self, node: NodeProto, input_: int = 0) -> NodeProto:
        return self.makers[node.input[input_]]

    def add(self, op: str, *inputs: str | Pixels, **attributes: object) -> str:
        name = f"{op}_{len(self.nodes)}"
        names = [each if isinstance(each, str) else f"{name}_{at}" for at, each in enumerate(inputs)]
        held = ((each, own) for each, own in zip(inputs, names, strict=True) if not isinstance(each, str))
        self.graph.initializer.extend(numpy_helper.from_array(*each) for each in held)
        self.nodes.append(helper.make_node(op, names, [name], name, **attributes))
        return name


def streamline(file: Path, target: Path) -> None:
    """It then gives, for each square of four pixels, whether each logit is above zero."""
    model = onnx.load(file)
    graph = _Graph(model)
    _widen(graph, [node for node in model.graph.node if node.op_type == "Conv"][-1])
    doubled = {}
    for node in model.graph.node:
        if node.op_type == "QuantizeLinear" and (resize := graph.maker(node)).op_type == "Resize":
            doubled[node.output[0]] = _doubled(graph, graph.maker(resize).input[0])
        node.input[:] = [doubled.get(name, name) for name in node.input]
        graph.nodes.append(node)
    logits, _, zero = graph.makers[model.graph.output[0].name].input
    verdicts = graph.add("Greater", graph.add("Transpose", logits, perm=[0, 2, 3, 1]), zero)
    output = helper.make_tensor_value_info(verdicts, onnx.TensorProto.BOOL, [1, "rows", "columns", VERDICTS])
    model.graph.CopyFrom(
        helper.make_graph(graph.nodes, "separator", model.graph.input, [output], model.graph.initializer)
    )
    onnx.save(Extractor(model).extract_model(["ink"], [verdicts]), target)


def _widen(graph: _Graph, convolution: NodeProto) -> None:
    """With copies of its last channel: the quick kernels take only multiples of 16."""
    for name in (name for input_ in (1, 2) for name in graph.maker(convolution, input_).input):
        values = numpy_helper.to_array(graph.stored[name])
        graph.stored[name].CopyFrom(numpy_helper.from_array(values.take(range(VERDICTS), 0, mode="clip"), name))


def _doubled(graph: _Graph, features: str) -> str:
    """Copies whole pixels, where `Resize` would copy a byte at a time."""
    pixels = graph.add("Transpose", features, perm=[0, 2, 3, 1])
    shape = graph.add("Mul", graph.add("Shape", pixels), np.array([1, 2, 2, 1]))
    rows = graph.add("Reshape", graph.add("Concat", pixels, pixels, axis=3), np.array([0, 0, -1]))
    twice = graph.add("Reshape", graph.add("Concat", rows, rows, axis=2), shape)
    return graph.add("Transpose", twice, perm=[0, 3, 1, 2])
