"""Finds a form's fixed wording among the tokens, on one line or wrapped over several, allowing for misread letters."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from eiq.extract.filled.face import Face, Token, box_of, in_rows
from eiq.extract.geometry import Box

_LOOK_ALIKES = str.maketrans("01LQ58G|!", "OIIOSBCII")
_WORD = re.compile(r"[^\s/-]*[/-]|[^\s/-]+")
SHORT = 4


@dataclass(frozen=True, eq=False)
class Hit:
    """One place where a wording may stand."""

    wording: str
    lines: tuple[tuple[Token, ...], ...]
    score: float
    starts: bool
    """It is not in the middle of other print."""
    ends: bool

    @cached_property
    def tokens(self) -> list[Token]:
        return [token for line in self.lines for token in line]

    @cached_property
    def box(self) -> Box:
        return box_of(self.tokens)

    @cached_property
    def head(self) -> Box:
        return self.line_boxes[0]

    @cached_property
    def tail(self) -> Box:
        return self.line_boxes[-1]

    @cached_property
    def line_boxes(self) -> list[Box]:
        return [box_of(line) for line in self.lines]

    @property
    def text(self) -> str:
        return "".join(token.text for token in self.tokens)


class _Span(NamedTuple):
    tokens: tuple[Token, ...]
    shape: str
    starts: bool
    ends: bool
    wide_gaps: int
    """Each may be where an entry ends and the next label begins."""


@lru_cache(maxsize=16384)
def shape(text: str) -> str:
    """What is left of a text when case, spacing, punctuation and look-alikes are set aside."""
    return re.sub(r"[^A-Z0-9%]", "", text.upper().replace("/", "I").translate(_LOOK_ALIKES))


def _slips_allowed(length: int, loose: bool) -> int:
    if loose:
        return 0 if length < 3 else int(length / 3)
    return 0 if length <= SHORT else 1 if length < 10 else length // 5


def find(
    wordings: Collection[str], tokens: Iterable[Token], face: Face, *, loose: bool = False, wrapped: bool = True
) -> list[Hit]:
    """Every hit, overlapping or not."""
    words = {wording: [shape(word) for word in _WORD.findall(wording) if shape(word)] for wording in wordings}
    cuts = {
        wording: [(a, b) for a in range(len(own)) for b in range(a + 1, len(own) + 1) if wrapped or b - a == len(own)]
        for wording, own in words.items()
    }
    segments = list({"".join(words[wording][a:b]) for wording in words for a, b in cuts[wording]})
    if not segments or not (spans := list(_spans(tokens, 1.2 * max(map(len, segments)), face))):
        return []
    allowed = np.array([_slips_allowed(len(segment), loose) for segment in segments])
    edits = process.cdist([s.shape for s in spans], segments, scorer=Levenshtein.distance, score_cutoff=allowed.max())
    matches: dict[str, list[tuple[_Span, int]]] = defaultdict(list)
    for row, column in np.argwhere(edits <= allowed).tolist():
        matches[segments[column]].append((spans[row], int(edits[row, column])))
    hits = []
    for wording, own in words.items():
        # The best ways to have come as far as each word.
        reached: dict[int, list[tuple[tuple[_Span, ...], float]]] = defaultdict(list, {0: [((), 0.0)]})
        for start, end in cuts[wording]:
            for chain, cost in sorted(reached[start], key=lambda way: way[1])[:40]:
                for span, slips in matches["".join(own[start:end])]:
                    if (turn := _turn(chain[-1], span, face) if chain else 0) is not None:
                        reached[end].append(((*chain, span), cost + 2.5 * slips + turn + 1.2 * span.wide_gaps))
        hits += [_hit(wording, chain, cost) for chain, cost in reached[len(own)] if chain]
    return hits


def _spans(tokens: Iterable[Token], longest: float, face: Face) -> Iterator[_Span]:
    for row in in_rows(token for token in tokens if token.word and not token.raised):
        gaps = [
            np.inf if face.ruling.walls_between(a.box.x, b.box.x, b.box.y) else (b.box.left - a.box.right) / face.height
            for a, b in pairwise(row)
        ]
        gaps = [np.inf, *gaps, np.inf]
        for start, first in enumerate(row):
            if not shape(first.text):
                continue
            text, starts = "", gaps[start] > 0.9 or not row[start - 1].text[-1:].isalpha()
            for end in range(start, len(row)):
                text += shape(row[end].text)
                if (end > start and gaps[end] > 2.6) or len(text) > longest:
                    break
                if shape(row[end].text) or (row[end].text in (":", "?", ")", "):", ".:") and gaps[end] < 1.5):
                    ends = gaps[end + 1] > 0.9 or not row[end + 1].text[:1].isalpha()
                    wide_gaps = sum(gap > 1.2 for gap in gaps[start + 1 : end + 1])
                    yield _Span(tuple(row[start : end + 1]), text, starts, ends, wide_gaps)


def _turn(before: _Span, after: _Span, face: Face) -> float | None:
    """What it costs to go on from one line's end to the next line, or None if a wording cannot."""
    upper, lower, height = box_of(before.tokens), box_of(after.tokens), face.height
    drop = (lower.y - upper.y) / max(height, 0.8 * upper.height)
    if not 0.8 < drop < 3.3 or lower.left > upper.right + height:
        return None
    if face.ruling.floors_between(upper.y, lower.y, lower.x) or face.ruling.walls_between(lower.x, upper.x, lower.y):
        return None
    aside = min(abs(upper.left - lower.left), abs(upper.x - lower.x), abs(upper.right - lower.right)) / height
    crowded = (not before.ends) + (not after.starts)
    if crowded and aside > 1:
        return None
    return 0.4 + 0.3 * drop + min(1.3, 0.3 * aside) + 0.03 * aside + 0.6 * crowded


def _hit(wording: str, chain: tuple[_Span, ...], cost: float) -> Hit:
    seen = "".join(token.text for span in chain for token in span.tokens)
    slips = Levenshtein.distance(seen.rstrip(":"), wording.replace(" ", "").rstrip(":"))
    colon = seen.endswith((":", "?"))
    score = len(shape(wording)) - cost - 0.1 * min(slips, 8) + (1 if wording.endswith((":", "?")) else 0.2) * colon
    starts, ends = chain[0].starts, chain[-1].ends or colon
    return Hit(wording, tuple(span.tokens for span in chain), score + 0.7 * starts + 0.8 * ends, starts, ends)


def part_glued(wordings: Collection[str], units: Collection[str], face: Face) -> None:
    """Parts an entry from the label before it, or from the unit after it, where no space was seen between them."""
    endings = {wording.split()[-1].rstrip(":") for wording in wordings}
    beginnings = {unit.split()[0].rstrip(",") for unit in units}
    for token in [token for token in face.tokens if token.word]:
        text = token.text
        cuts = [len(ending) for ending in endings if len(ending) > 2 and re.match(re.escape(ending) + r"\??\d", text)]
        cuts = [cut + (text[cut] == "?") for cut in cuts]
        cuts += [
            len(found[1])
            for unit in beginnings
            if (found := re.fullmatch(("(.+)" if unit[0] == "-" else r"([-\d.,]*\d)") + re.escape(unit) + ",?", text))
        ]
        if cuts:
            face.swap([token], [token.part(0, cuts[0]), token.part(cuts[0], len(text))])
