"""Pieces of marked-up pages with the truth of every pixel, to train the separator on."""

import random
from collections.abc import Iterator
from dataclasses import replace

import cv2
import numpy as np

from eiq.extract.geometry import DPI, Box
from eiq.extract.ink.darkness import LAYERS, Pixels, colourfulness, darkness
from samples.filer import Filer
from samples.hands import Hand
from samples.invent import invent_site
from samples.packet import marked_up
from samples.paper import Page, Style
from samples.scanner import Scanner, layers, scanned, turned
from samples.typesetter import Typesetter
from training import strings
from training.sources import Sources

TILE = (384, 640)
_WINDOW = (TILE[1] * 72 / DPI, TILE[0] * 72 / DPI)


def tiles(sources: Sources, seed: int) -> Iterator[Pixels]:
    """Arrays of three planes: darkness, colourfulness, and a bit for each layer."""
    rng, picker = np.random.default_rng(seed), random.Random(seed)
    while True:
        style = Style.random(picker, sources.typefaces)
        # Neat hands are the ones that pass for print.
        neat = picker.random() < 0.3
        site = invent_site(picker.getrandbits(31), paths=1, busyness=picker.choice([0.15, 0.5]))
        pages = marked_up(site, style, Scanner(), picker.getrandbits(31), sources.letterforms(rng, neat)).pages
        for page in picker.sample(pages, 4) + pages[-1:] + [_other_form(sources, rng, picker) for _ in range(2)]:
            if page.pen and picker.random() < 0.8:
                x, y = picker.choice(page.pen)[1][0]
            else:
                text = picker.choice(page.texts)
                x, y = text.x, text.baseline
            left, top = x - picker.uniform(0.2, 0.7) * _WINDOW[0], y - picker.uniform(0.2, 0.8) * _WINDOW[1]
            yield _tile(page, Box(left, top, left + _WINDOW[0], top + _WINDOW[1]), rng, picker)


def _tile(page: Page, window: Box, rng: np.random.Generator, picker: random.Random) -> Pixels:
    scanner = replace(Scanner.random(rng), holes=picker.random() < 0.1, specks=picker.choice([0, 1, 4]))
    if picker.random() < 0.15:
        scanner = replace(scanner, pen_width=picker.uniform(1.4, 2.3), toner=picker.uniform(0.6, 1))
    drawn, skew = layers(page, scanner, window), picker.uniform(-2, 2)
    image = scanned(drawn, scanner, rng, skew)
    if scanner.mode != "bitonal":
        if image.ndim == 3 and picker.random() < 0.4:
            # Real scanners tint the paper and fringe black print with colour.
            image = (image * rng.uniform(0.92, 1, 3)).astype(np.uint8)
            image[..., 0] = cv2.addWeighted(image[..., 0], 0.75, np.roll(image[..., 0], 1, 0), 0.25, 0)
        packed = cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, scanner.quality])[1]
        image = np.asarray(cv2.imdecode(packed, cv2.IMREAD_UNCHANGED))

    def working(pixels: Pixels) -> Pixels:
        return cv2.resize(pixels, TILE[::-1], interpolation=cv2.INTER_AREA if scanner.dpi > DPI else cv2.INTER_CUBIC)

    image = working(image)
    bits = sum((working(drawn[name]) > 60).astype(np.uint8) << bit for bit, name in enumerate(LAYERS))
    return np.stack([turned(darkness(image), -skew, 0), turned(colourfulness(image), -skew, 0), bits])


def _other_form(sources: Sources, rng: np.random.Generator, picker: random.Random) -> Page:
    """Not an EIQ: boxes, ticks, and print and writing of any size, so that place and size give nothing away."""
    style = replace(Style.random(picker, sources.typefaces), size=picker.uniform(6.5, 13))
    setter = Typesetter(replace(style, rule_width=picker.uniform(0.3, 1.8)), picker, lambda: None)
    setter.new_page()
    page, filer = setter.page, Filer(rng, Hand.random(rng, sources.letterforms(rng)))
    filer.height = picker.choice([picker.uniform(5.5, 9), picker.uniform(6, 17)])
    pitch = max(filer.height, style.size) * picker.uniform(1.5, 2.4)
    for y in np.arange(40, 230, pitch):
        x = picker.uniform(20, 60)
        while x < 330:
            x = _other_item(setter, filer, x, float(y), picker) + picker.uniform(3, 22)
    return page


def _other_item(setter: Typesetter, filer: Filer, x: float, y: float, picker: random.Random) -> float:
    page, chance = setter.page, picker.random()
    if chance < 0.42:
        text = strings.printed(picker) if chance > 0.04 else picker.choice(["[ ]", "( )", "O"])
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
