"""Reads which of a question's options is ticked or circled."""

from statistics import median

import numpy as np

from eiq.extract.filled.face import Face, Token, baseline, box_of, on_one_line
from eiq.extract.filled.tying import Place
from eiq.extract.filled.wording import Hit
from eiq.extract.geometry import Box

_INK = 100
# The share of a box's middle that has ink: below the first it is empty, above the second it is ticked.
_EMPTY, _TICKED = 0.045, 0.11
# The share of directions in which there is ink about a word.
_NOT_CIRCLED, _CIRCLED = 0.42, 0.66
_DIRECTIONS = 24
_TICKS = "☑☒✓✔✕✖✗✘■●◉⊠⌧⬛"


def read_choices(places: list[Place], face: Face) -> None:
    """Sets `chosen`, and takes the boxes and marks."""
    asked = [(place, options) for place in places if (options := _options(place))]
    hits = [hit for _, options in asked for hit in options.values()]
    page_side = _side(hits, face)
    marks: list[Token] = []
    for place, options in asked:
        own = list(options.values())
        side = page_side if _gaps(own, page_side, face) or len(own) < 2 else _side(own, face)
        boxes = _boxes(own, side, face)
        strengths = {}
        for value, hit in options.items():
            box = boxes.get(hit)
            ticked, tick = (
                _ticked(box, face) if box else _bare_tick(hit, side, face) if not place.question.boxed else (0, [])
            )
            circled, ring = _circled(hit, box, face) if not place.question.boxed else (0, [])
            marks += tick + ring * (circled > 0)
            strengths[value] = max(ticked, circled), box_of([*hit.tokens, *tick, *ring * (circled > 0)])
        sure = [value for value, (strength, _) in strengths.items() if strength >= 1]
        faint = [value for value, (strength, _) in strengths.items() if 0 < strength < 1]
        ranked = sorted(sure or faint, key=lambda value: -strengths[value][0])
        place.chosen = [(value, strengths[value][1]) for value in ranked]
        if len(sure) > 1:
            place.doubts.append("two-values")
        elif faint and not sure:
            place.doubts.append("unclear-mark")
    face.taken.update(marks)


def _options(place: Place) -> dict[str, Hit]:
    if place.label and (place.question.boxed or place.question.kind == "tick"):
        return {"Y": place.label}
    return place.options


def _gap(hit: Hit, box: Box, side: int) -> float:
    line = hit.head if side < 0 else hit.tail
    if abs(box.y - line.y) > 0.75 * max(line.height, box.height) and not (
        len(hit.lines) > 1 and on_one_line(box, hit.box)
    ):
        return np.inf
    gap = line.left - box.right if side < 0 else box.left - line.right
    return gap if gap > -0.6 * box.width else np.inf


def _gaps(hits: list[Hit], side: int, face: Face) -> list[float]:
    nearest = (min((_gap(hit, square, side) for square in face.squares), default=np.inf) for hit in hits)
    return [gap for gap in nearest if gap < 3 * face.height]


def _side(hits: list[Hit], face: Face) -> int:
    """-1 where boxes stand before their words, and 1 where they stand after."""
    before, after = (sum(1 / (1 + max(0, gap) / face.height) for gap in _gaps(hits, side, face)) for side in (-1, 1))
    return 1 if after > before else -1


def _boxes(hits: list[Hit], side: int, face: Face) -> dict[Hit, Box]:
    height = face.height
    found = {}
    for hit in hits:
        square = min(face.squares, key=lambda square: _gap(hit, square, side), default=None)
        if square and _gap(hit, square, side) < 3 * height:
            found[hit] = square
    if found:
        # A heavy tick can hide its box. It is where the other options have theirs.
        gap, size = median(_gap(h, b, side) for h, b in found.items()), median(b.width for b in found.values())
        rise = median(box.y - _baseline(hit, side) for hit, box in found.items())
        for hit in hits:
            if hit not in found or _gap(hit, found[hit], side) > gap + height:
                x = hit.head.left - gap - size / 2 if side < 0 else hit.tail.right + gap + size / 2
                found[hit] = Box(x, y := _baseline(hit, side) + rise, x, y).grown(size / 2, size / 2)
        return found
    # Round buttons, brackets, and boxes that the scanner broke.
    for hit in hits:
        if near := _beside(hit, side, face):
            found[hit] = _inked_part(box_of(near), face)
    return found if len(found) == len(hits) > 1 or len(found) > 2 else {}


def _baseline(hit: Hit, side: int) -> float:
    return baseline(hit.lines[0 if side < 0 else -1])


def _beside(hit: Hit, side: int, face: Face) -> list[Token]:
    height = face.height
    near = [token for token in face.free if _gap(hit, token.box, side) < 3 * height and token.box.width < 2.6 * height]
    near = [token for token in near if token.box.height > 0.5 * height and len(token.text) < 4]
    nearest = min(near, key=lambda token: _gap(hit, token.box, side), default=None)
    if nearest is None or _gap(hit, nearest.box, side) > 1.8 * height:
        return []
    return [token for token in near if box_of([token, nearest]).width < 2.6 * height]


