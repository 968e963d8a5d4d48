"""Pieces of marked-up pages with the truth of every pixel, to train the separator on."""

import random
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise

import cv2
import numpy as np
from PIL import Image

from eiq.extract.geometry import DPI, Box, Pixels
from eiq.extract.ink.preparing.darkness import colourfulness, darkness, with_bars_turned
from eiq.extract.ink.sorting.layers import LAYERS
from samples.paper import Page, Text
from samples.post import any_scanner
from samples.scanner import Scanner, blotchy, layers, scanned, turned
from training.pages import documents, jumble
from training.real_ink import real_ink
from training.sources import Sources

TILE = (384, 640)


def tiles(sources: Sources, seed: int) -> Iterator[Pixels]:
    """Arrays of three planes: darkness, colourfulness, and a bit for each layer."""
    rng, picker = np.random.default_rng(seed), random.Random(seed)
    drawn = documents(sources.world(), seed)
    real = documents(replace(sources.world(), filer_class=real_ink(sources).filer_class()), seed + 1)
    while True:
        if picker.random() < 0.5:
            yield _warped(real_ink(sources).ruled_tile(TILE, picker), rng)
        pages = next(real if picker.random() < 0.3 else drawn).pages
        busy = picker.choices(pages, [3 + len(page.drawn) ** 0.7 for page in pages], k=min(16, 3 * len(pages)))
        for page in busy + [jumble(sources, rng, picker)] * (picker.random() < 0.8):
            zoom = 72 / DPI / picker.choice([1, 1, 1, picker.uniform(0.85, 1.4)])
            x, y = _somewhere_busy(page, picker)
            left, top = x - picker.uniform(0.15, 0.75) * TILE[1] * zoom, y - picker.uniform(0.2, 0.8) * TILE[0] * zoom
            window = Box(left, top, left + TILE[1] * zoom, top + TILE[0] * zoom)
            tile = _tile(_with_more_lines(page, window, picker), window, rng, picker)
            yield _warped(tile, rng) if picker.random() < 0.5 else tile


def _somewhere_busy(page: Page, picker: random.Random) -> tuple[float, float]:
    """Each layer of pen is picked about as often, however rare it is."""
    boxes = [[each.box for each in page.drawn if each.layer == name] for name in {each.layer for each in page.drawn}]
    boxes += [[Box(each.x, each.y, each.x, each.y) for each in page.stamps], [box for box, _ in page.boxes]]
    boxes.append([Box(text.x, text.baseline, text.x, text.baseline) for text in page.texts])
    box = picker.choice(picker.choice(sorted(filter(None, boxes))))
    return picker.uniform(box.left, box.right), picker.uniform(box.top, box.bottom)


def _with_more_lines(page: Page, window: Box, picker: random.Random) -> Page:
    """A tile is a small part of a page, and would seldom have a fold, a heavy frame or a doubled rule."""
    x, y, half = (
        picker.uniform(window.left, window.right),
        picker.uniform(window.top, window.bottom),
        picker.uniform(0.1, 0.9),
    )
    line = window._replace(left=x, right=x) if picker.random() < 0.6 else window._replace(top=y, bottom=y)
    creases, rules, chance = page.creases, page.rules, picker.random()
    if chance < 0.3:
        creases = [*creases, (line.grown(half, half), picker.random() < 0.7)]
    elif chance < 0.4:
        rules = [*rules, *(rule.shifted(0, picker.uniform(1.2, 4)) for rule in rules if rule.width > 150)]
    elif chance < 0.46:
        rules = [rule.grown(half, half) if picker.random() < 0.5 else rule for rule in rules]
    return replace(page, creases=creases, rules=rules)


def _warped(tile: Pixels, rng: np.random.Generator) -> Pixels:
    """Paper does not lie flat, nor run evenly through a feeder."""
    y, x = np.indices(TILE, np.float32)
    tilt = rng.normal(0, 0.004)
    for plane, sheared in ((x, tilt * (y - TILE[0] / 2)), (y, tilt * (TILE[1] / 2 - x))):
        plane += sheared + sum(
            reach * (blotchy(TILE, grain, -1, rng))
            for grain, reach in ((170, rng.uniform(0, 2.5)), (25, rng.uniform(0, 0.6)))
        )
    ways = (cv2.INTER_LINEAR, cv2.INTER_LINEAR, cv2.INTER_NEAREST)
    return np.stack([cv2.remap(plane, x, y, way) for plane, way in zip(tile, ways, strict=True)])


def _any_pen(picker: random.Random) -> Scanner:
    scanner = replace(
        any_scanner(picker.getrandbits(31)), holes=picker.random() < 0.05, specks=picker.choice([0, 1, 4])
    )
    chance = picker.random()
    if chance < 0.1:
        return replace(scanner, pen_width=picker.uniform(1.4, 2.1), toner=picker.uniform(0.6, 1))
    if chance < 0.25:
        least = 0.42 if scanner.mode == "bitonal" else 0.06
        pale = {
            "pressure": least * (0.7 / least) ** picker.random(),
            "pen_width": picker.uniform(0.5, 1),
            "noise": picker.uniform(0.5, 2),
        }
        return replace(scanner, **pale)
    return scanner


