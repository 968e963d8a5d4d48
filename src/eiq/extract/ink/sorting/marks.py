"""Finds the pen that spells nothing, and the boxes that are there to be ticked."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Literal

import cv2
import numpy as np

from eiq.extract.geometry import Box, Pixels
from eiq.extract.ink.blobs import blobs
from eiq.extract.ink.sorting.separation import Layers
from eiq.extract.sheet import STRUCK, Mark, Square, Token

_Layer = Literal["strike", "ring", "stroke", "tick", "ditto"]
_LAYERS: tuple[_Layer, ...] = ("strike", "ring", "stroke", "tick", "ditto")
_LEAST_AREA = 24
_LEAST_SCRIBBLE = 14
_PATH_STEP = 12
_ARROWHEAD = 45
_LONGEST_DASH = 300
_CLEARLY_INK = 70
_SIDES = (12, 90)
# The share of a box's middle that has ink: below the first it is empty, above the second it is marked.
_EMPTY, _MARKED = 0.03, 0.12


def find_marks(layers: Layers, printed: list[Token], strokes: list[Mark]) -> list[Mark]:
    struck = [token.box for token in printed if STRUCK in token.pen]
    marks = []
    for name in _LAYERS:
        for box, mask in _joined(layers[name], 16 if name in ("ring", "stroke") else 6):
            others = layers.has(box.slices, "writing", *(other for other in _LAYERS if other != name))
            if np.count_nonzero(mask & (others == 0)) < _LEAST_AREA * (0.5 if name == "ditto" else 1):
                continue
            if name != "strike" and any(_is_a_scrap_of(box, stroke) for stroke in strokes):
                continue
            if name == "stroke" or (
                name == "strike" and box.width > _LONGEST_DASH and not any(map(box.touches, struck))
            ):
                marks.append(Mark("stroke", box, _path(box, mask)))
            elif name != "strike" or any(map(box.touches, struck)):
                marks += [Mark(name, box), *(_scribbles_in(box, mask, struck) if name == "strike" else ())]
            else:
                marks.append(Mark("dash" if box.height < 10 + 0.1 * box.width else "scribble", box))
    return marks


def _scribbles_in(box: Box, mask: Pixels, struck: list[Box]) -> list[Mark]:
    """A false start that was scribbled out may touch the strike on the print."""
    beside = mask.astype(np.uint8)
    for word in filter(box.touches, struck):
        beside[word.grown(0.5 * word.height, 0.4 * word.height).shifted(-box.left, -box.top).slices] = 0
    filled = cv2.morphologyEx(beside, cv2.MORPH_CLOSE, np.ones((7, 7), np.uint8))
    dense = (own for own, ink in blobs(filled) if min(own.width, own.height) > _LEAST_SCRIBBLE and ink.mean() > 0.55)
    return [Mark("scribble", own.shifted(box.left, box.top)) for own in dense]


def _is_a_scrap_of(box: Box, stroke: Mark) -> bool:
    """Its arrowhead, or a piece of its edge."""
    return max(box.width, box.height) < _ARROWHEAD and any(
        box.grown(_PATH_STEP, _PATH_STEP).holds(*point) for point in stroke.path
    )


def _joined(layer: Pixels, gap: int) -> Iterator[tuple[Box, Pixels]]:
    """A line comes apart where it crosses other ink."""
    if not cv2.hasNonZero(layer):
        return
    for rough, near in blobs(cv2.dilate(np.ascontiguousarray(layer[::2, ::2]), np.ones((gap // 2 + 1,) * 2, np.uint8))):
        area = Box(*(2 * edge for edge in rough))
        patch = layer[area.slices]
        mask = patch & near.repeat(2, 0).repeat(2, 1)[: len(patch), : patch.shape[1]]
        left, top, width, height = cv2.boundingRect(mask)
        own = Box(left, top, left + width, top + height)
        yield own.shifted(area.left, area.top), mask[own.slices] > 0


def _path(box: Box, mask: Pixels) -> tuple[tuple[int, int], ...]:
    points = np.argwhere(mask)[:, ::-1] + box[:2]
    firsts = np.unique(points // _PATH_STEP, axis=0, return_index=True)[1]
    return tuple((int(x), int(y)) for x, y in points[firsts])


def find_squares(layers: Layers) -> list[Square]:
    boxes = (
        box
        for blob, mask in blobs(layers["box"])
        if _SIDES[0] <= min(blob.width, blob.height) and blob.width < _SIDES[1]
        for box in _unstacked(blob, mask)
    )
    return [
        Square(box, _marked(box, layers))
        for box in (_outline(box, layers) for box in boxes)
        if 0.55 < box.width / box.height < 1.8
    ]


def _unstacked(blob: Box, mask: Pixels) -> list[Box]:
    """Boxes on close lines touch."""
    sides = np.stack([blob.left + mask.argmax(1), blob.right - mask[:, ::-1].argmax(1)], 1)
    count = int(blob.height / max(np.median(np.diff(sides)), _SIDES[0]) + 0.3)
    if count < 2:
        return [blob]
    spans = (np.median(own, 0).tolist() for own in np.array_split(sides, count))
    edges = pairwise(np.linspace(blob.top, blob.bottom, count + 1).tolist())
    return [Box(left, top, right, bottom) for (left, right), (top, bottom) in zip(spans, edges, strict=True)]


def _outline(rough: Box, layers: Layers) -> Box:
    area = rough.grown(1, 1).slices
    left, top, width, height = cv2.boundingRect((layers.ink[area] > _CLEARLY_INK).view(np.uint8))
    own = Box(left, top, left + width, top + height).shifted(area[1].start, area[0].start)
    return own if min(width, height) >= _SIDES[0] else rough


def _marked(box: Box, layers: Layers) -> float:
    """The separator's word and the raw ink's. Where they differ, it is in doubt."""
    middle = layers.ink[box.grown(-0.27 * box.width, -0.27 * box.height).slices]
    inked = float(np.interp((middle > _CLEARLY_INK).mean(), (_EMPTY, _MARKED), (0, 1)))
    ticked = float(np.interp(layers["tick"][box.slices].mean(), (_EMPTY, _MARKED), (0, 1)))
    return round(max(inked, min(1.0, 0.6 * ticked + 2 * inked * ticked)), 2)
