"""Finds a layout's wording among the tokens, on one line or wrapped over several, allowing for misread letters."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from eiq.extract.fields.slots import Hit, Placement, Ruling, box_of, boxes
from eiq.extract.geometry import Box
from eiq.extract.sheet import STRUCK, Token
from eiq.layouts.model import Layout, Wordings

SHORT = 4
"""Letters. A wording this short proves little: it might be part of a value or of a sentence."""

_LOOK_ALIKES = str.maketrans("01LQ58G|!", "OIIOSBCII")
_WORD = re.compile(r"[^\s/-]*[/-]|[^\s/-]+")
_COST_OF_A_SLIP = 2.5
# In heights of a capital.
_APART, _WIDE_GAP, _WIDEST_GAP = 0.9, 1.2, 2.6
_LINE_PITCH = (0.8, 3.3)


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
    return "".join(c for c in text.upper().replace("/", "I").translate(_LOOK_ALIKES) if c.isalnum() or c == "%")


def find_wording(page: Placement) -> None:
    """Sets the page's hits. What the print lacks is looked for again, loosely and among the pen too."""
    layout = page.layout
    strikes = [mark.box.grown(4, 0) for mark in page.sheet.marks if mark.kind == "strike"]
    page.tokens = [part for token in page.tokens for part in _parted(_with_its_colon(token, strikes, layout), layout)]
    page.hits = _standing(find(layout.wordings, [each for each in page.tokens if each.kind == "print"], page))


def find_again(page: Placement, wordings: Wordings) -> None:
    held = {token for hit in page.hits if hit.wording not in wordings and len(hit.text) > SHORT for token in hit.tokens}
    free = [token for token in page.free if token.kind != "typed" and token not in held]
    loose = (hit for hit in find(wordings, free, page, loose=True) if not all(token.exact for token in hit.tokens))
    more = [hit for hit in loose if hit.starts and hit.ends and (len(hit.text) > SHORT or hit.text.endswith(":"))]
    page.hits = sorted(page.hits + more, key=lambda hit: (hit.head.y, -hit.score))


def _standing(hits: list[Hit]) -> list[Hit]:
    """A long hit holds its tokens against any other that has only some of them."""
    held: dict[Token, Hit] = {}
    standing = []
    for hit in sorted(hits, key=lambda hit: -hit.score):
        holders = {held[token] for token in hit.tokens if token in held}
        if all(holder.tokens == hit.tokens for holder in holders):
            standing.append(hit)
            if len(shape(hit.wording)) > SHORT and not holders:
                held |= dict.fromkeys(hit.tokens, hit)
    return sorted(standing, key=lambda hit: (hit.head.y, -hit.score))


@lru_cache(maxsize=256)
def _segments(wordings: Wordings) -> dict[str, list[tuple[str, int, int, bool]]]:
    """For each run of a wording's words: which wording, from which word to which, and whether that is its end."""
    segments = defaultdict(list)
    for wording in wordings:
        words = [shape(word) for word in _WORD.findall(wording) if shape(word)]
        for start in range(len(words)):
            for end in range(start + 1, len(words) + 1):
                segments["".join(words[start:end])].append((wording, start, end, end == len(words)))
    return dict(segments)


