"""The criteria pollutants, and which contaminants each one's total is made of."""

from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from functools import lru_cache

from eiq.layouts.kinds import KINDS
from eiq.reconcile.codes.code_tables import CodeTable
from eiq.reconcile.records import Key

POLLUTANTS = ("PM10", "PB", "SO2", "NOX", "CO", "VOC", "PM2.5")
RATES = {"annual": "annual", "ozone": "ozone season", "smss": "SMSS", "ee": "EE"}
SEASONS = ("spring", "summer", "fall", "winter")

_BY_CODE = {"70400": "NOX", "70401": "NOX", "70402": "NOX", "70510": "SO2", "90300": "CO", "39999": "PM2.5"}
# The PM10 series repeats these, so it is not counted again.
_LEAD = ("1431", "58050", "58100")


@lru_cache(maxsize=1 << 16)
def number(value: str | None) -> Decimal | None:
    parsed = KINDS["number"].parse(value or "")
    return None if parsed is None else Decimal(parsed)


@lru_cache(maxsize=8192)
def counted_as(code: str, contaminants: CodeTable) -> tuple[str, ...]:
    """The criteria pollutants whose totals a contaminant is part of."""
    known = contaminants.get(code)
    pollutants = [_BY_CODE.get(code), code[:1] == "2" and "PM10", code.startswith(_LEAD) and "PB"]
    return tuple(name for name in (*pollutants, known and known.voc and "VOC") if name)


def path_sums(values: Mapping[Key, str], contaminants: CodeTable) -> dict[tuple[str, str], Decimal]:
    """By criteria pollutant and rate."""
    by_code: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for key, value in values.items():
        if key.record == "emission" and key.field in RATES and (amount := number(value)):
            by_code[key.item, key.field] += amount
    sums = {(pollutant, rate): Decimal(0) for pollutant in POLLUTANTS for rate in RATES}
    for (code, rate), total in by_code.items():
        for pollutant in counted_as(code, contaminants):
            sums[pollutant, rate] += total
    return sums
