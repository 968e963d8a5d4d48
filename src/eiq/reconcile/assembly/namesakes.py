"""A site names its things to a pattern. With no record to go by, a name that just misses its fellows' is in doubt."""

import re
from collections.abc import Iterable, Iterator, Sequence

from eiq.layouts.spelling import usual_identifier

_LOOK_ALIKES = ("I1", "O0", "B8", "S5", "Z2", "G6")
_SWAPS = {own[0]: own[1] for pair in _LOOK_ALIKES for own in (pair, pair[::-1])}


def likelier_names(name: str, fellows: Sequence[str]) -> list[str]:
    return _with_its_number(name, fellows) or _with_its_hyphen(name, fellows) or _in_the_pattern_of(name, fellows)


def _with_its_number(name: str, fellows: Sequence[str]) -> list[str]:
    """Its number may have been lost, as in S beside S-2, or have passed for letters, as in ENGIO2."""
    in_figures = re.sub(r"[IO]+(?=\d)|(?<=\d)[IO]+", lambda found: "".join(map(_SWAPS.__getitem__, found[0])), name)
    if usual_identifier(in_figures) > usual_identifier(name):
        return [in_figures]
    return sorted(fellow for fellow in fellows if re.fullmatch(rf"{re.escape(name)}[- ]\d+", fellow))


def _with_its_hyphen(name: str, fellows: Sequence[str]) -> list[str]:
    """A thin hyphen drops out of faint print, and leaves a space after a stump that is no word."""
    hyphenated = re.sub(r"^([A-Z]{1,3}) (?=\d)", r"\1-", name)
    return [hyphenated] if hyphenated != name and any("-" in fellow for fellow in fellows) else []


def _in_the_pattern_of(name: str, fellows: Iterable[str]) -> list[str]:
    """What it would be if one look-alike, or one space, were misread: C18 beside C1A, or ENG 1 beside ENG2."""
    patterns = {_pattern(fellow) for fellow in fellows if fellow != name}
    return [] if _pattern(name) in patterns else [each for each in _misreadings(name) if _pattern(each) in patterns]


def _pattern(name: str) -> str:
    """Its first letters, and then where it has figures and where letters."""
    stem, rest = re.fullmatch(r"([A-Z]*)(.*)", name, re.S).groups()  # type: ignore[union-attr]
    return stem + re.sub(r"[A-Z]", "a", re.sub(r"\d", "9", rest))


def _misreadings(name: str) -> Iterator[str]:
    for at, character in enumerate(name):
        if character in _SWAPS or character == " ":
            yield name[:at] + _SWAPS.get(character, "") + name[at + 1 :]
