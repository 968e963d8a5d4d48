"""That tons follow from the factor and the heat input, as evidence for a reading.

Filers' figures often do not multiply out, so this only ever speaks for readings that do, to the fourth decimal.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import product
from math import prod

from eiq.reconcile.codes.code_tables import CodeTable
from eiq.reconcile.codes.units import POUNDS_TO_A_TON, pounds_per
from eiq.reconcile.evidence.relations import UNIT, Beliefs
from eiq.reconcile.records import Key
from eiq.reconcile.results import Field
from eiq.reconcile.submissions.totals import counted_as, number

# With fewer digits than these, two readings may multiply out by chance.
_LEAST_TONS = Decimal("0.1")
# A figure is vouched for only if the product would show a slip in its last digit, or a fifth decimal that was lost.
_LEAST_FACTOR_TO_SHOW_HEAT, _LEAST_HEAT_TO_SHOW_A_FACTOR = Decimal("0.2"), 20_000
_MOST_POUNDS = 10
_MOST_COMBINATIONS = 5000


@dataclass(frozen=True)
class Product:
    """Of a factor, a heat input and tons, in that order. Those that `fixed` gives are no members."""

    keys: Sequence[Key]
    fixed: tuple[float | None, ...]
    rounding: float
    strength: float = 300
    described: str = "the factor times the heat input"

    def odds(self, beliefs: Sequence[Beliefs]) -> list[dict[int, float]]:
        odds = [dict.fromkeys(own, 1.0) for own in beliefs]
        for amounts in self.fitting(beliefs):
            chances = [own[amount] for own, amount in zip(beliefs, amounts, strict=True)]
            for index, amount in enumerate(amounts):
                odds[index][amount] += self.strength * prod(chances[:index] + chances[index + 1 :])
        return odds

    def suspects(self, amounts: Sequence[int]) -> dict[Key, int | None]:
        return {}

    def fitting(self, readings: Sequence[Beliefs | Sequence[int]]) -> Iterator[tuple[int, ...]]:
        for amounts in product(*readings):
            members = iter(amounts)
            factor, heat, tons = (next(members) / UNIT if own is None else own for own in self.fixed)
            if tons >= _LEAST_TONS and abs(factor * heat / POUNDS_TO_A_TON - tons) <= self.rounding:
                yield amounts


def products_among(
    fields: Sequence[Field], read: Mapping[Key, str], written: set[Key], contaminants: CodeTable
) -> Iterator[Product]:
    """`read` are the numbers as they stand, and `written` those whose handwriting is still open to weighing."""
    by_key = {field.key: field for field in fields}
    rates: dict[tuple[str, str], list[Key]] = defaultdict(list)
    for key, value in read.items():
        if key.record == "emission" and key.field == "annual" and number(value):
            for pollutant in ["TSP"] if key.item[:1] == "1" else counted_as(key.item, contaminants):
                rates[key.fin, pollutant].append(key)
    for key in (key for key in read if key.record == "factor" and key.field == "value"):
        heat, units = Key("path", key.fin, key.epn, "", "", "heat_input"), by_key.get(key._replace(field="units"))
        if units and pounds_per("heat", units.value) == 1 and (own := rates.get((key.fin, key.item))):
            readings = {each: _readings(by_key[each]) for each in (key, heat, *own) if each in written}
            if found := _product(key, heat, own, read, readings):
                yield found


def _readings(field: Field) -> list[Decimal]:
    return [amount for text in {field.value, *(each.value for each in field.alternatives)} if (amount := number(text))]


def _product(
    factor_key: Key, heat_key: Key, rates: list[Key], read: Mapping[Key, str], readings: Mapping[Key, list[Decimal]]
) -> Product | None:
    """None unless some readings multiply out."""
    factor, heat = number(read[factor_key]), number(read.get(heat_key))
    if not factor or not heat:
        return None
    tons = sum(number(read[key]) or 0 for key in rates)
    shows = (
        heat >= _LEAST_HEAT_TO_SHOW_A_FACTOR * len(rates),
        factor >= _LEAST_FACTOR_TO_SHOW_HEAT * len(rates),
        not rates[1:],
    )
    members = {
        key: readings[key]
        for key, is_shown in zip((factor_key, heat_key, rates[0]), shows, strict=True)
        # Finer readings than the unit could not be told apart.
        if is_shown
        and readings.get(key)
        and (key != factor_key or all(each * UNIT == round(each * UNIT) for each in readings[key]))
    }
    if factor_key not in members and factor > _MOST_POUNDS:  # it may have lost its point together with the tons
        return None
    if not members or prod(map(len, members.values())) > _MOST_COMBINATIONS:
        return None
    fixed = zip((factor_key, heat_key, rates[0]), (factor, heat, tons), strict=True)
    found = Product(
        list(members), tuple(None if key in members else float(own) for key, own in fixed), 0.501 * len(rates) / UNIT
    )
    fitting = set(found.fitting([[round(each * UNIT) for each in own] for own in members.values()]))
    # Two ways to multiply out, as when two points are lost together, decide nothing.
    return found if len(fitting) == 1 else None
