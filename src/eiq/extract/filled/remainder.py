"""Takes the form's own print that no field has claimed: headings and hints, the numbers of notes, and punctuation."""

import re

from eiq.extract.filled.claims import Claims
from eiq.extract.filled.face import Face, Token, baseline, on_one_line
from eiq.extract.filled.wording import SHORT, Hit, shape
from eiq.extract.geometry import Box


def take_fixed_wording(claims: Claims) -> list[Hit]:
    face = claims.face
    fixed = sorted(claims.of(claims.fixed), key=lambda hit: -hit.score)
    claimed = {token for hit in fixed if len(shape(hit.wording)) > SHORT for token in hit.tokens}
    loose = [token for token in face.free if token not in claimed and sum(map(str.isalpha, token.text)) > 2]
    taken = []
    for hit in fixed:
        # An entry may use the same words, though seldom in the same case.
        reach = hit.box.grown(0.8 * face.height, -2)
        in_a_sentence = any(token.box.touches(reach) and token not in hit.tokens for token in loose)
        as_printed = hit.text.rstrip(":") == hit.wording.replace(" ", "").rstrip(":")
        distinct = len(shape(hit.wording)) > SHORT and (as_printed or hit.wording[0] == "(" or hit.text.isupper())
        if face.taken.isdisjoint(hit.tokens) and (distinct or not in_a_sentence):
            face.taken.update(hit.tokens)
            taken.append(hit)
    return taken


def take_trimmings(hits: list[Hit], face: Face) -> None:
    lines = [(box, baseline(line)) for hit in hits for box, line in zip(hit.line_boxes, hit.lines, strict=True)]
    for token in face.free:
        near = (line for line in lines if -2 < (token.box.y - line[1]) / face.height < 1)
        if any(_is_a_note_number(token, *line, face.height) or _is_part_of(token, line[0], face) for line in near):
            face.taken.add(token)
        if any(band.holds(token.box.x, token.box.y) for band in face.black_bands):
            face.taken.add(token)
    # Some copies print the numbers full size, before each label or hard against its end.
    before = [
        token
        for token in face.free
        if re.fullmatch(r"\(?\d\d?[.)]", token.text)
        and any(
            on_one_line(token.box, hit.head) and -2 < hit.head.left - token.box.right < 1.2 * face.height
            for hit in hits
        )
    ]
    after = [
        token
        for token in face.free
        if re.fullmatch(r"\(\d\d?\)|\d\d?", token.text)
        and any(
            on_one_line(token.box, hit.tail)
            and -2 < token.box.left - hit.tail.right < (0.7 if "(" in token.text else 0.28) * face.height
            for hit in hits
        )
    ]
    for numbers in (before, after):
        if {"1", "2", "3"} <= {token.text.strip("().") for token in numbers}:
            face.taken.update(numbers)


def _is_a_note_number(token: Token, line: Box, base: float, height: float) -> bool:
    box = token.box
    beside = line.left - 1.5 * height < box.x < line.right + (2.6 if token.raised else 1.7) * height
    above = base - 1.1 * height < box.bottom < base - 0.22 * height and box.top < base - 0.8 * height
    small = 0.35 * height < box.height < 0.9 * height and box.width < 1.5 * height
    with_the_colon = re.fullmatch(r"[:;.]\d\d?", token.text) and -3 < box.left - line.right < 0.4 * height
    if with_the_colon and on_one_line(box, line):
        return True
    return beside and above and (token.raised or (small and bool(token.pieces or token.text.isdigit())))


def _is_part_of(token: Token, line: Box, face: Face) -> bool:
    """Its punctuation, or one of its letters that was left out of the reading."""
    box = token.box
    if (
        not on_one_line(box, line)
        or box.height > line.height + 4
        or any(piece.layer == "strike" for piece in token.pieces)
    ):
        return False
    if line.left < box.x < line.right:
        return not token.pen or box.width < 1.3 * face.height
    if token.word:
        return (
            not shape(token.text) and token.text.isascii() and token.text != "-" and -face.height < box.x_overlap(line)
        )
    return not token.pen and box.x_overlap(line) > -4 and any(square.holds(box.x, box.y) for square in face.squares)
