"""Tells a form that names another company from one that spells its own in another way, or is hard to read."""

import re
from collections.abc import Iterable

from rapidfuzz.fuzz import partial_ratio, ratio

from eiq.extract.readings import Cell, PageReading, Reading
from eiq.workspace.models import Packet, Record

_SAYS_NOTHING = {
    *("the", "and", "of", "co", "company", "corp", "corporation", "inc", "incorporated"),
    *("llc", "lp", "llp", "ltd", "limited"),
}
_ALIKE, _ALIKE_IF_UNCLEAR = 75, 55
_CLEAR = 0.5
_LEAST_LETTERS = 3


def companies_on(reading: PageReading) -> list[Reading]:
    """In print and in writing."""
    cells: Iterable[Cell] = (cell for group in reading.groups if group.record == "site" for cell in group.cells)
    return [each for cell in cells if cell.name == "company" for each in (cell.printed, cell.written) if each]


def known_companies(rn: str) -> list[str]:
    """The latest first."""
    read = Packet.objects.filter(rn=rn).exclude(company="").values_list("year", "company")
    recorded = Record.objects.filter(inventory__rn=rn, record="site", field="company", confidential=False)
    named = sorted([*read, *recorded.exclude(value="").values_list("inventory__year", "value")], reverse=True)
    return list(dict.fromkeys(name for _, name in named))


def other_company(reading: PageReading, known: list[str]) -> str:
    """The name on the page, if it is like none of those that are known."""
    own = [each for each in companies_on(reading) if len("".join(_words(each.best))) >= _LEAST_LETTERS]
    is_known = any(
        _alike(text, name, _ALIKE if each.confidence > _CLEAR else _ALIKE_IF_UNCLEAR)
        for each in own
        for text in (each.text, *(candidate.value for candidate in each.candidates))
        for name in known
    )
    return own[-1].best if own and known and not is_known else ""


def _words(name: str) -> list[str]:
    return [word for word in re.findall(r"\w+", name.casefold().replace(".", "")) if word not in _SAYS_NOTHING]


def _alike(one: str, other: str, least: int) -> bool:
    """Many companies share a first word, or their trade's words, so both must agree."""
    words, others = _words(one), _words(other)
    if not words or not others:
        return False
    whole, other_whole = "".join(words), "".join(others)
    if _abbreviates(words[0], others) or _abbreviates(others[0], words):
        return True
    first = max(partial_ratio(words[0], other_whole), partial_ratio(others[0], whole))
    rest = partial_ratio("".join(words[1:]), "".join(others[1:])) if words[1:] and others[1:] else first
    return min(first, max(rest, ratio(whole, other_whole))) >= least


def _abbreviates(short: str, words: list[str]) -> bool:
    """JGC for Johnson Gas Company."""
    initials = "".join(word[0] for word in words)
    return len(words) > 1 and short in (initials, f"{initials}c", f"{initials}i")
