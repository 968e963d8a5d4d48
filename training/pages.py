"""Marked-up pages of every sort, to train on."""

import random
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eiq.extract.geometry import Box
from eiq.layouts.schema import Section
from samples.forms.catalogue import EDITIONS, samples
from samples.forms.filling import fill
from samples.forms.look import GEOMETRIES, Look
from samples.forms.markup import Piece, Sample
from samples.habits import HurriedFiler
from samples.hands import Hand
from samples.paper import Page, Style
from samples.post import World
from samples.site import Site
from samples.typesetter import Typesetter
from training import strings
from training.sources import Sources


class Document(NamedTuple):
    pages: list[Page]
    site: Site | None = None
    """For a packet."""
    layout: Section | None = None
    """For a ledger."""


def documents(world: World, seed: int) -> Iterator[Document]:
    picker = random.Random(seed)
    forms = [sample for year in EDITIONS for sample in samples(year).values()]
    while True:
        haste = picker.choice([0, 0.02, 0.02, 0.25, 0.5])
        packet = world.packet(picker.getrandbits(31), haste, 1, own_typesetter=picker.random() < 0.2)
        yield Document(packet.pages, packet.site)
        for _ in range(picker.randint(2, 5)):
            yield Document([_form(world, _with_more_entered(picker.choice(forms), picker), picker)])
        if picker.random() < 0.5:
            page, layout, _ = world.ledger(picker.getrandbits(31))
            yield Document([page], layout=layout)


def _form(world: World, sample: Sample, picker: random.Random) -> Page:
    seed, by_hand = picker.getrandbits(31), picker.random() < 0.45
    if picker.random() < 0.5:
        return world.form(sample, seed, by_hand, picker.choice([0, 0, 0.3]))
    rng = np.random.default_rng(seed)
    look = Look.random(picker, picker.choice(GEOMETRIES), by_hand, world.typefaces)
    filled = fill(sample, look, seed, Hand.random(rng, world.letterforms(rng)))
    filled.page.texts += [replace(text, typeface=filled.typed.typeface) for text in filled.typed.texts]
    return filled.page


def _with_more_entered(sample: Sample, picker: random.Random) -> Sample:
    """Which blanks are used, and which boxes, must say nothing."""

    def changed(piece: Piece, cell: list[Piece], in_table: bool) -> Piece:
        if piece.kind == "box":
            return replace(piece, chosen=picker.random() < 0.3)
        if piece.kind != "entry" or (in_table and not piece.text) or piece.signature:
            return piece
        is_wordy = (
            " " in piece.text or piece.text[:3].isalpha() or len(cell) == 1 or (cell[-1] is piece and not piece.text)
        )
        if picker.random() < (0.08 if piece.text else 0.2 if len(cell) == 1 else 0.55):
            return replace(piece, text="")
        if is_wordy and (picker.random() < 0.5 or not piece.text):
            text = " ".join(
                strings.word(picker)[:9] for _ in range(picker.randint(1, 7 if len(cell) == 1 and not in_table else 2))
            )
            return replace(piece, text=picker.choice([text.capitalize(), text.title(), text.upper()]))
        return piece if piece.text else replace(piece, text=str(picker.randint(0, 99)))

    rows = [
        replace(row, cells=[[changed(piece, cell, row.kind == "entries") for piece in cell] for cell in row.cells])
        for row in sample.rows
    ]
    return replace(sample, rows=rows)


def jumble(sources: Sources, rng: np.random.Generator, picker: random.Random) -> Page:
    """Not an EIQ: boxes, ticks, and print and writing of any size, so that place and size give nothing away."""
    style = replace(
        Style.random(picker, sources.typefaces), size=picker.choice([picker.uniform(6.5, 13), picker.uniform(10, 20)])
    )
    setter = Typesetter(
        replace(style, rule_width=picker.choice([0.4, 1, 2.5]) * picker.uniform(0.7, 1.6)), picker, lambda: None
    )
    setter.new_page()
    page, filer = setter.page, HurriedFiler(rng, Hand.random(rng, sources.letterforms(rng)), picker.random())
    filer.height = picker.choice([picker.uniform(5.5, 9), picker.uniform(6, 17)])
    pitch = max(filer.height, style.size) * picker.uniform(1.5, 2.4)
    for y in np.arange(40, 230, pitch):
        x = picker.uniform(20, 60)
        while x < 330:
            x = _other_item(setter, filer, x, float(y), picker) + picker.uniform(3, 22)
    return page


def _box_to_tick(page: Page, filer: HurriedFiler, x: float, y: float, picker: random.Random) -> float:
    side = picker.choice([picker.uniform(6, 11), picker.uniform(9, 17)])
    box = Box(x, y + 2 - side, x + side, y + 2)
    page.boxes.append((box, picker.random() < 0.5))
    if picker.random() < 0.55:
        filer.indent, filer.lift, filer.felt_tip = 0.45 * picker.random(), picker.uniform(0, 3), picker.random() < 0.4
        filer.choose(page, box.grown(swell := picker.uniform(0, 2), swell))
        filer.felt_tip = False
    return box.right


def _other_item(setter: Typesetter, filer: HurriedFiler, x: float, y: float, picker: random.Random) -> float:
    page, chance = setter.page, picker.random()
    if chance < 0.1:
        return _box_to_tick(page, filer, x, y, picker)
    if chance < 0.42:
        text = (
            strings.printed(picker) if chance > 0.14 else picker.choice(["[1]", "[2] =", "(3)", "O", "#", "YYYY", "X"])
        )
        box = setter.text(x, text, picker.random() < 0.3, picker.choice([1, 1, 1, 1.4]), y)
        if picker.random() < 0.2:
            picker.choice([filer.strike, filer.strike, filer.scribble, filer.circle])(page, box)
        elif picker.random() < 0.1:
            setter.rule(box.left, y + 1.5, box.right, y + 1.5)
        return box.right
    room = Box(x, y - 13, x + 150, y + 1)
    if chance < 0.47:
        setter.rule(x, y + 1, x + 50, y + 1)
        filer.dash(page, room._replace(right=x + 50))
        return x + 50
    cancelled = chance < 0.55
    text = strings.handwritten(picker)
    box = filer.write(page, text[:5] if cancelled else text, room, "strike" if cancelled else "writing")
    if cancelled:
        picker.choice([filer.scribble, filer.scribble, filer.strike])(page, box)
    elif chance < 0.62:
        filer.circle(page, box)
    elif chance < 0.78:
        box = box.grown(picker.uniform(-1, 8), picker.uniform(0, 4))
        setter.frame(box)
    elif chance < 0.88:
        line = y + picker.uniform(-3, 2)
        setter.rule(x, line, box.right + 9, line)
    return box.right
