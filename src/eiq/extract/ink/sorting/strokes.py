"""Follows long pen lines through whatever they cross: arrows, a struck row, a big X, a wavy line down a column.

From close up a piece of one passes for a rule, a dash or a digit, so the separator's verdicts only say where to start.
"""

from collections.abc import Iterator

import cv2
import numpy as np

from eiq.extract.geometry import Box, Pixels, stretches
from eiq.extract.ink.blobs import blobs, boxes_of
from eiq.extract.ink.sorting.separation import Layers
from eiq.extract.sheet import Mark

_PEN = ("strike", "ring", "stroke", "tick", "ditto", "stamp")
# In pixels.
_LEAST_SEED, _THICKEST = 24, 4.5
_STEP, _LOOK_AHEAD = 12, 30
_SHORTEST, _SHORTEST_DOWN = 230, 75
_LEAST_SWAY = 4
_MOST_SEEDS = 150
_SLANTED = np.sin(2 * np.radians(8))
_CLEARLY_INK = 45
_TURNS = np.radians([0, 1.5, -1.5, 3, -3, 5, -5, 8, -8])
_ASIDE = np.array([0, 1, -1])
_ALONG = np.arange(2, _LOOK_AHEAD + 1, 2)


def take_strokes(layers: Layers) -> list[Mark]:
    """Takes each out of the other layers."""
    whole = np.s_[:, :]
    pen = layers.has(whole, *_PEN) & layers.inked
    unsorted = ((layers.bits == 0) & (layers.ink > 90)).view(np.uint8)
    followed, marks = np.zeros_like(pen), []
    for start, heading in list(_seeds(pen | unsorted))[:_MOST_SEEDS]:
        if not followed[int(start[1]), int(start[0])]:
            back, forth = (_followed(layers.ink, start, heading + turn) for turn in (np.pi, 0))
            if abs(np.sin(2 * heading)) > _SLANTED:
                back, forth = _off_the_rule(back), _off_the_rule(forth)
            path = np.array([*back[::-1], start, *forth]).astype(np.int32)
            cv2.polylines(followed, [path], False, 1, 9)
            if len(path) * _STEP > _SHORTEST and _is_drawn(path, layers):
                marks.append(_taken(path, layers, 7))
            elif layers["strike"][int(start[1]), int(start[0])] and abs(np.sin(2 * heading)) > _SLANTED:
                _strike_along(path, layers)
    return marks + [_taken(path, layers, 13) for path in _wavy_lines(layers)]


