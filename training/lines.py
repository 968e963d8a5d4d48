"""Single lines of print and of handwriting, as the readers meet them after the ink is separated."""

import random
import re
import unicodedata
from functools import lru_cache
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw

from eiq.extract.geometry import Pixels
from eiq.extract.recognition.lines import as_line
from samples.hands import Hand, inked
from samples.hurried_hands import HurriedHand
from samples.scanner import blotchy
from samples.typefaces import font
from training import strings
from training.real_ink import real_ink
from training.sources import Sources

HAND_STRETCH = 1.2
_REAL_SHARE = 0.24
_EM = 56
_PAD = 14


@lru_cache(maxsize=30000)
def _printed_glyph(file: Path, character: str) -> tuple[Pixels, float]:
    face = font(file, _EM)
    canvas = Image.new("L", (round(face.getlength(character)) + 2 * _PAD, 84))
    ImageDraw.Draw(canvas).text((_PAD, 60), character, 255, face, "ls")
    return np.asarray(canvas), face.getlength(character)


def print_line(sources: Sources, rng: np.random.Generator, picker: random.Random) -> tuple[Pixels, str]:
    text, face = strings.printed(picker), picker.choice(sources.typefaces)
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
    return _cut(_worn(ink, rng, picker, scale * _EM / 26), (left, top, width, height), picker, 1.0), text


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


def hand_line(sources: Sources, rng: np.random.Generator, picker: random.Random) -> tuple[Pixels, str]:
    if picker.random() < _REAL_SHARE and (line := _real_line(sources, rng, picker)):
        return line
    text = strings.handwritten(picker)
    size = picker.uniform(17, 40)
    hurried = picker.random() < 0.6
    points = (HurriedHand if hurried else Hand).random(rng, sources.letterforms(rng)).write(text, rng) * size
    points[:, 0] *= 1 if hurried else picker.choice([1, 1, picker.uniform(0.65, 1.25)])
    points += _PAD - points.min(0)
    right, bottom = points.max(0)
    pen = max(1.2, min(size * picker.triangular(0.035, 0.19, 0.07), 0.2 * right / len(text)))
    ink = inked(points, pen, (int(bottom + _PAD), int(right + _PAD)))
    box = cv2.boundingRect(ink)
    if picker.random() < 0.25:
        # The blank's rule, taken out with some of the writing or left in part.
        y, x = int(bottom - picker.uniform(0, 0.3) * size), picker.randrange(ink.shape[1])
        if picker.random() < 0.5:
            ink[y : y + picker.randint(1, 2)] //= picker.choice([2, 255])
        else:
            ink[y : y + picker.randint(1, 2), x : x + picker.choice([12, 25, 300])] = 220
    if picker.random() < 0.1:
        _leftovers(ink, box, picker)
    if picker.random() < 0.5:
        ink = (ink * blotchy(ink.shape, size / 2, picker.uniform(0.45, 1), rng)).astype(np.uint8)
    ink = _worn(ink, rng, picker, size / 28)
    if picker.random() < 0.17:
        ink = _on_patterned_paper(ink, rng, picker)
        above, below, beside = (picker.randint(0, int(0.33 * size)) for _ in range(3))
        box = (max(0, box[0] - beside), max(0, box[1] - above), box[2] + 2 * beside, box[3] + above + below)
    return _cut(ink, box, picker, HAND_STRETCH), text


def _real_line(sources: Sources, rng: np.random.Generator, picker: random.Random) -> tuple[Pixels, str] | None:
    real = real_ink(sources)
    ink, label = picker.choice(picker.choices([real.numbers, real.figures, real.strings], [10, 4, 8])[0])
    text = "".join(each for each in unicodedata.normalize("NFKD", label) if not unicodedata.combining(each))
    if set(text) - set(strings.HAND_ALPHABET) or len(text) > 14 or ink.shape[1] * 6 < len(text) * len(ink):
        return None
    scale = picker.uniform(22, 44) / len(ink)
    ink = cv2.resize(ink, None, fx=scale * picker.uniform(0.8, 1.25), fy=scale, interpolation=cv2.INTER_AREA)
    ink = np.pad(cv2.convertScaleAbs(ink, alpha=255 / max(float(ink.max()), 30)), _PAD)
    slant, tilt = picker.gauss(0, 0.12), picker.gauss(0, 0.02)
    skewing = np.array([[1, slant, -slant * len(ink) / 2], [tilt, 1, -tilt * ink.shape[1] / 2]])
    ink = cv2.warpAffine(ink, skewing, ink.shape[::-1])
    if picker.random() < 0.3:
        ink = cv2.dilate(ink, np.ones((2, 2), np.uint8))
    box = cv2.boundingRect((ink > 50).view(np.uint8))
    return _cut(_worn(ink, rng, picker, 0.6), box, picker, HAND_STRETCH), text


def _leftovers(ink: Pixels, box: tuple[int, int, int, int], picker: random.Random) -> None:
    """What a ring or a wall leaves: a piece of arc on the writing, or a gap down it."""
    left, top, width, height = box
    if picker.random() < 0.4:
        x = left + picker.randrange(width)
        ink[:, x : x + picker.randint(1, 3)] = 0
        return
    arc, start = np.zeros_like(ink), picker.uniform(0, 360)
    axes = round(width * picker.uniform(0.5, 0.6)) + 2, round(height * picker.uniform(0.5, 0.7))
    cv2.ellipse(arc, (left + width // 2, top + height // 2), axes, 0, start, start + picker.uniform(30, 300), 255, 2)
    np.maximum(ink, np.minimum(arc, cv2.dilate(ink, np.ones((7, 7), np.uint8))), out=ink)


def _on_patterned_paper(ink: Pixels, rng: np.random.Generator, picker: random.Random) -> Pixels:
    """A tint, a screen or fine lines behind the writing, and an edge of the box that it stands in."""
    y, x = np.indices(ink.shape, np.float32)
    pattern = rng.random(ink.shape, np.float32) ** 3 * picker.random()
    for _ in range(picker.choice([0, 1, 1, 2])):
        angle, bend = picker.uniform(0, np.pi), picker.uniform(0, 12) * np.sin(x / picker.uniform(10, 60))
        waves = np.sin((x * np.cos(angle) + y * np.sin(angle) + bend) * picker.uniform(0.6, 2))
        pattern = np.maximum(pattern, np.maximum(waves, 0) ** 3)
    paper = pattern * picker.uniform(0.08, 0.42) * float(ink.max())
    if picker.random() < 0.35:
        edge = picker.randint(_PAD - 8, _PAD) * picker.choice([-1, 1])
        paper[edge : edge + picker.randint(1, 2)] = picker.uniform(0.3, 1) * float(ink.max())
    seen = np.maximum(ink, paper).astype(np.uint8)
    return cv2.GaussianBlur(seen, (0, 0), picker.uniform(0.3, 0.9))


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


def _cut(ink: Pixels, box: tuple[int, int, int, int], picker: random.Random, stretch: float) -> Pixels:
    left, top, width, height = box
    above, below = (picker.choice([0, 0, 1, 1, 2, height // 6]) for _ in range(2))
    crop = ink[max(0, top - above) : top + height + below, max(0, left - 1) : left + width + 2]
    return as_line(crop if crop.size else ink, stretch)
