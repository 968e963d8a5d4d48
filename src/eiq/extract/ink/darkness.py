"""From a picture of paper to how much ink lies on it, and from ink to a recogniser's input."""

from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from eiq.extract.geometry import Box

Pixels = NDArray[Any]

LAYERS = ("print", "rule", "writing", "strike", "ring")
"""The kinds of ink that the separator tells apart. A strike is anything that cancels, with what it scribbles out."""

LINE_HEIGHT = 32
LINE_MARGIN = 8
_LINE_INK_HEIGHT = 26
_COARSE = 4
# In coarse pixels: 3.5 mm across, within 25 mm of the edge.
_SMALLEST_HOLE = cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (7, 7))
_MARGIN = 50
# Anything darker than this share of the paper is ink, however broad, and not shadow or highlighter.
_DARKEST_PAPER = 0.55


def darkness(image: Pixels) -> Pixels:
    """0 for bare paper to 255 for full ink, with shadows, tints and highlighter taken out."""
    grey = cv2.cvtColor(image, cv2.COLOR_RGB2GRAY) if image.ndim == 3 else image
    height, width = grey.shape
    coarse = cv2.resize(grey, (max(1, width // _COARSE), max(1, height // _COARSE)), interpolation=cv2.INTER_AREA)
    paper = cv2.morphologyEx(coarse, cv2.MORPH_CLOSE, np.ones((7, 7), np.uint8))
    floor = max(1, int(_DARKEST_PAPER * np.percentile(paper[::8, ::8], 75)))
    paper = cv2.resize(np.maximum(paper, floor), (width, height))
    return cv2.bitwise_not(cv2.divide(grey, paper, scale=255))


def without_holes(ink: Pixels) -> Pixels:
    """Takes out what is solid black in the margins: punched holes, and the scanner's lid beyond the paper."""
    solid = cv2.morphologyEx((ink[::_COARSE, ::_COARSE] > 120).astype(np.uint8), cv2.MORPH_OPEN, _SMALLEST_HOLE)
    for box in boxes_of(solid):
        # A black band behind a heading may reach into the margin, but not to the edge.
        if box.width > 4 * _MARGIN and box.height < 45 and min(box.left, box.top) > 4 and box.bottom < len(solid) - 4:
            solid[box.slices] = 0
    solid[_MARGIN:-_MARGIN, _MARGIN:-_MARGIN] = 0
    if not solid.any():
        return ink
    cleared = cv2.resize(cv2.dilate(solid, np.ones((5, 5), np.uint8)), ink.shape[::-1], interpolation=cv2.INTER_NEAREST)
    return np.asarray(ink * (1 - cleared))


def colourfulness(image: Pixels) -> Pixels:
    if image.ndim == 2:
        return np.zeros_like(image)
    red, green, blue = cv2.split(image)
    return cv2.subtract(cv2.max(cv2.max(red, green), blue), cv2.min(cv2.min(red, green), blue))


def boxes_of(mask: Pixels) -> list[Box]:
    """Around each connected piece that lies in no other."""
    outlines = cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    return [Box(x, y, x + width, y + height) for x, y, width, height in map(cv2.boundingRect, outlines)]


def as_line(crop: Pixels, stretch: float = 1.0) -> Pixels:
    """A tight crop of ink as our readers take it: a fixed height, a margin, and values from 0 to 1."""
    scale = _LINE_INK_HEIGHT / crop.shape[0]
    width = max(2, round(crop.shape[1] * scale * stretch))
    resized = cv2.resize(
        crop, (width, _LINE_INK_HEIGHT), interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_LINEAR
    )
    line = np.zeros((LINE_HEIGHT, -(-(width + 2 * LINE_MARGIN) // 4) * 4), np.float32)
    top = (LINE_HEIGHT - _LINE_INK_HEIGHT) // 2
    line[top : top + _LINE_INK_HEIGHT, LINE_MARGIN : LINE_MARGIN + width] = resized / max(float(resized.max()), 60.0)
    return line


def x_in_crop(frames: Pixels, crop_height: int, stretch: float) -> Pixels:
    """Where a reader's frames lie in the crop that `as_line` was given."""
    return (4 * frames + 2 - LINE_MARGIN) * crop_height / (_LINE_INK_HEIGHT * stretch)
