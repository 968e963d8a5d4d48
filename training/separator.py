"""Trains the network that tells print, rules, writing, strikes and rings apart."""

from itertools import islice
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from eiq.extract.ink.darkness import LAYERS
from training.loop import to_onnx, train
from training.networks import Separator, Verdicts
from training.quantising import quantise
from training.sources import Sources
from training.tiles import TILE, tiles

_EXAMPLES = 200
_BATCH = 8
_CROP = (128, 224)
_FIRST_TILES = 200
_STEPS_TO_A_NEW_TILE = 3
_MOST_TILES = 3000
_FAINTEST_INK = 40
_LAYER_WEIGHTS = (1.0, 0.7, 1.5, 1.5, 1.0)


def _spread(bits: np.ndarray) -> np.ndarray:
    """Each pixel's layers, with those of the eight around it."""
    padded = np.pad(bits, 1)
    rows = padded[:-2] | padded[1:-1] | padded[2:]
    return np.asarray(rows[:, :-2] | rows[:, 1:-1] | rows[:, 2:])


def train_separator(sources: Sources, steps: int, seed: int, models: Path) -> None:
    network = Separator(len(LAYERS))
    fresh = tiles(sources, seed)
    pool = list(islice(fresh, _FIRST_TILES))
    rng = np.random.default_rng(seed)
    weights = torch.tensor(_LAYER_WEIGHTS)

    def crop() -> np.ndarray:
        """Of a few places on a tile, mostly the one with the most pen."""
        tile = pool[rng.integers(len(pool))]
        corners = rng.integers(0, np.subtract(TILE, _CROP), (rng.integers(1, 5), 2))
        crops = [tile[:, y : y + _CROP[0], x : x + _CROP[1]] for y, x in corners]
        return max(crops, key=lambda planes: 4 * np.count_nonzero(planes[2] > 3) + np.count_nonzero(planes[2]))

    def next_loss(step: int) -> Tensor:
        if step % _STEPS_TO_A_NEW_TILE == 0:
            pool.append(next(fresh))
            del pool[:-_MOST_TILES]
        batch = torch.from_numpy(np.stack([crop() for _ in range(_BATCH)]))
        ink = batch[:, :2].float() / 255 * torch.empty(_BATCH, 2, 1, 1).uniform_(0.75, 1.1)
        logits = network(ink.contiguous(memory_format=torch.channels_last))
        # Bare paper is never asked about, so it is not trained on.
        inked = batch[:, 0] > _FAINTEST_INK
        exact = ((batch[:, 2:] >> torch.arange(len(LAYERS), dtype=torch.uint8)[:, None, None]) & 1).float()
        near = torch.from_numpy(np.stack([_spread(bits) for bits in batch[:, 2].numpy()]))
        truth, near = (
            exact.permute(0, 2, 3, 1)[inked],
            ((near[inked][:, None] >> torch.arange(len(LAYERS))) & 1).float(),
        )
        # The blurred fringe of a stroke goes with the stroke, and matters less than its core or a dark speck.
        fringe = truth.sum(1, keepdim=True) == 0
        dark = batch[:, 0][inked][:, None] > 150
        matters = torch.where(fringe, torch.where(dark, 1.0, 0.25), 1 - 0.7 * (near - truth))
        losses = torch.nn.functional.binary_cross_entropy_with_logits(
            logits.permute(0, 2, 3, 1)[inked], torch.where(fringe, near, truth), weights, reduction="none"
        )
        return (losses * matters).sum() / (matters[:, 0].sum() + 1)

    def export() -> None:
        shipped, example = Verdicts(network, len(LAYERS)), torch.zeros(1, 2, 64, 64)
        to_onnx(shipped, example, {2: "height", 3: "width"}, models / "separator.onnx")

    train(network, next_loss, steps, sources.work / "separator.pt", export, peak_rate=4e-3)
    export()
    quantise(models / "separator.onnx", (crop()[None, :2] / np.float32(255) for _ in range(_EXAMPLES)))
