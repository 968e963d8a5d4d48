"""Takes what a PDF says exactly: its own words, and what an editor typed or struck."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal

import numpy as np

from eiq.extract.files.source_page import DigitalWord, Edits
from eiq.extract.geometry import Box, Pixels
from eiq.extract.ink.preparing.upright import moved
from eiq.extract.ink.words.phrases import pen_on, split_words
from eiq.extract.sheet import Square, Token

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_EMPTY_BOXES, _MARKED_BOXES = "☐□▢❏❐❑❒○◯⬜", "☑☒■●◉⊠⌧⬛"
_SYMBOLS = f"{_EMPTY_BOXES}{_MARKED_BOXES}✓✔✕✖✗✘\N{REPLACEMENT CHARACTER}"
# An underscore within a name is part of it. At either end, it is what shows of the blank.
_PARTS = re.compile(rf"[{_SYMBOLS}]|[^_{_RAISED}{_SYMBOLS}]+(?:(?<=\w)_\w[^_{_RAISED}{_SYMBOLS}]*)*")
_PLAIN = str.maketrans("₀₁₂₃₄₅₆₇₈₉ₓ₊’“”", '0123456789x+\'""')
_WIDEST_SPACE = 1.25
"""In heights of a capital."""


def exact_print(words: list[DigitalWord]) -> tuple[list[Token], list[Square]]:
    """Without the numbers of notes. A symbol is no word: it is a box, or is left for the separator to see."""
    tokens, squares, run, last = [], [], 0, Box(0, 0, 0, 0)
    for word in sorted(_without_note_numbers(words), key=lambda word: (round(word.box.bottom / 3), word.box.left)):
        box = word.box
        is_alike = abs(last.bottom - box.bottom) < 3 and abs(last.height - box.height) < 0.3
        run, last = run + (not is_alike or box.left - last.right > _WIDEST_SPACE * box.height), box
        whole = _token("print", word, run)
        for part in (whole.part(*match.span()) for match in _PARTS.finditer(whole.text)):
            if part.text in _EMPTY_BOXES + _MARKED_BOXES:
                squares.append(Square(part.box, float(part.text in _MARKED_BOXES)))
            elif part.text not in _SYMBOLS:
                tokens += split_words(part)
    return tokens, squares


def _without_note_numbers(words: list[DigitalWord]) -> Iterator[DigitalWord]:
    for word in words:
        box = word.box
        is_raised = re.fullmatch(r"\(?\d\d?\)?", word.text) and any(
            box.height < 0.9 * other.box.height
            and 0.15 < (other.box.bottom - box.bottom) / other.box.height < 1
            and other.box.x_overlap(box) > -0.8 * other.box.height
            for other in words
        )
        if not is_raised:
            yield word


def typed_in(lines: list[DigitalWord], shape: tuple[int, ...], rotation: float, first_run: int) -> list[Token]:
    """Each line as one token, on the upright page."""
    upright = (DigitalWord.spread(each.text, moved(each.box, shape, rotation)) if rotation else each for each in lines)
    return [_token("typed", line, run) for run, line in enumerate(upright, first_run)]


def strike_outs(edits: Edits, shape: tuple[int, ...], rotation: float) -> list[Box]:
    boxes = (moved(box, shape, rotation) for box in edits.strikes)
    return [box._replace(top=box.y - 1, bottom=box.y + 2) for box in boxes]


def with_pen(token: Token, struck: Pixels, written: Pixels) -> Token:
    if not token.edges:  # writing has no known place for each character
        token = replace(token, edges=tuple(np.linspace(token.box.left, token.box.right, len(token.text) + 1).tolist()))
    return replace(token, pen=pen_on(token, struck, written) or token.pen)


def _token(kind: Literal["print", "typed"], word: DigitalWord, run: int) -> Token:
    text = "".join(each if each.isprintable() else " " for each in word.text).translate(_PLAIN)
    return Token(kind, text, Box(*(round(edge, 1) for edge in word.box)), run, tuple(round(x, 1) for x in word.edges))
