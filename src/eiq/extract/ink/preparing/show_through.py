"""Takes out print that shows through from the back of the sheet."""

import cv2
import numpy as np

from eiq.extract.geometry import Pixels
from eiq.extract.ink.preparing.upright import legibility_of
from eiq.extract.recognition.recognisers import PrintReader

_INKED = 50
_STRONG = 115
_LEAST_PIXELS = 200
"""At half size."""
_CLEAR_LEAD = 3


def without_show_through(ink: Pixels, reader: PrintReader) -> Pixels:
    """Light pencil is as faint, and must stay. Only what reads better in a mirror is taken to be from the back."""
    half = ink[::2, ::2]
    apart = half[(half > _INKED - 10) & (cv2.dilate(half, np.ones((5, 5), np.uint8)) < _STRONG)]
    if len(apart) < _LEAST_PIXELS:
        return ink
    level = float(np.percentile(apart, 80))
    faint = cv2.convertScaleAbs(ink * (cv2.dilate(ink, np.ones((9, 9), np.uint8)) < _STRONG), alpha=200 / level)
    mirrored = legibility_of(cv2.flip(faint, 1), reader)
    if mirrored < _CLEAR_LEAD or mirrored < legibility_of(faint, reader) + _CLEAR_LEAD:
        return ink
    kept = np.interp(np.arange(256), (level + 10, level + _INKED), (0, 1))
    return cv2.LUT(ink, (np.arange(256) * kept).astype(np.uint8))
