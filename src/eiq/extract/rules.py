"""Finds a page's straight lines."""

import cv2
import numpy as np

from eiq.extract.geometry import Box
from eiq.extract.ink.darkness import Pixels, boxes_of

_STEP = 4
# In pixels. No dash or character has a straight stroke this long.
_PLAIN_ACROSS, _PLAIN_DOWN = 180, 76
_THICKEST_RULE = 8
_MOST_CROSSED = 14


def straight_runs(mask: Pixels, length: int, across: bool) -> Pixels:
    """Where the mask runs on for this length, straying by a pixel at most. Ends are rounded out by a few pixels."""
    height, width = mask.shape
    along, aside = ((1, _STEP), (2, 1)) if across else ((_STEP, 1), (1, 2))
    solid = cv2.erode(cv2.dilate(mask, np.ones(aside, np.uint8)), np.ones(along, np.uint8))
    # The long kernel is the slow part, so it runs on every fourth pixel.
    coarse = solid[:: along[0], :: along[1]]
    steps = length // _STEP | 1
    seeds = cv2.erode(coarse, _line(steps, across), borderType=cv2.BORDER_CONSTANT, borderValue=0)
    runs = cv2.dilate(seeds, _line(steps + 2, across))
    return cv2.resize(runs, (width, height), interpolation=cv2.INTER_NEAREST) & mask


def _line(length: int, across: bool) -> Pixels:
    return np.ones((1, length) if across else (length, 1), np.uint8)


def plain_rules(inked: Pixels) -> Pixels:
    """Long, thin, straight lines that run through nothing. They can only be the form's own."""
    level, upright = straight_runs(inked, _PLAIN_ACROSS, across=True), straight_runs(inked, _PLAIN_DOWN, across=False)
    for box in boxes_of(level):
        area = box.grown(0, 4).slices
        line, other = level[area], inked[area] & ~level[area]
        above, below = ((np.roll(line, shift, 0) & other).any(0) for shift in (-4, 4))
        # A cell's border crosses it now and then; a row of print that it strikes out, all along.
        if np.count_nonzero(above & below) > _MOST_CROSSED + box.width / 60 or line.sum() > _THICKEST_RULE * box.width:
            level[box.slices] = 0
    for box in boxes_of(upright):
        if upright[box.slices].sum() > _THICKEST_RULE * box.height:
            upright[box.slices] = 0
    return level | upright


def straight_rules(mask: Pixels) -> list[Box]:
    """Horizontal and vertical lines, with the gaps that a scanner leaves in them closed."""
    left, top, width, height = cv2.boundingRect(mask)
    if not width:
        return []
    mask = np.pad(mask[top : top + height, left : left + width], 16)
    across, down = _line(15, across=True), _line(15, across=False)
    level, upright = (cv2.morphologyEx(mask, cv2.MORPH_OPEN, kernel) for kernel in (across, down))
    # The gap between two cells' blanks is meant, and has the cells' border in it.
    level |= cv2.subtract(cv2.morphologyEx(level, cv2.MORPH_CLOSE, across), cv2.dilate(upright, across))
    upright = cv2.morphologyEx(upright, cv2.MORPH_CLOSE, down)
    found = (box for lines in (level, upright) for box in boxes_of(lines) if max(box.width, box.height) >= 22)
    return [box.shifted(left - 16, top - 16) for box in found]


def is_part_of_a_wall(box: Box, rules: list[Box]) -> bool:
    """Where an upright rule runs faint, a piece of it passes for a 1."""
    return box.width <= 5 and any(
        rule.height > 4 * rule.width and abs(rule.x - box.x) <= 2.5 and rule.y_overlap(box) > -8 for rule in rules
    )