def _tile(page: Page, window: Box, rng: np.random.Generator, picker: random.Random) -> Pixels:
    scanner, skew = _any_pen(picker), picker.uniform(-2, 2)
    drawn = layers(page, scanner, window)
    image = scanned(drawn, scanner, rng, skew)
    if scanner.mode == "grey" and scanner.dpi >= DPI and picker.random() < 0.08:
        image = np.asarray(Image.fromarray(image).convert("1").convert("L"))  # error diffusion
    elif scanner.mode != "bitonal":
        if image.ndim == 3 and picker.random() < 0.4:
            # Real scanners tint the paper and fringe black print with colour.
            image = (image * rng.uniform(0.92, 1, 3)).astype(np.uint8)
            image[..., 0] = cv2.addWeighted(image[..., 0], 0.75, np.roll(image[..., 0], 1, 0), 0.25, 0)
        packed = cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, scanner.quality])[1]
        image = np.asarray(cv2.imdecode(packed, cv2.IMREAD_UNCHANGED))

    def working(pixels: Pixels) -> Pixels:
        return cv2.resize(
            pixels, TILE[::-1], interpolation=cv2.INTER_AREA if len(pixels) > TILE[0] else cv2.INTER_CUBIC
        )

    image = with_bars_turned(working(image))[0]
    ink = turned(darkness(image), -skew, 0)
    truth = {name: working(drawn[name]) > 50 for name in LAYERS if name in drawn}
    if scanner.pen_width > 0.8 and scanner.pressure == 1 and not page.pasted:
        truth["writing"] |= (
            (cv2.dilate(truth["writing"].view(np.uint8), np.ones((3, 3))) > 0) & (ink > 90) & ~truth["rule"]
        )
    truth |= _bands(
        page, window, truth, ink, cv2.dilate(working(drawn["streak"] | drawn["fold"]), np.ones((2, 2))) > 30
    )
    bits = sum(truth[name].astype(np.uint16) << bit for bit, name in enumerate(LAYERS))
    return np.stack([ink, turned(colourfulness(image), -skew, 0), bits]).astype(np.uint16)


def _bands(page: Page, window: Box, truth: dict[str, Pixels], ink: Pixels, creases: Pixels) -> dict[str, Pixels]:
    """The layers that are not just ink of one kind."""
    scale = TILE[1] / window.width

    def filled(boxes: list[Box], least: float = 0) -> Pixels:
        mask = np.zeros(TILE, bool)
        for box in filter(window.touches, boxes):
            own = Box(*(scale * edge for edge in box.shifted(-window.left, -window.top)))
            mask[own.grown(max(0, least - own.width) / 2, max(0, least - own.height) / 2).slices] = True
        return mask

    showing = ~filled([note.box for note in page.notes])
    squares = filled([box.grown(1.2, 1.2) for box, _ in page.boxes])
    raised = filled([_text_box(page, text).grown(0.3, 0.7) for text in page.texts if text.raised])
    level_stamps = all(abs(stamp.degrees) < 2 for stamp in page.stamps)
    lines = truth["rule"] | filled([each.line for each in page.dotted], 2) & showing | creases & (ink > 25)
    written = [each.box for each in page.drawn if each.layer == "writing" and each.text]
    return {
        "print": (truth["print"] & ~raised) | (truth["stamp"] & level_stamps),
        "stamp": truth["stamp"] & (not level_stamps),
        "raised": truth["print"] & raised,
        "rule": lines & ~squares,
        "box": filled([box.grown(0.3, 0.3) for box, _ in page.boxes]) & showing,
        "phrase": filled([box.grown(0, -0.24 * box.height) for box in _phrases(page)], 4) & showing,
        "entry": filled([box.grown(-min(0.2 * box.height, 0.3 * box.width), -0.33 * box.height) for box in written], 5),
    }


def _text_box(page: Page, text: Text) -> Box:
    width = (text.typeface or page.typeface).width(text.text, text.size, text.bold)
    return Box(text.x, text.baseline - 0.7 * text.size, text.x + width, text.baseline)


def _phrases(page: Page) -> Iterator[Box]:
    """Each text, and each gap between two that is no more than a space, with no wall in it."""
    walls = [rule for rule in page.rules if rule.height > rule.width]
    texts = sorted((text for text in page.texts if not text.raised), key=lambda text: (round(text.baseline), text.x))
    for _, line in groupby(texts, lambda text: round(text.baseline)):
        boxes = [(text, _text_box(page, text)) for text in line]
        yield from (box.grown(-min(0.6, box.width / 4), 0) for _, box in boxes)
        for (one, before), (other, after) in pairwise(boxes):
            gap = before._replace(left=before.right, right=after.left).grown(1, 0)
            if gap.width < 0.85 * one.size + 2 and one.typeface == other.typeface and not any(map(gap.touches, walls)):
                yield gap
