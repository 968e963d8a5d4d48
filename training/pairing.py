"""Trains the two networks that say which slot each word, blank and mark belongs to."""

import pickle
import random
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from eiq.extract.fields.packet import expected_in
from eiq.extract.fields.pairing import fill
from eiq.extract.fields.placing.placing import choose
from eiq.extract.fields.scoring.assigning import Place, Stage, clear_offsets
from eiq.extract.fields.scoring.features import CANDIDATES, Pairs, Thing
from eiq.extract.fields.slots import Context, Offsets
from eiq.extract.files.raster import resized
from eiq.extract.files.source_page import SourcePage
from eiq.extract.geometry import DPI, Pixels
from eiq.extract.ink.seeing import see
from eiq.extract.readings import PageReading
from eiq.extract.recognition.recognisers import Recognisers
from eiq.extract.sheet import Sheet
from eiq.layouts.loading import load_layouts
from eiq.layouts.model import Layout, of_sections
from samples.packet import prior_rows
from samples.paper import Page
from samples.post import any_scanner
from samples.scanner import layers, scanned
from training.loop import to_onnx, train
from training.networks import Pairer
from training.pages import Document, documents
from training.sources import Sources
from training.true_sheets import Truth, true_sheet

Example = tuple[Pixels, Pixels, Pixels]
"""Features, groups, and which choices are right."""
Seen = tuple[Document, list[Sheet]]

_WIDTH = 96
_DRAWN_DOCUMENTS = 3000
_SCANNED_BATCHES, _A_BATCH = 3, 800
_HELD_BACK = 150
"""Scanned documents, which say how far the networks' probabilities are to be believed."""
_BEYOND_HELP = 0.02
"""What is seen of a scan does not always match its truth. Such pairs must not make the networks doubt all the rest."""


class _Plan(NamedTuple):
    pages_a_step: int
    dropout: float
    jitter: float


_STAGES: dict[Stage, _Plan] = {"printed": _Plan(6, 0.05, 0.02), "entered": _Plan(8, 0.15, 0.06)}


def train_pairing(sources: Sources, steps: int, seed: int, models: Path) -> None:
    drawn = _kept(sources.work / "drawn.pickle", islice(drawn_documents(sources, seed), _DRAWN_DOCUMENTS))
    seen: list[Seen] = []
    for batch in range(1, _SCANNED_BATCHES + 1):
        fresh = islice(scanned_documents(sources, seed + batch, models), _A_BATCH)
        seen += _kept(sources.work / f"scanned-{batch}.pickle", fresh)
    held_back, *sets = (examples_of(each, seed) for each in (seen[:_HELD_BACK], seen[_HELD_BACK:], drawn))
    for stage in _STAGES:
        examples = [example for each in sets for example in each[stage]]
        train_stage(stage, examples, held_back[stage], steps, seed, sources.work, models)


def _kept(file: Path, fresh: Iterator[Seen]) -> list[Seen]:
    if not file.exists():
        file.write_bytes(pickle.dumps(list(fresh)))
    return pickle.loads(file.read_bytes())


def drawn_documents(sources: Sources, seed: int) -> Iterator[Seen]:
    """Sheets made straight from the truth cost little, so they give the breadth of styles."""
    picker = random.Random(seed)
    for document in documents(sources.world(), seed):
        sheets = [true_sheet(page, picker) for page in document.pages]
        yield _without_pen(document), sheets


def scanned_documents(sources: Sources, seed: int, models: Path) -> Iterator[Seen]:
    """Sheets that were really seen show the faults of seeing."""
    recognisers, rng = Recognisers(models), np.random.default_rng(seed)

    def sheet(page: Page) -> Sheet:
        scanner = any_scanner(int(rng.integers(2**31)))
        pixels = scanned(layers(page, scanner), scanner, rng, rng.uniform(-1, 1))
        pixels = resized(pixels, (round(page.size[0] * DPI / 72), round(page.size[1] * DPI / 72)))
        return see(SourcePage(pixels, pixels), recognisers, 0)

    for document in documents(sources.world(), seed):
        sheets = [sheet(page) for page in document.pages]
        yield _without_pen(document), sheets


def _without_pen(document: Document) -> Document:
    return document._replace(pages=[replace(page, pen=[], texts=[], rules=[], notes=[]) for page in document.pages])


