"""Says which form a page is, if it is one."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from rapidfuzz import fuzz

from eiq.extract.filled.face import Face
from eiq.extract.filled.wording import Hit, find, shape
from eiq.extract.sheet import Sheet
from eiq.layouts.blanks import Blank, Block

_TOP = 0.3
_MOST_SMALL_WORDS = 45
_SMALL_WORDS = frozenset(["the", "of", "is", "that", "for", "to", "an", "a", "if", "in", "and", "be", "this"])


class Fit(NamedTuple):
    blank: Blank
    score: float
    share: float
    """How much of the form's own wording is on the page."""
    titled: bool
    subtitled: bool

    @property
    def is_sure(self) -> bool:
        return self.subtitled and self.share >= (0.45 if self.titled else 0.7)


def may_be_one(sheet: Sheet, blanks: Sequence[Blank]) -> bool:
    """A quick look at the survey's lines, so that other pages are not taken apart."""
    signs = {shape(sign) for blank in blanks for sign in blank.known_by or blank.title}
    signs |= {shape(title) for blank in blanks for title in blank.title if len(title) > 20}
    text = "-".join(shape("".join(word.text for word in line.words)) for line in sheet.lines)
    return len(text) > 20 and any(fuzz.partial_ratio(sign, text, score_cutoff=80) for sign in signs)


def titles_of(blanks: Sequence[Blank]) -> set[str]:
    return {wording for blank in blanks for wording in (*blank.title, *blank.subtitle, *blank.known_by)}


def best_fit(blanks: Sequence[Blank], face: Face) -> Fit | None:
    top = min(token.box.top for token in face.tokens if token.word) + _TOP * face.ink.shape[0]
    hits = find(titles_of(blanks), face.tokens, face)
    titles = {hit.wording for hit in hits if hit.starts and hit.ends and hit.box.y < top and _is_alone(hit, face)}
    signs = {hit.wording for hit in hits if hit.starts}
    blanks = [blank for blank in blanks if signs.intersection(blank.known_by or blank.title)]
    if any(titles.intersection(blank.title) for blank in blanks):
        blanks = [blank for blank in blanks if titles.intersection(blank.title) or blank.letter]
    if sum(token.text in _SMALL_WORDS for token in face.tokens) > 2 * _MOST_SMALL_WORDS:
        blanks = [blank for blank in blanks if blank.letter]  # a form's instructions name all its labels
    wordings = {each for blank in blanks for part in blank.parts for own, _ in part.printed() for each in own}
    found = {hit.wording for hit in find(wordings, face.tokens, face) if hit.starts}
    return max((_fit(blank, found, titles) for blank in blanks), key=lambda fit: fit.score, default=None)


def _is_alone(hit: Hit, face: Face) -> bool:
    """A title is no part of a sentence, nor the value after a label."""
    before = hit.head._replace(left=hit.head.left - 1.5 * face.height, right=hit.head.left - 1)
    return not any(re.search(r"\w:$", token.text) and token.box.touches(before) for token in face.tokens)


def _fit(blank: Blank, found: set[str], titles: set[str]) -> Fit:
    have = lack = own_have = own_lack = 0.0
    for part in blank.parts:
        for wordings, usual in part.printed():
            weight, seen = min(len(wordings[0]), 20), bool(found.intersection(wordings))
            have, lack = have + weight * seen, lack + weight * (usual and not seen)
            if usual and not (isinstance(part, Block) and (part.known_by or (blank.letter and blank.title))):
                own_have, own_lack = own_have + weight * seen, own_lack + weight * (not seen)
    titled, subtitle = bool(titles.intersection(blank.title)), titles.intersection(blank.subtitle)
    score = have - 0.6 * lack + 30 * titled + max((40 + len(each) for each in subtitle), default=0)
    share = own_have / max(1, own_have + own_lack)
    own = any(part.printed() for part in blank.parts if not isinstance(part, Block))
    return Fit(blank, score, share, titled, bool(subtitle) or not blank.subtitle or (own and share > 0.85))