def _slips_allowed(length: int, loose: bool) -> int:
    if loose:
        return length // 3
    return 0 if length <= SHORT else max(1, length // 5)


def find(wordings: Wordings, tokens: Sequence[Token], page: Placement, loose: bool = False) -> list[Hit]:
    """Every hit, overlapping or not."""
    segments = _segments(wordings)
    texts = list(segments)
    if not texts or not (spans := list(_spans(tokens, 1.2 * max(map(len, texts)), page))):
        return []
    allowed = np.array([_slips_allowed(len(text), loose) for text in texts], np.uint8)
    edits = process.cdist(
        [each.shape for each in spans],
        texts,
        scorer=Levenshtein.distance,
        score_cutoff=int(allowed.max()),
        dtype=np.uint8,
    )
    steps = defaultdict(list)
    for row, column in np.argwhere(edits <= allowed).tolist():
        cost = _COST_OF_A_SLIP * int(edits[row, column]) + _WIDE_GAP * spans[row].wide_gaps
        for wording, start, end, is_last in segments[texts[column]]:
            steps[wording, start].append((spans[row], cost, end, is_last))

    def carried_on(wording: str, chain: tuple[_Span, ...], cost: float, at: int) -> Iterator[Hit]:
        for span, own, end, is_last in steps.get((wording, at), ()):
            if (turn := _turn(chain[-1], span, page.ruling, page.height) if chain else 0) is None:
                continue
            if is_last:
                yield _hit(wording, (*chain, span), cost + own + turn)
            else:
                yield from carried_on(wording, (*chain, span), cost + own + turn, end)

    hits = [hit for wording in wordings for hit in carried_on(wording, (), 0, 0)]
    # A second line belongs to the words right above it, if they can have it.
    carried = {token for hit in hits for line in hit.lines for token in line[:-1]}
    stacked = {
        hit.tokens[-1]
        for hit in hits
        if len(hit.lines) > 1 and hit.head.x_overlap(hit.tail) > 0 and hit.lines[0][-1] not in carried
    }
    # A wording does not wrap from the middle of another that stands whole on its line.
    whole = (hit for hit in hits if len(hit.lines) == 1 and hit.starts and hit.text.endswith(":"))
    inner = {token for hit in whole for token in hit.tokens[:-1]}
    return [
        hit
        for hit in hits
        if (hit.head.x_overlap(hit.tail) > 0 or hit.tokens[-1] not in stacked)
        and inner.isdisjoint(line[-1] for line in hit.lines[:-1])
    ]


def _followers(tokens: Sequence[Token], page: Placement) -> tuple[list[int], list[float]]:
    """For each token, the next on its line, and the gap to it. With none, or a wall between, the gap is endless."""
    left, top, right, bottom = boxes(token.box for token in tokens).T
    runs, heights = np.array([token.run for token in tokens]), bottom - top
    shared = np.minimum(bottom, bottom[:, None]) - np.maximum(top, top[:, None])
    same_run = runs == runs[:, None]
    follows = (same_run | (shared > 0.4 * np.minimum(heights, heights[:, None]))) & (left > (left + right)[:, None] / 2)
    gaps = np.where(follows, (left - right[:, None]) / page.height, np.inf)
    nexts = gaps.argmin(1)
    own = gaps[np.arange(len(tokens)), nexts]
    for index in np.flatnonzero((own < np.inf) & (runs != runs[nexts])).tolist():
        box = tokens[index].box
        if len(page.ruling.walls(box.x, tokens[nexts[index]].box.x, box.y)):
            own[index] = np.inf
    return nexts.tolist(), own.tolist()


def _spans(tokens: Sequence[Token], longest: float, page: Placement) -> Iterator[_Span]:
    if not tokens:
        return
    nexts, gaps = _followers(tokens, page)
    in_a_sentence = {nexts[at] for at, token in enumerate(tokens) if gaps[at] <= _APART and _is_a_word(token)}
    for start, first in enumerate(tokens):
        own, text, wide_gaps, at = (), "", 0, start
        while shape(first.text) and len(text := text + shape(tokens[at].text)) <= longest:
            own += (tokens[at],)  # type: ignore[assignment]
            if shape(tokens[at].text) or tokens[at].text in (":", "?", ")", "):", ".:", "#", "+", "="):
                ends = gaps[at] > _APART or not tokens[nexts[at]].text[:1].isalpha()
                yield _Span(own, text, start not in in_a_sentence, ends, wide_gaps)
            if gaps[at] > _WIDEST_GAP:
                break
            wide_gaps, at = wide_gaps + (gaps[at] > _WIDE_GAP and tokens[at].run != tokens[nexts[at]].run), nexts[at]


def _is_a_word(token: Token) -> bool:
    """The wall of a frame may be read as a letter."""
    return token.text[-1:].isalpha() and token.text not in ("I", "l")


def _turn(before: _Span, after: _Span, ruling: Ruling, height: float) -> float | None:
    """What it costs to go on from one line's end to the next line, or None if a wording cannot."""
    if not 0 < after.tokens[0].box.y - before.tokens[0].box.y < 2 * _LINE_PITCH[1] * height:
        return None
    upper, lower = box_of(before.tokens), box_of(after.tokens)
    drop = (lower.y - upper.y) / max(height, 0.8 * upper.height)
    if not _LINE_PITCH[0] < drop < _LINE_PITCH[1] or lower.left > upper.right + height:
        return None
    if _is_ruled_off(upper, lower, ruling, height):
        return None
    aside = min(abs(upper.left - lower.left), abs(upper.x - lower.x), abs(upper.right - lower.right)) / height
    crowded = (not before.ends) + (not after.starts)
    if crowded and aside > 1:
        return None
    return 0.4 + 0.3 * drop + min(1.3, 0.3 * aside) + 0.03 * aside + 0.6 * crowded


def _is_ruled_off(upper: Box, lower: Box, ruling: Ruling, height: float) -> bool:
    """An underline is not enough: it ends where its words do."""
    beyond = min(upper.left, lower.left) - 0.6 * height, max(upper.right, lower.right) + 0.6 * height
    is_floored = len(ruling.floors(upper.y, lower.y, lower.x)) and any(
        len(ruling.floors(upper.y, lower.y, x)) for x in beyond
    )
    return bool(is_floored or len(ruling.walls(lower.x, upper.x, lower.y)))


def _hit(wording: str, chain: tuple[_Span, ...], cost: float) -> Hit:
    seen = "".join(token.text for span in chain for token in span.tokens)
    slips = Levenshtein.distance(seen.rstrip(":"), wording.replace(" ", "").rstrip(":"))
    colon = seen.endswith((":", "?", *(".;" if wording.endswith(":") else "")))
    score = len(shape(wording)) - cost - 0.1 * min(slips, 8) + (1 if wording.endswith((":", "?")) else 0.2) * colon
    starts, ends = chain[0].starts, chain[-1].ends or colon
    return Hit(wording, tuple(span.tokens for span in chain), score + 0.7 * starts + 0.8 * ends, starts, ends)


@lru_cache(maxsize=64)
def _joints(layout: Layout) -> tuple[re.Pattern[str], re.Pattern[str], re.Pattern[str]]:
    """How a label may end against its value, how it may when a strike hides its colon, and how a unit may start."""

    def any_of(words: set[str]) -> str:
        return "|".join(map(re.escape, sorted(words, key=len, reverse=True))) or "(?!)"

    labels = {each for part in layout.parts for ask in part.fields for each in ask.label}
    endings = any_of({last for label in labels if len(last := label.split()[-1].rstrip(":")) > 2})
    units = any_of({unit.split()[0].rstrip(",") for unit in (*layout.units, *filter(str.islower, labels))})
    ends = any_of({ask.print_ends_at for part in layout.parts for table in part.tables for ask in table.columns} - {""})
    return (
        re.compile(
            rf"\*?({endings})(;|\.(?=[A-Z])|(?<=[a-z])(?=[A-Z]{{2}})|[?;.a-z]?\.?(?=\d))"
            rf"|[\d.]*\.\d+({ends})(?=.)|({ends})(?=\d*\.\d)"
        ),
        re.compile(rf"({endings})(?![a-z]|[A-Z]{{2}})\D?(?=.)"),
        re.compile(rf"([-\d.,]*\d|.+(?=-))(?=({units}),?$)"),
    )


@lru_cache(maxsize=64)
def _last_words(layout: Layout) -> frozenset[str]:
    return frozenset(shape(each.split()[-1]) for each in layout.wordings if each.endswith(":"))


def _with_its_colon(token: Token, strikes: list[Box], layout: Layout) -> Token:
    """The end of a strike turns a label's colon into a letter."""
    text, words = token.text, _last_words(layout)
    is_misread = token.kind == "print" and not token.exact and shape(text[:-1]) in words and shape(text) not in words
    if is_misread and any(strike.holds(token.box.right, strike.y) and strike.touches(token.box) for strike in strikes):
        return replace(token, text=text[:-1] + ":")
    return token


def _parted(token: Token, layout: Layout) -> list[Token]:
    """An entry from the label before it, or from the unit after it, where no space was seen between them."""
    if token.kind != "print" or token.text.endswith(":") or token.text in layout.wordings:
        return [token]
    label, struck_label, unit = _joints(layout)
    found = (
        label.match(token.text) or (STRUCK in token.pen and struck_label.match(token.text)) or unit.match(token.text)
    )
    if not found or not 0 < found.end() < len(token.text) or shape(token.text) in _segments(layout.wordings):
        return [token]
    return [token.part(0, found.end()), token.part(found.end(), len(token.text))]
