"""Finds a page's straight lines, and tells the form's own from folds and a feeder's streaks."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import cv2
import numpy as np

from eiq.extract.geometry import Box, Pixels, around
from eiq.extract.ink.blobs import boxes_of

_SHORTEST = 21
_WIDEST_GAP = 9
_THICKEST = 9
_TALLEST_ONE = 60
_PIECE = 256
_MARGIN = 0.022
"""Of the sheet. No printer prints this near the edge."""


def straight_lines(mask: Pixels) -> list[Box]:
    """Level and upright ones. One that slopes comes in pieces."""
    lines: list[Box] = []
    for kernel in (np.ones((1, _SHORTEST), np.uint8), np.ones((_SHORTEST, 1), np.uint8)):
        # A thin line wanders by a pixel.
        runs = cv2.morphologyEx(
            cv2.dilate(mask, np.ones((2, 1) if len(kernel) == 1 else (1, 2), np.uint8)), cv2.MORPH_OPEN, kernel
        )
        for box in boxes_of(runs):
            lines += _pieces(box, runs) if min(box.width, box.height) > _THICKEST else [box]
    return lines


def _pieces(box: Box, runs: Pixels) -> Iterator[Box]:
    is_level = box.width > box.height
    start, end = box[::2] if is_level else box[1::2]
    edges = np.linspace(start, end, int(end - start) // _PIECE + 2).astype(int).tolist()
    for near, far in pairwise(edges):
        part = box._replace(left=near, right=far) if is_level else box._replace(top=near, bottom=far)
        x, y, width, height = cv2.boundingRect(runs[part.slices])
        yield Box(x, y, x + width, y + height).shifted(part.left, part.top)


def joined(lines: Iterable[Box], gap: float = _WIDEST_GAP) -> list[Box]:
    """A PDF draws a line dot by dot or cell by cell, and a scanner breaks one."""
    lines = list(lines)
    level = _joined_level([line for line in lines if line.width >= line.height], gap)
    upright = _joined_level([_flipped(line) for line in lines if line.width < line.height], gap)
    return [line for line in (*level, *map(_flipped, upright)) if max(line.width, line.height) >= _SHORTEST]


def _joined_level(lines: list[Box], gap: float) -> list[Box]:
    whole: list[Box] = []
    last_at: dict[int, int] = {}
    for line in sorted(lines):
        for index in (last_at[y] for y in range(round(line.y) - 2, round(line.y) + 3) if y in last_at):
            other = whole[index]
            # Two blanks that nearly meet are two blanks; dots and dashes are short.
            reach = gap if line.width < 3 * _SHORTEST else 2
            if line.left - other.right <= reach and around([line, other]).height <= _THICKEST:
                whole[index] = around([line, other])
                break
        else:
            last_at[round(line.y)] = len(whole)
            whole.append(line)
    return whole


def _flipped(box: Box) -> Box:
    return Box(box.top, box.left, box.bottom, box.right)


def lone_uprights(lines: list[Box], inked: Pixels) -> list[Box]:
    """Short ones that hang from nothing, and are no part of a longer line, a comb or an open box: a 1 looks so."""
    uprights, levels = ([line for line in lines if (line.height > line.width) == side] for side in (True, False))

    def is_alone(own: Box) -> bool:
        over = Box(own.left - 4, own.top - 8, own.right + 4, own.top - 3)
        column, row = own.grown(3, _TALLEST_ONE), own.grown(3 * _TALLEST_ONE, -own.height / 3)
        foot = Box(own.x, own.bottom, own.x, own.bottom).grown(5, 5)
        return not (
            inked[over.slices].mean() > 0.1
            or any(line.touches(own._replace(bottom=own.top + 4).grown(2, 2)) for line in levels)
            or any(foot.holds(x, line.y) for line in levels for x in line[::2])
            or any(line is not own and line.touches(column) for line in uprights)
            or sum(line.touches(row) and abs(line.height - own.height) < 6 for line in uprights) > 2
        )

    return [line for line in uprights if line.height < _TALLEST_ONE and line.top > 8 and is_alone(line)]


def creases(lines: list[Box], words: list[Box], shape: tuple[int, ...]) -> set[Box]:
    """Those that lie along one line which runs off the sheet, or through print."""
    height, width = shape
    level = _creased([each for each in lines if each.width > each.height], words, width, across_words=False)
    upright = _creased(
        [_flipped(each) for each in lines if each.width < each.height], [*map(_flipped, words)], height, True
    )
    return {*level, *map(_flipped, upright)}


def _creased(lines: list[Box], words: list[Box], length: float, across_words: bool) -> Iterator[Box]:
    if not lines:
        return
    boxes, printed = np.array(lines), np.array(words).reshape(-1, 4)
    y = (boxes[:, 1] + boxes[:, 3]) / 2
    inside = 0.25 * (printed[:, 3] - printed[:, 1]).clip(max=24)
    through = (printed[:, 1] + inside < y[:, None]) & (y[:, None] < printed[:, 3] - inside)
    through &= (boxes[:, :1] < printed[:, 0] + 3) & (printed[:, 2] - 3 < boxes[:, 2:3])
    # A page lies a little askew in the feeder, so a streak's pieces climb away from one another.
    gaps = np.maximum(boxes[:, 0] - boxes[:, 2:3], boxes[:, :1] - boxes[:, 2])
    in_line = (np.abs(y - y[:, None]) < 7 + 0.01 * gaps) & (gaps > -20) & (gaps < (150 if across_words else 12))
    is_crease = (through.sum(1) > 1) | (boxes[:, 0] < _MARGIN * length) | (boxes[:, 2] > (1 - _MARGIN) * length)
    while (more := in_line[is_crease].any(0) & ~is_crease).any():
        is_crease |= more
    yield from (line for line, flag in zip(lines, is_crease, strict=True) if flag)


def the_forms_own(lines: list[Box], band_edges: list[Box], squares: list[Box]) -> list[Box]:
    """The sides of a box to tick are no walls, and the edge of a band is a line unless its like runs along it."""
    frames = [square.grown(5, 5) for square in squares]
    own = [line for line in lines if not any(frame.holds(*line[:2]) and frame.holds(*line[2:]) for frame in frames)]
    return own + [
        edge
        for edge in band_edges
        if not any(edge.width / 2 < line.width < 2 * edge.width and edge.grown(0, 6).touches(line) for line in own)
    ]


def outline(box: Box) -> list[Box]:
    """The edges of a dark or tinted band."""
    return [box._replace(bottom=box.top + 2), box._replace(top=box.bottom - 2)] * (box.width > box.height)
