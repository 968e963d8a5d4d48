"""Matches a contaminant by its code, name and CAS number together, since a valid code alone proves nothing."""

import math
import re
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import takewhile

from rapidfuzz.distance import Levenshtein

from eiq.reconcile.codes.code_tables import Code, CodeTable, bare
from eiq.reconcile.codes.matching import Match, Readings, Spellings, best_first, misread_distance, odds_at, usable

# A filer may get any one of the three wrong, so none of them can rule a contaminant out alone.
_LEAST_ODDS = 0.03
_NAME_STEEPNESS = 3.0
_CLEAR_SHARE = 0.9
_RESPELLED_COST = 0.25
# Below this length a name is more likely whole (ETHYLENE) than cut short (ETHYLENE GLYCOL).
_USUALLY_CUT_AT = 14
_SHORTEST_CUT = 8
_CAS_TOLERANCE = 1.5
_U_STANDS_FOR = ("UNCLASSIFIED", "UNSPECIATED")


@dataclass(frozen=True)
class ContaminantMatch:
    ranked: list[Match]
    """Distances are from the code readings. Without any, they are from the name, or else the CAS number."""
    known: bool
    """The likeliest code reading is in the table."""
    conflict: bool
    """The name or CAS number clearly tells against the likeliest code reading or, with no code, against the other."""


@dataclass(frozen=True)
class _Clue:
    """One of code, name and CAS number, as read."""

    readings: Readings
    distance: Callable[[str, Code], float]
    odds: Callable[[str, float], float]
    tolerance: Callable[[str], float]
    """The greatest distance at which a reading still fits."""

    def odds_of(self, code: Code) -> float:
        odds = sum(probability * self.odds(text, self.distance(text, code)) for text, probability in self.readings)
        return _LEAST_ODDS + odds

    def tells_against(self, code: Code | None, candidates: set[Code]) -> bool:
        against = sum(probability for text, probability in self.readings if self._disagrees(text, code, candidates))
        return against > _CLEAR_SHARE * sum(probability for _, probability in self.readings)

    def _disagrees(self, text: str, code: Code | None, candidates: set[Code]) -> bool:
        own = self.distance(text, code) if code else math.inf
        best = min((self.distance(text, other) for other in candidates), default=math.inf)
        if own == math.inf:  # an unknown code, or one with no CAS number: there is nothing to misfit
            return best <= self.tolerance(text)
        is_exactly_another = best <= _RESPELLED_COST and own >= 1
        return own > self.tolerance(text) or own - best >= 2 or is_exactly_another


def rank_contaminants(
    codes: Readings, names: Readings, cas_numbers: Readings, table: CodeTable, limit: int = 5
) -> ContaminantMatch:
    """Any of the three may be empty. A CAS number of 0 is none."""
    index = _index(table)
    cas_numbers = [(bare(text).lstrip("0"), chance) for text, chance in cas_numbers if text.strip("0Oo-–— ")]
    by_code = _Clue(usable(codes), _code_distance, lambda _, distance: odds_at(distance), lambda _: 0)
    by_name = _Clue(usable(names), _name_distance, _name_odds, _name_tolerance)
    by_cas = _Clue(
        usable(cas_numbers), _cas_distance, lambda _, distance: odds_at(distance, 1.0), lambda _: _CAS_TOLERANCE
    )
    clues = [clue for clue in (by_code, by_name, by_cas) if clue.readings]

    candidates = {code for text, _ in by_code.readings for code, _ in index.codes.shortlist(text)}
    candidates |= {code for text, _ in by_name.readings for code in index.named_like(text)}
    candidates |= {code for text, _ in by_cas.readings for code in index.by_cas.get(text, ())}
    candidates |= {code for text, _ in by_cas.readings[:1] for code, _ in index.cas_numbers.shortlist(text)[:4]}
    odds = {code: math.prod(clue.odds_of(code) for clue in clues) for code in candidates}
    total = 1 + math.fsum(odds.values())
    ranked = best_first(
        (
            Match(code, odds[code] / total, min(clues[0].distance(text, code) for text, _ in clues[0].readings))
            for code in candidates
        ),
        len(candidates),
    )

    if by_code.readings:
        claimed = index.by_code.get(bare(by_code.readings[0][0]))
    elif len(clues) == 2 and ranked:
        claimed = ranked[0].code
    else:
        return ContaminantMatch(ranked[:limit], known=False, conflict=False)
    conflict = by_name.tells_against(claimed, candidates) or by_cas.tells_against(claimed, candidates)
    return ContaminantMatch(ranked[:limit], known=bool(by_code.readings and claimed), conflict=conflict)


