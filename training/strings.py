"""Text to train on: the shapes of value found on forms, with random content."""

import random
import re
from collections.abc import Callable
from functools import cache
from importlib.resources import files
from pathlib import Path
from string import ascii_letters, ascii_uppercase, digits

from samples.alphabet import TICK

PRINT_ALPHABET = " " + digits + ascii_letters + "!\"#$%&'()*+,-./:;<=>?@[]_"
_SAYINGS = ("same", "no change", "NC", "N/C", "N/A", "NA", "see attached", "none")
_AFTER_A_FIGURE = ("tpy", "TPY", "tons", "ppd", "lbs", "lb/day", "hrs", "ft", "JM", "RB 4/2", "KT")
HAND_ALPHABET = " " + digits + ascii_letters + "#%&'()+,-./:=?@" + TICK


@cache
def _words() -> list[str]:
    """The vocabulary of the code tables and of the generator's printout."""
    texts = [table.read_text("utf-8") for table in sorted((files("eiq.reconcile.codes") / "tables").iterdir(), key=str)]
    texts += [(Path(__file__).parents[1] / "samples" / "questionnaire.py").read_text()]
    return sorted({word.lower() for text in texts for word in re.findall(r"[A-Za-z]{2,13}", text)})


@cache
def _english() -> list[str]:
    return [word for word in Path("/usr/share/dict/american-english").read_text().split() if word.isalpha()]


def english_word(rng: random.Random) -> str:
    """A dictionary is mostly long words, and writing mostly short ones."""
    word = min(rng.sample(_english(), rng.choice([1, 4, 40])), key=len)
    return _tidy(word.title() if rng.random() < 0.15 else word.lower(), HAND_ALPHABET)


@cache
def _labels() -> list[str]:
    source = (Path(__file__).parents[1] / "samples" / "questionnaire.py").read_text()
    return sorted(set(re.findall(r'"([A-Z*%(/][^"{}\n]{1,30})"', source)))


def _digits(rng: random.Random, least: int, most: int) -> str:
    return "".join(rng.choices(digits + "01", k=rng.randint(least, most)))


def _decimal(rng: random.Random) -> str:
    whole = rng.choice(["0", str(rng.randint(0, 9)), str(rng.randint(10, 99)), str(rng.randint(100, 19999))])
    return f"{whole * (rng.random() > 0.04)}.{_digits(rng, rng.choice([1, 4]), 4)}"


def _grouped(rng: random.Random) -> str:
    return f"{int(10 ** rng.uniform(3, 7)):,}" + rng.choice(["", "", f".{_digits(rng, 1, 2)}"])


def figure(rng: random.Random) -> str:
    return _digits(rng, 2, 7) if rng.random() < 0.2 else rng.choice([_decimal, _decimal, _decimal, _grouped])(rng)


def _date(rng: random.Random) -> str:
    year = str(rng.randint(1970, 2039))[rng.choice([0, 0, 2]) :]
    return rng.choice("///-").join((f"{rng.randint(1, 12):0{rng.choice('112')}}", str(rng.randint(1, 31)), year))


def _phone(rng: random.Random) -> str:
    shape = rng.choice(["({}){}-{}", "({}) {}-{}", "{}-{}-{}", "{}{:.2}-{}"])
    return shape.format(_digits(rng, 3, 3), _digits(rng, 3, 3), _digits(rng, 4, 4))


def _amount(rng: random.Random) -> str:
    """Round figures, and the flourishes that people close a figure with."""
    figure = rng.choice([_digits(rng, 2, 6), _digits(rng, 1, 3) + "0" * rng.randint(1, 4)])
    if len(figure) > 3 and rng.random() < 0.6:
        figure = figure[:-3] + rng.choice("..,") + figure[-3:]
    return figure + rng.choice(["", "", "", "", ".", ".", "-", ".-", "=", ".=", ",", "%"])


def _parted_digits(rng: random.Random) -> str:
    between, longest = rng.choice([("/", 2), ("-", 4)])
    return between.join(_digits(rng, 1, longest) for _ in range(rng.choice([2, 2, 3])))


