"""Sorts a page's ink into print, rules, writing, strikes and rings."""

import itertools

import cv2
import numpy as np
import onnxruntime

from eiq.extract.geometry import Box
from eiq.extract.ink.darkness import LAYERS, Pixels
from eiq.extract.mosaic import CELL, strips
from eiq.extract.rules import plain_rules

INKED = 50
"""Anything fainter is paper."""

_STRIDE = 16


def separate(ink: Pixels, colour: Pixels | None, network: onnxruntime.InferenceSession) -> dict[str, Pixels]:
    """A mask of 0 and 1 for each layer. A pixel where pen crosses print is in both."""
    height, width = ink.shape
    planes = [
        cv2.copyMakeBorder(plane, 0, -height % CELL, 0, -width % CELL, cv2.BORDER_CONSTANT, value=0)
        for plane in (ink, colour)
        if plane is not None
    ]
    inked = (planes[0] > INKED).view(np.uint8)
    verdicts = np.zeros_like(inked)
    plain = plain_rules(inked)
    for strip in strips(cv2.subtract(inked, cv2.dilate(plain, np.ones((3, 3), np.uint8)))):
        lefts = [0, *itertools.accumulate(int(piece.seen.width) for piece in strip)]
        shape = (-(-int(side) // _STRIDE) * _STRIDE for side in (strip[0].seen.height, lefts[-1]))
        picture = np.zeros((1, 2, *shape), np.float32)
        for (seen, _), left in zip(strip, lefts, strict=False):
            for channel, plane in zip(picture[0], planes, strict=False):
                channel[: int(seen.height), left : left + int(seen.width)] = plane[seen.slices]
        found = network.run(None, {"ink": picture * np.float32(1 / 255)})[0][0, 0]
        for (seen, kept), left in zip(strip, lefts, strict=False):
            within = Box(left, kept.top - seen.top, left + kept.width, kept.bottom - seen.top)
            verdicts[kept.slices] |= found[within.slices] * inked[kept.slices]
    layers = {name: (verdicts[:height, :width] & (1 << bit) > 0).view(np.uint8) for bit, name in enumerate(LAYERS)}
    layers["rule"] |= plain[:height, :width]
    return layers


def blobs(mask: Pixels) -> list[tuple[Box, Pixels]]:
    """Each connected piece: its box, and its own pixels within the box."""
    if not cv2.hasNonZero(mask):
        return []
    # On a page that is mostly paper, tracing outlines is far quicker than labelling every pixel.
    outlines, family = cv2.findContours(mask, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    found = []
    for outline, (*_, parent) in zip(outlines, family[0].tolist() if outlines else (), strict=True):
        if parent < 0:
            x, y, width, height = cv2.boundingRect(outline)
            patch = mask[y : y + height, x : x + width].copy()
            cv2.floodFill(patch, None, (int(outline[0, 0, 0]) - x, int(outline[0, 0, 1]) - y), 2, flags=8)
            found.append((Box(x, y, x + width, y + height), patch == 2))
    return found


def relabel(layers: dict[str, Pixels], box: Box, mask: Pixels | None, was: str, now: str) -> None:
    layers[was][box.slices][mask] = 0
    layers[now][box.slices][mask] = 1


def rings_in(layers: dict[str, Pixels]) -> list[tuple[Box, Pixels]]:
    """A ring comes apart where it crosses other ink, so its pieces are joined."""
    return blobs(cv2.dilate(layers["ring"], np.ones((9, 9), np.uint8))) if cv2.hasNonZero(layers["ring"]) else []


class Pieces:
    """The connected pieces of a mask, for questions about all of them at once."""

    def __init__(self, mask: Pixels) -> None:
        self._y, self._x = np.divmod(np.flatnonzero(mask.view(bool)), mask.shape[1])
        self._labels = cv2.connectedComponents(mask)[1]
        self._owners = self._labels[self._y, self._x] - 1
        self.sizes = np.bincount(self._owners)
        order, starts = np.argsort(self._owners, kind="stable"), np.cumsum(self.sizes) - self.sizes
        places = np.stack([self._x, self._y], axis=1)[order]
        self.boxes = np.hstack([np.minimum.reduceat(places, starts), np.maximum.reduceat(places, starts) + 1])
        """Left, top, right and bottom of each."""

    def count(self, layer: Pixels) -> Pixels:
        """The sum of the layer over each piece."""
        return np.bincount(self._owners, layer[self._y, self._x], len(self.sizes))

    def __getitem__(self, index: int | np.integer) -> tuple[Box, Pixels]:
        box = Box(*self.boxes[index].tolist())
        return box, self._labels[box.slices] == index + 1
