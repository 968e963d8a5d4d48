"""Sorts a page's ink into layers. The network is shown only the parts of the page that have some."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import cv2
import numpy as np
import onnxruntime

from eiq.extract.geometry import Box, Pixels, stretches
from eiq.extract.ink.sorting.layers import LAYERS, as_bits, as_input

INKED = 10
"""Anything fainter is paper."""

_CELL = 32
"""The network's stride, and the context that it gets on each side."""
_STRIP = 14
"""Cells. A taller picture would not stay in the processor's cache."""
_MORE_THAN_A_SPECK = 7
"""Pixels of a cell, at half size."""
_OVER_THE_GRAIN = 2.5
_BANDS = ("rule", "box", "phrase", "entry")


@dataclass
class Layers:
    """Gives a mask of 0 and 1 for each layer's name. A pixel where pen crosses print is in both."""

    ink: Pixels
    bits: Pixels
    _masks: dict[str, Pixels] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.inked = (self.ink > INKED).view(np.uint8)
        self._in_each_row = np.bitwise_or.reduce(self.bits, 1)

    def __getitem__(self, name: str) -> Pixels:
        if name not in self._masks:
            self._masks[name] = mask = np.zeros(self.bits.shape, np.uint8)
            bit = 1 << LAYERS.index(name)
            for first, last in stretches(self._in_each_row & bit > 0).tolist():
                # A strip at a time stays in the processor's cache.
                for rows in (slice(top, min(last, top + 2 * _CELL)) for top in range(first, last, 2 * _CELL)):
                    np.logical_and(self.bits[rows] & bit, name in _BANDS or self.inked[rows], mask[rows].view(bool))
        return self._masks[name]

    def move(self, area: tuple[slice, slice], pixels: Pixels, was: str, now: str = "") -> None:
        """Takes the pixels out of one layer, and puts them in another."""
        self[was][area][pixels] = 0
        self.bits[area][pixels] &= ~np.uint16(1 << LAYERS.index(was))
        if now:
            self[now][area][pixels] = 1
            self.bits[area][pixels] |= np.uint16(1 << LAYERS.index(now))

    def has(self, area: tuple[slice, slice], *names: str) -> Pixels:
        """Which pixels of the area are in any of the layers."""
        return (self.bits[area] & sum(1 << LAYERS.index(name) for name in names) > 0).view(np.uint8)


def separate(ink: Pixels, colour: Pixels | None, busy: Pixels, network: onnxruntime.InferenceSession) -> Layers:
    """`busy` is the ink that needs sorting."""
    height, width = ink.shape
    padding = (0, -height % _CELL, 0, -width % _CELL, cv2.BORDER_CONSTANT)
    planes = [cv2.copyMakeBorder(plane, *padding, value=0) for plane in (ink, colour) if plane is not None]
    bits = np.zeros(planes[0].shape, "<u2")
    for seen, kept in _pieces(cv2.copyMakeBorder(busy, *padding, value=0)):
        picture = np.zeros((1, 2, *bits[seen.slices].shape), np.float32)
        for channel, plane in zip(picture[0], planes, strict=False):
            channel[:] = as_input(plane[seen.slices])
        verdicts = network.run(None, {"ink": picture})[0][0]
        rows = slice(int(kept.top - seen.top) // 2, int(kept.bottom - seen.top) // 2)
        bits[kept.slices] = as_bits(verdicts[rows])
    return Layers(ink, np.ascontiguousarray(bits[:height, :width]))


def _pieces(busy: Pixels) -> Iterator[tuple[Box, Box]]:
    """What the network sees, and the part of that whose verdicts count."""
    small = cv2.resize(busy, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    half = (small > max(INKED, _OVER_THE_GRAIN * np.percentile(small[::5, ::5], 70))).astype(np.float32)
    counts = cv2.resize(half, None, fx=2 / _CELL, fy=2 / _CELL, interpolation=cv2.INTER_AREA) * (_CELL / 2) ** 2
    cells = cv2.dilate((counts > _MORE_THAN_A_SPECK).view(np.uint8), np.ones((3, 3), np.uint8))
    for first, last in stretches(cells.any(1)).tolist():
        edges = np.linspace(first, last, -(-(last - first) // _STRIP) + 1).astype(int).tolist()
        for top, bottom in pairwise(edges):
            for left, right in stretches(cells[top:bottom].any(0)).tolist():
                rows = top + np.flatnonzero(cells[top:bottom, left:right].any(1))
                kept = Box(left, int(rows[0]), right, int(rows[-1]) + 1)
                seen = kept._replace(
                    top=kept.top - (kept.top == top > first), bottom=kept.bottom + (kept.bottom == bottom < last)
                )
                yield Box(*(edge * _CELL for edge in seen)), Box(*(edge * _CELL for edge in kept))
