"""The kinds of ink that the separator tells apart, and what it is shown."""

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

_LEVELS = (np.arange(256, dtype=np.float32) / 255) ** 0.65


def as_input(plane: Pixels) -> Pixels:
    """Darkness or colourfulness from 0 to 1, with the pale end stretched for a faint pen."""
    return cv2.LUT(plane, _LEVELS)
