"""Units of mass, heat and fuel, however a filer spells them."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

POUNDS_TO_A_TON = 2000

Dimension = Literal["mass", "heat", "gas", "liquid", "work"]


class Measure(NamedTuple):
    dimension: Dimension
    size: float
    """In pounds, MMBtu, standard cubic feet, gallons or horsepower-hours."""


class Ratio(NamedTuple):
    above: Measure
    below: Measure


_UNITS = {
    r"LBS?|LBM|POUNDS?|#": Measure("mass", 1),
    r"(SHORT|US)?TONS?": Measure("mass", POUNDS_TO_A_TON),
    r"METRICTONS?|TONNES?": Measure("mass", 2204.62),
    r"KGS?|KILOGRAMS?": Measure("mass", 2.20462),
    r"G|GMS?|GRAMS?": Measure("mass", 2.20462e-3),
    r"NG": Measure("mass", 2.20462e-12),
    r"BTUS?": Measure("heat", 1e-6),
    r"THERMS?": Measure("heat", 0.1),
    r"DTH|DE[CK]ATHERMS?": Measure("heat", 1),
    r"GJ|GIGAJOULES?": Measure("heat", 0.947817),
    r"MJ|MEGAJOULES?": Measure("heat", 0.947817e-3),
    r"J|JOULES?": Measure("heat", 0.947817e-9),
    r"D?S?CF|(STD|STANDARD)?(FT\^?3|CUFT|CUBICF(EE|OO)?T)": Measure("gas", 1),
    r"GALS?|GALLONS?": Measure("liquid", 1),
    r"BBLS?|BARRELS?": Measure("liquid", 42),
    r"(B|BRAKE)?(HP|HORSEPOWER)[/*X·]?H(RS?|OURS?)?": Measure("work", 1),
    r"B?KW[/*X·]?H(RS?|OURS?)?": Measure("work", 1.34102),
}
# As in the gas and oil trades, M is a thousand.
_PREFIXES = {"": 0, "M|K|THOUSANDS?": 3, "MM|MIL|MILLIONS?": 6, "B|BILLIONS?": 9, "T|TRILLIONS?": 12}
_POWER = r"(?:10\^|10\*\*|10?E\+?|E\+?)0?(?P<power>3|6|9|12)|10(?P<flattened>3|6|9|12)|1(?P<zeros>(?:000){1,4})"
_OF_WHAT = (
    r"(?:OF|AS|NOX|NO2|CO|VOCS?|SO2|SOX|TSP|PM(?:10|25)?|FUEL|NATURAL|GAS|OIL|DIESEL|COAL|HEAT|INPUT|IN|[HL]HV|GROSS"
    r"|BURNED|FIRED|FLARED|USED)*"
)
_SUPERSCRIPTS = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_LONGEST = 60


def _squeezed(text: str) -> str:
    text = unicodedata.normalize("NFKC", _SUPERSCRIPTS.sub(r"^\g<0>", text[:_LONGEST])).upper()
    text = re.sub(r"(?<![A-Z])PER(?![A-Z])|[\\÷⁄∕]", "/", text)
    return re.sub(r"^(LBS?)(?=MMBTU)", r"\1/", re.sub(r"[\s.,_()\[\]-]", "", text))


def _measure(text: str) -> Measure | None:
    if text.startswith("MBTU"):  # a thousand to some, and a million to others
        return None
    for prefix, power in (*_PREFIXES.items(), (_POWER, None)):
        for spelling, unit in _UNITS.items():
            # MG is no thousand grams.
            if (prefix and spelling.startswith("G|")) or not (
                found := re.fullmatch(f"(?:{prefix})(?:OF)?(?:{spelling}){_OF_WHAT}", text)
            ):
                continue
            if power is None:
                return unit._replace(
                    size=unit.size * 10 ** int(found["power"] or found["flattened"] or len(found["zeros"]))
                )
            return unit._replace(size=unit.size * 10**power)
    return None


@lru_cache(maxsize=1024)
def measure(text: str) -> Measure | None:
    """Of a year's quantity, such as MMscf or gallons a year."""
    return _measure(re.sub(r"/(YR|YEAR|Y)$", "", _squeezed(text)))


@lru_cache(maxsize=1024)
def ratio(text: str) -> Ratio | None:
    """Such as lb/MMBtu or Btu/scf."""
    above, _, below = _squeezed(text).partition("/")
    one, other = _measure(above), _measure(below)
    return Ratio(one, other) if one and other else None


def pounds_per(dimension: Dimension, units: str) -> float | None:
    """What 1 of a factor's units is in pounds for each MMBtu, cubic foot, gallon, pound or horsepower-hour."""
    found = ratio(units)
    if found and found.above.dimension == "mass" and found.below.dimension == dimension:
        return found.above.size / found.below.size
    return None