def _seeds(pen: Pixels) -> Iterator[tuple[Pixels, float]]:
    """The middle and heading of each thin, straight piece, the longest first."""
    outlines = cv2.findContours(pen, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    pieces = (cv2.minAreaRect(outline) for outline in outlines if len(outline) > 3)
    for middle, (width, height), degrees in sorted(pieces, key=lambda piece: -max(piece[1])):
        if max(width, height) >= _LEAST_SEED and min(width, height) < _THICKEST + 0.04 * max(width, height):
            yield np.array(middle), float(np.radians(degrees + 90 * (height > width)))


def _followed(ink: Pixels, start: Pixels, heading: float) -> list[Pixels]:
    """It goes straight on where it can, so that it does not turn off along a rule that it meets."""
    x, y = start.astype(int)
    least = 0.45 * float(ink[max(0, y - 2) : y + 3, max(0, x - 2) : x + 3].max())
    path, at, limits = list[Pixels](), start, np.array(ink.shape[::-1]) - 1
    while len(path) * _STEP < sum(ink.shape):
        ahead = np.stack([np.cos(heading + _TURNS), np.sin(heading + _TURNS)], 1)
        starts = at + _ASIDE[:, None] * np.array([-np.sin(heading), np.cos(heading)])
        points = starts[None, :, None] + ahead[:, None, None] * _ALONG[:, None]
        xs, ys = np.moveaxis(np.rint(points).astype(int).clip(0, limits), -1, 0)
        seen = np.minimum(ink[ys, xs] / max(least, 20), 2)
        score = (seen[..., : _STEP // 2] > 1).all(2) * (
            seen.mean(2) - 1.2 * np.abs(_TURNS)[:, None] - 0.02 * np.abs(_ASIDE)
        )
        turn, side = np.unravel_index(score.argmax(), score.shape)
        at, heading = starts[side] + _STEP * ahead[turn], heading + 0.6 * float(_TURNS[turn])
        if score[turn, side] <= 0 or (at < 0).any() or (at > limits).any():
            break
        path.append(at)
    return path


def _off_the_rule(path: list[Pixels]) -> list[Pixels]:
    """A slanted line that ends on a rule seems to go on along it."""
    end = len(path)
    while end > 4 and np.abs(path[end - 1] - path[end - 5]).min() < 2.5:
        end -= 1
    return path[: max(0, end - 3)] if end < len(path) else path


def _is_drawn(path: Pixels, layers: Layers) -> bool:
    """It is no rule, no line of print, and no strike on one long value."""
    xs, ys = path.T
    on_print = np.mean([layers["phrase"][max(0, y - 5) : y + 6, x].any() for x, y in path])
    is_level = np.ptp(ys) < np.ptp(xs)
    across, along = (ys, xs) if is_level else (xs, ys)
    sway = np.ptp(np.percentile(across, (5, 95)))
    on_a_rule = np.mean([layers["rule"][max(0, y - 1) : y + 2, max(0, x - 1) : x + 2].any() for x, y in path])
    is_straight = sway < _LEAST_SWAY + 0.004 * np.ptp(along)
    runs_off = along.min() < 30 or along.max() > layers.ink.shape[int(is_level)] - 30
    if is_straight:
        return bool(is_level and not runs_off and 0.15 < on_print < 0.75 and on_a_rule < 0.7)
    return bool(on_print < 0.75 and (on_a_rule < 0.85 or sway > 0.02 * np.ptp(along)))


def _strike_along(path: Pixels, layers: Layers) -> None:
    """A slanted strike is all one line, though the separator may lose it within a letter."""
    area = Box(*path.min(0).tolist(), *path.max(0).tolist()).grown(3, 3).slices
    line = np.zeros(layers.ink[area].shape, np.uint8)
    cv2.polylines(line, [path - (area[1].start, area[0].start)], False, 1, 3)
    layers.move(area, (line & layers.inked[area]) > 0, "strike", "strike")


def _wavy_lines(layers: Layers) -> Iterator[Pixels]:
    """One thin line that runs on down, from side to side, for longer than any character is tall."""
    pieces = {box: mask for area in _tall_stretches_of_pen(layers) for box, mask in _tall_pieces(layers, area)}
    for box, mask in pieces.items():
        columns = np.arange(mask.shape[1])
        spans = np.where(mask, columns, -1).max(1) - np.where(mask, columns, 999).min(1)
        is_thin = np.convolve(spans < 4 * _THICKEST, np.ones(9), "same") > 3
        top, bottom = max(stretches(is_thin).tolist(), key=lambda own: own[1] - own[0], default=(0, 0))
        middles = (mask[top:bottom] @ columns) / np.maximum(mask[top:bottom].sum(1), 1)
        if (
            bottom - top >= _SHORTEST_DOWN
            and np.ptp(middles - np.linspace(middles[0], middles[-1], len(middles))) > 1.5 * _LEAST_SWAY
        ):
            yield (np.stack([middles, np.arange(top, bottom)], 1)[::3] + box[:2]).astype(np.int32)


def _tall_stretches_of_pen(layers: Layers) -> list[Box]:
    """Found roughly, at half size, so that most of the page needs no closer look."""
    inked = cv2.resize(layers.ink, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA) > _CLEARLY_INK / 2
    rule, printed = (
        np.ascontiguousarray(layers[name][::2, ::2][: len(inked), : inked.shape[1]]) for name in ("rule", "print")
    )
    inked = inked[: len(rule), : rule.shape[1]].view(np.uint8)
    ruled = [cv2.morphologyEx(rule, cv2.MORPH_OPEN, np.ones(run, np.uint8)) for run in ((1, 9), (25, 1))]
    pen = cv2.subtract(inked, cv2.dilate(ruled[0] | ruled[1] | printed, np.ones((3, 3), np.uint8)))
    rough = boxes_of(cv2.dilate(pen, np.ones((11, 5), np.uint8)))
    return [Box(*(2 * edge for edge in box)).grown(8, 24) for box in rough if 2 * box.height >= _SHORTEST_DOWN]


def _tall_pieces(layers: Layers, area: Box) -> Iterator[tuple[Box, Pixels]]:
    rows, columns = within = area.slices
    inked, rule = (layers.ink[within] > _CLEARLY_INK).view(np.uint8), layers["rule"][within]
    ruled = [cv2.morphologyEx(rule, cv2.MORPH_OPEN, np.ones(run, np.uint8)) for run in ((1, 15), (45, 1))]
    pen = inked & (1 - cv2.dilate(ruled[0] | ruled[1] | layers["print"][within], np.ones((3, 3), np.uint8)))
    # The ink that it crosses joins its pieces, but bare paper does not: figures stand one above another too.
    joined = cv2.dilate(pen, np.ones((13, 3), np.uint8)) & inked
    for box, mask in blobs(joined, lambda box: box.height >= max(_SHORTEST_DOWN, box.width / 0.7)):
        yield box.shifted(columns.start, rows.start), mask


def _taken(path: Pixels, layers: Layers, width: int) -> Mark:
    box = Box(*path.min(0).tolist(), *path.max(0).tolist()).grown(3, 3)
    area = box.grown(2 * _STEP, 2 * _STEP).slices
    line = np.zeros(layers.ink[area].shape, np.uint8)
    cv2.polylines(line, [path - (area[1].start, area[0].start)], False, 1, width)
    near = cv2.dilate(line, np.ones((15, 15), np.uint8))
    for name in (*_PEN, "writing", "rule", "box", "entry"):
        for piece, mask in blobs(layers[name][area] & (line if name in ("rule", *_PEN) else 1)):
            # What is mostly on the line is the line, or its arrowhead. Writing and rules that it only crosses stay.
            is_crossed = name == "rule" and max(piece.width, piece.height) < _LOOK_AHEAD
            if near[piece.slices][mask].mean() > 0.85 and not is_crossed:
                layers.move(piece.shifted(area[1].start, area[0].start).slices, mask, name)
    return Mark("stroke", box, tuple((int(x), int(y)) for x, y in path))
