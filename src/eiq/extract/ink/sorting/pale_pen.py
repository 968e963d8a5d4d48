"""Darkens a pen that is pale all over the page, so that the separator sees the whole of it."""

import cv2
import numpy as np

from eiq.extract.geometry import Pixels
from eiq.extract.ink.blobs import blobs
from eiq.extract.ink.sorting.separation import Layers

# Of 255.
_PALE, _USUAL, _DARK = 50, 130, 90
_LEAST_STROKES, _LEAST_HEIGHT = 5, 14


def with_pen_darkened(layers: Layers) -> Pixels | None:
    """None if most of the writing that was seen is dark enough."""
    ink = layers.ink
    tall = blobs(layers["writing"], lambda box: box.height > _LEAST_HEIGHT)
    strokes = [ink[box.slices][mask].max() for box, mask in tall]
    pale = [strength for strength in strokes if strength < _PALE]
    if len(pale) < max(_LEAST_STROKES, len(strokes) / 2):
        return None
    # The paper's grain, and the blur round print, must not grow with it.
    grain = float(np.percentile(ink[::4, ::4], 80)) + 2
    darkened = cv2.convertScaleAbs(cv2.subtract(ink, np.array([grain])), alpha=_USUAL / max(np.median(pale) - grain, 1))
    is_near_print = cv2.dilate(ink, np.ones((9, 9), np.uint8)) > _DARK
    return np.where(is_near_print, ink, np.minimum(darkened, 200))
