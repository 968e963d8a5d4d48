"""Single lines of print, as the reader meets them after the ink is separated."""

import random
import re
from functools import lru_cache
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw

from eiq.extract.geometry import Pixels
from eiq.extract.recognition.lines import as_line
from samples.scanner import blotchy
from samples.typefaces import font
from training import strings
from training.clutter import pattern
from training.sources import Sources

_EM = 56
_PAD = 14


@lru_cache(maxsize=30000)
def _printed_glyph(file: Path, character: str) -> tuple[Pixels, float]:
    face = font(file, _EM)
    canvas = Image.new("L", (round(face.getlength(character)) + 2 * _PAD, 84))
    ImageDraw.Draw(canvas).text((_PAD, 60), character, 255, face, "ls")
    return np.asarray(canvas), face.getlength(character)


def print_line(sources: Sources, rng: np.random.Generator, picker: random.Random) -> tuple[Pixels, str]:
    text = strings.printed(picker)
    return as_line(printed_crop(text, sources, rng, picker))[None], text


def printed_crop(text: str, sources: Sources, rng: np.random.Generator, picker: random.Random) -> Pixels:
    face = picker.choice(sources.typefaces)
    bold_until = picker.choice([0, 0, 0, len(text), text.find(":") + 1])
    canvas = np.zeros((84, (len(text) + 2) * (_EM + 24)), np.uint8)
    subscripts = picker.random() < 0.25
    x, tracking = 0.0, picker.gauss(0, 0.7)
    for index, character in enumerate(text):
        glyph, advance = _printed_glyph(face.file(index < bold_until), character)
        if subscripts and re.search(r"(?<=[A-Z])(\d[\d.]{0,2}|x)$", text[: index + 1]):
            glyph, advance = _lowered(glyph), 0.7 * advance
        patch = canvas[:, round(x) : round(x) + glyph.shape[1]]
        np.maximum(patch, glyph, out=patch)
        x += max(4, advance + tracking) + (picker.choice([0, 0, 0, 8, 18]) if character == " " else 0)
    scale = picker.uniform(6, 12.5) * 200 / 72 / _EM * picker.choice([0.75, 1, 1, 1, 1.5])
    wide = scale * picker.uniform(0.88, 1.08)
    ink = cv2.resize(canvas[:, : round(x) + 2 * _PAD], None, fx=wide, fy=scale, interpolation=cv2.INTER_AREA)
    left, top, width, height = cv2.boundingRect((ink > 60).astype(np.uint8))
    if (short := round(0.62 * _EM * scale) - height) > 0:
        top, height = top - short // 2, height + short
    if picker.random() < 0.16 and width > 2:
        _strike(ink, (left, top, width, height), picker)
    if picker.random() < 0.15:  # a typewriter's ribbon
        ink = cv2.convertScaleAbs(
            cv2.GaussianBlur(ink, (0, 0), 0.9) * blotchy(ink.shape, 4, 0.45, rng), alpha=picker.uniform(1.3, 2.3)
        )
    if picker.random() < 0.15:  # the rule under it, or a streak through it, was taken out
        y, x = round(picker.uniform(62, 68) * scale), picker.randrange(ink.shape[1])
        ink[y : y + picker.randint(1, 3)] = ink[:, x : x + picker.randint(0, 2)] = 0
    if picker.random() < 0.05:  # a screen of dots, or a tint
        ink = cv2.max(ink, cv2.convertScaleAbs(pattern(ink.shape, rng, picker), alpha=255))
    return _cut(_worn(ink, rng, picker, scale * _EM / 26), (left, top, width, height), picker)


def _lowered(glyph: Pixels) -> Pixels:
    return cv2.warpAffine(
        glyph, np.array([[0.7, 0, 0.3 * _PAD], [0, 0.7, 27]]), glyph.shape[::-1], flags=cv2.INTER_AREA
    )


def _strike(ink: Pixels, box: tuple[int, int, int, int], picker: random.Random) -> None:
    """What a strike leaves after separation: ink where it passes close to print, or a gap."""
    left, top, width, height = box
    stroke = np.zeros_like(ink)
    start = left + picker.choice([0, picker.random()]) * width * 0.7
    for _ in range(picker.choice([1, 1, 2])):
        xs = np.linspace(start, left + width, picker.choice([2, 2, 3, max(3, width // 8)]))
        points = np.array([(x, top + height * picker.gauss(0.5, 0.2)) for x in xs], np.int32)
        cv2.polylines(stroke, [points], False, 255, picker.randint(1, max(1, height // 7)), cv2.LINE_AA)
    chance = picker.random()
    if chance < 0.15:
        ink[:] = cv2.subtract(ink, stroke)
    else:
        reach = picker.choice([2, 3, 3, 5])
        near = cv2.dilate(ink, np.ones((reach, reach), np.uint8))
        np.maximum(ink, np.minimum(stroke, near) if chance < 0.8 else stroke, out=ink)


def _worn(ink: Pixels, rng: np.random.Generator, picker: random.Random, scale: float) -> Pixels:
    height, width = ink.shape
    if picker.random() < 0.12:
        speck = (picker.randrange(width), picker.choice([picker.randrange(height), picker.randrange(height // 2)]))
        cv2.circle(ink, speck, picker.choice([0, 1]), 255, -1)
    seen = cv2.GaussianBlur(ink, (0, 0), picker.uniform(0.3, 0.95) * min(scale, 1.2)).astype(np.float32)
    seen += rng.standard_normal(ink.shape, np.float32) * picker.uniform(0, 11)
    if picker.random() < 0.4:
        fax = picker.random() < 0.06
        seen = cv2.resize(seen, None, fx=1, fy=0.55, interpolation=cv2.INTER_AREA) if fax else seen
        seen = (seen > seen.max() * picker.triangular(0.22, 0.58, 0.38)) * np.float32(255)
        seen = cv2.resize(seen, (width, height))
    else:
        seen = seen * picker.uniform(0.5, 1.1) + picker.choice([0, 0, 0, 20])
    tilt = picker.gauss(0, 0.004)
    shift = np.array([[1, 0, picker.uniform(-0.5, 0.5)], [tilt, 1, picker.uniform(-0.5, 0.5) - tilt * width / 2]])
    return np.asarray(np.clip(cv2.warpAffine(seen, shift, (width, height)), 0, 255), np.uint8)


def _cut(ink: Pixels, box: tuple[int, int, int, int], picker: random.Random) -> Pixels:
    left, top, width, height = box
    above, below = (picker.choice([0, 0, 1, 1, 2, height // 6]) for _ in range(2))
    crop = ink[max(0, top - above) : top + height + below, max(0, left - 1) : left + width + 2]
    return crop if crop.size else ink
