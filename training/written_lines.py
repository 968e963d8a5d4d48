"""Written values as the hand reader meets them: among the form's own ink, and not cleanly parted from it."""

import random
import unicodedata

import cv2
import numpy as np
from PIL import Image, ImageDraw

from eiq.extract.geometry import Box, Pixels
from eiq.extract.ink.blobs import cut, tight_box
from eiq.extract.recognition.lines import as_written_line, surroundings
from samples.hands import Hand, inked
from samples.hurried_hands import HurriedHand
from samples.scanner import blotchy
from samples.typefaces import font
from training import strings
from training.clutter import clutter, pattern
from training.real_ink import real_ink
from training.sources import Sources

_ROOM = (14, 30)
"""Pixels of paper above and beside the writing."""
_LONGEST_REAL = 13


Scene = tuple[Pixels, Pixels, str]
"""The writing, all other ink, and what the writing says."""


def written_line(sources: Sources, rng: np.random.Generator, picker: random.Random) -> tuple[Pixels, str]:
    while True:
        make = picker.choices([drawn, set_in_a_hand_face, real_string, real_cell], [70, 8, 14, 8])[0]
        if scene := make(sources, rng, picker):
            line = as_met(scene, rng, picker, is_real=make in (real_string, real_cell))
            if line is not None:
                return line, scene[2]


def as_met(scene: Scene, rng: np.random.Generator, picker: random.Random, is_real: bool = False) -> Pixels | None:
    """None if next to nothing of the writing is left."""
    raw, own = scanned_and_parted(*scene[:2], rng, picker, is_real)
    box = tight_box(own > 0.25 * own.max())
    if box.height <= 7 or box.width <= 2:
        return None
    shown = surroundings(box.grown(0, picker.choice([0, 0, 1])))
    return as_written_line(cut(own, shown), cut(raw, shown))


def among_clutter(pen: Pixels, text: str, sources: Sources, rng: np.random.Generator, picker: random.Random) -> Scene:
    return pen, clutter(pen.shape, tight_box(pen > 0.3 * pen.max()), sources, rng, picker), text


def drawn(sources: Sources, rng: np.random.Generator, picker: random.Random, text: str = "") -> Scene:
    text, size = text or strings.handwritten(picker), picker.triangular(14, 42, 22)
    kind = HurriedHand if picker.random() < 0.55 else Hand
    points = kind.random(rng, sources.letterforms(rng)).write(text, rng) * size
    points[:, 0] *= picker.choice([1, 1, picker.uniform(0.6 if kind is Hand else 0.85, 1.25)])
    return on_a_form(points, size, size * picker.triangular(0.035, 0.2, 0.08), text, sources, rng, picker)


def on_a_form(
    points: Pixels,
    size: float,
    nib: float,
    text: str,
    sources: Sources,
    rng: np.random.Generator,
    picker: random.Random,
) -> Scene:
    """`points` are the pen's path, and like `size` and `nib` are in pixels."""
    points = points + (_ROOM[::-1] - points.min(0))
    right, bottom = points.max(0)
    width = max(1.2, min(nib, 0.27 * (right - _ROOM[1] + 8) / len(text)))
    pen = inked(points, width, (int(bottom + _ROOM[0]), int(right + _ROOM[1])))
    if picker.random() < 0.5:
        pen = (pen * blotchy(pen.shape, size / 2, picker.uniform(0.45, 1), rng)).astype(np.uint8)
    return among_clutter(pen, text, sources, rng, picker)


def set_in_a_hand_face(sources: Sources, rng: np.random.Generator, picker: random.Random) -> Scene:
    text, face = strings.english_word(picker), font(picker.choice(sources.hand_faces), 56)
    left, top, right, bottom = face.getbbox(text)
    canvas = Image.new("L", (int(right - left) + 2, int(bottom - top) + 2))
    ImageDraw.Draw(canvas).text((-left, -top), text, 255, face)
    pen = restyled(np.asarray(canvas), picker.uniform(0.45, 0.8), rng, picker, 3)
    return among_clutter(pen, text, sources, rng, picker)


def real_string(sources: Sources, rng: np.random.Generator, picker: random.Random) -> Scene | None:
    real = real_ink(sources)
    ink, label = picker.choice(picker.choices([real.numbers, real.figures, real.strings], [2, 4, 8])[0])
    text = "".join(each for each in unicodedata.normalize("NFKD", label) if not unicodedata.combining(each))
    if set(text) - set(strings.HAND_ALPHABET) or len(text) > _LONGEST_REAL or ink.shape[1] * 6 < len(text) * len(ink):
        return None
    pen = restyled(ink, picker.uniform(22, 44) / len(ink), rng, picker, 1.5)
    return among_clutter(pen, text, sources, rng, picker)


def real_cell(sources: Sources, rng: np.random.Generator, picker: random.Random) -> Scene | None:
    """With the ruling that it was written across."""
    own, whole, text = picker.choice(real_ink(sources).cells)
    planes = restyled(np.dstack([own, whole, whole]), picker.uniform(40, 66) / len(whole), rng, picker, 1.5)
    pen = np.ascontiguousarray(planes[..., 0])
    return (pen, cv2.subtract(planes[..., 1], pen), text) if pen.max() > 40 else None


