"""The parameters of emission points, tanks and control devices."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

from eiq.reconcile.codes.code_tables import bare
from eiq.reconcile.records import Key
from eiq.reconcile.rules.amounts import likely_slip, size_of, slip_between, with_unit
from eiq.reconcile.rules.facts import Facts, Row
from eiq.reconcile.rules.rule import OUR_OWN, Fault, Limit, listed, rounded, rule

_FEET = ("", "FT", "FEET", "FOOT", "'")
_PARAMETERS = {
    "HEIGHT": ("height", " feet", _FEET),
    "DIAMETER": ("diameter", " feet", _FEET),
    "TEMP": ("temperature", " °F", ("", "F", "DEGF", "DEGREESF", "DEGREES", "°")),
    "VELOCITY": ("velocity", " feet a second", ("", "FTS", "FTSEC", "FPS", "FEETSEC", "FEETSECOND")),
    "MOISTURE": ("moisture", "%", ("", "%")),
}
_ABSOLUTE_ZERO = -460
_UPRIGHT_TANKS = ("VERTICAL", "INTERNAL", "EXTERNAL", "DOMED")
_TANK_CODES = {
    "SHELL COLOR": "tank_colors",
    "ROOF COLOR": "tank_colors",
    "PRIMARY SEAL": "tank_seals",
    "SECONDARY SEAL": "tank_seals",
}


class _Flaw(NamedTuple):
    said: str
    keys: list[Key]


def _parameter(facts: Facts, owner: Row, name: str) -> tuple[float | None, Key]:
    """None unless it is a number in the usual unit."""
    row = facts.characteristic(owner, name)
    value, unit = with_unit(row["value"]) or (None, "")
    return value if bare(unit) in _PARAMETERS[name][2] else None, row.key("value")


def _outside(facts: Facts, point: Row, **ranges: tuple[float, float]) -> Iterator[_Flaw]:
    for name, (least, most) in ranges.items():
        (value, key), (called, unit, _) = _parameter(facts, point, name), _PARAMETERS[name]
        if value is not None and not least <= value <= most:
            right = rounded(least) if least == most else f"{rounded(least)} to {rounded(most)}"
            yield _Flaw(f"a {called} of {rounded(value)}{unit} (expected: {right})", [key])


def _fault(point: Row, opening: str, flaws: list[_Flaw]) -> Iterator[Fault]:
    if keys := [key for flaw in flaws for key in flaw.keys]:
        yield Fault(point.epn, f"{opening} has {listed([flaw.said for flaw in flaws])}.", keys, suspects=keys)


def _served(facts: Facts, point: Row, group: str) -> list[Row]:
    """The facilities on its paths, if it is a stack and they are all of that group."""
    facilities = [facts.row("facility", fin) for fin in facts.fins_at.get(point.epn, ())]
    groups = [facts.coded("groups", row["group"]) or _group_of(facts, row["profile"]) for row in facilities]
    is_a_stack = facts.coded("point_profiles", point["profile"]) in ("STACK", "")
    return facilities if is_a_stack and set(groups) == {group} else []


def _group_of(facts: Facts, profile: str) -> str:
    known = facts.code("facility_profiles", profile)
    return known.groups[0] if known and len(known.groups) == 1 else ""


@rule(
    "stack-in-range",
    "warning",
    OUR_OWN,
    "A stack's or flare's height, diameter, temperature and velocity are plausible, and it is taller than it is wide.",
    least_height=Limit(1, "feet"),
    most_height=Limit(1300, "feet"),
    least_diameter=Limit(0.001, "feet"),
    most_diameter=Limit(300, "feet"),
    least_temperature=Limit(-30, "°F", _ABSOLUTE_ZERO),
    most_temperature=Limit(4000, "°F", _ABSOLUTE_ZERO),
    most_velocity=Limit(1500, "feet a second"),
)
def stack_in_range(facts: Facts, **limits: float) -> Iterator[Fault]:
    ranges = {
        name: (limits.get(f"least_{called}", 0), limits.get(f"most_{called}", 100))
        for name, (called, *_) in _PARAMETERS.items()
    }
    for point in facts.on_paper("point"):
        is_fugitive = facts.coded("point_profiles", point["profile"]) == "FUGITIVE"
        flaws = list(_outside(facts, point, **{"HEIGHT": (0, ranges["HEIGHT"][1])} if is_fugitive else ranges))
        (height, height_key), (diameter, key) = (_parameter(facts, point, name) for name in ("HEIGHT", "DIAMETER"))
        # A cooling tower's diameter is its fan's or its top's, which may well be more.
        if (
            not (flaws or is_fugitive)
            and (diameter or 0) >= (height or inf)
            and not _served(facts, point, "COOLING TOWER")
        ):
            said = f"a diameter of {rounded(diameter or 0)} feet and a height of only {rounded(height or 0)}"
            flaws.append(_Flaw(said, [key, height_key]))
        if "AMBIENT" in (temperature := facts.characteristic(point, "TEMP"))["value"].upper():
            flaws.append(
                _Flaw("the word ambient for its temperature, which must be a number", [temperature.key("value")])
            )
        yield from _fault(point, f"Emission point {point.epn}", flaws)


@rule(
    "cooling-tower-parameters",
    "warning",
    "Technical Supplement 2, Cooling Tower Structure",
    "A cooling tower's stack has a velocity of 10 to 20 feet a second, a temperature up to 15 °F above ambient, some "
    "moisture, and no horizontal discharge unless it is a crossflow tower.",
    least_temperature=Limit(45, "°F", _ABSOLUTE_ZERO),
    most_temperature=Limit(125, "°F", _ABSOLUTE_ZERO),
)
def cooling_tower_parameters(facts: Facts, least_temperature: float, most_temperature: float) -> Iterator[Fault]:
    for point in facts.on_paper("point"):
        if not (towers := _served(facts, point, "COOLING TOWER")):
            continue
        flaws = list(_outside(facts, point, VELOCITY=(10, 20), TEMP=(least_temperature, most_temperature)))
        if (moisture := _parameter(facts, point, "MOISTURE"))[0] == 0:
            flaws.append(_Flaw("no moisture (expected: generally 5 to 10%)", [moisture[1]]))
        discharge = facts.characteristic(point, "HORDSCHG")
        is_crossflow = any("CROSSFLOW" in bare(row["name"] + row["comment"]) for row in (point, *towers))
        if bare(discharge["value"]) in ("Y", "YES") and not is_crossflow:
            flaws.append(_Flaw("a horizontal discharge, as only a crossflow tower may", [discharge.key("value")]))
        yield from _fault(point, f"The stack {point.epn} of cooling tower {towers[0].fin}", flaws)


@rule(
    "tank-parameters",
    "warning",
    "Instructions for the Emission Point Information form for a stack",
    "The stack of a tank with no abatement device has a diameter of 3 feet, a velocity of 0.01 feet a second, the "
    "tank's height and the ambient temperature.",
    least_temperature=Limit(45, "°F", _ABSOLUTE_ZERO),
    most_temperature=Limit(110, "°F", _ABSOLUTE_ZERO),
    tolerance=Limit(10, "percent by which the two heights may differ"),
)
def tank_parameters(
    facts: Facts, least_temperature: float, most_temperature: float, tolerance: float
) -> Iterator[Fault]:
    for point in facts.on_paper("point"):
        tanks = _served(facts, point, "TANKS")
        if not tanks or any((tank.fin, point.epn) in facts.devices for tank in tanks):
            continue
        flaws = list(_outside(facts, point, DIAMETER=(3, 3), VELOCITY=(0.01, 0.01)))
        heated = (
            facts.row("facility", tank.fin, item=name) for tank in tanks for name in ("HEATED", "STORES HOT PRODUCTS")
        )
        if not any(row["value"] == "Y" for row in heated):
            flaws += _outside(facts, point, TEMP=(least_temperature, most_temperature))
        (height, key), (own, own_key) = (_parameter(facts, owner, "HEIGHT") for owner in (point, tanks[0]))
        # A horizontal tank gives its length in that blank.
        is_upright = facts.coded("facility_profiles", tanks[0]["profile"]).startswith(_UPRIGHT_TANKS)
        if len(tanks) == 1 and is_upright and height and own and abs(height - own) > own * tolerance / 100:
            flaws.append(_Flaw(f"a height of {rounded(height)} feet (the tank's: {rounded(own)})", [key, own_key]))
        yield from _fault(point, f"The stack {point.epn} of tank {tanks[0].fin}, which has no abatement device,", flaws)


@rule(
    "tank-codes",
    "warning",
    "Instructions for the Facility Information form for a storage tank",
    "A tank's colours and seals are given by the form's codes.",
)
def tank_codes(facts: Facts) -> Iterator[Fault]:
    for row in facts.items_on_paper("facility"):
        table = _TANK_CODES.get(row.item)
        if table and row["value"] and not facts.code(table, row["value"]) and facts.is_changed(row, "value"):
            codes = listed([code.code for code in facts.tables[table].codes], "or")
            message = f"The {row.item.lower()} of tank {row.fin} is {row['value']}, and must be {codes}."
            yield Fault(f"{row.fin} {row.item}", message, [row.key("value")])


@rule(
    "efficiency-in-range",
    "warning",
    OUR_OWN,
    "A control efficiency that is claimed is plausible.",
    least_efficiency=Limit(5, "percent"),
    most_efficiency=Limit(99.9, "percent"),
)
def efficiency_in_range(facts: Facts, least_efficiency: float, most_efficiency: float) -> Iterator[Fault]:
    for control in facts.on_paper("control"):
        claimed = [(row, size_of(row["efficiency"])) for row in facts.table("control", cin=control.cin).values()]
        # Above 100 it is an error of its own.
        odd = [(row, own) for row, own in claimed if 0 < own < least_efficiency or most_efficiency < own <= 100]
        if odd:
            named = listed([f"{row['efficiency']}% for {row.item}" for row, _ in odd])
            cause = " A fraction may have been given for a percentage." * any(own <= 1 for _, own in odd)
            keys = [row.key("efficiency") for row, _ in odd]
            expected = f"{rounded(least_efficiency)} to {rounded(most_efficiency)}%"
            message = f"Control device {control.cin} claims {named} (expected: {expected}).{cause}"
            yield Fault(control.cin, message, keys, suspects=keys)


@rule(
    "tenfold-change",
    "warning",
    OUR_OWN,
    "A characteristic of a facility or emission point does not have last year's digits with the decimal point moved.",
)
def tenfold_change(facts: Facts) -> Iterator[Fault]:
    for row in facts.items_on_paper("facility", "point") if facts.before else ():
        key = row.key("value")
        now, before = size_of(row["value"]), size_of(facts.before.get(key))
        if slip_between(now, before, near=1e-9) and not facts.is_changed(facts.row(*key[:4]), "profile"):
            message = f"The {row.item} of {row.called} went from {rounded(before)} to {rounded(now)}."
            yield Fault(
                f"{row.record} {row.subject} {row.item}",
                message + likely_slip(now, before),
                [key],
                suspects=[key],
                basis=before,
            )
