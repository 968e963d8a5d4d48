"""Flares: their factors, efficiencies and methods."""

from collections.abc import Iterator

from eiq.reconcile.codes.code_tables import bare
from eiq.reconcile.codes.units import POUNDS_TO_A_TON, pounds_per
from eiq.reconcile.rules.amounts import likely_slip, size_of, with_unit
from eiq.reconcile.rules.facts import Facts, Path, Row
from eiq.reconcile.rules.rule import Fault, Limit, capital, listed, rounded, rule
from eiq.reconcile.rules.sense.sources import Source, sources
from eiq.reconcile.rules.topics.combustion import burns

# In lb/MMBtu, for gas above 1,000 Btu/scf and for gas below.
_FACTORS = {
    ("NOX", "steam-assisted"): (0.0485, 0.068),
    ("NOX", "air-assisted or unassisted"): (0.138, 0.0641),
    ("CO", "steam-assisted"): (0.3503, 0.3465),
    ("CO", "air-assisted or unassisted"): (0.2755, 0.5496),
}
_HIGH_BTU = 1000
_MOST_EFFICIENT = {"VOC": 99, "C1-C3": 99, "C4+": 98, "H2S": 98}
_BURNED = {"70400": "A", "70401": "A", "70402": "A", "90300": "A", "70510": "B"}
_FOR_UNBURNED_GAS, _MEASURING = ("B", "H", "S"), ("D", "M")


def is_unburned(code: str) -> bool:
    """It went into the flare, as against what the flame makes."""
    return code not in _BURNED and code[:1] not in "123"


def _assist(text: str) -> str:
    word = bare(text)
    if word.startswith("S"):
        return "steam-assisted"
    return "air-assisted or unassisted" if word.startswith(("A", "NO", "U")) or word == "N" else ""


@rule(
    "flare-factors",
    "warning",
    "Technical Supplement 4, Table A-6",
    "A flare's NOX and CO factors are the table's for its assist type and gas, or an average of the two gases'.",
    tolerance=Limit(3, "percent by which a factor may differ from the table's"),
)
def flare_factors(facts: Facts, tolerance: float) -> Iterator[Fault]:
    for flare in sources(facts):
        for path in flare.paths if flare.profile == "FLARE" else ():
            factors = [(name, row) for name, row in flare.factors(path) if name in ("NOX", "CO")]
            faults = [
                own for name, row in factors if (own := _of_a_factor(facts, flare, path, name, row, tolerance / 100))
            ]
            yield from faults


def _of_a_factor(facts: Facts, flare: Source, path: Path, pollutant: str, row: Row, share: float) -> Fault | None:
    if not (pounds := pounds_per("heat", row["units"])):
        return None
    factor, assist = size_of(row["value"]) * pounds, facts.characteristic(flare.row, "ASSIST TYPE")
    kind = _assist(assist["value"])
    pairs = [pair for (name, own), pair in _FACTORS.items() if name == pollutant and kind in (own, "")]
    allowed = [each for pair in pairs for each in pair]
    is_within = any(min(pair) * (1 - share) <= factor <= max(pair) * (1 + share) for pair in pairs)
    gas, of_its_gas = facts.characteristic(facts.row("point", epn=path.epn), "LOWER HEATING VALUE"), ""
    btu, _ = with_unit(gas["value"]) or (0, "")
    if is_within and kind and btu > 0:
        right, other = pairs[0] if btu > _HIGH_BTU else pairs[0][::-1]
        if abs(factor / other - 1) < 0.005 and abs(factor / right - 1) > share:
            is_within, allowed, of_its_gas = False, [right], f" that burns gas of {rounded(btu)} Btu/scf"
    if is_within:
        return None
    nearest = min(allowed, key=lambda each: abs(each - factor))
    slip = next(filter(None, (likely_slip(factor, each, near=0.02) for each in allowed)), "")
    rates = [own.key("annual") for own in flare.rows_of(pollutant, [path])]
    return Fault(
        f"{path.name} {pollutant}",
        f"The {pollutant} factor of flare {flare.fin} is {row['value']} {row['units']}. "
        f"For {_a(kind)} flare{of_its_gas}, "
        f"the guidelines give {listed([f'{each:g}' for each in allowed], 'or')} lb/MMBtu.{slip}",
        [
            *row.keys_of("value", "units"),
            assist.key("value"),
            *[gas.key("value")] * bool(of_its_gas),
            *rates,
            *flare.heat_keys,
        ],
        tons=abs(factor - nearest) * (flare.heat.value if flare.heat else 0) / POUNDS_TO_A_TON,
        # The wrong assist type or gas would put both factors off.
        suspects=[row.key("value"), *[assist.key("value")] * (not slip)],
    )


