"""Trains the network that tells print, rules, writing, strikes and rings apart."""

from itertools import islice
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from eiq.extract.ink import LAYERS
from training.loop import to_onnx, train
from training.networks import Separator
from training.sources import Sources
from training.tiles import TILE, tiles

_BATCH = 8
_CROP = (128, 224)
_FIRST_TILES = 200
_STEPS_TO_A_NEW_TILE = 3
_MOST_TILES = 3000
_FAINTEST_INK = 40
_LAYER_WEIGHTS = (1.0, 0.7, 1.5, 1.5, 1.0)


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
        bits = batch[:, 2][inked]
        truth = ((bits[:, None] >> torch.arange(len(LAYERS))) & 1).float()
        losses = torch.nn.functional.binary_cross_entropy_with_logits(
            logits.permute(0, 2, 3, 1)[inked], truth, weights, reduction="none"
        )
        # The blurred fringe of a stroke belongs to no layer and matters little; a dark speck matters.
        matters = torch.where((bits > 0) | (batch[:, 0][inked] > 150), 1.0, 0.15)
        return (losses.sum(1) * matters).sum() / (matters.sum() + 1)

    def export() -> None:
        to_onnx(network, torch.zeros(1, 2, 64, 64), {2: "height", 3: "width"}, models / "separator.onnx")

    train(network, next_loss, steps, sources.work / "separator.pt", export, peak_rate=4e-3)
