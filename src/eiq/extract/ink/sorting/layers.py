"""The kinds of ink that the separator tells apart, and what it is shown."""

from collections.abc import Callable

import cv2
import numpy as np

from eiq.extract.geometry import Pixels

FINE_LAYERS = ("print", "rule", "writing")
"""Told pixel by pixel. A rule is given whole, across the gaps of a dotted line."""
COARSE_LAYERS = ("strike", "ring", "stroke", "tick", "ditto", "box", "stamp", "raised", "phrase", "entry")
"""Told for squares of four pixels.

A strike is anything that cancels, with what it scribbles out. A stroke is a long line: an arrow, a cross, a wavy line.
A box is there to be ticked. Raised is the number of a note. Phrase and entry are no ink, but a band along the middle of
each run of print and of each written value, which says what belongs together.
"""
LAYERS = FINE_LAYERS + COARSE_LAYERS
VERDICTS = 32
"""For each square: four for each fine layer, one to a pixel; then one for each coarse layer; and the rest unused."""

_LEVELS = (np.arange(256, dtype=np.float32) / 255) ** 0.65


def as_input(plane: Pixels) -> Pixels:
    """Darkness or colourfulness from 0 to 1, with the pale end stretched for a faint pen."""
    return cv2.LUT(plane, _LEVELS)


def _squares(verdicts: int, bits_of: Callable[[int, int], int]) -> Pixels:
    """For each way that so many verdicts can fall, the bits of a square's four pixels."""
    given = np.arange(2**verdicts)[:, None] >> np.arange(verdicts) & 1
    bits = [[bits_of(verdict, pixel) for pixel in range(4)] for verdict in range(verdicts)]
    return (given @ np.array(bits)).astype("<u2").view("<u8")[:, 0]


_FINE = _squares(4 * len(FINE_LAYERS), lambda verdict, pixel: (verdict % 4 == pixel) << verdict // 4)
_COARSE = _squares(len(COARSE_LAYERS), lambda verdict, _: 1 << len(FINE_LAYERS) + verdict)


def as_bits(verdicts: Pixels) -> Pixels:
    """From the separator's verdicts on squares to a number for each pixel, with a bit for each of LAYERS."""
    rows, columns = verdicts.shape[:2]
    packed = np.packbits(verdicts, bitorder="little").view("<u4")
    squares = _FINE.take(packed & len(_FINE) - 1) | _COARSE.take(packed // len(_FINE) & len(_COARSE) - 1)
    return (
        np.ascontiguousarray(squares.view("<u4").reshape(rows, columns, 2).swapaxes(1, 2))
        .view("<u2")
        .reshape(2 * rows, -1)
    )
