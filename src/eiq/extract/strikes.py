"""Decides which print is struck, and gives the rest of the cancelling ink as marks."""

from collections.abc import Sequence

import cv2
import numpy as np

from eiq.extract.geometry import Box
from eiq.extract.pen import is_flat
from eiq.extract.separation import blobs
from eiq.extract.sheet import Mark, Sheet
from eiq.extract.slots import Slot

_LEAST_STRIKE = 30
"""Pixels. Less is a speck, or a letter's own bar."""


def apply_strikes(slots: Sequence[Slot], marks: list[Mark], sheet: Sheet) -> None:
    """Sets `struck`. Strikes that cancel no field's print are added to `marks`."""
    strikes = sheet.strikes.copy()
    printed = [(slot, box) for slot in slots if (box := slot.print_box)]
    # The separator may take a strike for writing; lying flat on print, it can only be a strike.
    for mark in [mark for mark in marks if mark.layer == "writing" and is_flat(mark.box, sheet.hand_height)]:
        if any(box.grown(2, -1).holds(mark.box.x, mark.box.y) for _, box in printed):
            strikes[mark.box.slices] |= mark.mask
            marks.remove(mark)
    height = sheet.text_height
    spent = []
    for slot, box in printed:
        crossed = strikes[box.grown(0, -0.12 * box.height).slices].any(0)
        if crossed.sum() < min(0.45 * box.width, 0.9 * height):
            continue
        slot.struck = True
        if crossed.mean() < 0.55 and box.width > 4 * height:
            slot.doubts.append("partly-struck")
        if slot.is_read:
            spent.append(box)
    for box in spent:
        _erase(strikes, box, height)
    pieces = blobs(cv2.dilate(strikes, np.ones((3, 7), np.uint8)))
    left = (Mark(box, "strike", mask & (strikes[box.slices] > 0)) for box, mask in pieces)
    marks += [mark for mark in left if mark.area >= _LEAST_STRIKE]


def _erase(strikes: np.ndarray, printed: Box, height: float) -> None:
    """The strike on this print, with its overshoot, but not a scribble that stands next to it."""
    area = printed.grown(1.1 * height, 0.8 * height)
    patch = strikes[area.slices]
    left, top = area.slices[1].start, area.slices[0].start
    own = Box(printed.left - left, printed.top - top, printed.right - left, printed.bottom - top).grown(4, 2)
    for box, mask in blobs(patch):
        if box.touches(own) or (box.height < 0.5 * height and box.y_overlap(own) > 0):
            patch[box.slices] &= ~mask
