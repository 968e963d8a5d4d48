"""Reads a box or circle that is printed beside its label, to be ticked."""

import numpy as np

from eiq.extract.geometry import Box
from eiq.extract.separation import blobs
from eiq.extract.sheet import Sheet
from eiq.extract.slots import Site, Slot
from eiq.layouts.schema import Labelled

_INK = 100
_REACH = 5
# The share of a box's middle that has ink: below the first it is empty, above the second it is ticked.
_EMPTY, _TICKED = 0.02, 0.09


def tick_slot(spec: Labelled, label: Box, sheet: Sheet) -> Slot:
    height = label.height
    left, right = (
        (label.left - _REACH * height, label.left - 2)
        if spec.at == "left"
        else (label.right + 2, label.right + _REACH * height)
    )
    area = Box(max(0, left), max(0, label.top - 1.2 * height), right, label.bottom + 0.8 * height)
    ink = (sheet.ink[area.slices] > _INK).astype(np.uint8)
    shapes = [box for box, _ in blobs(ink) if box.height > 0.6 * height and box.top < label.y - area.top < box.bottom]
    if not shapes:
        return Slot(spec, area, doubts=["not-found"])
    shape = max(shapes, key=lambda box: box.right) if spec.at == "left" else min(shapes, key=lambda box: box.left)
    inked = float(ink[shape.grown(-0.27 * shape.width, -0.27 * shape.height).slices].mean())
    box = Box(area.left + shape.left, area.top + shape.top, area.left + shape.right, area.top + shape.bottom)
    slot = Slot(spec, box, sites=[Site(box, 0)], given="Y" if inked > _EMPTY else "N")
    if _EMPTY < inked < _TICKED or not 0.6 < shape.width / shape.height < 1.7:
        slot.doubts.append("unclear-mark")
    return slot
