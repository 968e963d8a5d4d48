"""Turns a trained network to 8-bit arithmetic, which is about twice as fast on recent processors."""

from collections.abc import Iterable
from pathlib import Path

import onnx
from onnxruntime.quantization import (
    CalibrationDataReader,
    QuantType,
    quant_pre_process,
    quantize_dynamic,
    quantize_static,
)

from eiq.extract.geometry import Pixels


class _Examples(CalibrationDataReader):
    def __init__(self, examples: Iterable[Pixels]) -> None:
        self._feeds = ({"ink": example} for example in examples)

    def get_next(self) -> dict[str, Pixels] | None:
        return next(self._feeds, None)


def quantise(file: Path, examples: Iterable[Pixels], is_the_last_too: bool = False) -> None:
    """The first convolution is quicker as it is, and a reader's last keeps its precision for the probabilities."""
    convolutions = [node.name for node in onnx.load(file).graph.node if node.op_type == "Conv"]
    quantize_static(
        file,
        draft := file.with_suffix(".draft"),
        _Examples(examples),
        op_types_to_quantize=["Conv", "Relu", "Add", "Resize"],
        nodes_to_exclude=convolutions[:1] + convolutions[-1:] * (not is_the_last_too),
        per_channel=True,
        reduce_range=True,  # or sums overflow on processors without VNNI
        activation_type=QuantType.QUInt8,
        weight_type=QuantType.QInt8,
    )
    draft.replace(file)


def quantise_products(file: Path) -> None:
    """For a pretrained network, whose values vary too much from line to line for one fixed scale."""
    draft = file.with_suffix(".draft")
    quant_pre_process(file, draft, skip_symbolic_shape=True)  # folds the weights' reshaping into them
    quantize_dynamic(draft, file, ["MatMul"], per_channel=True, reduce_range=True, weight_type=QuantType.QInt8)
    draft.unlink()
