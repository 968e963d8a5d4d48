"""Trains the print reader and the handwriting reader."""

import random
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from eiq.extract.geometry import Pixels
from eiq.extract.recognition.lines import LINE_HEIGHT
from training import strings
from training.loop import to_onnx, train
from training.networks import Reader, ReaderOfShapes
from training.printed_lines import print_line
from training.quantising import quantise
from training.shapes import train_shapes
from training.sources import Sources
from training.written_lines import written_line

LineMaker = Callable[[np.random.Generator, random.Random], tuple[Pixels, str]]

_BATCH = 32
_EXAMPLES = 200
_BATCHES_SORTED_TOGETHER = 20


def train_reader(name: str, sources: Sources, steps: int, seed: int, models: Path, bfloat16: bool) -> None:
    if name == "hand":
        alphabet, make, planes = strings.HAND_ALPHABET, written_line, 2
        network = Reader(len(alphabet) + 1, (32, 64, 128, 256), deep=True, planes=planes)
    else:
        alphabet, make, planes = strings.PRINT_ALPHABET, print_line, 1
        network = Reader(len(alphabet) + 1, (16, 32, 96, 160), deep=False)

    def export(shipped: torch.nn.Module = network) -> None:
        example = torch.zeros(1, planes, LINE_HEIGHT, 64)
        to_onnx(shipped, {"ink": example}, {"ink": {3: "width"}}, models / f"{name}.onnx", alphabet=alphabet)

    train(
        network,
        line_loss(network, partial(make, sources), alphabet, 4, seed, bfloat16),
        steps,
        sources.work / f"{name}.pt",
        export,
    )
    if name == "hand":
        torch.manual_seed(seed)
        train_shapes(with_shapes := ReaderOfShapes(network), sources, seed, bfloat16)
        export(with_shapes)
    else:
        export()
    rng, picker = np.random.default_rng(seed), random.Random(seed)
    quantise(models / f"{name}.onnx", (make(sources, rng, picker)[0][None] for _ in range(_EXAMPLES)))


def line_loss(
    network: torch.nn.Module, make: LineMaker, alphabet: str, stride: int, seed: int, bfloat16: bool
) -> Callable[[int], Tensor]:
    """Gives the CTC loss of a step's batch. The network has a frame every `stride` columns."""
    waiting: list[list[tuple[Pixels, str]]] = []

    def next_loss(step: int) -> Tensor:
        if not waiting:
            # Lines of like width go together, so that little of a batch is padding.
            rng, picker = np.random.default_rng([seed, step]), random.Random(f"{seed} {step}")
            made = [make(rng, picker) for _ in range(_BATCH * _BATCHES_SORTED_TOGETHER)]
            made.sort(key=lambda line: line[0].shape[2] * picker.uniform(0.85, 1.15))
            waiting.extend(made[start : start + _BATCH] for start in range(0, len(made), _BATCH))
            picker.shuffle(waiting)
        batch = waiting.pop()
        widths = [image.shape[2] for image, _ in batch]
        images = np.zeros((len(batch), *batch[0][0].shape[:2], -(-max(widths) // 16) * 16), np.float32)
        for row, (image, _) in zip(images, batch, strict=True):
            row[..., : image.shape[2]] = image
        targets = torch.tensor([alphabet.index(character) + 1 for _, text in batch for character in text])
        lengths = [len(text) for _, text in batch]
        with torch.autocast("cpu", torch.bfloat16, enabled=bfloat16):
            frames = network(torch.from_numpy(images).contiguous(memory_format=torch.channels_last)).transpose(0, 1)
        loss = torch.nn.functional.ctc_loss(frames, targets, [w // stride for w in widths], lengths, 0, "sum", True)
        return loss / (len(targets) + 4 * len(batch))

    return next_loss
