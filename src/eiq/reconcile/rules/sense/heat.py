"""A unit's heat input, against its fuel and its capacity."""

from collections.abc import Iterator

from eiq.reconcile.codes.code_tables import bare
from eiq.reconcile.rules.amounts import likely_slip, size_of, with_unit
from eiq.reconcile.rules.facts import Facts
from eiq.reconcile.rules.rule import OUR_OWN, Fault, Limit, capital, listed, rounded, rule
from eiq.reconcile.rules.sense.sources import Source

_HOURS_IN_A_LEAP_YEAR = 8784


def _tons_at_stake(source: Source, heat: float, expected: float) -> float:
    """Its emissions follow whichever figure is right."""
    tons = sum(float(own) for path in source.paths for own in path.rates["annual"].values())
    return tons * abs(heat - expected) / max(heat, expected)


@rule(
    "heat-matches-fuel",
    "warning",
    "Chapter 6, Total Aggregate Annual Heat Input",
    "A unit's heat input is the sum of quantity × heat value over the fuels on its throughput form.",
    # The form asks for a fuel's lower heating value, and the heat input is by the gross one, some 11% more.
    tolerance=Limit(15, "percent by which the two may differ"),
)
def heat_matches_fuel(facts: Facts, tolerance: float) -> Iterator[Fault]:
    for source in (Source(facts, fin) for fin in facts.heat_keys_of):
        known = [fuel for fuel in source.fuels if fuel.mmbtu]
        if not source.heat or (expected := sum(fuel.mmbtu or 0 for fuel in known)) <= 0:
            continue
        heat, allowed = source.heat.value, expected * tolerance / 100 + source.heat.slack
        # A fuel that cannot be worked out may make up what the others lack.
        if expected - heat > allowed or (heat - expected > allowed and len(known) == len(source.fuels)):
            terms = [
                " × ".join(filter(None, (f"{fuel.row['quantity']} {fuel.row['units']}", fuel.row["heat_value"])))
                for fuel in known
            ]
            keys = [key for fuel in known for key in fuel.row.keys_of("quantity", "heat_value", "units")]
            yield Fault(
                source.fin,
                f"The fuel of {source.called} comes to {rounded(expected)} MMBtu ({listed(terms, 'plus')}), but its "
                f"heat input is {rounded(heat)}.{likely_slip(heat, expected)}",
                source.heat_keys + keys,
                tons=_tons_at_stake(source, heat, expected),
                suspects=source.heat_keys + keys,
            )


@rule(
    "heat-within-capacity",
    "warning",
    OUR_OWN,
    "A unit's heat input is at most its design capacity × its operating hours.",
    tolerance=Limit(15, "percent by which a unit may run above its design capacity"),
)
def heat_within_capacity(facts: Facts, tolerance: float) -> Iterator[Fault]:
    for source in (Source(facts, fin) for fin in facts.heat_keys_of):
        design = facts.characteristic(source.row, "DESIGN CAPACITY")
        capacity, unit = with_unit(design["value"]) or (0, "")
        hours = size_of(source.row["annual_hours"]) if source.row["annual_hours"] else _HOURS_IN_A_LEAP_YEAR
        if not source.heat or min(capacity, hours) <= 0 or bare(unit) not in ("", "MMBTUHR", "MMBTUH", "MMBTUHOUR"):
            continue
        if (heat := source.heat.value) - source.heat.slack > (most := capacity * hours) * (1 + tolerance / 100):
            keys = [*source.heat_keys, design.key("value"), source.row.key("annual_hours")]
            yield Fault(
                source.fin,
                f"{capital(source.called)} has a heat input of {rounded(heat)} MMBtu, but can burn at most "
                f"{rounded(capacity)} MMBtu an hour × {rounded(hours)} hours = {rounded(most)}."
                f"{likely_slip(heat, most)}",
                keys,
                tons=_tons_at_stake(source, heat, most),
                suspects=keys,
            )