def _inked_part(box: Box, face: Face) -> Box:
    """A PDF gives a symbol's place only roughly."""
    area = box.grown(1, 0.15 * face.height)
    rows, columns = np.nonzero(face.ink[area.slices] > _INK)
    if not len(rows):
        return box
    top, left = (edge.start for edge in area.slices)
    return Box(left + columns.min(), top + rows.min(), left + columns.max() + 1, top + rows.max() + 1)


def _ticked(box: Box, face: Face) -> tuple[float, list[Token]]:
    """0 for an empty box, 1 or more for a ticked one; and the ink of both box and tick."""
    reach = box.grown(1.5 * box.width, 1.2 * box.width)
    own = [
        t for t in face.free if t.box.touches(box.grown(1, 1)) and reach.holds(*t.box[:2]) and reach.holds(*t.box[2:])
    ]
    inner = box.grown(-max(4, 0.24 * box.width), -max(4, 0.24 * box.height))
    middle = face.ink[inner.slices] > _INK
    inked = float(middle.mean()) if middle.size else 0
    if any(token.text and token.text in _TICKS + "Xx" and not token.pieces for token in own):
        return 2, own
    if not np.any(face.ink[box.grown(2, 2).slices] > _INK):
        return 0.2, own  # a box that is filled in solid may have been wiped as a punched hole
    if inked > _EMPTY:
        return 1 + inked if inked > _TICKED or any(token.pen for token in own) else inked / _TICKED, own
    # A tick that missed the middle.
    outside = sum(np.count_nonzero(face.ink[t.box.slices] > _INK) for t in own if t.pen)
    outside -= np.count_nonzero(face.ink[box.grown(2, 2).slices] > _INK)
    return 0.3 * (outside > 1.5 * box.width), own


def _bare_tick(hit: Hit, side: int, face: Face) -> tuple[float, list[Token]]:
    """A cross or tick beside an option that has no box."""
    near = [token for token in _beside(hit, side, face) if token.box.width > 0.6 * token.box.height]
    if any(token.text and token.text.strip("[]()") in _TICKS + "Xx" for token in near):
        return 1, near
    return 0.5 * bool(near), near


def _circled(hit: Hit, box: Box | None, face: Face) -> tuple[float, list[Token]]:
    word, height = hit.box, face.height
    if any(piece.box.height > 1.8 * height < 0.7 * piece.box.width for t in hit.tokens for piece in t.pieces):
        return 1, []  # the ring runs into the word, and was read with it
    reach = word.grown(2.4 * height + 0.15 * word.width, 1.6 * height)
    near = [
        t for t in face.free if t.pieces and reach.holds(t.box.x, t.box.y) and not (box and box.holds(t.box.x, t.box.y))
    ]
    pieces = [(token, piece) for token in near for piece in token.pieces if _may_be_an_arc(piece.box, piece.area, face)]
    if not pieces:
        return 0, []
    points = [
        np.argwhere(piece.mask) + np.array([piece.box.top, piece.box.left])
        for _, piece in pieces
        if piece.mask is not None
    ]
    # Where a ring runs flat, it passes for a rule.
    flat = [rule for rule in face.ruling.levels if reach.holds(*rule[:2]) and reach.holds(*rule[2:])]
    points += [np.stack([np.full(20, rule.y), np.linspace(rule.left, rule.right, 20)], 1) for rule in flat]
    if not points:
        return 0, []
    y, x = (
        (np.concatenate(points) - (word.y, word.x)) / (word.height / 2 + 0.4 * height, word.width / 2 + 0.4 * height)
    ).T
    around = (np.hypot(x, y) < 2.6) & (np.hypot(x, y) > 0.45)
    seen = np.unique(np.floor(np.arctan2(y, x)[around] / (2 * np.pi) * _DIRECTIONS))
    share = len(seen) / _DIRECTIONS
    if share < _NOT_CIRCLED:
        return 0, []
    close = word.grown(1.2 * height + 0.1 * word.width, height)
    scraps = [t for t in near if t.area < 3 * height and close.touches(t.box)]
    return 1 + share if share >= _CIRCLED else share, list({*(token for token, _ in pieces), *scraps})


def _may_be_an_arc(box: Box, area: int, face: Face) -> bool:
    """Long and thin, unlike a letter."""
    longest = max(box.width, box.height)
    boxed = any(square.holds(box.x, box.y) for square in face.squares)
    return (
        longest > 1.25 * face.height
        and area < 5 * (box.width + box.height) * (2 if longest > 3 * face.height else 1)
        and not (boxed and longest < 3 * face.height)
    )
