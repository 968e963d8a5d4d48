"""Trains the network that sorts a page's ink into layers."""

from itertools import islice
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from eiq.extract.ink.sorting.layers import COARSE_LAYERS, FINE_LAYERS, as_input
from training.loop import to_onnx, train
from training.networks import Separator
from training.quantising import quantise
from training.sources import Sources
from training.streamlining import streamline
from training.tiles import TILE, tiles

_EXAMPLES = 100
_BATCH = 4
_CROP = (160, 320)
_FIRST_TILES = 200
_STEPS_TO_A_NEW_TILE = 4
_MOST_TILES = 6000
_FAINTEST_INK = 12
_RARE = {"writing": 1.5, "strike": 2.5, "ring": 2, "stroke": 2.5, "tick": 4, "ditto": 8, "raised": 3, "entry": 1.5}


def _targets(bits: np.ndarray) -> Tensor:
    """In the shape of the network's logits."""
    quads = np.stack([bits[:, down::2, across::2] for down in (0, 1) for across in (0, 1)], -1)
    fine = np.arange(len(FINE_LAYERS), dtype=np.uint16)
    coarse = np.arange(len(COARSE_LAYERS), dtype=np.uint16) + len(FINE_LAYERS)
    own = (quads[..., None, :] >> fine[:, None]).reshape(*quads.shape[:3], -1)
    both = np.concatenate([own, np.bitwise_or.reduce(quads, -1)[..., None] >> coarse], -1) & 1
    return torch.from_numpy(both.astype(np.uint8)).permute(0, 3, 1, 2).float()


def train_separator(sources: Sources, steps: int, seed: int, models: Path, bfloat16: bool) -> None:
    network = Separator()
    fresh = tiles(sources, seed)
    pool = list(islice(fresh, _FIRST_TILES))
    rng = np.random.default_rng(seed)
    names = [name for name in FINE_LAYERS for _ in range(4)] + list(COARSE_LAYERS)
    weights = torch.tensor([_RARE.get(name, 1) * (0.35 if name in FINE_LAYERS else 1) for name in names])[:, None, None]
    is_band = torch.tensor([name in ("rule", "box", "phrase", "entry") for name in names])[:, None, None]

    def crop() -> np.ndarray:
        """Of a few places on a tile, mostly the one with the most pen."""
        tile = pool[rng.integers(len(pool))]
        corners = rng.integers(0, np.subtract(TILE, _CROP), (rng.integers(1, 5), 2))
        crops = [tile[:, y : y + _CROP[0], x : x + _CROP[1]] for y, x in corners]
        return max(
            crops, key=lambda own: 5 * np.count_nonzero(own[2, ::2, ::2] & 0x7FC) + np.count_nonzero(own[2, ::2, ::2])
        )

    def shown(planes: np.ndarray) -> np.ndarray:
        return np.stack([as_input(plane.astype(np.uint8)) for plane in planes[:2]])

    def next_loss(step: int) -> Tensor:
        if step % _STEPS_TO_A_NEW_TILE == 0:
            pool.append(next(fresh))
            del pool[:-_MOST_TILES]
        batch = np.stack([crop() for _ in range(_BATCH)])
        ink = torch.from_numpy(np.stack([*map(shown, batch)])) * torch.empty(_BATCH, 2, 1, 1).uniform_(0.8, 1.08)
        with torch.autocast("cpu", torch.bfloat16, enabled=bfloat16):
            logits = network(ink.contiguous(memory_format=torch.channels_last))
        truth = _targets(batch[:, 2])
        # Of ink's layers, bare paper is never asked about.
        inked = functional.max_pool2d(torch.from_numpy(batch[:, :1] > _FAINTEST_INK).float(), 2)
        matters = weights * torch.where(is_band, 0.6, 0.05 + inked)
        return functional.binary_cross_entropy_with_logits(logits.float(), truth, matters) * 100

    file = sources.work / "separator.onnx"

    def export() -> None:
        to_onnx(network, {"ink": torch.zeros(1, 2, 64, 64)}, {"ink": {2: "height", 3: "width"}}, file)

    train(network, next_loss, steps, sources.work / "separator.pt", export)
    export()
    quantise(file, (shown(crop())[None] for _ in range(_EXAMPLES)), is_the_last_too=True)
    streamline(file, models / file.name)
