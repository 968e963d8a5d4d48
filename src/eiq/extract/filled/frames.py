"""Finds what a form is built of besides words: rules, boxes to tick, and bands of white print on black."""

import cv2
import numpy as np

from eiq.extract.filled.face import Ruling
from eiq.extract.geometry import Box
from eiq.extract.ink.darkness import Pixels
from eiq.extract.separation import blobs

_CRISP = 85
# In pixels.
_LARGEST_SQUARE = 44
_THICKEST_RULE = 8
_SURELY_LEVEL, _SURELY_UPRIGHT = 110, 80
_SHORTEST_RULE = 23


def turn_black_bands(ink: Pixels) -> list[Box]:
    """Makes their print black on white, in place."""
    coarse = cv2.resize(ink, None, fx=1 / 8, fy=1 / 8, interpolation=cv2.INTER_AREA) > 130
    joined = cv2.morphologyEx(coarse.view(np.uint8), cv2.MORPH_CLOSE, np.ones((1, 7), np.uint8))
    bands = []
    for rough, _ in blobs(cv2.morphologyEx(joined, cv2.MORPH_OPEN, np.ones((3, 25), np.uint8))):
        area = Box(*(8 * edge for edge in rough)).grown(16, 16)
        dark = ink[area.slices] > 110
        rows = np.flatnonzero(dark.mean(1) > 0.6)
        if len(rows) < 6 or dark[rows[0] : rows[-1] + 1].mean() < 0.62:
            continue
        if min(dark[rows[1]].mean(), dark[rows[-2]].mean()) < 0.8:  # thick handwriting has no straight edges
            continue
        top, bottom = area.slices[0].start + rows[0], area.slices[0].start + rows[-1] + 1
        solid = np.flatnonzero((ink[top:bottom] > 110).mean(0) > 0.9)
        stretches = np.split(solid, np.flatnonzero(np.diff(solid) > 150) + 1)
        columns = next((each for each in stretches if len(each) and each[0] < area.x < each[-1]), None)
        if columns is None:
            continue
        band = Box(columns[0], top, columns[-1] + 1, bottom)
        inside = ink[band.grown(-3, -2).slices].astype(np.float32)
        ground = float(np.median(inside))
        ink[band.grown(3, 3).slices] = 0
        ink[band.grown(-3, -2).slices] = np.clip((ground - inside) * 255 / ground, 0, 255)
        bands.append(band)
    return bands


def find_squares(ink: Pixels, text_height: float) -> list[Box]:
    """Frames about the size of a letter that stand free, whatever is in them."""
    padded = np.pad((ink > _CRISP).view(np.uint8), 50)
    sizes = np.arange(max(13, round(0.8 * text_height)), _LARGEST_SQUARE)
    across, down = padded | np.roll(padded, -1, 0), padded | np.roll(padded, -1, 1)
    corners = cv2.erode(across, np.ones((1, 11), np.uint8), anchor=(0, 0))
    corners &= cv2.erode(down, np.ones((11, 1), np.uint8), anchor=(0, 0))
    ys, xs = np.divmod(np.flatnonzero(corners), corners.shape[1])
    outer = (padded[ys - 2, xs + 5] == 0) | (padded[ys + 5, xs - 2] == 0)
    level_sums, upright_sums = cv2.integral(across), cv2.integral(down)
    y, x = ys[outer, None], xs[outer, None]

    def level(y: Pixels, x: Pixels, length: Pixels) -> Pixels:
        sums = level_sums
        return (sums[y + 1, x + length] - sums[y, x + length] - sums[y + 1, x] + sums[y, x]) / length

    def upright(y: Pixels, x: Pixels, length: Pixels) -> Pixels:
        sums = upright_sums
        return (sums[y + length, x + 1] - sums[y + length, x] - sums[y, x + 1] + sums[y, x]) / length

    which, sides = np.nonzero(np.minimum(level(y, x, sizes), upright(y, x, sizes)) > 0.9)
    y, x, w = y[which], x[which], sizes[sides, None]
    h = w + np.arange(-1, 2)
    edges = np.minimum.reduce(np.broadcast_arrays(level(y + h - 2, x, w), upright(y, x + w - 2, h), upright(y, x, h)))
    beyond = level(y - 3, x, w), level(y + h + 1, x, w), upright(y, x - 3, h), upright(y, x + w + 1, h)
    around = np.sort(np.broadcast_arrays(*beyond), axis=0)
    # A table's or a comb's lines run on past the corners.
    eight = np.array(8)
    runs_on = np.maximum(
        np.minimum(level(y, x - 9, eight), level(y + h - 2, x - 9, eight)),
        np.minimum(level(y, x + w + 1, eight), level(y + h - 2, x + w + 1, eight)),
    )
    scores = np.where((edges > 0.88) & (around[2] < 0.3) & (runs_on < 0.9), edges - around.mean(0) + w / 200, 0)
    squares: list[Box] = []
    seen = np.zeros_like(padded)
    for index in np.argsort(-scores, axis=None)[: np.count_nonzero(scores)]:
        row, column = divmod(int(index), 3)
        left, top = int(x[row, 0]), int(y[row, 0])
        square = Box(left, top, left + int(w[row, 0]), top + int(h[row, column]))
        if not seen[int(square.y), int(square.x)] and not _is_a_letter(square, padded):
            seen[square.slices] = 1
            squares.append(Box(*(edge - 50 for edge in square)))
    usual = np.median([square.width for square in squares] or [0])
    return [square for square in squares if square.width > min(20, 0.8 * usual)]


