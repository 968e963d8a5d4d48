"""Reported figures as measurements: how exact they are, and which slip would turn one into another."""

import math
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from eiq.reconcile.codes.units import POUNDS_TO_A_TON
from eiq.reconcile.submissions.totals import number

OZONE_SEASON_DAYS = 153

_LARGEST, _SMALLEST = 1e18, 1e-18
_HALF_OF_THE_LAST_DECIMAL = 0.00005
_MOST_ROUNDING = 0.25
_NEAR, _LEAP = 0.12, 3
_LEADING = re.compile(r"\s*(-?(?:\d[\d,]*\.?\d*|\.\d+))(?:[eE]([-+]?\d\d?)(?!\d))?\s*(.*)", re.ASCII | re.DOTALL)


class Amount(NamedTuple):
    value: float
    slack: float
    """How far rounding may have moved it."""


@lru_cache(maxsize=1 << 16)
def amount(text: str) -> Amount | None:
    """Rounding is allowed a quarter at most: 0.1 could stand for 0.14, but seldom does."""
    if (exact := number(text)) is None:
        return None
    value = max(-_LARGEST, min(float(exact), _LARGEST)) if abs(exact) > _SMALLEST else 0.0
    return Amount(value, min(0.5 * 10.0 ** int(exact.as_tuple().exponent), _MOST_ROUNDING * abs(value)))


@lru_cache(maxsize=1 << 12)
def rate_of(text: str) -> Amount:
    """A rate has four decimals at most, so none is more exact than that."""
    value, slack = amount(text) or Amount(0, 0)
    return Amount(value, max(slack, _HALF_OF_THE_LAST_DECIMAL))


def size_of(text: str | None) -> float:
    return found.value if (found := amount(text or "")) else 0.0


def with_unit(text: str) -> tuple[float, str] | None:
    """A number that may have its unit after it, as in "1.327E+7 Btu/ton"."""
    if (parts := _LEADING.fullmatch(text)) and (found := amount(parts[1])):
        return found.value * 10.0 ** int(parts[2] or 0), parts[3].strip()
    return None


def in_tons(rate: str, size: Decimal | float) -> float:
    """An ozone rate counts for the whole season."""
    return float(size) * (OZONE_SEASON_DAYS / POUNDS_TO_A_TON if rate == "ozone" else 1)


def is_a_leap(one: Decimal | float, other: Decimal | float) -> bool:
    """Further apart than a year's change or a rough figure puts two rates, as a slip or a swap of columns does."""
    return max(one, other) >= _LEAP * min(one, other)


def slip_between(one: float, other: float, near: float = _NEAR) -> int | None:
    """2,000 or a power of ten, if one is about that many times the other."""
    if not 0 < min(one, other) <= max(one, other) < math.inf:
        return None
    times = max(one, other) / min(one, other)
    usual = (POUNDS_TO_A_TON, *(10**power for power in range(1, 7)))
    return next((each for each in usual if abs(math.log(times / each)) <= near), None)


def likely_slip(reported: float, expected: float, near: float = _NEAR) -> str:
    """A sentence, with a space before it, or nothing."""
    if not (times := slip_between(reported, expected, near)):
        return ""
    if times == POUNDS_TO_A_TON:
        cause = "pounds may have been given for tons" if reported > expected else "pounds and tons may be confused"
    elif times in (1000, 1_000_000):
        cause = "a decimal point may be misplaced, or a unit's M (thousand) or MM (million) confused"
    else:
        cause = "a decimal point may be misplaced"
    return f" That is about {times:,} times too {'large' if reported > expected else 'small'}: {cause}."
