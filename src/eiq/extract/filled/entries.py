"""Reads one entry, whether it was typed in a PDF, typed on paper or written by hand."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from statistics import median_low

import numpy as np

from eiq.extract.cells import in_own_case, ranked, read_pen
from eiq.extract.filled.face import Face, Token, box_of, in_rows
from eiq.extract.filled.phrases import cut_out, without_dust
from eiq.extract.geometry import Box
from eiq.extract.ink.darkness import Pixels
from eiq.extract.lost_points import with_a_lost_point
from eiq.extract.readings import Candidate, PenDoubt, Reading
from eiq.extract.recognition.decoding import SPACE, Frames, plain_text
from eiq.extract.recognition.recognisers import Recogniser, Recognisers
from eiq.extract.sheet import Mark, Sheet
from eiq.layouts.kinds import KINDS, Kind

_WITH_SPACES = ("text", "email", "identifier", "account", "phone", "zip", "date", "number_or_text")
_NAMES = ("identifier", "account")
_SURE_OF_TYPING = 0.9995
_DATE_IN_WORDS = replace(KINDS["date"], alphabet=KINDS["text"].alphabet)


@dataclass
class EntryReader:
    face: Face
    sheet: Sheet
    recognisers: Recognisers
    pen_share: float
    """Of all the page's entries, by their ink. A filer seldom changes between pen and keyboard."""

    def known(self, value: str, box: Box, probability: float = 1) -> Reading:
        candidates = [Candidate(value=value, probability=probability)]
        return Reading(text=value, candidates=candidates, box=self.sheet.on_page(box))

    def read(self, tokens: Sequence[Token], kind: Kind, doubts: list[PenDoubt], comb: bool = False) -> Reading:
        tokens = self._without_false_start(tokens, doubts)
        rows = in_rows(tokens)
        comb = comb or kind.name == "scc" or self._is_a_comb(rows[0])
        if len(rows) > 1 and kind.name not in ("text", "email"):
            doubts.append("two-values")
        exact = [token for token in tokens if token.word and token.word.frames is None]
        if exact:
            if len(exact) < len(tokens) and any(token.area > 30 for token in tokens):
                doubts.append("two-values")
            return self._exact(exact, kind, comb)
        pieces = [own for row in rows if (own := [piece for token in row for piece in token.pieces])]
        box = self.sheet.on_page(box_of(tokens))
        if not pieces:
            return Reading(text=" ".join(token.text for token in tokens), candidates=[], box=box)
        if kind.name in ("text", *_NAMES):
            pieces[0] = self._without_note_number(pieces[0])
        crops = [self._crop(own, comb) for own in pieces]
        if kind.name not in _WITH_SPACES and not comb and any(map(_has_a_wide_gap, crops)):
            doubts.append("two-values")
        typeset = all(_keep_to_one_height(own, self.face.height) for own in pieces)
        if kind.name == "large_number" and (typeset or pen_share(tokens) < 0.1 > self.pen_share):
            kind = replace(kind, likelihood_as_entered=None)  # only a hand makes a comma that is just like a point
        first = _frames(self.recognisers.print, crops) if typeset or self._may_be_typed(tokens) else None
        if first is not None and (typeset or pen_share(tokens) < 0.1 > self.pen_share or first.max(1).min() > 0.8):
            found = self._candidates([first], kind)
            if found and found[0].probability > _SURE_OF_TYPING and kind.name not in ("text", *_NAMES):
                return Reading(text=plain_text(first), candidates=found, box=box)
        else:
            first = _frames(self.recognisers.hand, crops)
        second = _frames(self.recognisers.second, crops)
        found = self._candidates([first, second], kind)
        if comb:
            found = [each.model_copy(update={"value": each.value.replace(" ", "")}) for each in found]
        elif len(crops) == 1 and not typeset and pen_share(tokens) > 0.5:
            again = partial(read_pen, kind=kind, recognisers=self.recognisers)
            found = with_a_lost_point(found, kind, self._kept(pieces[0], comb), self.face.ink, crops[0], again)
        if kind.name == "account" and found and KINDS["rn"].parse(found[0].value):
            doubts.append("which-field")
        text = plain_text(first)
        return Reading(
            text=text,
            candidates=found if kind.name in _NAMES else in_own_case(found, plain_text(second), text),
            box=box,
        )

    def signature(self, tokens: Sequence[Token], doubts: list[PenDoubt]) -> Reading:
        box, hand = box_of(tokens), self.sheet.hand_height
        if box.height < 0.4 * hand:
            doubts.append("unclear-mark")
            return self.known("N", box)
        # Initials, a cross or "N/A" are this short, and a name that was typed on paper is no signature.
        typed = any(token.pieces for token in tokens) and pen_share(tokens) < 0.15
        if box.width < 3 * hand or typed:
            doubts.append("unclear-mark")
        return self.known("Y", box)

    def _candidates(self, readers: list[Frames], kind: Kind) -> list[Candidate]:
        if kind.name == "date" and re.search("[A-Za-z]{3}", plain_text(readers[-1])):
            return ranked(readers, _DATE_IN_WORDS) or ranked(readers, kind)
        return ranked(readers, kind, entered=True)

    def _exact(self, tokens: list[Token], kind: Kind, comb: bool) -> Reading:
        lines = []
        for row in in_rows(tokens):
            spaced = (
                b.text if b.box.left - a.box.right < 0.15 * self.face.height else f" {b.text}" for a, b in pairwise(row)
            )
            lines.append(row[0].text + "".join(spaced))
        text = re.sub(r"(?<=\w[-/])\n(?=\w)", "", "\n".join(lines)).replace("\n", " ")
        if comb and (kind.name not in _NAMES or all(len(token.text) == 1 for token in tokens)):
            text = text.replace(" ", "")
        if kind.name == "email":
            text = text.rstrip(". ")
        # A space between digits parts two values; it must not be read as one longer value.
        value = None if kind.name not in _WITH_SPACES and re.search(r"\d\s+\d", text) else kind.parse(text)
        found = [] if value is None else [Candidate(value=value, probability=1)]
        return Reading(text=text, candidates=found, box=self.sheet.on_page(box_of(tokens)), exact=True)

    def _may_be_typed(self, tokens: Sequence[Token]) -> bool:
        return pen_share(tokens) + 2 * self.pen_share < 1.5

    def _without_false_start(self, tokens: Sequence[Token], doubts: list[PenDoubt]) -> Sequence[Token]:
        def is_struck(token: Token) -> bool:
            strikes = [piece for piece in token.pieces if piece.layer == "strike"]
            return any(
                min(piece.box.width / 1.3, piece.box.height / 0.6) > self.face.height or piece.mask is None
                for piece in strikes
            )

        standing = [token for token in tokens if not is_struck(token)]
        if len(standing) < len(tokens):
            doubts.append("scribble")
        return standing if any(token.box.height > 0.6 * self.face.height for token in standing) else tokens

    def _without_note_number(self, pieces: list[Mark]) -> list[Mark]:
        """A label's colon and raised number may have been read with the word that follows them."""
        pieces, height = sorted(pieces, key=lambda piece: piece.box), self.face.height
        start = pieces[0].box
        before = start._replace(left=round(start.left - 0.45 * height), right=start.left + 1)
        labels = [token for token in self.face.taken if token.word and token.pieces and token.box.touches(before)]
        if not labels:
            return pieces
        lines = pieces, [piece for token in labels for piece in token.pieces]
        base = min(median_low(piece.box.bottom for piece in line) for line in lines)
        for count, (piece, following) in enumerate(pairwise(pieces[:6]), 1):
            box = piece.box
            if box.height > 0.85 * height or (box.height > 0.35 * height and box.bottom > base - 0.22 * height):
                break
            has_a_digit = any(each.box.height > 0.35 * height for each in pieces[:count])
            if has_a_digit and following.box.left - box.right > 0.4 * height:
                return pieces[count:]
        return pieces

    def _is_a_comb(self, row: list[Token]) -> bool:
        box = box_of(row)
        boxed = sum(any(square.holds(token.box.x, token.box.y) for square in self.face.squares) for token in row)
        spaced = len(row) > 3 and all(len(token.text) == 1 for token in row)
        return boxed > 1 or spaced or len(self.face.ruling.walls_between(box.left, box.right, box.y)) > 1

    def _feet(self, pieces: list[Mark]) -> list[Mark]:
        """The stretches of a rule that typed letters reach down into: without its own, a g is a q."""
        base = median_low(piece.box.bottom for piece in pieces)
        low = [
            piece.box
            for piece in pieces
            if piece.layer == "typed" and piece.box.bottom > base + 1 and piece.box.height > 8
        ]
        rules = [rule for rule in self.face.ruling.levels if base < rule.y < base + 0.5 * self.face.height]
        return [
            Mark(Box(box.left + 1, rule.top, box.right - 1, rule.bottom), "typed")
            for box in low
            for rule in rules
            if box.grown(0, 2).touches(rule) and box.width > 4
        ]

    def _kept(self, pieces: list[Mark], comb: bool) -> list[Mark]:
        kept = without_dust(pieces, self.face.height)
        if comb:  # it has letters, digits and hyphens, and no points
            height = self.face.height
            whole = [p.box for p in kept if p.box.height > 0.4 * height or p.box.width > 1.8 * p.box.height > 3]
            # A thin serif breaks off its letter.
            kept = [p for p in kept if any(box.grown(0.4 * height, 1).touches(p.box) for box in whole)] or kept
        return kept + self._feet(kept)

    def _crop(self, pieces: list[Mark], comb: bool) -> Pixels:
        _, own, crop = cut_out(self._kept(pieces, comb), self.face.ink)
        if not comb:
            return crop
        near = np.convolve(own.any(0), np.ones(max(3, round(0.2 * len(crop))) | 1), "same") > 0
        return crop[:, near[: crop.shape[1]]]


def pen_share(tokens: Sequence[Token]) -> float:
    pieces = [piece for token in tokens for piece in token.pieces]
    return sum(piece.area for piece in pieces if piece.layer != "typed") / max(1, sum(piece.area for piece in pieces))


def _keep_to_one_height(pieces: list[Mark], height: float) -> bool:
    """Typed characters that stand apart, as in a row of boxes, pass for pen one by one."""
    edges = np.array([piece.box[1::2] for piece in pieces if piece.box.height > 0.6 * height])
    return len(edges) > 3 and np.ptp(edges, axis=0).max() <= 2 and np.ptp(edges[:, 1] - edges[:, 0]) <= 1


def _frames(reader: Recogniser, crops: list[Pixels]) -> Frames:
    return np.concatenate([frames for crop in crops for frames in (SPACE, reader.frames(crop))][1:])


def _has_a_wide_gap(crop: Pixels) -> bool:
    return bool(np.diff(np.flatnonzero(crop.any(0))).max(initial=0) > 1.4 * len(crop))