def _is_a_letter(square: Box, inked: Pixels) -> bool:
    """A bold D or o is nearly square. But its corners are round, or it has a neighbour hard by."""
    left, top, right, bottom = map(int, square)
    rows = inked[top:bottom]
    crowded = max(rows[:, left - 5 : left - 2].any(1).mean(), rows[:, right + 2 : right + 5].any(1).mean())
    corners = sum(inked[y : y + 2, x : x + 2].sum() > 1 for y in (top, bottom - 2) for x in (left, right - 2))
    whole = min(inked[rows, left:right].any(0).mean() for rows in (slice(top, top + 2), slice(bottom - 2, bottom)))
    return (
        corners < 3
        or (whole < 1 and crowded > 0.2)
        or (corners < 4 and square.width < 20)
        or crowded > (0.3 if square.width < 20 or corners < 4 else 0.62)
    )


def find_rules(inked: Pixels, pen: Pixels, known: list[Box], squares: list[Box]) -> tuple[Ruling, Pixels]:
    """The rules, and a mask of them. `known` are those that the separator saw, which settle the short ones."""
    seen, mask = np.zeros_like(inked), np.zeros_like(inked)
    for rule in known:
        seen[rule.grown(1, 1).slices] = 1

    def share(layer: Pixels, box: Box, own: Pixels) -> float:
        return float(layer[box.slices][own].mean())

    def is_free(box: Box) -> bool:
        return not any(square.grown(4, 4).holds(*box[:2]) and square.grown(4, 4).holds(*box[2:]) for square in squares)

    levels = []
    for box, own in _straight(inked, (1, _SHORTEST_RULE)):
        by_pen = share(pen, box, own) > 0.6 and box.width < 3 * _SURELY_LEVEL
        if (box.width >= _SURELY_LEVEL or share(seen, box, own) > 0.5) and not by_pen and is_free(box):
            levels.append(box)
            mask[box.slices] |= _core(own)
    uprights = []
    for box, own in _straight(inked, (_SHORTEST_RULE, 1)):
        ends = sum(any(rule.grown(4, 4).holds(box.x, y) for rule in levels) for y in (box.top + 1, box.bottom - 1))
        by_pen = share(pen, box, own) > 0.6
        likely = not by_pen and (box.height > 2 * _SHORTEST_RULE or (ends == 1 and share(seen, box, own) > 0.6))
        if (box.height >= _SURELY_UPRIGHT or ends == 2 or likely) and is_free(box):
            uprights.append(box)
            mask[box.slices] |= _core(own.T).T
    return Ruling(_joined(levels), uprights), mask


def _straight(inked: Pixels, shape: tuple[int, int]) -> list[tuple[Box, Pixels]]:
    """Thin straight runs, which may step aside by a pixel or have a pixel missing."""
    thick = cv2.dilate(inked, np.ones([1 if side > 1 else 2 for side in shape], np.uint8))
    runs = cv2.morphologyEx(thick, cv2.MORPH_OPEN, np.ones(shape, np.uint8))
    runs = cv2.morphologyEx(runs, cv2.MORPH_CLOSE, np.ones([9 if side > 1 else 1 for side in shape], np.uint8))
    return [(box, own) for box, own in blobs(runs) if own.sum() <= _THICKEST_RULE * max(box.width, box.height)]


def _core(own: Pixels) -> Pixels:
    """A level rule without the strokes that lie along it."""
    if own.shape[1] < _SURELY_LEVEL:
        return own
    long = np.ones((1, 61), np.uint8)
    core = cv2.morphologyEx(own.astype(np.uint8), cv2.MORPH_OPEN, long)
    return np.where(core.any(0), core > 0, own)


def _joined(levels: list[Box]) -> list[Box]:
    whole: list[Box] = []
    for rule in sorted(levels):
        for index, other in enumerate(whole):
            if abs(other.y - rule.y) < 4 and rule.left - other.right < 14:
                whole[index] = other._replace(right=max(other.right, rule.right))
                break
        else:
            whole.append(rule)
    return whole
