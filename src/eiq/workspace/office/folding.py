"""Text as a search compares it: its letters and digits alone, in one case and with no accent."""

import re
import unicodedata
from functools import cache

_MOST_WORDS = 10
# Unicode does not take these apart, and it counts the last three, which are apostrophes, as letters.
_SPELLED = {
    "&": "and",
    "ø": "o",
    "ł": "l",
    "đ": "d",
    "ð": "d",
    "ı": "i",
    "æ": "ae",
    "œ": "oe",
    "ʼ": "",
    "ʻ": "",
    "ʹ": "",
}
_NO_LETTER = re.compile(r"[^a-z0-9]+")


def folded(text: str) -> str:
    if text.isascii():
        return _NO_LETTER.sub("", text.lower().replace("&", "and"))
    return "".join(map(_character, text))


@cache
def _character(character: str) -> str:
    parts = unicodedata.normalize("NFKD", character).casefold()
    return "".join(_SPELLED.get(each, each if each.isalnum() else "") for each in parts)


def words_of(sought: str) -> list[str]:
    """Folded. A phrase in double quotes is one word."""
    parts = re.findall(r'["“”„]([^"“”„]*)["“”„]|(\S+)', sought)
    return list(filter(None, (folded(phrase or word) for phrase, word in parts)))[:_MOST_WORDS]


def spans(text: str, words: list[str]) -> list[tuple[int, int]]:
    """Where the words stand in the text as it is written."""
    places = [index for index, character in enumerate(text) for _ in _character(character)]
    longest_first = "|".join(map(re.escape, sorted(words, key=len, reverse=True)))
    found = re.finditer(longest_first, folded(text)) if words else ()
    return [(places[each.start()], places[each.end() - 1] + 1) for each in found]
