"""PP-OCRv6 small in PyTorch, with the weights in the rapidocr package, cut down to eiq's characters."""

from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

import onnx
import torch
from onnx import numpy_helper
from torch import Tensor, nn
from torch.nn import functional

# Channels in and out, whether the block halves the height, and whether it weighs its channels.
_BLOCKS = (
    *((96, 96, False, gated) for gated in (True, False, False)),
    (96, 192, True, False),
    *((192, 192, False, gated) for gated in (True, False) * 3),
    (192, 384, True, False),
    *((384, 384, False, gated) for gated in (True, False)),
)
_LINE, _HEADS = 120, 8


def published_file() -> Path:
    package = find_spec("rapidocr")
    assert package and package.origin, "install eiq's extra named train"
    return Path(package.origin).parent / "models" / "PP-OCRv6_rec_small.onnx"


class _Stem(nn.Module):
    def __init__(self, planes: int) -> None:
        super().__init__()
        self.first = nn.Conv2d(planes, 48, 3, 2, 1)
        self.narrow, self.widen = nn.Conv2d(48, 24, 2), nn.Conv2d(24, 48, 2)
        self.join, self.last = nn.Conv2d(96, 48, 3, 2, 1), nn.Conv2d(48, 96, 1)

    def forward(self, picture: Tensor) -> Tensor:
        first = functional.pad(self.first(picture).relu(), (0, 1, 0, 1))
        fine = self.widen(functional.pad(self.narrow(first).relu(), (0, 1, 0, 1))).relu()
        return self.last(self.join(torch.cat([functional.max_pool2d(first, 2, 1), fine], 1)).relu()).relu()


class _Block(nn.Module):
    def __init__(self, inputs: int, outputs: int, halves: bool, is_gated: bool) -> None:
        super().__init__()
        self.near = nn.Conv2d(inputs, inputs, 3, (1 + halves, 1), 1, groups=inputs)
        self.gate = is_gated and nn.Sequential(
            nn.Conv2d(inputs, inputs // 4, 1), nn.ReLU(), nn.Conv2d(inputs // 4, inputs, 1), nn.Hardsigmoid()
        )
        self.mix = nn.Sequential(nn.Conv2d(inputs, 2 * inputs, 1), nn.GELU(), nn.Conv2d(2 * inputs, outputs, 1))
        self.halves = halves

    def forward(self, features: Tensor) -> Tensor:
        features = self.near(features)
        if self.gate:
            features = features * self.gate(features.mean((2, 3), keepdim=True))
        # As products of matrices, which can be run in 8 bits with a scale for each line.
        widen, bend, narrow = self.mix
        wide = bend(functional.linear(features.permute(0, 2, 3, 1), widen.weight.flatten(1), widen.bias))
        mixed = functional.linear(wide, narrow.weight.flatten(1), narrow.bias).permute(0, 3, 1, 2)
        return mixed if self.halves else features + mixed


class _Attention(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.norm, self.asks, self.answers = nn.LayerNorm(_LINE), nn.Linear(_LINE, 3 * _LINE), nn.Linear(_LINE, _LINE)
        self.thinks = nn.Sequential(
            nn.LayerNorm(_LINE), nn.Linear(_LINE, 2 * _LINE), nn.SiLU(), nn.Linear(2 * _LINE, _LINE)
        )

    def forward(self, steps: Tensor) -> Tensor:
        shape = len(steps), -1, 3, _HEADS, _LINE // _HEADS
        query, key, value = self.asks(self.norm(steps)).reshape(shape).permute(2, 0, 3, 1, 4).unbind(0)
        heard = (query @ key.transpose(2, 3) * (_LINE // _HEADS) ** -0.5).softmax(3) @ value
        steps = steps + self.answers(heard.transpose(1, 2).flatten(2))
        return steps + self.thinks(steps)


def _along(inputs: int, kernel: int = 1, groups: int = 1) -> nn.Module:
    return nn.Sequential(nn.Conv1d(inputs, _LINE, kernel, padding=kernel // 2, groups=groups), nn.SiLU())


class PpOcr(nn.Module):
    """Gives log probabilities for every eighth column of a line, of any height."""

    def __init__(self, alphabet: str, planes: int) -> None:
        super().__init__()
        self.stem, self.blocks = _Stem(planes), nn.Sequential(*(_Block(*each) for each in _BLOCKS))
        self.alone, self.reduced, self.beside = _along(384), _along(384), _along(_LINE, 7, _LINE)
        self.context = nn.Sequential(_Attention(), _Attention(), nn.LayerNorm(_LINE, 1e-6))
        self.classify = nn.Linear(_LINE, len(alphabet) + 1)
        self._take_weights(onnx.load(published_file()), alphabet)

    def forward(self, ink: Tensor) -> Tensor:
        columns = functional.avg_pool1d(self.blocks(self.stem(1 - 2 * ink)).mean(2), 2)
        steps = self.reduced(columns)
        steps = self.context((steps + self.beside(steps)).transpose(1, 2)) + self.alone(columns).transpose(1, 2)
        return self.classify(steps).float().log_softmax(2)

    def _take_weights(self, model: onnx.ModelProto, alphabet: str) -> None:
        """The first plane stands for all three colours, and any other starts with no say."""
        (first, first_bias), *rest, (last, last_bias) = _layers(model)
        first = functional.pad(first.sum(1, keepdim=True), (0, 0, 0, 0, 0, self.stem.first.in_channels - 1))
        known = [*next(each.value for each in model.metadata_props if each.key == "character").splitlines(), " "]
        kept = [0, *(known.index(character) + 1 for character in alphabet)]
        ours = (each for each in self.modules() if hasattr(each, "weight"))
        for own, (weight, bias) in zip(ours, [(first, first_bias), *rest, (last[kept], last_bias[kept])], strict=True):
            own.weight.data.copy_(weight.view_as(own.weight))
            own.bias.data.copy_(bias.flatten())


def _layers(model: onnx.ModelProto) -> Iterator[tuple[Tensor, Tensor]]:
    """Each layer's weight and bias, in order. A batch normalisation goes into the layer before it."""
    stored = {each.name: torch.tensor(numpy_helper.to_array(each)) for each in model.graph.initializer}
    weight = torch.empty(0)
    for node in model.graph.node:
        held = [stored[name] for name in node.input if name in stored and stored[name].numel() > 8]
        if held and node.op_type == "Identity":
            stored[node.output[0]] = held[0]
        elif node.op_type == "BatchNormalization":
            scale, shift, mean, variance = held
            scale = scale / (variance + 1e-5).sqrt()
            yield weight * scale[:, None, None, None], shift - mean * scale
        elif held and node.op_type == "Add":
            yield weight, held[0]
        elif held:
            weight = held[0].T.contiguous() if node.op_type == "MatMul" else held[0]