def _a(kind: str) -> str:
    return f"{'an' if kind.startswith('a') else 'a'} {kind}".strip()


def _is_a_flare(facts: Facts, cin: str) -> bool:
    control = facts.row("control", cin=cin)
    return burns(facts, cin, ["FLARE"]) if control["abatement_code"] else "FLARE" in control["name"].upper()


@rule(
    "flare-efficiency",
    "warning",
    "Technical Supplement 4, Table A-7",
    "A flare destroys at most 99% of VOC with up to three carbons, and 98% of heavier VOC and of H2S.",
)
def flare_efficiency(facts: Facts) -> Iterator[Fault]:
    for control in facts.on_paper("control"):
        rows = facts.table("control", cin=control.cin).values() if _is_a_flare(facts, control.cin) else ()
        most = {row.item: _MOST_EFFICIENT.get(row.item.upper().replace(" ", ""), 100) for row in rows}
        if over := [row for row in rows if most[row.item] < size_of(row["efficiency"]) <= 100]:
            named = listed([f"{row['efficiency']}% of {row.item} (at most {most[row.item]}%)" for row in over])
            keys = [row.key("efficiency") for row in over]
            message = f"Flare {control.cin} is said to destroy {named}. More needs a permit that allows it."
            yield Fault(control.cin, message, [*keys, control.key("abatement_code")], suspects=keys)


@rule(
    "flare-methods",
    "warning",
    "Technical Supplement 4, Emissions Determination",
    "A flare's NOX and CO have the method A, its SO2 B, and its unburned gas B, H or S. "
    "What other facilities send through it is not given as measured (D or M).",
)
def flare_methods(facts: Facts) -> Iterator[Fault]:
    for source in sources(facts):
        for path in facts.paths_of[source.fin]:
            is_its_own = source.profile == "FLARE"
            if not is_its_own and not _is_flared(facts, path):
                continue
            wrong = {}
            for code in path.rates["annual"]:
                method = path.emissions[code]["method"].upper()
                if is_unburned(code) and (method not in _FOR_UNBURNED_GAS if is_its_own else method in _MEASURING):
                    wrong[code] = method, listed(_FOR_UNBURNED_GAS, "or")
                elif is_its_own and method != _BURNED.get(code, method):
                    wrong[code] = method, _BURNED[code]
            if wrong := {code: own for code, own in wrong.items() if facts.code("methods", own[0])}:
                named = "; ".join(f"{code} has {has} and must have {right}" for code, (has, right) in wrong.items())
                whose = capital(source.called) if is_its_own else f"Path {path.name} ends in a flare, and"
                yield Fault(path.name, f"{whose} has the wrong methods: {named}.", path.keys_of("method", wrong))


def _is_flared(facts: Facts, path: Path) -> bool:
    is_at_a_flare = facts.coded("point_profiles", facts.row("point", epn=path.epn)["profile"]) == "FLARE"
    return is_at_a_flare or any(_is_a_flare(facts, cin) for cin in facts.devices.get((path.fin, path.epn), ()))
