"""Ranks the entries of a code table by how easily each could have been misread as what was read."""

import math
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache

from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from eiq.reconcile.codes.code_tables import Code, CodeTable, bare

Readings = Sequence[tuple[str, float]]
"""A recogniser's n best texts, each with its probability."""

_PUNCTUATION_COST = 0.2
_LOOK_ALIKES = {
    0.3: "0O 1I 1L IL 5S 8B 2Z 1|",
    0.5: "0D OD 0Q OQ 6G UV 7T 9G 9Q 1/ I/ 7I 7L 7Z 4A 6B GB",
    0.6: "17 49 38 06 08 56 68 35 27 79 0G OG CG CO EF MN HN HM PR DP BR KX VY IT IJ UW",
}
_SUBSTITUTION_COSTS = {
    order: cost for cost, pairs in _LOOK_ALIKES.items() for pair in pairs.split() for order in (pair, pair[::-1])
}
_ONE_SHAPE = str.maketrans("ODQILSBZGV", "000115826U")
_ONE_SPELLING = str.maketrans("–—−‘’", "---''")

# These are set by judgement, not fitted. One whole edit makes an entry e^6, or 400 times, less likely.
_STEEPNESS = 6.0
# The distance at which an entry is as likely as "none of these". For a code, one whole edit is past it.
_CODE_TOLERANCE = 0.7
_WORD_TOLERANCE_A_LETTER = 0.13
_MOST_WORD_TOLERANCE = 3.5


@dataclass(frozen=True)
class Match:
    code: Code
    probability: float
    """A ranking's probabilities sum to less than 1. The rest is for "none of these"."""
    distance: float
    """From the nearest reading. It is 0 only if the entry, or an alias, was itself read."""


def misread_distance(read: str, known: str) -> float:
    """An edit distance, blind to case, in which look-alikes, spaces and punctuation cost less than 1."""
    return _distance(_plain(read), _plain(known))


def rank(readings: Readings, table: CodeTable, limit: int = 5) -> list[Match]:
    """The likeliest entries, best first."""
    probabilities: dict[Code, float] = defaultdict(float)
    nearest: dict[Code, float] = {}
    for text, probability in usable(readings):
        distances = _spellings(table).near(text)
        tolerance = _CODE_TOLERANCE
        if table.words:
            tolerance = min(tolerance + _WORD_TOLERANCE_A_LETTER * (len(bare(text)) - 1), _MOST_WORD_TOLERANCE)
        odds = {code: odds_at(distance, tolerance) for code, distance in distances.items()}
        total = 1 + sum(odds.values())
        for code, distance in distances.items():
            probabilities[code] += probability * odds[code] / total
            nearest[code] = min(distance, nearest.get(code, math.inf))
    return best_first((Match(code, probabilities[code], nearest[code]) for code in nearest), limit)


def usable(readings: Readings) -> list[tuple[str, float]]:
    """Without the empty ones, likeliest first, and with probabilities that sum to 1 at most."""
    kept = [(text.strip(), probability) for text, probability in readings if text.strip() and probability > 0]
    total = max(1.0, sum(probability for _, probability in kept))
    return sorted(((text, probability / total) for text, probability in kept), key=lambda reading: -reading[1])


def odds_at(distance: float, tolerance: float = _CODE_TOLERANCE, steepness: float = _STEEPNESS) -> float:
    """The odds of an entry at this distance against "none of these"."""
    return math.exp(steepness * (tolerance - distance))


def best_first(matches: Iterable[Match], limit: int) -> list[Match]:
    return sorted(matches, key=lambda match: (-match.probability, match.distance, match.code.code))[:limit]


class Spellings:
    """Finds the entries worth measuring, since the weighted distance is too slow for a whole table."""

    def __init__(self, spellings: Mapping[Code, Iterable[str]]) -> None:
        self._entries = [(code, spelling) for code, each in spellings.items() for spelling in each]
        self._shapes = [_shape(spelling) for _, spelling in self._entries]

    def near(self, text: str) -> dict[Code, float]:
        distances: dict[Code, float] = {}
        for code, spelling in self.shortlist(text):
            distances[code] = min(misread_distance(text, spelling), distances.get(code, math.inf))
        return distances

    def shortlist(self, text: str) -> list[tuple[Code, str]]:
        shape = _shape(text)
        # A short code can have dozens of neighbours one edit away; a long name has few, and each costs more.
        limit = 32 if len(shape) <= 10 else 8
        found = process.extract(shape, self._shapes, scorer=Levenshtein.distance, limit=limit)
        return [self._entries[index] for _, edits, index in found if edits <= found[0][1] + 2]


@lru_cache(maxsize=64)
def _spellings(table: CodeTable) -> Spellings:
    return Spellings({code: (code.code, *code.aliases) for code in table.codes})


def _shape(text: str) -> str:
    return bare(text).translate(_ONE_SHAPE)


def _plain(text: str) -> str:
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text).translate(_ONE_SPELLING)
        text = "".join(character for character in letters if not unicodedata.combining(character))
    return " ".join(text.upper().split())


def _gap_cost(character: str) -> float:
    return 1.0 if character.isalnum() else _PUNCTUATION_COST


@lru_cache(maxsize=4096)
def _substitution_cost(one: str, other: str) -> float:
    if one == other:
        return 0.0
    return _SUBSTITUTION_COSTS.get(one + other, max(_gap_cost(one), _gap_cost(other)))


@lru_cache(maxsize=8192)
def _distance(read: str, known: str) -> float:
    if read == known:
        return 0.0
    gaps = [_gap_cost(character) for character in known]
    above = [0.0]
    for gap in gaps:
        above.append(above[-1] + gap)
    for character in read:
        own_gap = _gap_cost(character)
        cost = above[0] + own_gap
        row = [cost]
        for other, gap, diagonal, over in zip(known, gaps, above, above[1:], strict=False):
            cost = min(cost + gap, over + own_gap, diagonal + _substitution_cost(character, other))
            row.append(cost)
        above = row
    return round(above[-1], 6)
