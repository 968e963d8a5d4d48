"""The kinds of value that a field can hold: which characters, and which spellings mean what."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import lru_cache
from string import ascii_letters, ascii_uppercase, digits

from eiq.layouts.spelling import seldom_mixed, usual_account, usual_identifier, usual_letter, usual_text

_MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"]
_GROUPED = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_PLAIN = re.compile(r"-?((0|[1-9]\d*)([.,]\d*)?|[.,]\d+)")
_LOOKS_GROUPED = re.compile(r"[1-9]\d{0,2}([.,]?\d{3})*\.(\d{3})+")
_UNLIKELY = 0.03
# A two-digit year from here up is in the 1900s.
_CENTURY_PIVOT = 50


def _any_spelling(_: str) -> float:
    return 1.0


@dataclass(frozen=True)
class Kind:
    name: str
    described: str
    """Completes "This is not ..." in a message."""
    alphabet: str
    parse: Callable[[str], str | None]
    """The value as the records hold it, or None if the text is no such value."""
    numeric: bool = False
    likelihood: Callable[[str], float] = _any_spelling
    """How usual a valid spelling is, from 0 to 1. It settles a point against a comma."""
    likelihood_as_entered: Callable[[str], float] | None = None
    """The same for what a filer wrote or typed, where that is judged more finely. Look-alikes are then tried too."""

    def comparable(self, value: str) -> str:
        """One form for all spellings of a value: 25 and 25.0, or a name in either case."""
        if self.numeric and (number := _number(value)) is not None:
            return _without_trailing_zeros(number)
        if self.name in ("identifier", "account", "email"):
            return "".join(value.upper().split())
        return "".join(filter(str.isalnum, value.upper())) or value.strip()

    def same(self, one: str, other: str) -> bool:
        return one == other or self.comparable(one) == self.comparable(other)


def _squeezed(text: str) -> str:
    return "".join(text.split())


def _text(text: str) -> str | None:
    return " ".join(text.split()) or None


@lru_cache(maxsize=4096)
def _number(text: str) -> str | None:
    text = _squeezed(text)
    if not text.isascii():
        return None
    if _GROUPED.fullmatch(text):
        return text.replace(",", "")
    if _PLAIN.fullmatch(text):
        return re.sub(r"^(-?)\.", r"\g<1>0.", text.replace(",", ".").removesuffix("."))
    return None


@lru_cache(maxsize=4096)
def _without_trailing_zeros(number: str) -> str:
    return f"{Decimal(number).normalize() + 0:f}"


def _percent(text: str) -> str | None:
    return _number(text.strip().removesuffix("%"))


def _count(text: str) -> str | None:
    match = re.fullmatch(r"([0-9]+|[1-9][0-9]{0,2}(?:,[0-9]{3})+)", _squeezed(text))
    return (match[1].replace(",", "").lstrip("0") or "0") if match else None


def _date(text: str) -> str | None:
    text = text.strip().upper()
    if match := re.fullmatch(r"(\d{4})[-/](\d\d?)[-/](\d\d?)", _squeezed(text)):
        year, month, day = match.groups()
    elif match := re.fullmatch(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)", _squeezed(text)):
        month, day, year = match.groups()
    elif match := re.fullmatch(rf"({'|'.join(_MONTHS)})[A-Z]*\.? ?(\d\d?)(?:ST|ND|RD|TH)?[,. ]+(\d{{4}})", text):
        month, day, year = str(_MONTHS.index(match[1]) + 1), match[2], match[3]
    else:
        return None
    if len(year) == 2:
        year = ("19" if int(year) >= _CENTURY_PIVOT else "20") + year
    try:
        return date(int(year), int(month), int(day)).isoformat() if 1900 <= int(year) < 2100 else None
    except ValueError:
        return None


def _year(text: str) -> str | None:
    match = re.fullmatch(r"(19|20)?([0-9][0-9])", _squeezed(text))
    return (match[1] or ("19" if int(match[2]) >= _CENTURY_PIVOT else "20")) + match[2] if match else None


def _phone(text: str) -> str | None:
    match = re.fullmatch(r"(?:1-)?(?:\((\d{3})\)-?|(\d{3})[-./]?)(\d{3})[-.]?(\d{4})", _squeezed(text))
    return f"({match[1] or match[2]}){match[3]}-{match[4]}" if match else None


def _zip(text: str) -> str | None:
    match = re.fullmatch(r"(\d{5})(?:-?(\d{4}))?", _squeezed(text))
    return "-".join(filter(None, match.groups())) if match else None


def _time(text: str) -> str | None:
    match = re.fullmatch(r"([01]?\d|2[0-4]):?([0-5]\d)", _squeezed(text))
    return match[1].zfill(2) + match[2] if match else None


def _yes_no(text: str) -> str | None:
    return {"Y": "Y", "YES": "Y", "N": "N", "NO": "N"}.get(_squeezed(text).upper())


def _matching(pattern: str, drop: str = "") -> Callable[[str], str | None]:
    def parse(text: str) -> str | None:
        text = "".join(character for character in _squeezed(text).upper() if character not in drop)
        return text if re.fullmatch(pattern, text, re.ASCII) else None

    return parse


def _identifier(text: str) -> str | None:
    return _text(text.upper())


def _number_or_text(text: str) -> str | None:
    return _number(text) or _text(text)


def _usual_in_print(identifier: str) -> float:
    """Print leaves less to guess than a hand does."""
    return float(usual_identifier(identifier) ** 0.5)


def _seldom_grouped(text: str) -> float:
    return (
        _UNLIKELY if text.endswith((".", ",")) or ("," in text and "." not in text and _GROUPED.fullmatch(text)) else 1
    )


def _often_grouped(text: str) -> float:
    return _UNLIKELY if text.endswith((".", ",")) or _LOOKS_GROUPED.fullmatch(text) else 1


_TEXT = ascii_letters + digits + " !\"#$%&'()*+,-./:;<=>?@[]_"
_IDENTIFIER = ascii_uppercase + digits + " #&()+-./_"
_NUMBER = digits + ".,-"

KINDS = {
    kind.name: kind
    for kind in (
        Kind("text", "text", _TEXT, _text, False, seldom_mixed, usual_text),
        Kind("identifier", "an identifier", _IDENTIFIER, _identifier, False, _usual_in_print, usual_identifier),
        Kind("account", "an account number", _IDENTIFIER, _identifier, False, seldom_mixed, usual_account),
        Kind("letter", "a single letter", ascii_uppercase, _matching("[A-Z]"), likelihood_as_entered=usual_letter),
        Kind("number", "a number", _NUMBER, _number, True, _seldom_grouped),
        Kind("large_number", "a number", _NUMBER, _number, True, _often_grouped, _often_grouped),
        Kind("percent", "a percentage", digits + ".,%", _percent, True, _seldom_grouped),
        Kind("count", "a whole number", digits + ",", _count, True),
        Kind("number_or_text", "a number or a word", _TEXT, _number_or_text, True),
        Kind("digits", "a code of digits", digits, _matching(r"\d+")),
        Kind("date", "a date", digits + "/-.", _date),
        Kind("year", "a year", digits, _matching(r"(19|20)\d\d")),
        Kind("short_year", "a year", digits, _year),
        Kind("time", "a time of day", digits + ":", _time),
        Kind("phone", "a telephone number", digits + "()-./", _phone),
        Kind("zip", "a ZIP code", digits + "-", _zip),
        Kind("email", "an email address", ascii_letters + digits + "@._-+", _matching(r"[^@]+@[^@]+\.[A-Z]+")),
        Kind("yes_no", "Y or N", "YESNO", _yes_no),
        Kind("rn", "an RN (RN and nine digits)", "RN" + digits, _matching(r"RN\d{9}")),
        Kind("sic", "a four-digit SIC code", digits, _matching(r"\d{4}")),
        Kind("scc", "an eight-digit SCC", digits + "-", _matching(r"\d{8}|\d{10}", drop="-")),
        Kind("contaminant", "a five-digit contaminant code", digits, _matching(r"\d{5}")),
        Kind("cas", "a CAS number", digits + "-", _matching(r"\d+", drop="-")),
        Kind("signature", "Y or N", "", _yes_no),
        Kind("tick", "Y or N", "", _yes_no),
    )
}
