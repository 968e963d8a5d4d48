"""Lines for the second reader. It knows shapes already, so more of them are real, and some are print."""

import random

import cv2
import numpy as np

from eiq.extract.geometry import Box, Pixels
from eiq.extract.ink.blobs import cut, tight_box
from eiq.extract.recognition.lines import as_close_line, on_bare_paper, surroundings
from samples import alphabet
from samples.alphabet import Points
from samples.hurried_hands import HurriedHand
from training import strings
from training.printed_lines import printed_crop
from training.real_ink import real_ink
from training.scripts import in_a_script, in_separate_letters
from training.sources import Sources
from training.written_lines import (
    Scene,
    among_clutter,
    drawn,
    on_a_form,
    real_cell,
    real_string,
    restyled,
    scanned_and_parted,
)

_PRINTED = 0.1
_LONGEST_PRINT = 11
_LOOSELY_CUT = 0.14

# Figures as they were taught with a steel pen, in the notation of samples/alphabet.py.
_COPPERPLATE = {
    "0": "~3,7 1,5 0,2 2,0 4,3 4,6 3,7;~2,6 0,3 1,0 3,2 3,6 1,6;~3,10 1,7 0,2 2,0 4,4 4,9 2,9",
    "1": "~0,3 2,6 4,10|4,10 2,0;~0,6 2,7 3,10|3,10 2,0;~0,0 3,4 5,10|~5,10 4,2 5,0 6,1;~0,7 1,8 2,9|~2,9 1,4 1,0",
    "2": "~1,6 0,8 2,10 4,8 2,3 0,0|~0,0 2,1 4,0 6,1;~0,6 2,8 4,7 1,1|~1,1 3,0 6,2;"
    "~2,6 1,8 3,10 5,8 2,1 0,1 1,2 4,0 6,1;~1,7 3,9 4,7 1,2 0,0 2,0 4,-1",
    "3": "~1,9 3,10 4,8 2,6|~2,6 4,4 3,0 0,-1 0,1;~1,8 2,10 4,10 2,6|~2,6 4,3 2,-2 0,-2;~1,9 4,10 3,7 2,6 4,3 2,0 0,0",
    "4": "~3,10 2,5 0,1|~0,1 3,3 5,5|~5,5 4,1 5,0;~3,10 2,6 0,3|~0,3 3,3 6,4|5,7 3,-2;~2,9 0,2 1,1 4,5|~5,8 4,2 5,0;"
    "~4,11 2,5 0,2|0,2 6,3|5,5 4,-1;~2,10 1,5 0,2|~0,2 2,4 4,3 4,0",
    "5": "~7,11 4,9 3,7 4,3 3,-1 0,-2;~8,12 4,10 3,8|~3,8 4,4 2,-1 0,-1;~3,9 2,6 4,4 3,0 0,-1|~3,9 5,9 8,11;"
    "~3,8 3,4 2,-1 0,-2 0,0|~3,8 5,10 8,10;~2,8 3,5 3,1 1,-1 0,1|3,8 6,10",
    "6": "~6,12 3,9 0,3 1,0 3,1 4,4 2,4 1,2;~6,11 5,12 2,7 0,2 2,0 4,3 2,4;~4,11 1,5 0,1 2,0 3,3 1,3",
    "7": "~0,6 1,9 3,8 5,9|5,9 1,-3;~0,6 1,9|~1,9 2,7 4,7 5,9|~5,9 3,3 2,-3;~0,7 1,9 3,8 5,9|5,9 2,-2|1,3 6,3;"
    "~0,8 2,8 4,9|~4,9 3,3 1,-3",
    "8": "~5,9 3,10 2,8 4,3 2,0 0,1 2,5 6,9;~4,10 2,9 3,5 3,1 1,0 1,3 4,7 7,11;~4,9 3,10 2,8 3,3 1,0 0,2 3,6 4,9",
    "9": "~5,9 3,9 1,6 2,5 5,8|~5,9 3,2 1,-3 0,-2;~4,9 2,9 0,6 2,5 4,8|4,9 1,-4;"
    "~4,8 2,9 1,7 2,5 4,8|~4,8 4,3 2,-2 0,-3",
}


def second_line(sources: Sources, rng: np.random.Generator, picker: random.Random) -> tuple[Pixels, str]:
    if picker.random() < _PRINTED:
        text = picker.choice([strings.printed(picker)[:_LONGEST_PRINT].strip(), strings.printed(picker).split()[0]])
        bare, _ = on_bare_paper(printed_crop(text, sources, rng, picker))
        return as_close_line(bare, bare)[0], text
    makers = [drawn, _in_copperplate, in_a_script, in_separate_letters, real_string, _real_figures_joined, real_cell]
    while True:
        make = picker.choices(makers, [34, 7, 23, 4, 21, 6, 5])[0]
        if not (scene := make(sources, rng, picker)):
            continue
        raw, own = scanned_and_parted(*scene[:2], rng, picker, is_real=make in makers[4:])
        box = tight_box(own > 0.25 * own.max())
        if box.height <= 7 or box.width <= 2:
            continue
        if picker.random() < _LOOSELY_CUT:  # as by a reviewer's box, or with a wall that was taken for pen
            spare = rng.uniform(0, 0.45, 4) * box.height * (-1, -1, 1, 1)
            box, own = Box(*np.round(box + spare).tolist()), np.zeros_like(raw)
            own[box.slices] = raw[box.slices]
            raw = picker.choice([raw, own])
        shown = surroundings(box)
        return as_close_line(cut(own, shown), cut(raw, shown))[0], scene[2]


def _in_copperplate(sources: Sources, rng: np.random.Generator, picker: random.Random) -> Scene:
    ways, wobble = rng.integers(0, 60, 10), rng.uniform(0.02, 0.05)

    def form(character: str, rng: np.random.Generator) -> Points | None:
        if not character.isdigit():
            return None
        return np.concatenate(alphabet.one_of(_COPPERPLATE[character], ways[int(character)], rng, wobble))

    text, size = strings.figure(picker)[-picker.randint(2, 6) :].lstrip(","), picker.triangular(16, 40, 24)
    points = HurriedHand.random(rng, form).write(text, rng) * size
    return on_a_form(points, size, size * picker.triangular(0.035, 0.13, 0.06), text, sources, rng, picker)


def _real_figures_joined(sources: Sources, rng: np.random.Generator, picker: random.Random) -> Scene | None:
    """Real figures are mostly years and days. Two of them, with or without a point, are a new number."""
    pair = picker.sample(real_ink(sources).figures, 2)
    if not all(text.isdigit() and text.isascii() for _, text in pair):
        return None
    left, right = (
        cv2.convertScaleAbs(
            cv2.resize(ink, (max(2, ink.shape[1] * 40 // len(ink)), 40), interpolation=cv2.INTER_AREA),
            alpha=255 / max(int(ink.max()), 30),
        )
        for ink, _ in pair
    )
    point = picker.choice(["", ".", "."])
    gap = np.zeros((40, picker.randint(7, 18) if point else picker.randint(0, 5)), np.uint8)
    if point:
        cv2.circle(gap, (gap.shape[1] // 2, picker.randint(28, 37)), picker.choice([1, 2, 2]), 230, -1, cv2.LINE_AA)
    pen = restyled(np.hstack([left, gap, right]), picker.uniform(0.55, 1.05), rng, picker, 2)
    return among_clutter(pen, point.join(text for _, text in pair), sources, rng, picker)