class _Index:
    def __init__(self, table: CodeTable) -> None:
        self.by_code = {code.code: code for code in table.codes}
        self.by_cas: dict[str, list[Code]] = {}
        for code in table.codes:
            self.by_cas.setdefault(code.cas, []).append(code)
        self.codes = Spellings({code: [code.code] for code in table.codes})
        self.cas_numbers = Spellings({code: [code.cas] for code in table.codes if code.cas})
        self._names = Spellings({code: _names(code) for code in table.codes})
        self._alphabetical = sorted((bare(code.name), code.code) for code in table.codes)

    def named_like(self, text: str) -> list[Code]:
        start = bare(text)
        position = bisect_left(self._alphabetical, (start, ""))
        longer = takewhile(lambda entry: entry[0].startswith(start), self._alphabetical[position : position + 8])
        return [code for code, _ in self._names.shortlist(text)[:8]] + [self.by_code[code] for _, code in longer]


@lru_cache(maxsize=4)
def _index(table: CodeTable) -> _Index:
    return _Index(table)


@lru_cache(maxsize=8192)
def _names(code: Code) -> dict[str, float]:
    """The ways to write a contaminant's name, each with what it costs against the table's own."""
    respelled = []
    if match := re.fullmatch(r"(.+), (\S+-)", code.name):  # "HEXANE, N-" is n-hexane, or just hexane
        respelled += [match[2] + match[1], match[1]]
    if match := re.fullmatch(r"(.+)—(.+)", code.name):  # "LEAD—PB" is lead
        respelled += [match[1], *(f"{match[1]}-{word}" for word in _U_STANDS_FOR if match[2] == "U")]
    return dict.fromkeys(respelled, _RESPELLED_COST) | dict.fromkeys((code.name, *code.aliases), 0.0)


def _code_distance(text: str, code: Code) -> float:
    return misread_distance(text, code.code)


def _cas_distance(text: str, code: Code) -> float:
    return misread_distance(text, code.cas) if code.cas else math.inf


@lru_cache(maxsize=4096)
def _name_distance(text: str, code: Code) -> float:
    read = bare(text)
    distances = []
    for name, cost in _names(code).items():
        known = bare(name)
        if name.endswith("…") and len(read) > len(known):  # the table cuts long names too
            distances.append(_bounded_distance(read[: len(known)], known) + cost)
            continue
        distances.append(_bounded_distance(read, known) + cost)
        if len(text) >= _SHORTEST_CUT and len(known) > len(read):
            cut_cost = _RESPELLED_COST if len(text) >= _USUALLY_CUT_AT else 1.0
            distances.append(_bounded_distance(read, known[: len(read)]) + cost + cut_cost)
    return min(distances)


def _bounded_distance(read: str, known: str) -> float:
    """Most candidates come from the code and have quite another name. A plain count of edits does for those."""
    edits = Levenshtein.distance(read, known)
    return edits if edits > max(3, len(read) / 2) else misread_distance(read, known)


def _name_tolerance(text: str) -> float:
    length = len(bare(text))
    return min(length / 2, max(3, length / 3))


def _name_odds(text: str, distance: float) -> float:
    return odds_at(distance, min(_name_tolerance(text), 3), _NAME_STEEPNESS)
