"""Gathers pen strokes into written values, and reads each."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np

from eiq.extract.geometry import Box, Pixels, around, stretches
from eiq.extract.ink.blobs import blobs, cut
from eiq.extract.ink.sorting.separation import Layers
from eiq.extract.ink.words.lost_points import lost_point
from eiq.extract.recognition.lines import surroundings
from eiq.extract.recognition.recognisers import Recognisers
from eiq.extract.recognition.shapes import Shapes, shapes_between
from eiq.extract.recognition.traces import Trace, between, least_sure, likeliest_path, text_of, unpacked
from eiq.extract.sheet import Token

Piece = tuple[Box, Pixels]

_LEAST_AREA, _LEAST_SIZE = 22, 11
_FURTHEST = 22
"""Pixels from the band along a value's middle, for a stroke to be part of that value."""
_CLEAR_GAP = 0.6
"""Of the writing's height."""
_PALEST_PEN = 45
"""Of 255. Paler ink is writing only where all the writing is pale."""
_PLAIN = 0.995
_THICKER = 1.35
_TOUCHING = np.ones((3, 3), np.uint8)


class _Seen(NamedTuple):
    traces: tuple[Trace, ...]
    shapes: Shapes


def read_writing(layers: Layers, walls: list[Box], recognisers: Recognisers, first_run: int) -> list[Token]:
    values = [_merged(pieces) for pieces in _values(layers) if any(map(_is_a_stroke, pieces))]
    values = [_merged([value, *_feet_on_the_rule(*value, layers)]) for value in values]
    return [
        token
        for run, (box, mask) in enumerate(values, first_run)
        for token in _tokens(box, mask, run, _read(box, mask, values, layers, recognisers), layers, walls)
    ]


def _is_a_stroke(piece: Piece) -> bool:
    """Mere crumbs are left to the second witness."""
    box, mask = piece
    return max(box.width, box.height) >= _LEAST_SIZE and mask.sum() >= _LEAST_AREA


def _values(layers: Layers) -> list[list[Piece]]:
    cores = [(box, mask) for box, mask in blobs(layers["entry"]) if mask.sum() >= 12]
    bands = np.array([box for box, _ in cores]).reshape(-1, 4)
    values, loose = defaultdict(list), []
    for box, mask in _without_shadows(list(blobs(layers["writing"])), layers.ink):
        across = np.maximum(bands[:, 0] - box.right, box.left - bands[:, 2]).clip(0)
        down = np.maximum(bands[:, 1] - box.bottom, box.top - bands[:, 3]).clip(0)
        away = np.hypot(across, 1.3 * down)
        touched = [index for index in np.flatnonzero(away == 0) if _shared(box, mask, *cores[index])]
        if len(touched) > 1:
            for index, piece in _parted(box, mask, bands[touched]):
                values[touched[index]].append(piece)
        elif touched or (len(away) and away.min() < _FURTHEST):
            values[touched[0] if touched else away.argmin()].append((box, mask))
        else:
            loose.append((box, mask))
    return _rejoined(list(values.values()), layers) + _in_runs(loose)


def _without_shadows(pieces: list[Piece], ink: Pixels) -> list[Piece]:
    """The end of a highlighter's stroke leaves a shadow that is far paler than the page's pen."""
    strengths = [int(ink[box.slices][mask].max()) for box, mask in pieces]
    least = min(_PALEST_PEN, 0.35 * np.percentile(strengths, 75)) if pieces else 0
    return [piece for piece, strength in zip(pieces, strengths, strict=True) if strength >= least]


def _shared(box: Box, mask: Pixels, other: Box, other_mask: Pixels) -> bool:
    both = Box(max(box[0], other[0]), max(box[1], other[1]), min(box[2], other[2]), min(box[3], other[3]))
    own, theirs = (both.shifted(-each.left, -each.top).slices for each in (box, other))
    return bool((mask[own] & other_mask[theirs]).any())


def _parted(box: Box, mask: Pixels, bands: Pixels) -> Iterator[tuple[int, Piece]]:
    """Strokes of two values that touch. Each pixel goes to the nearer."""
    y, x = np.ogrid[int(box.top) : int(box.bottom), int(box.left) : int(box.right)]
    away = [
        np.hypot(np.maximum(left - x, x - right).clip(0), np.maximum(top - y, y - bottom).clip(0))
        for left, top, right, bottom in bands
    ]
    nearest = np.argmin(away, 0)
    for index in range(len(bands)):
        left, top, width, height = cv2.boundingRect((own := mask & (nearest == index)).view(np.uint8))
        if width:
            part = Box(left, top, left + width, top + height)
            yield index, (part.shifted(box.left, box.top), own[part.slices])


def _rejoined(values: list[list[Piece]], layers: Layers) -> list[list[Piece]]:
    """Values on one line that are no further apart than characters are, with no wall between, are read as one."""
    runs: list[tuple[Box, list[Piece]]] = []
    for box, pieces in sorted(((around(box for box, _ in own), own) for own in values), key=lambda each: each[0]):
        for index, (last, own) in enumerate(runs):
            height = min(last.height, box.height)
            gap = Box(min(last.right, box.left) - 3, box.y - 4, max(last.right, box.left) + 3, box.y + 4)
            near = box.left - last.right < _CLEAR_GAP * height and last.y_overlap(box) > 0.65 * height
            if near and not layers["rule"][gap.slices].all(0).any():
                runs[index] = around([last, box]), own + pieces
                break
        else:
            runs.append((box, pieces))
    return [pieces for _, pieces in runs]


def _in_runs(pieces: list[Piece]) -> list[list[Piece]]:
    runs: list[list[Piece]] = []
    for box, mask in sorted(pieces, key=lambda piece: piece[0]):
        run = next((run for run in runs if run[-1][0].grown(_FURTHEST, 4).touches(box)), None)
        if run is None:
            runs.append(run := [])
        run.append((box, mask))
    return runs


