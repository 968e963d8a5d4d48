"""Gathers pieces of ink into phrases and words, and reads those that are print."""

from collections import defaultdict
from collections.abc import Sequence
from statistics import median

import cv2
import numpy as np

from eiq.extract.filled.face import Ruling, Token, distance, token_of
from eiq.extract.geometry import Box, around
from eiq.extract.ink.darkness import Pixels
from eiq.extract.pen import merged
from eiq.extract.print_lines import read_line
from eiq.extract.recognition.recognisers import OwnReader
from eiq.extract.sheet import Mark, Word


def phrases(pieces: Sequence[Mark], gap: float, height: float, ruling: Ruling) -> list[list[Mark]]:
    """Pieces that follow one another within `gap`, with no rule between. A dot joins the nearest."""
    tall = [piece for piece in pieces if piece.box.height >= 0.42 * height]
    groups: dict[int, list[Mark]] = defaultdict(list)
    if tall:
        whole = around(piece.box for piece in tall)
        # Only the middles are joined, so that a descender does not tie its line to the next.
        middles = np.zeros((int(whole.bottom) // 2 + 2, int(whole.right) // 2 + 2), np.uint8)
        for piece in tall:
            middle = piece.box._replace(top=piece.box.y, bottom=piece.box.y)
            middles[_halved(middle.grown(gap / 2, 0.22 * max(height, min(piece.box.height, 2 * height))))] = 1
        for wall in ruling.uprights:
            middles[_halved(Box(wall.x - 1, wall.top, wall.x + 2, wall.bottom))] = 0
        labels = cv2.connectedComponents(middles, connectivity=4)[1]
        for index, piece in enumerate(tall):
            groups[labels[int(piece.box.y / 2), int(piece.box.x / 2)] or -index - 1].append(piece)
    found = list(groups.values())
    boxes = [around(piece.box for piece in group) for group in found]
    for piece in sorted((piece for piece in pieces if piece.box.height < 0.42 * height), key=lambda piece: piece.box):
        near = [index for index, box in enumerate(boxes) if abs(box.y - piece.box.y) < box.height / 2 + 0.4 * height]
        best = min(near, key=lambda index: distance(boxes[index], piece.box), default=None)
        if best is not None and _belongs(piece.box, boxes[best], max(gap * 0.7, 0.6 * height), ruling):
            found[best].append(piece)
            boxes[best] = boxes[best]._replace(right=max(boxes[best].right, piece.box.right))
        else:
            found.append([piece])
            boxes.append(piece.box)
    return [sorted(group, key=lambda piece: piece.box) for group in found]


def _halved(box: Box) -> tuple[slice, slice]:
    return Box(*(edge / 2 for edge in box)).slices


def _belongs(small: Box, phrase: Box, reach: float, ruling: Ruling) -> bool:
    if small.width > 18 and small.y > phrase.bottom - 0.2 * phrase.height:
        return False  # a piece of the line that it stands on
    walls = ruling.walls_between(min(small.x, phrase.x), max(small.x, phrase.x), small.y)
    return distance(small, phrase) <= reach and not walls


def read_phrase(pieces: list[Mark], ink: Pixels, height: float, reader: OwnReader) -> list[Token]:
    """Its words. The raised numbers of notes are not read, and come back as tokens of their own."""
    raised = _raised(pieces, height)
    tokens = [token_of([piece], raised=True) for piece in raised]
    pieces = [piece for piece in pieces if piece not in raised]
    if all(piece.box.height < 0.42 * height for piece in pieces):
        return [*tokens, token_of(pieces)]
    pieces = without_dust(pieces, height)
    box, own, crop = cut_out(pieces, ink, height)
    words = read_line(Box(0, 0, box.width, box.height), own, crop, reader)
    return tokens + as_tokens([_moved(word, box) for word in words], pieces)


def without_dust(pieces: Sequence[Mark], height: float) -> list[Mark]:
    """Dust above or below a line would shrink the letters in its crop."""
    tall = [piece.box for piece in pieces if piece.box.height >= 0.42 * height]
    if not tall:
        return list(pieces)
    line = around(tall)
    top = min(line.top, median(box.bottom for box in tall) - height) - 2
    return [
        piece for piece in pieces if piece.box.bottom > top + 2 and piece.box.top < line.bottom + 1 and piece.area > 3
    ]


def cut_out(pieces: Sequence[Mark], ink: Pixels, least_height: float = 0) -> tuple[Box, Pixels, Pixels]:
    """Where the crop lies, the pieces' mask in it, and their ink alone."""
    whole = merged(pieces)
    assert whole.mask is not None
    patch = ink[whole.box.slices]
    own = whole.mask[: patch.shape[0], : patch.shape[1]].astype(np.uint8)
    rise = max(1, round((least_height - whole.box.height) / 2))
    margins = (rise, rise), (2, 2)
    crop = np.pad(patch * cv2.dilate(own, np.ones((3, 3), np.uint8)), margins)
    return whole.box.grown(2, rise), np.pad(own, margins), crop


def as_tokens(words: Sequence[Word], pieces: Sequence[Mark]) -> list[Token]:
    if not words:
        return [token_of(pieces)]
    owned: dict[Word, list[Mark]] = {word: [] for word in words}
    for piece in pieces:
        owned[max(words, key=lambda word: word.box.x_overlap(piece.box))].append(piece)
    tokens = []
    for word, own in owned.items():
        box = around(piece.box for piece in own) if own else word.box
        if own or word.text not in "-.,":  # or the reader saw it in a wide space
            tokens.append(Token(box, word, tuple(own)))
    return tokens


def _moved(word: Word, to: Box) -> Word:
    left, top, right, bottom = word.box
    box = Box(left + to.left, top + to.top, right + to.left, bottom + to.top)
    return Word(word.text, box, tuple(edge + to.left for edge in word.edges), word.frames, word.cuts)


def _raised(pieces: list[Mark], height: float) -> list[Mark]:
    found: list[Mark] = []
    letters: list[Box] = []
    for index, piece in enumerate(pieces):
        box = piece.box
        if box.height < 0.42 * height:
            continue
        if len(letters) > 1 or (letters and letters[0].width > height):
            recent = letters[-7:]
            base = min(median(letter.bottom for letter in recent), max(letter.bottom for letter in recent[-2:]))
            capital = max(0.85 * height, base - min(letter.top for letter in recent))
            neighbours = pieces[max(0, index - 1) : index] + pieces[index + 1 : index + 2]
            in_a_sign = any(
                each.box.x_overlap(box) > 0.3 * box.width and each.box.bottom > base - 2 for each in neighbours
            )
            high = base - box.bottom >= 0.25 * capital and box.top < base - 0.85 * capital
            after_descenders = box.width > box.height and all(abs(each.top - box.top) <= 1 for each in letters[-2:])
            high &= not after_descenders  # the m of ppm
            if high and box.height < 0.92 * capital and box.left - letters[-1].right < 2 * capital and not in_a_sign:
                found.append(piece)
                continue
        letters.append(box)
    return found
