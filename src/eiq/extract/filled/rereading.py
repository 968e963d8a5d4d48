"""Looks again at ink that no wording has claimed: large or light print passes for pen, and labels get misread."""

from collections.abc import Collection

import numpy as np

from eiq.extract.filled.face import Face, Token
from eiq.extract.filled.phrases import as_tokens, cut_out, phrases, read_phrase, without_dust
from eiq.extract.filled.wording import SHORT, find, shape
from eiq.extract.geometry import around
from eiq.extract.print_lines import split_words
from eiq.extract.recognition.decoding import likeliest_path
from eiq.extract.recognition.recognisers import Recognisers
from eiq.extract.sheet import Mark, Word

_MOST_SECOND_OPINIONS = 25


def reread(wordings: Collection[str], tokens: list[Token], face: Face, recognisers: Recognisers, second: bool) -> bool:
    """Reads the tokens again as print, and keeps the readings that are one of the wordings. Says if any was."""
    squares = [square.grown(2, 2) for square in face.squares]
    tokens = [t for t in tokens if t.pieces and t.pieces[0].mask is not None and not t.raised]
    tokens = [t for t in tokens if not any(square.holds(t.box.x, t.box.y) for square in squares)]
    owner = {piece: token for token in tokens for piece in token.pieces}
    fresh: list[Token] = []
    tries = 0
    for phrase in phrases(list(owner), 1.15 * face.height, face.height, face.ruling):
        box = around(piece.box for piece in without_dust(phrase, face.height))
        pen = sum(piece.area for piece in phrase if piece.layer != "typed") / sum(piece.area for piece in phrase)
        if not 0.6 * face.height < box.height < 3.5 * face.height:
            continue
        if not second and pen:
            fresh += read_phrase(phrase, face.ink, face.height, recognisers.print)
        elif second and (pen < 0.5 or _is_typeset(phrase)) and (tries := tries + 1) <= _MOST_SECOND_OPINIONS:
            fresh += _by_second_reader(phrase, face, recognisers)
    changed = False
    for hit in sorted(find(wordings, fresh, face), key=lambda hit: -hit.score):
        pieces = {piece for token in hit.tokens for piece in token.pieces}
        all_pen = all(piece.layer != "typed" for piece in pieces)
        too_tall = len(shape(hit.wording)) <= SHORT and hit.box.height > 1.3 * face.height
        # Neat handwriting can spell a label too.
        if not pieces <= owner.keys() or (all_pen and (too_tall or not _is_typeset(list(pieces)))):
            continue
        old = {owner.pop(piece) for piece in pieces}
        rest = []
        for token in old:
            if left := [piece for piece in token.pieces if piece not in pieces]:
                rest.append(Token(around(piece.box for piece in left), None, tuple(left), token.pen))
                owner |= dict.fromkeys(left, rest[-1])
        face.swap(old, [*hit.tokens, *rest])
        changed = True
    return changed


def _is_typeset(pieces: list[Mark]) -> bool:
    """Most printed letters stand on the same line as the one before, to the pixel."""
    tallest = max(piece.box.height for piece in pieces)
    bottoms = [piece.box.bottom for piece in sorted(pieces, key=lambda p: p.box) if piece.box.height > 0.4 * tallest]
    return len(bottoms) < 3 or float(np.mean(np.abs(np.diff(bottoms)) <= 1)) >= 0.6


def _by_second_reader(pieces: list[Mark], face: Face, recognisers: Recognisers) -> list[Token]:
    box, _, crop = cut_out(without_dust(pieces, face.height), face.ink, face.height)
    frames = recognisers.second.frames(crop)
    text, at = likeliest_path(frames)
    if not text.strip():
        return []
    margin = 0.3 * box.height  # which the reader adds on each side
    places = box.left - margin + (at + 0.5) / len(frames) * (box.width + 2 * margin)
    edges = (box.left, *((places[1:] + places[:-1]) / 2).tolist(), box.right)
    cuts = (0, *((at[1:] + at[:-1] + 1) // 2).tolist(), len(frames))
    return as_tokens(split_words(Word(text, box, edges, frames, cuts)), pieces)