def _merged(pieces: list[Piece]) -> Piece:
    whole = around(box for box, _ in pieces)
    mask = np.zeros((int(whole.height), int(whole.width)), bool)
    for box, own in pieces:
        mask[box.shifted(-whole.left, -whole.top).slices] |= own
    return whole, mask


def _feet_on_the_rule(box: Box, mask: Pixels, layers: Layers) -> Iterator[Piece]:
    """The foot of a 2 or an E may lie along the blank, and show only as a thicker stretch of it."""
    area = Box(box.left, box.bottom - 4, box.right, box.bottom + 4)
    ruled = layers["rule"][area.slices] & layers.inked[area.slices]
    if ruled.shape[1] < _LEAST_SIZE or ruled.max(0).mean() < 0.9 or area.top < box.top:
        return
    weight = (layers.ink[area.slices] * ruled).sum(0)
    is_under_a_stroke = cv2.dilate(mask[-4:].max(0, keepdims=True).view(np.uint8), np.ones((1, 5), np.uint8))[0]
    for start, end in stretches(weight > _THICKER * np.percentile(weight, 25)).tolist():
        if 0.2 * box.height < end - start < box.height and is_under_a_stroke[start:end].any():
            foot = Box(area.left + start, area.top, area.left + end, area.top + len(ruled))
            yield foot, ruled[:, start:end] > 0


def _cut_out(box: Box, mask: Pixels, layers: Layers) -> Pixels:
    """Its own ink, with whatever among it no other layer claims: a decimal point, or a letter taken for print."""
    area = box.slices
    claimed = layers.has(area, "rule", "strike", "ring", "stroke", "tick", "stamp", "writing", "box")
    claimed |= cv2.dilate(layers["phrase"][area], np.ones((15, 9), np.uint8))
    ink = layers.ink[area]
    loose = (ink > 0.6 * np.percentile(ink[mask], 80)) & (cv2.dilate(claimed, np.ones((5, 5), np.uint8)) == 0)
    return ink * cv2.dilate((mask | loose).view(np.uint8), _TOUCHING)


def _read(box: Box, mask: Pixels, values: list[Piece], layers: Layers, recognisers: Recognisers) -> _Seen:
    shown, crop = surroundings(box), _cut_out(box, mask, layers)
    own, raw = cut(crop, shown.shifted(-box.left, -box.top)), cut(layers.ink, shown)
    for other, theirs in values:
        if theirs is not mask and other.touches(shown):
            raw *= 1 - cv2.dilate(cut(theirs.view(np.uint8), shown.shifted(-other.left, -other.top)), _TOUCHING)
    raw = cv2.max(own, raw)
    first, shapes = recognisers.hand.read(own, raw, shown.left)
    if is_a_plain_figure(first):
        return _Seen((first,), shapes)
    return _Seen((first, recognisers.second.read(own, raw, shown.left)), shapes)


def is_a_plain_figure(trace: Trace) -> bool:
    """Then a second reader would not change the answer."""
    return bool(re.fullmatch(r"\d+(\.\d+)?", text_of(trace))) and least_sure(trace) > _PLAIN


def _tokens(box: Box, mask: Pixels, run: int, read: _Seen, layers: Layers, walls: list[Box]) -> Iterator[Token]:
    cuts = [-1e9, *_cuts(box, mask, read.traces, walls), 1e9]
    for left, right in pairwise(cuts):
        columns = slice(max(0, round(left - box.left)), min(mask.shape[1], round(right - box.left)))
        x, y, width, height = cv2.boundingRect(np.ascontiguousarray(mask[:, columns]).view(np.uint8))
        if not width:
            continue
        own = Box(x, y, x + width, y + height).shifted(columns.start, 0)
        seen = tuple(between(trace, left, right) for trace in read.traces)
        text, place = text_of(seen[0]) or text_of(seen[-1]), own.shifted(box.left, box.top)
        point = lost_point(place, mask[own.slices], layers.ink) if text.isdigit() and len(text) > 1 else None
        yield Token(
            "writing", text, place, run, traces=seen, point=point, shapes=shapes_between(read.shapes, left, right)
        )


def _cuts(box: Box, mask: Pixels, traces: tuple[Trace, ...], walls: list[Box]) -> list[float]:
    """Where another value may start: at a wide gap, at a space or a wall, or where a figure turns to letters."""
    inked = box.left + np.flatnonzero(mask.any(0))
    gaps = np.stack([inked[:-1] + 1, inked[1:]], 1)[np.diff(inked) > 1]
    middles, widths = gaps.mean(1), gaps[:, 1] - gaps[:, 0]
    cuts = set(middles[widths > _CLEAR_GAP * box.height].tolist())
    hints = [
        wall.x for wall in walls if box.left + box.height < wall.x < box.right - box.height and wall.y_overlap(box) > 0
    ]
    for trace in traces:
        frames, xs = unpacked(trace)
        text, at = likeliest_path(frames)
        for found in re.finditer(r"(?<=\S) (?=\S)|(?<=\d)(?=[a-z]{2}[a-z/]|[A-Z]{2}[A-Z ]|[A-Za-z]{2}$)", text):
            hints.append(float(xs[at[found.start() - 1]] + xs[at[found.end()]]) / 2)
    for x in hints:
        near = np.abs(middles - x) < 0.35 * box.height + widths / 2
        cuts.add(float(middles[near][widths[near].argmax()]) if near.any() else x)
    ordered = sorted(cuts)
    return [x for x, before in zip(ordered, [-1e9, *ordered], strict=False) if x - before > 0.3 * box.height]