def examples_of(seen: Sequence[Seen], seed: int) -> dict[Stage, list[Example]]:
    picker, found = random.Random(seed), {stage: list[Example]() for stage in _STAGES}
    for document, sheets in seen:
        layouts = [of_sections("ledger", [document.layout])] if document.layout else load_layouts()
        rows = prior_rows(document.site) if document.site and picker.random() < 0.4 else []
        expected = expected_in({tuple(row.values())[2:-1]: row["value"] for row in rows})
        before, offsets = None, dict[str, tuple[float, float]]()
        for page, sheet in zip(document.pages, sheets, strict=True):
            context = Context(before, expected, offsets if picker.random() < 0.5 else {})
            before, own = _pair_truly(Truth(page, sheet), layouts, context, found, picker)
            offsets = offsets | dict(own)
    return found


def _pair_truly(
    truth: Truth, layouts: list[Layout], context: Context, found: dict[Stage, list[Example]], picker: random.Random
) -> tuple[PageReading | None, Offsets]:
    def knowing(stage: Stage, pairs: Pairs, things: Sequence[Thing], places: Sequence[Place]) -> Pixels:
        owners = truth.owners(things, places, stage == "entered")
        right = np.array(
            [
                [places[index][1] is owner for index in own]
                for own, owner in zip(pairs.slots.tolist(), owners, strict=True)
            ]
        )
        right = np.column_stack([right, ~right.any(1)])
        found[stage].append((pairs.features.astype(np.float16), pairs.groups.astype(np.int32), right))
        return np.eye(CANDIDATES + 1)[right.argmax(1)]

    choice = choose(layouts, truth.sheet, context)
    page = choice.page
    if not choice.is_sure:
        return None, {}
    if picker.random() < 0.25:  # another edition has print that the layout does not know
        for hit in [hit for hit in page.own_print if hit.wording in page.layout.fixed and picker.random() < 0.5]:
            page.own_print.remove(hit)
            page.taken.difference_update(hit.tokens)
    fill(page, context, knowing)
    return PageReading(kind="form", form=page.layout.name, end=page.end), clear_offsets(page)


def _rounds(network: Pairer, pages: Sequence[Example], jitter: float = 0) -> tuple[list[Tensor], Tensor]:
    """Each round's logits, and which choices are right."""
    features, groups, right = zip(*pages, strict=True)
    starts = np.cumsum([0, *(own.shape[0] * own.shape[1] for own in right)])
    joined = np.concatenate([own + start for own, start in zip(groups, starts, strict=False)], 1)
    inputs = torch.from_numpy(np.concatenate(features)).float()
    inputs += jitter * torch.randn(len(inputs), 1, inputs.shape[2]) * (inputs != 0)
    return network.rounds(inputs, torch.from_numpy(joined).long()), torch.from_numpy(np.concatenate(right))


def _surprise(logits: Tensor, is_right: Tensor) -> Tensor:
    return -logits.log_softmax(1).masked_fill(~is_right, -1e4).logsumexp(1).sum()


def train_stage(
    stage: Stage, examples: list[Example], held_back: list[Example], steps: int, seed: int, work: Path, models: Path
) -> None:
    plan, picker = _STAGES[stage], random.Random(seed)
    network = Pairer(examples[0][0].shape[2], _WIDTH, plan.dropout)

    def next_loss(step: int) -> Tensor:
        rounds, is_right = _rounds(network, picker.sample(examples, plan.pages_a_step), plan.jitter)
        losses = [_surprise(logits, is_right) for logits in rounds]
        return (losses[-1] + 0.3 * sum(losses[:-1])) / (40 * plan.pages_a_step)

    def export() -> None:
        inputs = {
            "features": torch.from_numpy(examples[0][0]).float(),
            "groups": torch.from_numpy(examples[0][1]).long(),
        }
        to_onnx(network, inputs, {"features": {0: "things"}, "groups": {1: "things"}}, models / f"{stage}.onnx")

    train(network, next_loss, steps, work / f"{stage}.pt", export)
    with torch.no_grad():
        (*_, logits), is_right = _rounds(network.eval(), held_back)
        sharpness = max(
            torch.linspace(0.3, 1, 15),
            key=lambda each: (((each * logits).softmax(1) * is_right).sum(1) + _BEYOND_HELP).log().sum(),
        )
        network.scores[-1].weight *= sharpness
    wrong = int((~is_right[range(len(logits)), logits.argmax(1)]).sum())
    print(f"{stage}: {wrong} of {len(logits)} held-back things wrong; logits scaled by {sharpness:.2f}", flush=True)
    export()
