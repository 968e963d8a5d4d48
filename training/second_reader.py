"""Fine-tunes PP-OCR into the second reader: on forms' handwriting, at two thirds of its height, and in 8 bits."""

from functools import partial
from pathlib import Path

import torch

from eiq.extract.recognition.lines import LINE_HEIGHT
from eiq.extract.recognition.traces import CHARACTERS
from training.loop import to_onnx, train
from training.pp_ocr import PpOcr
from training.quantising import quantise_products
from training.readers import line_loss
from training.second_lines import second_line
from training.sources import Sources

_RATE = 7e-4
"""As a share of each layer's weights."""
_KEPT = 0.7
"""Of the way from the published weights. Going all the way, it forgets the many hands that it knew."""


def train_second_reader(sources: Sources, steps: int, seed: int, models: Path, bfloat16: bool) -> None:
    network, file = PpOcr(CHARACTERS, planes=2), models / "second.onnx"
    published = {name: weight.clone() for name, weight in network.state_dict().items()}

    def export() -> None:
        to_onnx(network, {"ink": torch.zeros(1, 2, LINE_HEIGHT, 64)}, {"ink": {3: "width"}}, file, alphabet=CHARACTERS)

    loss = line_loss(network, partial(second_line, sources), CHARACTERS, 8, seed, bfloat16)
    train(network, loss, steps, sources.work / "second.pt", export, _RATE, is_pretrained=True)
    network.load_state_dict({name: published[name].lerp(own, _KEPT) for name, own in network.state_dict().items()})
    export()
    quantise_products(file)
