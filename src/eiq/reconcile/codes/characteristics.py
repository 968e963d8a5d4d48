"""Knows a measured characteristic under the names that a database gives it, such as "Stack Height (ft)"."""

import re
from functools import lru_cache
from typing import NamedTuple

from eiq.reconcile.codes.code_tables import bare

_OF_THE_STACK = "(?:STACK|EXIT|EXHAUST|GAS|RELEASE)*"
_FEET = "FT|FEET"


class Characteristic(NamedTuple):
    record: str
    name: str
    """As the EIQ prints it."""


# Each in the EIQ's own unit only: "Height (m)" is something else.
_WORDINGS = {
    Characteristic("point", "HEIGHT"): f"{_OF_THE_STACK}(?:HEIGHT|HT)(?:{_FEET})?",
    Characteristic("point", "DIAMETER"): f"{_OF_THE_STACK}(?:DIAMETER|DIAM|DIA)(?:{_FEET})?",
    Characteristic("point", "TEMP"): f"{_OF_THE_STACK}TEMP(?:ERATURE)?(?:(?:DEG|DEGREES)?F)?",
    Characteristic("point", "VELOCITY"): f"{_OF_THE_STACK}VELOCITY(?:FPS|(?:{_FEET})(?:PER)?(?:S|SEC|SECOND))?",
    Characteristic("facility", "DESIGN CAPACITY"): "DESIGNCAPACITY(?:MMBTU(?:PER)?(?:H|HR|HOUR))?",
    Characteristic("facility", "ENGINE RATING"): "ENGINERATING(?:B?HP|HORSEPOWER)?|HORSEPOWER|RATEDHP",
}


@lru_cache(maxsize=1024)
def characteristic_called(text: str) -> Characteristic | None:
    return next((each for each, wording in _WORDINGS.items() if re.fullmatch(wording, bare(text[:60]))), None)