def word(rng: random.Random) -> str:
    own = rng.choice(_words()) if rng.random() < 0.8 else "".join(rng.choices(ascii_letters, k=rng.randint(1, 6)))
    return rng.choice([own.upper(), own.upper(), own.upper(), own.title(), own])


def _code(rng: random.Random) -> str:
    letters = "".join(rng.choices(ascii_uppercase, k=rng.randint(1, 4)))
    tail = rng.choice(["", "", rng.choice(ascii_uppercase)])
    return letters + rng.choice(["", "", "-", " "]) + _digits(rng, 1, rng.choice([2, 4, 9])) + tail


def _unit(rng: random.Random) -> str:
    unit = (
        f"{rng.choice(['lb', 'lbs', 'g', 'ton', 'ft', 'gal'])}/{rng.choice(['MMBtu', 'hp-hr', 'MMscf', 'hr', 'sec'])}"
    )
    return rng.choice([unit, unit, unit.upper()])


_Maker = Callable[[random.Random], str]
_VALUES: dict[_Maker, float] = {
    _decimal: 30,
    lambda rng: _digits(rng, 1, 3): 10,
    lambda rng: _digits(rng, 3, 8): 10,
    _grouped: 3,
    _date: 4,
    _phone: 4,
    lambda rng: rng.choice([_digits(rng, 1, 2), _decimal(rng)]) + "%": 1.5,
    word: 16,
    lambda rng: f"{rng.choice([word(rng)[:7], _digits(rng, 1, 4)])}{rng.choice('    .,')} {word(rng)[:8]}": 7,
    lambda rng: rng.choice(ascii_uppercase): 4,
    _code: 3,
    _unit: 2,
    lambda rng: f"{word(rng)[:6]}@{word(rng)[:4]}.{rng.choice(['COM', 'com', 'ORG', 'net'])}": 0.7,
}


def _value(rng: random.Random) -> str:
    return rng.choices(list(_VALUES), list(_VALUES.values()))[0](rng)


def _tidy(text: str, alphabet: str) -> str:
    return " ".join("".join(filter(alphabet.__contains__, text)).split()) or "0"


def handwritten(rng: random.Random) -> str:
    chance = rng.random()
    if chance < 0.012:
        return rng.choice([TICK, TICK, _decimal(rng) + " " + TICK])
    if chance < 0.02:
        return _value(rng)[:5] + rng.choice("#&'+:=?") + _value(rng)[:3]
    if chance > 0.975:
        return (
            rng.choice([_decimal(rng), _digits(rng, 1, 4)]) + rng.choice(["", " ", " "]) + rng.choice(_AFTER_A_FIGURE)
        )
    if chance > 0.965:
        return rng.choice([str.upper, str.lower, str.title])(rng.choice(_SAYINGS))
    make = _amount if chance < 0.16 else _parted_digits if chance < 0.23 else _value
    return _tidy(make(rng), HAND_ALPHABET)


def printed(rng: random.Random) -> str:
    def part() -> str:
        chance = rng.random()
        if chance < 0.2:
            return rng.choice(_labels())
        if chance < 0.35:
            return rng.choice(["{}:", "{}:", "({})", "{},", "{}.", "- {}", "{}-", "{} /"]).format(word(rng))
        if chance < 0.41:
            return "".join(rng.choices(PRINT_ALPHABET, k=rng.randint(1, 5)))
        if chance < 0.46:
            return rng.choice(
                [
                    "0.0000",
                    "0.00%",
                    "0",
                    "----",
                    "/",
                    "0.0000 /",
                    "[ ]",
                    "PM10",
                    "PM2.5",
                    "NOx",
                    "C1-C3",
                    "C4+",
                    "(H2S):",
                    "SO2",
                    "RN" + _digits(rng, 9, 9),
                ]
            )
        return _code(rng) if chance < 0.55 else _value(rng)

    return _tidy(" ".join(part() for _ in range(rng.choice([1, 1, 2, 2, 3])))[:26], PRINT_ALPHABET)
