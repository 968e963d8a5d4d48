"""Sorts a page's ink into print, rules, writing, strikes and rings."""

import itertools
from collections.abc import Iterator

import cv2
import numpy as np
import onnxruntime

from eiq.extract.geometry import Box
from eiq.extract.ink import LAYERS, Pixels

INKED = 50
"""Anything fainter is paper."""

_CELL = 16
_TALLEST_BAND = 40
_OVERLAP = 3


def separate(ink: Pixels, colour: Pixels | None, network: onnxruntime.InferenceSession) -> dict[str, Pixels]:
    """A mask of 0 and 1 for each layer. A pixel where pen crosses print is in both."""
    height, width = ink.shape
    planes = [ink, np.zeros_like(ink) if colour is None else colour]
    padded = np.pad(np.stack(planes), ((0, 0), (0, -height % _CELL), (0, -width % _CELL)))
    masks = np.zeros((len(LAYERS), *padded.shape[1:]), np.uint8)
    for seen, kept in _bands(padded[0]):
        patch = padded[:, *seen.slices]
        logits = network.run(None, {"ink": patch[None] * np.float32(1 / 255)})[0][0]
        inside = slice(int(kept.top - seen.top), int(kept.bottom - seen.top))
        masks[:, *kept.slices] |= (logits[:, inside] > 0) & (patch[0, inside] > INKED)
    return dict(zip(LAYERS, masks[:, :height, :width], strict=True))


def _bands(ink: Pixels) -> Iterator[tuple[Box, Box]]:
    """The parts of the page that have more than specks: what to show the network, and what to keep of it."""
    cells = cv2.resize((ink > INKED) * np.uint8(255), None, fx=1 / _CELL, fy=1 / _CELL, interpolation=cv2.INTER_AREA)
    busy = (cv2.boxFilter(cells, cv2.CV_32F, (3, 3), normalize=False) > 45) & (cells > 0)
    rows = np.flatnonzero(busy.any(1))
    for run in np.split(rows, np.flatnonzero(np.diff(rows) > 3) + 1) if len(rows) else ():
        first, last = max(0, run[0] - 1), min(len(busy), run[-1] + 2)
        pieces = -(-(last - first) // _TALLEST_BAND)
        edges = np.linspace(first, last, pieces + 1).astype(int)
        for top, bottom in itertools.pairwise(edges):
            seen_top, seen_bottom = max(first, top - _OVERLAP), min(last, bottom + _OVERLAP)
            columns = np.flatnonzero(busy[seen_top:seen_bottom].any(0))
            left, right = max(0, columns[0] - 2), min(busy.shape[1], columns[-1] + 3)
            seen = Box(*(int(edge) * _CELL for edge in (left, seen_top, right, seen_bottom)))
            yield seen, seen._replace(top=int(top) * _CELL, bottom=int(bottom) * _CELL)


def blobs(mask: Pixels) -> list[tuple[Box, Pixels]]:
    """Each connected piece: its box, and its own pixels within the box."""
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


def straight_rules(mask: Pixels) -> list[Box]:
    """Horizontal and vertical lines, with the gaps that a scanner leaves in them closed."""
    across, down = np.ones((1, 15), np.uint8), np.ones((15, 1), np.uint8)
    level, upright = (cv2.morphologyEx(mask, cv2.MORPH_OPEN, kernel) for kernel in (across, down))
    # The gap between two cells' blanks is meant, and has the cells' border in it.
    level |= cv2.subtract(cv2.morphologyEx(level, cv2.MORPH_CLOSE, across), cv2.dilate(upright, across))
    upright = cv2.morphologyEx(upright, cv2.MORPH_CLOSE, down)
    outlines = (
        each
        for lines in (level, upright)
        for each in cv2.findContours(lines, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]
    )
    return [Box(x, y, x + w, y + h) for x, y, w, h in map(cv2.boundingRect, outlines) if max(w, h) >= 22]
