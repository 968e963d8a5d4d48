"""Trains the print reader and the handwriting reader."""

import random
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from eiq.extract.geometry import Pixels
from eiq.extract.recognition.lines import LINE_HEIGHT
from training import lines, strings
from training.loop import to_onnx, train
from training.networks import Reader
from training.quantising import quantise
from training.sources import Sources

_BATCH = 32
_EXAMPLES = 200
_BATCHES_SORTED_TOGETHER = 20


def train_reader(name: str, sources: Sources, steps: int, seed: int, models: Path, bfloat16: bool) -> None:
    if name == "hand":
        alphabet, make, stretch = strings.HAND_ALPHABET, lines.hand_line, lines.HAND_STRETCH
        network = Reader(len(alphabet) + 1, (24, 64, 112, 208), deep=True)
    else:
        alphabet, make, stretch = strings.PRINT_ALPHABET, lines.print_line, 1.0
        network = Reader(len(alphabet) + 1, (16, 32, 64, 128), deep=False)
    waiting: list[list[tuple[Pixels, str]]] = []

    def next_loss(step: int) -> Tensor:
        if not waiting:
            # Lines of like width go together, so that little of a batch is padding.
            rng, picker = np.random.default_rng([seed, step]), random.Random(f"{seed} {step}")
            made = [make(sources, rng, picker) for _ in range(_BATCH * _BATCHES_SORTED_TOGETHER)]
            made.sort(key=lambda line: line[0].shape[1] * picker.uniform(0.85, 1.15))
            waiting.extend(made[start : start + _BATCH] for start in range(0, len(made), _BATCH))
            picker.shuffle(waiting)
        batch = waiting.pop()
        widths = [image.shape[1] for image, _ in batch]
        images = np.zeros((len(batch), 1, LINE_HEIGHT, -(-max(widths) // 16) * 16), np.float32)
        for row, (image, _) in zip(images, batch, strict=True):
            row[0, :, : image.shape[1]] = image
        targets = torch.tensor([alphabet.index(character) + 1 for _, text in batch for character in text])
        lengths = [len(text) for _, text in batch]
        with torch.autocast("cpu", torch.bfloat16, enabled=bfloat16):
            frames = network(torch.from_numpy(images)).transpose(0, 1)
        loss = torch.nn.functional.ctc_loss(frames, targets, [w // 4 for w in widths], lengths, 0, "sum", True)
        return loss / (len(targets) + 4 * len(batch))

    def export() -> None:
        example = torch.zeros(1, 1, LINE_HEIGHT, 64)
        to_onnx(
            network,
            {"ink": example},
            {"ink": {3: "width"}},
            models / f"{name}.onnx",
            alphabet=alphabet,
            stretch=str(stretch),
        )

    train(network, next_loss, steps, sources.work / f"{name}.pt", export)
    export()
    rng, picker = np.random.default_rng(seed), random.Random(seed)
    quantise(models / f"{name}.onnx", (make(sources, rng, picker)[0][None, None] for _ in range(_EXAMPLES)))
