"""Takes a form's page apart afresh. The survey goes by what an EIQ looks like: no boxes, grids or raised numbers."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress

import cv2
import numpy as np

from eiq.extract.files.source_page import SourcePage
from eiq.extract.filled.face import Face, Ruling, Token, token_of
from eiq.extract.filled.frames import find_rules, find_squares, turn_black_bands
from eiq.extract.filled.phrases import phrases, read_phrase
from eiq.extract.geometry import Box
from eiq.extract.ink.darkness import Pixels, darkness
from eiq.extract.recognition.recognisers import Recognisers
from eiq.extract.separation import blobs
from eiq.extract.sheet import Mark, Sheet, Word

INKED = 70
_TOUCHING = np.ones((3, 3), np.uint8)
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_SYMBOLS = "■-◿☐-☒✓-✘❏-❒⬛⬜⌧⊠�"
_PARTS = re.compile(f"[{_RAISED}]+|[{_SYMBOLS}]|[^{_RAISED}{_SYMBOLS}]+")
_PLAIN = str.maketrans("₀₁₂₃₄₅₆₇₈₉ₓ₊’“”", '0123456789x+\'""')


def take_apart(page: SourcePage, sheet: Sheet, recognisers: Recognisers) -> Face:
    face = _digital(page, sheet) if page.digital else _scanned(sheet, recognisers)
    typed = [token for mark in sheet.marks if mark.word for token in _exact(mark.word, face)]
    face.tokens += typed
    return face


def _digital(page: SourcePage, sheet: Sheet) -> Face:
    ink, height = darkness(page.image), sheet.text_height
    squares = find_squares(ink, height)
    rules = [rule for rule in sheet.rules if not any(_lies_in(rule, square.grown(4, 4)) for square in squares)]
    ruling = Ruling(
        _whole([rule for rule in rules if rule.width > rule.height]),
        [Box(top, left, bottom, right) for left, top, right, bottom in _whole(_transposed_uprights(rules))],
    )
    face = Face([], ruling, squares, ink, height)
    words = [word for line in sheet.lines for word in line.words]
    face.tokens = [token for word in words for token in _exact(word, face)]
    face.tokens = [replace(token, raised=True) if _is_raised(token, words) else token for token in face.tokens]
    face.squares = [square for square in squares if not any(_is_a_letter(square, each) for each in face.tokens)]
    if page.edits and page.edits.drawn is not None:
        drawn = [Mark(box, "writing", mask) for box, mask in blobs(page.edits.drawn.astype(np.uint8))]
        face.tokens += _pen_tokens(_out_of_squares(drawn, face), sheet.hand_height, face)
    struck = [
        token
        for token in face.tokens
        if token.word and sheet.strikes[token.box.grown(0, -2).slices].any(0).mean() > 0.7
    ]
    face.swap(struck, (replace(token, pieces=(Mark(token.box, "strike"),)) for token in struck))
    return face


def _lies_in(inner: Box, outer: Box) -> bool:
    return outer.holds(*inner[:2]) and outer.holds(*inner[2:])


def _is_a_letter(square: Box, token: Token) -> bool:
    return sum(map(str.isalnum, token.text)) > 2 and token.box.holds(square.x, square.y)


def _transposed_uprights(rules: list[Box]) -> list[Box]:
    return [Box(rule.top, rule.left, rule.bottom, rule.right) for rule in rules if rule.height >= rule.width]


def _whole(levels: list[Box]) -> list[Box]:
    """A PDF often draws a line cell by cell, and twice."""
    whole: list[Box] = []
    for rule in sorted(levels):
        for index, other in enumerate(whole):
            if abs(other.y - rule.y) < 4 and rule.left - other.right < 3:
                whole[index] = other._replace(right=max(other.right, rule.right))
                break
        else:
            whole.append(rule)
    return whole


def _exact(word: Word, face: Face) -> Iterator[Token]:
    for match in _PARTS.finditer(word.text):
        part = word.part(*match.span())
        yield Token(part.box, replace(part, text=part.text.translate(_PLAIN)), raised=match[0][0] in _RAISED)


def _is_raised(token: Token, words: list[Word]) -> bool:
    box = token.box
    return bool(re.fullmatch(r"\(?\d\d?\)?", token.text)) and any(
        box.height < 0.9 * word.box.height
        and 0.15 < (word.box.bottom - box.bottom) / word.box.height < 1
        and word.box.x_overlap(box) > -1.8 * word.box.height
        for word in words
    )


def _scanned(sheet: Sheet, recognisers: Recognisers) -> Face:
    ink, height = sheet.ink.copy(), sheet.text_height
    bands = turn_black_bands(ink)
    inked = (ink > INKED).view(np.uint8)
    pen = sheet.strikes.copy()
    for mark in sheet.marks:
        if mark.mask is not None:
            patch = pen[mark.box.slices]
            patch |= mark.mask[: patch.shape[0], : patch.shape[1]]
    for band in bands:
        pen[band.grown(4, 4).slices] = 0
    squares = find_squares(ink, height)
    ruling, ruled = find_rules(inked, pen, sheet.rules, squares)
    ruling.levels += [Box(0, y - 1, ink.shape[1], y + 1) for band in bands for y in (band.top, band.bottom)]
    for square in squares:
        if square.height > 1.5 * height:  # too large to be a letter, so its frame can go
            inside = ruled[square.grown(-4, -4).slices].copy()
            ruled[square.grown(1, 1).slices] = 1
            ruled[square.grown(-4, -4).slices] = inside
    face = Face([], ruling, squares, ink, height, bands)
    pieces = _pieces(_without_rules(inked, ruled, pen), pen, sheet)
    pieces = _out_of_squares([piece for piece in pieces if not _is_a_stub(piece.box, ruling)], face)
    pieces = _with_ends_of_labels(pieces, height)
    for phrase in phrases([piece for piece in pieces if piece.layer == "typed"], 1.15 * height, height, ruling):
        face.tokens += read_phrase(phrase, ink, height, recognisers.print)
    face.tokens += _pen_tokens([piece for piece in pieces if piece.layer != "typed"], sheet.hand_height, face)
    return face


def _without_rules(inked: Pixels, ruled: Pixels, pen: Pixels) -> Pixels:
    """A stroke that crosses a rule stays whole."""
    wide = cv2.dilate(ruled, _TOUCHING)
    clear = cv2.subtract(inked, wide)
    bridged = np.zeros_like(clear)
    for shape in ((9, 1), (1, 9)):
        bridged |= cv2.morphologyEx(clear, cv2.MORPH_CLOSE, np.ones(shape, np.uint8))
    beside = cv2.dilate(clear, _TOUCHING) & (1 - ruled)
    along = pen & cv2.dilate(clear, np.ones((9, 9), np.uint8))
    return clear | (inked & (bridged | beside | along))


def _pieces(inked: Pixels, pen: Pixels, sheet: Sheet) -> list[Mark]:
    """Connected ink, as print (`typed`), writing or a strike. Where pen runs into print, the two are parted."""
    near_pen, height = cv2.dilate(pen, _TOUCHING), sheet.text_height
    page = Box(0, 0, *inked.shape[::-1])
    inside = page.grown(-0.035 * page.width, -0.035 * page.height)
    pieces = []
    for box, own in blobs(inked):
        area = np.count_nonzero(own)
        if area < 3 or (
            not inside.holds(box.x, box.y) and (max(box.width, box.height) > 200 or area > 0.6 * own.size > 150)
        ):
            continue
        by_pen = own & near_pen[box.slices].view(bool)
        printed = own & (sheet.print_ink[box.slices] > 0)
        written = np.count_nonzero(by_pen)
        if written > 40 and np.count_nonzero(own & ~by_pen) > 35 and max(box.width / 2, box.height) > 1.5 * height:
            parts = [(False, part) for part in blobs(printed.view(np.uint8))]
            parts += [(True, part) for part in blobs(by_pen.view(np.uint8))]
        else:
            middle = Box(0, 0, box.width, box.height).grown(-0.25 * box.width, -0.3 * box.height)
            large = box.height > 1.7 * height and box.width > 2.2 * height
            hollow = large and (area < 0.17 * own.size or not own[middle.slices].any())
            parts = [(bool(written > area / 2 or hollow), (Box(0, 0, box.width, box.height), own))]
        for is_pen, ((left, top, right, bottom), mask) in parts:
            placed = Box(box.left + left, box.top + top, box.left + right, box.top + bottom)
            struck = is_pen and sheet.strikes[placed.slices][mask].mean() > 0.5
            pieces.append(Mark(placed, "strike" if struck else "writing" if is_pen else "typed", mask))
    return pieces


def _is_a_stub(box: Box, ruling: Ruling) -> bool:
    """What is left of a faint wall: a sliver that hangs from a rule, or runs on from the rest of the wall."""
    if box.width > 5 or box.height <= 5:
        return False
    hangs = any(rule.left < box.x < rule.right and abs(rule.bottom - box.top) <= 2 for rule in ruling.levels)
    overlaps = [wall.y_overlap(box) for wall in ruling.uprights if abs(wall.x - box.x) < 3]
    return max(overlaps, default=-np.inf) > (-2 * box.height if hangs else -3) or (hangs and box.height < 14)


def _with_ends_of_labels(pieces: list[Mark], height: float) -> list[Mark]:
    """A label's last character passes for pen when writing follows it. But it is as tall as the capitals before it."""
    printed = np.array([piece.box for piece in pieces if piece.layer == "typed"]).reshape(-1, 4)
    ends = []
    for piece in pieces:
        box = piece.box
        if piece.layer == "writing" and 0.8 < box.height / height < 1.15 and box.width < height:
            row = printed[(np.abs(printed[:, 3] - box.bottom) <= 5) & (printed[:, 2] <= box.left + 1)]
            level = (np.abs(row[:, 1::2] - box[1::2]).max(1) <= 1) & (box.left - row[:, 2] < 9 * height)
            if level.sum() > 1 and box.left - row[:, 2].max() < 0.6 * height:
                ends.append(box.grown(0, 1)._replace(right=box.right + 0.5 * height))
    return [
        replace(piece, layer="typed") if any(_lies_in(piece.box, end) for end in ends) else piece for piece in pieces
    ]


