"""Teaches the hand reader to say how a figure looks, so that one writer's figures can be told by their likeness."""

import random
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from eiq.extract.geometry import Pixels
from eiq.extract.recognition.shapes import FIGURES, POINTS
from eiq.reconcile.evidence.writer import ANY_HAND, OTHER_POINT, SHARPNESS, UNRELATED, labels_of
from samples.hands import Hand
from samples.hurried_hands import HurriedHand
from training import strings
from training.networks import ReaderOfShapes
from training.sources import Sources
from training.written_lines import as_met, on_a_form

_WRITERS, _LINES_EACH = 900, 20
_STEPS, _WRITERS_A_STEP = 2500, 6
_WITHOUT_THE_READER = 0.15
"""The weight of telling figures by likeness alone. The reader is wrong too seldom to teach much by itself."""


class _Writer(NamedTuple):
    """A row for each figure that one person wrote."""

    features: Tensor
    scores: Tensor
    labels: Tensor
    lines: Tensor


def train_shapes(network: ReaderOfShapes, sources: Sources, seed: int, bfloat16: bool) -> None:
    rng, picker = np.random.default_rng(seed), random.Random(seed)
    network.reader.eval()
    with torch.no_grad(), torch.autocast("cpu", torch.bfloat16, enabled=bfloat16):
        writers = [own for _ in range(_WRITERS) if (own := _figures(network, list(_lines(sources, rng, picker))))]
    optimiser = torch.optim.AdamW(network.looks.parameters(), weight_decay=0.1)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 2e-3, _STEPS)
    for _ in range(_STEPS):
        optimiser.zero_grad()
        torch.stack([_loss(network, each) for each in picker.sample(writers, _WRITERS_A_STEP)]).mean().backward()
        optimiser.step()
        schedule.step()


def _lines(sources: Sources, rng: np.random.Generator, picker: random.Random) -> Iterator[tuple[Pixels, str]]:
    hand = (Hand if picker.random() < 0.5 else HurriedHand).random(rng, sources.letterforms(rng, one_way=True))
    size, nib = picker.uniform(16, 34), picker.triangular(0.04, 0.16, 0.08)
    for text in (strings.figure(picker) for _ in range(_LINES_EACH)):
        points = hand.write(text, rng) * size * (picker.uniform(0.8, 1.1), 1)
        line = as_met(on_a_form(points, size, size * nib, text, sources, rng, picker), rng, picker)
        if line is not None:
            yield line, text


def _figures(network: ReaderOfShapes, lines: list[tuple[Pixels, str]]) -> _Writer | None:
    """Those of the lines in which the reader found as many figures as there are."""
    batch = np.zeros((len(lines), *lines[0][0].shape[:2], -(-max(each.shape[2] for each, _ in lines) // 32) * 32))
    for row, (line, _) in zip(batch, lines, strict=True):
        row[..., : line.shape[2]] = line
    scores, features = network.seen(torch.from_numpy(batch).float().contiguous(memory_format=torch.channels_last))
    alphabet, rows = "\0" + strings.HAND_ALPHABET, []
    for number, (path, (_, text)) in enumerate(zip(scores.argmax(2).tolist(), lines, strict=True)):
        steps = [at for at, own in enumerate(path) if alphabet[own] in FIGURES and own != path[at - 1]]
        labels = labels_of(text.replace(",", ""), [alphabet[path[at]] in POINTS for at in steps])
        rows += [(number, at, label) for at, label in zip(steps, labels or (), strict=False)]
    if len(rows) < 2 * _LINES_EACH:
        return None
    numbers, at, truth = torch.tensor(rows).T
    columns = [alphabet.index(each) for each in "0123456789" + POINTS]
    return _Writer(features[numbers, at].half(), scores[numbers, at][:, columns], truth, numbers)


def _loss(network: ReaderOfShapes, writer: _Writer) -> Tensor:
    """As `writer.Hand._odds`."""
    looks = functional.normalize(network.looks(functional.dropout(writer.features.float(), 0.1)), dim=1)
    is_another_line = (writer.lines[:, None] != writer.lines).float()
    weights = functional.one_hot(writer.labels, OTHER_POINT + 1).float()
    likeness = torch.exp(SHARPNESS * (looks @ looks.T - UNRELATED)) * is_another_line
    odds = ((likeness @ weights + ANY_HAND) / (is_another_line @ weights + ANY_HAND)).log()
    with_the_reader, alone = (functional.cross_entropy(each, writer.labels) for each in (odds + writer.scores, odds))
    return with_the_reader + _WITHOUT_THE_READER * alone