def restyled(ink: Pixels, scale: float, rng: np.random.Generator, picker: random.Random, wobble: float) -> Pixels:
    """At another size, slant and weight, bent by up to `wobble` pixels, and with room around it."""
    size = max(2, round(ink.shape[1] * scale * picker.uniform(0.75, 1.25))), max(2, round(len(ink) * scale))
    ink = cv2.resize(ink, size, interpolation=cv2.INTER_AREA)
    ink = cv2.convertScaleAbs(ink, alpha=255 / max(float(ink.max()), 30))
    ink = cv2.copyMakeBorder(ink, _ROOM[0], _ROOM[0], _ROOM[1], _ROOM[1], cv2.BORDER_CONSTANT, value=0)
    y, x = np.indices(shape := ink.shape[:2], np.float32)
    across, down = (blotchy(shape, picker.uniform(9, 22), -1, rng) * picker.uniform(0, wobble) for _ in range(2))
    across += x + picker.gauss(0, 0.16) * (y - shape[0] / 2)
    down += y + picker.gauss(0, 0.02) * (x - shape[1] / 2)
    ink = cv2.remap(ink, across, down, cv2.INTER_LINEAR)
    return cv2.dilate(ink, np.ones((2, 2), np.uint8)) if picker.random() < 0.25 else ink


def scanned_and_parted(
    pen: Pixels, other: Pixels, rng: np.random.Generator, picker: random.Random, is_real: bool
) -> tuple[Pixels, Pixels]:
    """The scan, and what a separator takes for the writing in it."""
    strength = picker.choice([1, picker.uniform(0.6, 1), picker.uniform(0.25, 1)])
    raw = cv2.max(cv2.convertScaleAbs(pen, alpha=strength), other)
    is_patterned = picker.random() < 0.12
    if is_patterned:
        raw = cv2.max(raw, cv2.convertScaleAbs(pattern(raw.shape, rng, picker), alpha=255 * strength))
    raw = cv2.GaussianBlur(raw, (0, 0), picker.uniform(0.3, 0.6 if is_real else 1))
    noise = rng.standard_normal(raw.shape, np.float32) * picker.uniform(0, 10 * strength)
    raw = cv2.add(raw, noise, dtype=cv2.CV_8U)
    if picker.random() < (0.15 if is_real else 0.35):
        darkest = float(raw[pen > 0.5 * pen.max()].mean())
        raw = _black_and_white(raw, darkest * picker.triangular(0.3, 0.85, 0.5), picker)
    if picker.random() < (0.4 if is_patterned else 0.06):  # nothing was taken out
        box = tight_box(pen > 0.3 * pen.max())
        kept = np.zeros_like(raw)
        kept[box.grown(picker.uniform(0, 6), picker.uniform(0, 0.25) * box.height).slices] = 1
        return raw, raw * kept
    return raw, raw * cv2.dilate(_taken_for_writing(pen, other, rng, picker), np.ones((3, 3), np.uint8))


def _black_and_white(raw: Pixels, threshold: float, picker: random.Random) -> Pixels:
    across, down = (1, 0.55) if picker.random() < 0.05 else (1, 1)  # a fax
    seen = cv2.compare(cv2.resize(raw, None, fx=across, fy=down, interpolation=cv2.INTER_AREA), threshold, cv2.CMP_GT)
    # Straightening the page softens its edges again.
    return cv2.GaussianBlur(cv2.resize(seen, raw.shape[::-1]), (0, 0), picker.uniform(0.2, 0.6))


def _taken_for_writing(pen: Pixels, other: Pixels, rng: np.random.Generator, picker: random.Random) -> Pixels:
    """A mask with a separator's faults, which it makes more often here than on a page."""
    true, theirs = pen > 0.2 * pen.max(), other > 50
    box, mask = tight_box(true), true.copy()

    def near(pixels: Pixels, *reaches: int) -> Pixels:
        return cv2.dilate(pixels.view(np.uint8), np.ones((picker.choice(reaches),) * 2, np.uint8)) > 0

    def patches(most: float) -> Pixels:
        return blotchy(pen.shape, picker.uniform(8, 30), 0, rng) < picker.uniform(0.2, most)

    if picker.random() < 0.5:
        mask &= ~(near(theirs, 1, 3, 3, 5, 7, 9) & patches(1))
    if picker.random() < 0.22:
        mask |= theirs & near(true, 3, 5, 9, 15, 25) & patches(0.7)
    if picker.random() < 0.15:  # points are lost, and specks are found
        _, labels, stats, _ = cv2.connectedComponentsWithStats((true | theirs).view(np.uint8))
        mask ^= (stats[:, 2:4].max(1) < 0.3 * box.height)[labels] & (blotchy(pen.shape, 20, 0, rng) < 0.6)
    if picker.random() < 0.1:  # part of a character went to another layer
        x, y = picker.uniform(box.left, box.right), picker.uniform(box.top, box.bottom)
        mask[Box(x, y, x, y).grown(*(box.height * picker.uniform(0.1, 0.4) for _ in range(2))).slices] = False
    if picker.random() < 0.06 and box.width > box.height:  # or most of the first or the last
        x = picker.choice([box.left, box.right])
        mask[Box(x, 0, x, len(pen)).grown(box.height * picker.uniform(0.15, 0.55), 0).slices] = False
    return (mask if mask.sum() > 0.5 * true.sum() else true).view(np.uint8)