def _out_of_squares(pieces: list[Mark], face: Face) -> list[Mark]:
    """What is in a box makes a token of its own, so that it is not read as part of a label. Gives the rest."""
    boxes, free = np.array([piece.box for piece in pieces]).reshape(-1, 4), np.ones(len(pieces), bool)
    for square in face.squares:
        inner, reach = square.grown(-1, -1), square.grown(0.9 * square.width, 0.9 * square.width)
        touching = (boxes[:, :2] < inner[2:]).all(1) & (boxes[:, 2:] > inner[:2]).all(1)
        within = free & touching & (boxes[:, :2] >= reach[:2]).all(1) & (boxes[:, 2:] <= reach[2:]).all(1)
        if held := list(compress(pieces, within)):
            face.tokens.append(token_of(held, pen=any(piece.layer != "typed" for piece in held)))
            free &= ~within
    return list(compress(pieces, free))


def _pen_tokens(pieces: list[Mark], hand_height: float, face: Face) -> list[Token]:
    large = [piece for piece in pieces if piece.box.width > 2 * hand_height and piece.box.height > 1.3 * hand_height]
    words = phrases([piece for piece in pieces if piece not in large], 0.4 * hand_height, hand_height, face.ruling)
    return [token_of(word, pen=True) for word in (*words, *([piece] for piece in large))]
