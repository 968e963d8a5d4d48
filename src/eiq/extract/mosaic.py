"""Lays the busy parts of a page side by side, so that a network spends no time on bare paper."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from eiq.extract.geometry import Box
from eiq.extract.ink.darkness import Pixels, boxes_of

CELL = 8
# In cells.
_CONTEXT = np.ones((3, 5), np.uint8)
_OVERLAP = 6
_TALLEST = 60
_LARGEST_STRIP = 100_000
"""Pixels. More would not stay in the processor's cache."""
_MORE_THAN_SPECKS = 30
"""Pixels within two cells."""


class Piece(NamedTuple):
    seen: Box
    kept: Box
    """Without the rows that are there only as context."""


def strips(busy: Pixels) -> Iterator[list[Piece]]:
    """Pieces of like height, tallest first. `busy` is a mask whose sides are whole cells."""
    strip: list[Piece] = []
    for piece in sorted(_pieces(busy), key=lambda piece: -piece.seen.height):
        height = strip[0].seen.height if strip else piece.seen.height
        if piece.seen.height < height - CELL or height * sum(each.seen.width for each in strip) > _LARGEST_STRIP:
            yield strip
            strip = []
        strip.append(piece)
    if strip:
        yield strip


def _pieces(busy: Pixels) -> Iterator[Piece]:
    cells = cv2.resize(busy * np.uint8(CELL**2), None, fx=1 / CELL, fy=1 / CELL, interpolation=cv2.INTER_AREA)
    worth_it = (cv2.boxFilter(cells, cv2.CV_32F, (5, 5), normalize=False) > _MORE_THAN_SPECKS) & (cells > 0)
    areas = cv2.dilate(worth_it.view(np.uint8), _CONTEXT)
    for area in boxes_of(areas):
        edges = np.linspace(area.top, area.bottom, math.ceil(area.height / _TALLEST) + 1).astype(int).tolist()
        for top, bottom in itertools.pairwise(edges):
            seen = area._replace(top=max(area.top, top - _OVERLAP), bottom=min(area.bottom, bottom + _OVERLAP))
            yield Piece(*(Box(*(edge * CELL for edge in box)) for box in (seen, area._replace(top=top, bottom=bottom))))
