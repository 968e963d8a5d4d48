"""English words and joined-up figures. They are set in a script, and then made as uneven as a hand."""

import random
from functools import cache
from itertools import accumulate

import cv2
import numpy as np
from PIL import Image, ImageDraw
from skimage.morphology import skeletonize
from wordfreq import top_n_list, word_frequency

from eiq.extract.geometry import Pixels
from samples.typefaces import font
from training import strings
from training.sources import Sources
from training.written_lines import Scene, among_clutter, drawn, restyled

_SIZE, _WORDS = 64, 30_000
_FIGURES, _REINKED = 0.25, 0.7


def in_a_script(sources: Sources, rng: np.random.Generator, picker: random.Random) -> Scene:
    text = strings.figure(picker)[-picker.randint(2, 7) :].lstrip(",") if picker.random() < _FIGURES else _word(picker)
    face = font(picker.choice(picker.choice([sources.hand_faces, sources.script_faces])), _SIZE)
    left, top, right, bottom = face.getbbox(text)
    canvas = Image.new("L", (int(right - left) + 16, int(bottom - top) + 16))
    ImageDraw.Draw(canvas).text((8 - left, 8 - top), text, 255, face)
    ink = _uneven(np.asarray(canvas), rng, picker)
    if picker.random() < _REINKED:  # a ballpoint has no thick and thin
        nib = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (picker.randint(2, 5),) * 2)
        ink = cv2.dilate(skeletonize(ink > 60).view(np.uint8) * 255, nib)
    scale = min(0.9, picker.uniform(24, 46) / max(20, bottom - top))
    return among_clutter(restyled(ink, scale, rng, picker, 2.5), text, sources, rng, picker)


def in_separate_letters(sources: Sources, rng: np.random.Generator, picker: random.Random) -> Scene:
    return drawn(sources, rng, picker, _word(picker))


@cache
def _vocabulary() -> tuple[list[str], list[float]]:
    """Common words come more often, though less so than in prose, or the reader would see few others."""
    words = [word for word in top_n_list("en", _WORDS) if word.isascii() and word.isalpha() and len(word) < 13]
    return words, list(accumulate(word_frequency(word, "en") ** 0.6 for word in words))


def _word(picker: random.Random) -> str:
    words, weights = _vocabulary()
    word = picker.choices(words, cum_weights=weights)[0]
    return (word.title() if picker.random() < 0.2 else word) + picker.choices(["", ".", ","], [18, 1, 1])[0]


def _uneven(ink: Pixels, rng: np.random.Generator, picker: random.Random) -> Pixels:
    """Each letter has its own width, height, slant and baseline."""
    height, width = ink.shape

    def drift(most: float) -> Pixels:
        knots = rng.normal(0, picker.uniform(0.3, 1) * most, (1, width // 18 + 2)).astype(np.float32)
        return cv2.resize(knots, (width, 1), interpolation=cv2.INTER_CUBIC)

    x = np.cumsum(np.exp(drift(0.3)), 1)
    y = np.arange(height, dtype=np.float32)[:, None] - height / 2
    across = x * width / x[0, -1] + y * drift(0.1)
    return cv2.remap(ink, across, y * np.exp(drift(0.12)) + drift(2) + height / 2, cv2.INTER_LINEAR)
