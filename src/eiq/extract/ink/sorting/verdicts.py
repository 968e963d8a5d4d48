"""The separator judges pixel by pixel. Where it is of two minds about a whole word or line, the majority decides."""

from collections.abc import Iterator
from operator import ne

import cv2
import numpy as np

from eiq.extract.geometry import Box, Pixels, stretches
from eiq.extract.ink.blobs import blobs, boxes_of
from eiq.extract.ink.sorting.separation import INKED, Layers

_PEN = ("writing", "strike", "ring", "stroke", "tick")
_ON_A_LINE = 0.8
"""The share of a piece of pen that lies along a rule, at which it is part of the rule."""
_LINE_REACH = 61
_LEAST_LETTER = _THICKEST_RULE = 9
_THICKEST_DASH = _WIDEST_GAP = 5
_AROUND = 40


def settle_print_or_pen(layers: Layers) -> None:
    """Neat writing passes for print in part, and rough typing for pen. Writing that only touches print is taller."""
    for core in boxes_of(layers["phrase"]):
        line = core.grown(0.5 * core.height, 0.6 * core.height + 2)
        if not layers["writing"][line.slices].any():
            continue
        area = line.grown(3 * core.height, 2 * core.height).slices
        inner = line.shifted(-area[1].start, -area[0].start)
        writing, printed = layers["writing"][area], layers["print"][area]
        whole = cv2.dilate(writing | printed, np.ones((1, 5), np.uint8))
        pieces = [(box, mask) for box, mask in blobs(whole) if box.touches(inner.grown(0, -0.4 * inner.height))]
        is_print = np.count_nonzero(printed[inner.slices]) > np.count_nonzero(
            writing[inner.slices] & ~printed[inner.slices]
        )
        for box, mask in pieces:
            own = np.zeros(whole.shape, bool)
            own[box.slices] = mask
            if not is_print:
                layers.move(area, own & (printed > 0), "print", "writing")
            elif (
                inner.top - 2 <= box.top
                and box.bottom <= inner.bottom + 0.2 * inner.height
                and box.x_overlap(inner) > 0.5 * box.width
            ):
                layers.move(area, own & (writing > 0), "writing", "print")
                layers["phrase"][
                    Box(box.left + area[1].start, core.top, box.right + area[1].start, core.bottom).slices
                ] = 1
        if not is_print:
            layers["entry"][core.slices] |= layers["phrase"][core.slices]
            layers.move(core.slices, layers["phrase"][core.slices] > 0, "phrase")
    _give_back_strokes(layers)


def _give_back_strokes(layers: Layers) -> None:
    """Part of a written character may pass for print. It is then a mere bar, or has no other print beside it."""
    for box, mask in _print_that_touches_writing(layers):
        is_alone = layers["print"][box.grown(1.5 * _LEAST_LETTER, 0).slices].sum() < 1.3 * mask.sum()
        is_in_an_entry = layers["entry"][box.grown(2, 2).slices].sum() > layers["phrase"][box.slices].sum() / 2
        if box.height < _LEAST_LETTER < box.width or (is_alone and is_in_an_entry and box.width < 2 * box.height):
            layers.move(box.slices, mask, "print", "writing")


def _print_that_touches_writing(layers: Layers) -> Iterator[tuple[Box, Pixels]]:
    """Most print is far from any writing, and is never looked at."""
    coarse = cv2.dilate(np.ascontiguousarray(layers["writing"][::2, ::2]), np.ones((_AROUND + 1,) * 2, np.uint8))
    for rough in boxes_of(coarse):
        area = Box(*(2 * edge for edge in rough))
        for own, mask in blobs(layers["print"][area.slices]):
            box = own.shifted(area.left, area.top)
            is_whole = all(map(ne, box, area))
            if is_whole and layers["writing"][box.grown(2, 2).slices].any():
                yield box, mask


def settle_line_or_pen(layers: Layers) -> None:
    """Where a rule or a fold runs faint or rough, a piece of it passes for a 1 or a dash."""
    for name in _PEN:
        for box, mask in blobs(layers[name], lambda box: min(box.width, box.height) <= _THICKEST_RULE):
            is_level = box.width > box.height
            beyond = box.grown(*((_LINE_REACH, 0) if is_level else (0, _LINE_REACH))).slices
            axis = 0 if is_level else 1
            # It goes on both ways, as ink, and some of that is known for a rule.
            inked = (layers.ink[beyond] > 0.35 * np.median(layers.ink[box.slices][mask])).any(axis)
            is_ruled = inked.mean() > _ON_A_LINE and layers["rule"][beyond].any(axis).mean() > 0.25
            is_the_forms = _is_on_a_fold(box, layers) if is_level else _closes_a_box(box, layers)
            if (is_ruled and not layers["phrase"][box.slices].any()) or is_the_forms:
                layers.move(box.slices, mask, name, "rule")


def give_back_ones(uprights: list[Box], layers: Layers) -> None:
    """Of lone upright lines, those that stand in a line of writing are written. The witness sees the others."""
    for box in uprights:
        if layers["writing"][box.grown(0.7 * box.height, -box.height / 4).slices].sum() > box.height:
            area = box.grown(1, 0).slices
            layers.move(area, layers["rule"][area] & layers.inked[area] > 0, "rule", "writing")


def _closes_a_box(box: Box, layers: Layers) -> bool:
    """The side of a dashed box passes for a 1. It runs from the end of one rule to the end of another."""
    area = box.grown(_AROUND / 2, _LINE_REACH)
    if box.width > _THICKEST_DASH or min(area.left, area.top) < 0:
        return False
    ruled = cv2.dilate(layers["rule"][area.slices], np.ones((5, 1), np.uint8))
    left, right = (own.mean(1) for own in (ruled[:, : _AROUND // 2 - 3], ruled[:, 3 - _AROUND // 2 :]))
    inked = layers.inked[box.grown(1, _LINE_REACH).slices].max(1)
    for one, other in ((left, right), (right, left)):
        corners = np.flatnonzero((one > 0.5) & (other == 0))
        above, below = corners[corners < _LINE_REACH + 3], corners[corners > _LINE_REACH + box.height - 3]
        side = inked[above[-1] : below[0]] if len(above) and len(below) else inked[:0]
        if len(side) > _LEAST_LETTER and np.diff(stretches(side == 0)).max(initial=0) <= _WIDEST_GAP:
            return True
    return False


def _is_on_a_fold(box: Box, layers: Layers) -> bool:
    """A fold runs out through both margins, as no pen line does."""
    along = layers.ink[box.grown(0, 4).slices[0]].max(0) > 2 * INKED
    margin = len(along) // 25
    return min(along[:margin].mean(), along[-margin:].mean()) > 0.3 and along.mean() > 0.7
