"""What lies around a written value on a form: its blank, walls, a ring, print, a scribble, a tick and specks."""

import random
from functools import cache

import cv2
import numpy as np
from PIL import Image, ImageDraw

from eiq.extract.geometry import Box, Pixels
from eiq.extract.ink.blobs import cut, tight_box
from samples.typefaces import font
from training import strings
from training.sources import Sources


def clutter(
    shape: tuple[int, ...], writing: Box, sources: Sources, rng: np.random.Generator, picker: random.Random
) -> Pixels:
    ink, size = np.zeros(shape, np.uint8), writing.height
    if picker.random() < 0.65:
        _rule(ink, writing.bottom + size * picker.triangular(-0.4, 0.35, 0.03), picker)
    if picker.random() < 0.25:
        _rule(ink, picker.choice([writing.top + size * picker.gauss(-0.05, 0.15), picker.uniform(0, len(ink))]), picker)
    for x in (
        writing.left - size * picker.triangular(-0.3, 0.8, 0.15),
        writing.right + size * picker.triangular(-0.3, 0.8, 0.15),
        picker.uniform(writing.left, writing.right),
    ):
        if picker.random() < 0.16:
            _wall(ink, x, picker)
    if picker.random() < 0.1:
        _ring(ink, writing, picker)
    for side in ("left", "right", "above", "below"):
        if picker.random() < (0.25 if side == "left" else 0.13):
            _print(ink, writing, side, picker.choice(_printed_words(sources)), picker)
    if picker.random() < 0.06:
        corners = rng.uniform((-1.1, 0), (0, 1), (picker.randint(6, 14), 2)) * size
        _stroke(ink, corners + np.array([writing.left - picker.uniform(0, 8), writing.top]), picker)
    if picker.random() < 0.04:
        corners = (np.array([(0, -0.35), (0.3, 0), (1, -1)]) + rng.normal(0, 0.09, (3, 2))) * size
        _stroke(ink, corners + np.array([writing.right + picker.uniform(0, 12), writing.bottom]), picker)
    if picker.random() < 0.06:  # a line across the page, or the tail of another value
        corners = rng.uniform(0, shape[::-1], (2, 2)) * (1, picker.choice([1, 0.35]))
        _stroke(ink, corners - [(0, len(ink)), (0, 0)], picker)
    for _ in range(picker.choice([0, 0, 0, 0, 0, 1, 3])):
        cv2.circle(ink, (picker.randrange(shape[1]), picker.randrange(shape[0])), picker.choice([0, 1]), 255, -1)
    return ink


def _rule(ink: Pixels, y: float, picker: random.Random) -> None:
    x = np.arange(ink.shape[1])
    drawn = np.ones(len(x), bool)
    if picker.random() < 0.3:
        drawn = (x / picker.uniform(4, 18) + picker.random()) % 1 < picker.choice([0.35, 0.5, 0.65, 0.9])
    if picker.random() < 0.35:
        drawn &= (x > picker.uniform(0, 40)) & (x < len(x) - picker.uniform(0, 50))
    np.maximum(ink, np.outer(_across_a_line(len(ink), y, picker), drawn), out=ink)


def _wall(ink: Pixels, x: float, picker: random.Random) -> None:
    drawn = np.arange(len(ink)) > picker.choice([-1, -1, picker.uniform(0, 22)])
    np.maximum(ink, np.outer(drawn, _across_a_line(ink.shape[1], x, picker)), out=ink)


def _across_a_line(length: int, at: float, picker: random.Random) -> Pixels:
    cover = (picker.triangular(0.8, 3.8, 1.5) / 2 + 0.5 - abs(np.arange(length) - at)).clip(0, 1)
    return (cover * picker.choice([255, picker.uniform(110, 255)])).astype(np.uint8)


def _ring(ink: Pixels, writing: Box, picker: random.Random) -> None:
    angles = picker.uniform(0, 6) + np.linspace(0, picker.uniform(5.8, 7), 40)
    swell = 1 + 0.04 * np.sin(angles * picker.uniform(1, 3))
    across, down = writing.width * picker.uniform(0.48, 0.6) + 6, writing.height * picker.uniform(0.5, 0.72) + 5
    x, y = writing.x + across * swell * np.cos(angles), writing.y + down * swell * np.sin(angles)
    _stroke(ink, np.stack([x, y], 1), picker)


def _stroke(ink: Pixels, points: Pixels, picker: random.Random) -> None:
    cv2.polylines(ink, [points.astype(np.int32)], False, picker.randint(170, 255), picker.randint(1, 3), cv2.LINE_AA)


@cache
def _printed_words(sources: Sources) -> list[Pixels]:
    picker, words = random.Random(0), []
    for _ in range(1500):
        canvas, face = Image.new("L", (320, 60)), picker.choice(sources.typefaces).file(picker.random() < 0.25)
        text = picker.choice([strings.printed(picker)[:10], f"{picker.expovariate(0.1):.4f}", "0.0000 /", "0.0000"])
        ImageDraw.Draw(canvas).text((4, 40), text, 255, font(face, picker.randint(18, 30)), "ls")
        ink = np.array(canvas)
        if (box := tight_box(ink > 60)).width > 2:
            if picker.random() < 0.35:
                xs = np.linspace(box.left - 3, box.right + 3, picker.choice([2, 3, 14]))
                _stroke(ink, np.array([(x, picker.uniform(box.top, box.bottom)) for x in xs]), picker)
            words.append(cut(ink, tight_box(ink > 60)))
    return words


def _print(ink: Pixels, writing: Box, side: str, word: Pixels, picker: random.Random) -> None:
    height, width = word.shape
    if side in ("left", "right"):
        gap, top = picker.triangular(-8, 20, 6), writing.bottom - height + picker.gauss(-2, 5)
        left = writing.left - gap - width if side == "left" else writing.right + gap
    else:
        gap, left = picker.triangular(-0.4 * height, 6, 1), picker.uniform(writing.left - width / 2, writing.x)
        top = writing.top - gap - height if side == "above" else writing.bottom + gap
    np.maximum(ink, cut(word, Box(0, 0, *ink.shape[::-1]).shifted(-round(left), -round(top))), out=ink)


def pattern(shape: tuple[int, ...], rng: np.random.Generator, picker: random.Random) -> Pixels:
    """A tint, a screen or fine lines behind the writing, as a share of the pen's darkness."""
    y, x = np.indices(shape, np.float32)
    drawn = rng.random(shape, np.float32) ** 3 * picker.random()
    if picker.random() < 0.3:
        step = picker.uniform(1.1, 1.9)
        return (np.sin(x * step) + np.sin(y * step) > picker.uniform(1, 1.7)) * np.float32(picker.uniform(0.3, 0.8))
    for _ in range(picker.choice([0, 1, 1, 2])):
        angle, bend = picker.uniform(0, np.pi), picker.uniform(0, 12) * np.sin(x / picker.uniform(10, 60))
        waves = np.sin((x * np.cos(angle) + y * np.sin(angle) + bend) * picker.uniform(0.6, 2))
        drawn = np.maximum(drawn, np.maximum(waves, 0) ** 3)
    return drawn * picker.uniform(0.08, 0.42)
