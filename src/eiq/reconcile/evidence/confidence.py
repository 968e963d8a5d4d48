"""From the weight of evidence to a probability, and from the error rate that an agency accepts to a threshold."""

import math
from bisect import bisect_left
from functools import cache, lru_cache
from pathlib import Path
from typing import Literal, NamedTuple

from pydantic import BaseModel, TypeAdapter

from eiq.reconcile.results import Alternative, Field

DEFAULT_ERROR_RATE = 0.0029  # that of one human keyer
ERROR_RATES = (0.0001, 0.05)
CALIBRATION = Path(__file__).with_name("calibration.json")

Sort = Literal["print", "written numbers", "written text"]

# Beyond this, what goes wrong is not in the reading, and more evidence for the reading says nothing of it.
_LEAST_DOUBT = 1e-5


class Odds(NamedTuple):
    """Log odds of an error."""

    ink: float
    """As the readers give them. They are too sure of themselves, and have to be calibrated."""
    evidence: float
    """What the cross-checks add."""


class Calibration(BaseModel):
    """`python -m training.calibrate` writes it."""

    curves: dict[Sort, tuple[float, float]]
    """The slope and intercept that take the readers' log odds of an error to those that were observed."""
    most_doubt: list[tuple[float, float]]
    """Error rates in rising order, each with the greatest chance of an error that one accepted value may have."""
    evidence: float = 1
    """How much of what the cross-checks add counts."""

    def doubt(self, sort: Sort, odds: Odds) -> float:
        slope, intercept = self.curves[sort]
        return 1 / (1 + math.exp(-slope * odds.ink - intercept - self.evidence * odds.evidence))


CALIBRATIONS = TypeAdapter(dict[str, Calibration])
"""By the name of the models, oldest first. Stored readings keep their confidence, so none is ever changed."""


@cache
def calibration_for(models: str) -> Calibration:
    shipped = CALIBRATIONS.validate_json(CALIBRATION.read_bytes())
    return shipped.get(models) or shipped[next(reversed(shipped))]


def sort_of(field: Field) -> Sort:
    if field.written is None:
        return "print"
    return "written text" if any(map(str.isalpha, field.value)) else "written numbers"


def odds_of(field: Field) -> Odds:
    read = _against(field.value, field.ink.alternatives if field.ink else field.alternatives)
    return Odds(read, _against(field.value, field.alternatives) - read)


def _against(value: str, alternatives: list[Alternative]) -> float:
    return log_odds_against(next((each.probability for each in alternatives if each.value == value), 0))


def log_odds_against(probability: float) -> float:
    doubt = min(max(1 - probability, _LEAST_DOUBT), 1 - _LEAST_DOUBT)
    return math.log(doubt / (1 - doubt))


def calibrated(field: Field, learned: Calibration | None = None) -> float:
    return round(1 - (learned or calibration_for(field.models)).doubt(sort_of(field), odds_of(field)), 5)


@lru_cache(maxsize=64)
def threshold(error_rate: float, models: str = "") -> float:
    rates, doubts = zip(*calibration_for(models).most_doubt, strict=True)
    above = min(max(bisect_left(rates, error_rate), 1), len(rates) - 1)
    along = min(max((error_rate - rates[above - 1]) / (rates[above] - rates[above - 1]), 0), 1)
    return float(1 - doubts[above - 1] - along * (doubts[above] - doubts[above - 1]))
