"""Gathers pen strokes into marks about the size of a word, and cuts them out to be read."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import cv2
import numpy as np

from eiq.extract.geometry import Box, around
from eiq.extract.ink.darkness import Pixels
from eiq.extract.separation import blobs
from eiq.extract.sheet import Mark, Sheet

_USUAL_HAND_HEIGHT = 26.0


def written_marks(writing: Pixels) -> tuple[list[Mark], float]:
    """The marks, and the height of the filer's characters."""
    strokes = [Mark(box, "writing", mask) for box, mask in blobs(writing)]
    heights = [stroke.box.height for stroke in strokes if stroke.box.height >= 12]
    height = float(np.clip(np.percentile(heights, 60), 16, 55)) if len(heights) > 2 else _USUAL_HAND_HEIGHT
    strokes = [part for stroke in strokes for part in _parted_between_rows(stroke, height)]
    tall = [stroke for stroke in strokes if stroke.box.height >= 0.45 * height]
    words = [merged(run) for run in runs(tall, 0.5 * height)]
    loose = []
    # Points, bars and hyphens each join the one word that they are nearest to.
    for small in sorted(set(strokes) - set(tall), key=lambda stroke: stroke.box):
        distances = [max(0, -w.box.x_overlap(small.box)) + 2 * max(0, -w.box.y_overlap(small.box)) for w in words]
        if distances and min(distances) < 0.55 * height:
            nearest = int(np.argmin(distances))
            words[nearest] = merged([words[nearest], small])
        else:
            loose.append(small)
    marks = [merged(run) for run in (*runs(words, 0.3 * height), *runs(loose, 0.4 * height))]
    return [mark for mark in marks if not is_speck(mark)], height


def is_speck(mark: Mark) -> bool:
    return max(mark.box.width, mark.box.height) < 11 or mark.area < 22


def is_flat(box: Box, hand_height: float) -> bool:
    return box.height < 0.4 * hand_height or (box.height < 0.6 * hand_height and box.width > 5 * box.height)


def runs(marks: Iterable[Mark], widest_gap: float) -> list[list[Mark]]:
    """Marks that follow one another along a row, from left to right."""
    found: list[list[Mark]] = []
    ends: list[Box] = []
    for mark in sorted(marks, key=lambda mark: mark.box):
        box = mark.box
        shares = [
            end.y_overlap(box) / max(1, min(end.height, box.height)) if box.left - end.right <= widest_gap else 0
            for end in ends
        ]
        if shares and max(shares) > 0.4:
            best = int(np.argmax(shares))
            found[best].append(mark)
            ends[best] = around(m.box for m in found[best][-3:])._replace(right=max(ends[best].right, box.right))
        else:
            found.append([mark])
            ends.append(box)
    return found


def merged(marks: Sequence[Mark]) -> Mark:
    if len(marks) == 1 and marks[0].mask is not None:
        return marks[0]
    box = Box(*(max(0, round(edge)) for edge in around(mark.box for mark in marks)))
    mask = np.zeros((int(box.height), int(box.width)), bool)
    for mark in marks:
        left, top, right, bottom = mark.box
        patch = mask[Box(left - box.left, top - box.top, right - box.left, bottom - box.top).slices]
        patch |= True if mark.mask is None else mark.mask
    return Mark(box, "writing", mask)


def within(mark: Mark, area: Box) -> Mark | None:
    """The part of a pen mark that lies in the area."""
    assert mark.mask is not None
    left, top = mark.box[:2]
    rows, columns = Box(area.left - left, area.top - top, area.right - left, area.bottom - top).slices
    x, y, width, height = cv2.boundingRect(mark.mask[rows, columns].astype(np.uint8))
    if not width:
        return None
    x, y = x + columns.start, y + rows.start
    box = Box(left + x, top + y, left + x + width, top + y + height)
    return replace(mark, box=box, mask=mark.mask[y : y + height, x : x + width])


def _parted_between_rows(stroke: Mark, height: float) -> list[Mark]:
    assert stroke.mask is not None
    if stroke.box.height < 2 * height:
        return [stroke]
    third = int(stroke.box.height // 3)
    cut = stroke.box.top + third + int(stroke.mask[third:-third].sum(1).argmin())
    halves = within(stroke, stroke.box._replace(bottom=cut)), within(stroke, stroke.box._replace(top=cut))
    return [half for half in halves if half]


def cut_out(marks: Sequence[Mark], sheet: Sheet) -> Pixels:
    """The marks' ink alone. Specks between them are kept, because one may be the decimal point."""
    whole = merged(marks)
    assert whole.mask is not None
    area = whole.box.slices
    height, width = sheet.ink[area].shape
    own = whole.mask[:height, :width].astype(np.uint8) | sheet.loose_ink[area]
    return np.pad(sheet.ink[area] * cv2.dilate(own, np.ones((3, 3), np.uint8)), 1)
