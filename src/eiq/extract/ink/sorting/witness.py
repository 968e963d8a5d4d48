"""A second look at the raw page, apart from the separator: what cannot be seen, and what ink is left unexplained."""

from collections.abc import Iterable

import cv2
import numpy as np

from eiq.extract.geometry import DPI, Box, Pixels
from eiq.extract.ink.blobs import blobs
from eiq.extract.recognition.traces import sureness
from eiq.extract.sheet import Mark, Token

_STEP = 16
_SIDES = (7, 13)
"""In steps, of the least cover. Most shaded rows are thinner than the first; the second parts a note from tall ones."""
_WIDEST_NOTE = 61
_TINTED, _GREY = 0.93, 0.78
_ROUGH_EDGE = 24
"""Pixels by which the edge of a cover may be out."""
_LONGEST_BLANK, _TALLEST_ROW = 2 * DPI, DPI
_CLEARLY_INK = 70
_MOST_CRUMBS = 4000


def covered(image: Pixels) -> list[Box]:
    """Stretches of other paper than the page's. `image` is upright, and shrunk to a pixel a step."""
    paper = image.min(2) if image.ndim == 3 else image
    beside = cv2.morphologyEx(paper, cv2.MORPH_CLOSE, np.ones((_WIDEST_NOTE, _WIDEST_NOTE), np.uint8))
    other = (paper < _TINTED * beside) | (paper < _GREY * np.percentile(paper, 95))
    solids = (
        cv2.morphologyEx(other.view(np.uint8), cv2.MORPH_OPEN, np.ones((side, side), np.uint8)) for side in _SIDES
    )
    found = (box for solid in solids for box, mask in blobs(solid) if mask.mean() > 0.7)
    return [Box(*(edge * _STEP for edge in box)) for box in dict.fromkeys(found)]


def shows_the_form(cover: Box, printed: list[Token], lines: list[Box]) -> bool:
    """Then it is shading, or a shadow."""
    inside = cover.grown(-_ROUGH_EDGE, -_ROUGH_EDGE)
    is_ruled = any(line.y_overlap(inside) > 0 and line.x_overlap(inside) > 0.8 * inside.width for line in lines)
    words = sum(inside.holds(word.box.x, word.box.y) and sureness(word.traces) > 0.8 for word in printed)
    return is_ruled or words > 2 or _fills_a_row(cover, lines)


def _fills_a_row(cover: Box, lines: list[Box]) -> bool:
    """One rule runs along its top, and the next along its foot."""
    near = cover.grown(_ROUGH_EDGE, _ROUGH_EDGE)
    levels = (line.y for line in lines if line.width > _LONGEST_BLANK and line.touches(near))
    sides = {-1 if y < cover.top + _ROUGH_EDGE else int(y > cover.bottom - _ROUGH_EDGE) for y in levels}
    return sides == {-1, 1} and cover.height < _TALLEST_ROW


def shrunk(image: Pixels) -> Pixels:
    """The paper alone, a pixel a step."""
    quarter = cv2.dilate(np.ascontiguousarray(image[::4, ::4]), np.ones((2, 2), np.uint8))
    size = max(1, image.shape[1] // _STEP), max(1, image.shape[0] // _STEP)
    return cv2.resize(quarter, size, interpolation=cv2.INTER_AREA)


def crumbs(
    ink: Pixels, explained: Iterable[Box], marks: Iterable[Mark], set_aside: Iterable[Token]
) -> list[tuple[int, int, int]]:
    """The middle and area of each piece of ink that lies in none of the boxes, and on none of the marks."""
    left = (ink > _CLEARLY_INK).view(np.uint8)
    for box in explained:
        left[box.grown(3, 3).slices] = 0
    for mark in marks:
        for x, y in mark.path:
            left[Box(x, y, x, y).grown(14, 14).slices] = 0
        if not mark.path:
            left[mark.box.grown(3, 3).slices] = 0
    outlines = cv2.findContours(left, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]
    found = [(int(box.x), int(box.y), int(box.width * box.height / 4)) for box in (each.box for each in set_aside)]
    for x, y, width, height in map(cv2.boundingRect, outlines[:: 1 + len(outlines) // _MOST_CRUMBS]):
        is_a_scrap_of_line = min(width, height) <= 3 and max(width, height) > 40
        if not is_a_scrap_of_line:
            found.append((x + width // 2, y + height // 2, int(left[y : y + height, x : x + width].sum())))
    return found
