"""The slips that filers make, planted one at a time in a site whose figures agree."""

from collections.abc import Iterator
from decimal import Decimal
from random import Random
from typing import NamedTuple

from eiq.reconcile.records import Key
from samples.consistent_sites import Records

_RATES = ("annual", "ozone")
# A rate below this is mostly rounding.
_LEAST = Decimal("0.005")


class Slip(NamedTuple):
    kind: str
    key: Key
    records: Records


def slips_in(records: Records, rng: Random) -> Iterator[Slip]:
    """One of each kind. Each changes a value at least tenfold, but for a swap, which changes two about fivefold."""
    figures = [key for key in records if _is_checkable(key, records)]
    annual = [key for key in figures if key.field == "annual"]
    key, times = rng.choice(figures), Decimal(10) ** rng.choice((-3, -2, -1, -1, 1, 1, 2, 3))
    yield Slip("moved point", key, records | {key: _scaled(key, records[key], times)})
    key = rng.choice(annual)
    yield Slip("pounds for tons", key, records | {key: _scaled(key, records[key], Decimal(2000))})
    key = rng.choice(annual)
    other = key._replace(field="ozone")
    yield Slip("swapped columns", key, records | {key: records[other], other: records[key]})
    # Which VOC is missing, only last year's records can tell.
    required = [key for key in annual if key.item[0] != "5"]
    if burned := [key for key in required if Key("path", *key[1:4], "", "heat_input") in records]:
        key = rng.choice(burned)
        yield Slip("row left out", key, {own: value for own, value in records.items() if own[:5] != key[:5]})


def _is_checkable(key: Key, records: Records) -> bool:
    """Another figure of the same year bears on it."""
    if key.record == "emission":
        return key.field in _RATES and Decimal(records[key._replace(field="annual")]) >= _LEAST
    return (key.record, key.field) in (("factor", "value"), ("path", "heat_input"), ("throughput", "quantity"))


def _scaled(key: Key, value: str, times: Decimal) -> str:
    scaled = Decimal(value) * times
    return f"{scaled:.4f}" if key.record == "emission" else f"{scaled:f}"
