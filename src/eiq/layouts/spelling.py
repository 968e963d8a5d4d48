"""How usual a spelling is. It decides between characters that a hand draws alike: TANK1 against TANKI."""

import re
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from importlib.resources import files
from math import prod

_OUT_OF_PLACE = re.compile(
    r"(?<=\d)[OI]|[OI](?=\d)"  # a letter beside a digit
    r"|(?<=[A-Z])[015](?=[A-Z])|\b[015](?=[A-Z]{2})"  # a digit within a word, or at its start
    r"|\b[01](?=\. ?[A-Z])|(?<=\b[A-Z]\.)[01]\b|(?<=\bP)0(?= BOX)"  # a digit for an initial
)
_A_LONE_ZERO = re.compile(r"\b[A-Z]+\.?0[A-Z]*\b|\b0[A-Z]+\b")
"""Things are numbered from 1."""
_LIKE_A_DIGIT = re.compile(r"(?<=\d)[ZGS](?=\d)|\b[ZG](?=\d\d)|(?<=\d\d)[ZG]\b|(?<=[A-Z] )[LZG]$|(?<=(?:BER|NIT) )I$")
_UNKNOWN_WORD = 0.1
_MOST_SWAPS = 3
_LEAST_GAIN = 0.05
# What a character that was read may have been meant for, and the odds of that.
_TWINS: dict[str, dict[str, float]] = {
    "I": {"1": 0.5, "/": 0.1},
    "1": {"I": 0.5, "L": 0.1},
    "L": {"1": 0.15},
    "/": {"1": 0.15, "I": 0.1},
    "O": {"0": 0.7, "D": 0.08},
    "0": {"O": 0.7},
    "Z": {"2": 0.3},
    "S": {"5": 0.1},
    "5": {"S": 0.1},
    "G": {"6": 0.15},
    "6": {"G": 0.15},
    ".": {",": 0.3, "": 0.1},
}


@cache
def _vocabulary() -> frozenset[str]:
    lines = (files("eiq.layouts") / "vocabulary.txt").read_text("utf-8").splitlines()
    return frozenset(word for line in lines if not line.startswith("#") for word in line.split())


def seldom_mixed(text: str) -> float:
    """An O among digits is usually a 0, and a 0 among letters an O."""
    return float(0.1 ** len(_OUT_OF_PLACE.findall(text)) * 0.05 ** len(_A_LONE_ZERO.findall(text)))


@lru_cache(maxsize=8192)
def _is_known(letters: str) -> bool:
    """A word of the vocabulary, or several run together."""
    words = _vocabulary()
    return letters in words or any(
        letters[:cut] in words and _is_known(letters[cut:]) for cut in range(3, len(letters) - 2)
    )


def _usual_word(word: str) -> float:
    if _is_known(word) or len(word) == 1:
        return 1
    if word[-1] == "S" and _is_known(word[:-1]):
        return 0.6
    return 0.5 if len(word) == 2 else _UNKNOWN_WORD


def usual_text(text: str) -> float:
    odd = len(_LIKE_A_DIGIT.findall(text)) + len(re.findall(r"(?<=[A-Z])\d(?=[A-Z]{2})", text))
    odd += 2 * bool(re.match(r"(?!P\W*O\W*BOX).{1,5}BOX\b", text))
    joints = len(re.findall(r"\d(?=[A-Z])|[A-Z](?=\d)", text))
    return seldom_mixed(text) * 0.1**odd * 0.5**joints * prod(map(_usual_word, re.findall("[A-Z]+", text)))


def usual_identifier(text: str) -> float:
    """Most are words or their stumps, then a number, and perhaps a letter: STACK1A."""
    odds = 0.05 ** len(re.findall(r"^\W|[^\w)]$|/|(?<=\d)[OI]|(?<=\d)[ZGS](?=\d)|(?<=\d\d)[ZG]$", text))
    odds *= 0.1 ** len(re.findall(r"(?<=[A-Z])\d+(?=[A-Z]{2})|\b[015](?=[A-Z]{2})|^\d-", text))
    for word, number in re.findall(r"([A-Z]+)([- ]?\d)?", text):
        if _is_known(word):
            continue
        if word[-1] in "ILZO":  # likelier a digit, unless the stump has its number already
            odds *= 0.3 if number and word[-1] == "L" else 0.015
        elif len(word) > 2:
            odds *= 0.3 if word[-1] in "ABCDE" and _is_known(word[:-1]) else 0.05 if _is_known(word[:-1]) else 0.1
    return odds


def usual_letter(text: str) -> float:
    """Many a hand rounds its D to an O, which is the rarer code."""
    return 0.2 if text == "O" else 1


def usual_account(text: str) -> float:
    """A county's two letters, four digits and a check letter. Portable sites start with 9; later ones have an A."""
    bare = re.sub("[ -]", "", text)
    if len(bare) != 7 or not bare.isalnum():
        return 1e-4 * seldom_mixed(text)
    usual = "999999A" if bare[0] == "9" else "AAA999A" if bare[2] == "A" else "AA9999A"
    return float(0.01 ** sum(own.isdigit() != like.isdigit() for own, like in zip(bare, usual, strict=True)))


def likelier_twins(text: str, alphabet: str, likelihood: Callable[[str], float]) -> Iterator[tuple[str, float]]:
    """More usual spellings that look the same, each with the odds that it would be read as `text`."""
    odds, usual = 1.0, likelihood(text)
    for _ in range(_MOST_SWAPS):
        swaps = [(likelihood(twin), twin, own) for twin, own in _swapped(text, alphabet)] if usual < 1 else []
        better = [swap for swap in swaps if swap[0] > usual and swap[0] * swap[2] > _LEAST_GAIN * usual]
        if not better:
            return
        yield from ((twin, odds * own) for _, twin, own in better)
        usual, text, own = max(better, key=lambda swap: swap[0] * swap[2])
        odds *= own


def _swapped(text: str, alphabet: str) -> Iterator[tuple[str, float]]:
    for index, character in enumerate(text):
        for twin, odds in _TWINS.get(character, {}).items():
            speck = index in (0, len(text) - 1) and len(text) > 2 and any(map(str.isalpha, text))
            if twin in alphabet and (twin or speck):
                yield text[:index] + twin + text[index + 1 :], odds
