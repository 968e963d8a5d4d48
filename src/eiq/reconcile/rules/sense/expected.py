"""What engines, boilers and flares must report, and by which methods."""

import re
from collections.abc import Iterator

from eiq.reconcile.records import Key
from eiq.reconcile.rules.facts import Facts
from eiq.reconcile.rules.rule import Fault, Limit, capital, listed, rounded, rule
from eiq.reconcile.rules.sense.factors import recomputed
from eiq.reconcile.rules.sense.flares import is_unburned
from eiq.reconcile.rules.sense.sources import Source, sources, total_of
from eiq.reconcile.rules.topics.combustion import is_reported_anew

_SIZES = ("PM", "PM10", "PM2.5")
_OF_COMBUSTION = (*_SIZES, "VOC", "NOX", "SO2", "CO")
# A fuel may have no sulfur, and a turbine no ammonia injection.
_MAY_BE_ZERO = ("SO2", "NH3")
_ENOUGH_TO_SHOW_ALL = 1
_HYDROGEN_SULFIDE = "70300"
_COMBINED_CYCLE = re.compile(r"HRSG|DUCT.?BURNER|COMBINED.?CYCLE|HEAT.?RECOVERY|COGEN")
_COGENERATION_SCCS = ("20200203", "20300203")


def _expected_of(facts: Facts, source: Source) -> tuple[str, ...]:
    if source.profile == "FLARE":
        return "NOX", "CO"
    if source.profile == "TURBINE":
        comments = (facts.row("path", source.fin, path.epn)["comment"] for path in source.paths)
        described = " ".join([source.row["name"], source.row["comment"], *comments]).upper()
        if _COMBINED_CYCLE.search(described) or source.row["scc"] in _COGENERATION_SCCS:
            return *_OF_COMBUSTION, "NH3"
    return _OF_COMBUSTION if source.is_an_engine or source.profile == "BOILER" or source.heats_with_gas else ()


@rule(
    "expected-contaminants",
    "warning",
    "Technical Supplement 1, Expected Contaminants; Technical Supplement 4, Expected Emissions",
    "An engine, turbine, boiler or gas-fired heater reports PM, PM10, PM2.5, VOC, NOX, SO2 and CO. A combined-cycle "
    "turbine adds ammonia. A flare reports NOX, CO, the gas that it leaves unburned, and SO2 if that has H2S.",
)
def expected_contaminants(facts: Facts) -> Iterator[Fault]:
    for source in sources(facts):
        expected = _expected_of(facts, source)
        largest = max((tons for path in source.paths for tons in path.rates["annual"].values()), default=0)
        if (
            not expected
            or largest <= 0
            or not any(is_reported_anew(facts, path) for path in facts.paths_of[source.fin])
        ):
            continue
        lacking: dict[str, Key] = {}
        for pollutant in expected:
            rows = source.rows_of(pollutant)
            may_be_zero = pollutant in _MAY_BE_ZERO or largest < _ENOUGH_TO_SHOW_ALL
            if not rows or not (may_be_zero or total_of(rows).value):
                lacking[pollutant] = rows[0].key("annual") if rows else source.usual_key(pollutant)
        if source.profile == "FLARE":
            lacking |= _lacking_of_flared_gas(facts, source)
        if lacking:
            yield Fault(
                source.fin,
                f"{capital(source.called)} reports no {listed(list(lacking), 'or')}, which a source of its kind emits.",
                [*lacking.values(), source.row.key("profile")],
                tons=sum(each.expected for each in recomputed(source) if each.pollutant in lacking),
                suspects=list(lacking.values()),
            )


def _lacking_of_flared_gas(facts: Facts, flare: Source) -> dict[str, Key]:
    """What a flare leaves unburned is reported on the paths of the facilities that send it."""
    paths = [path for own in flare.paths for path in facts.all_paths_to[own.epn]]
    codes = {code for path in paths for rates in path.rates.values() for code in rates}
    lacking = {}
    if not any(is_unburned(code) for path in paths for code in path.emissions):
        lacking["unburned gas, such as VOC"] = flare.usual_key("VOC")
    if _HYDROGEN_SULFIDE in codes and "70510" not in codes:
        lacking["SO2 from its H2S"] = flare.usual_key("SO2")
    return lacking


@rule(
    "pm-sizes-equal",
    "warning",
    "Technical Supplement 1, Particulate Emissions",
    "All the particulate of an engine, turbine or gas-fired boiler or heater is fine, so PM = PM10 = PM2.5.",
    tolerance=Limit(1, "percent by which they may differ, beyond rounding"),
)
def pm_sizes_equal(facts: Facts, tolerance: float) -> Iterator[Fault]:
    for source in sources(facts):
        for path in facts.paths_of[source.fin] if source.is_an_engine or source.heats_with_gas else ():
            # A size that the whole unit lacks is a finding of its own.
            rows = {size: source.rows_of(size, [path]) for size in _SIZES if source.rows_of(size)}
            tons = {size: total_of(own) for size, own in rows.items()}
            if not tons:
                continue
            least, most = min(tons.values()), max(tons.values())
            if most.value - least.value > most.value * tolerance / 100 + max(least.slack, most.slack):
                named = listed([f"{rounded(own.value)} tons of {size}" for size, own in tons.items()])
                keys = [row.key("annual") for own in rows.values() for row in own]
                keys += [source.usual_key(size, path) for size, own in rows.items() if not own]
                message = f"Path {path.name} has {named}. From {source.called}, all of it is PM2.5, so they are equal."
                yield Fault(path.name, message, keys, tons=most.value - least.value, suspects=keys)


@rule(
    "engine-methods",
    "warning",
    "Technical Supplement 1, Emissions Determination Methodologies, and SO₂ Emissions",
    "An engine's or turbine's SO2 is measured or from a material balance, and not from a factor (A or V). "
    "A portable analyzer's figure has the method Q, and not M.",
)
def engine_methods(facts: Facts) -> Iterator[Fault]:
    for source in sources(facts):
        paths = facts.paths_of[source.fin] if source.is_an_engine else []
        rows = [
            row for row in source.rows_of("SO2", paths) if row.amount("annual") and row["method"].upper() in ("A", "V")
        ]
        if rows:
            message = (
                f"The SO2 of {source.called} has the method {rows[0]['method']}. Unless it is measured, it must come "
                "from a material balance on the fuel's sulfur (B)."
            )
            yield Fault(f"{source.fin} SO2", message, [row.key("method") for row in rows])
        portable = [
            (row, factor)
            for path in paths
            for pollutant, factor in source.factors(path)
            if "PORTABLE" in factor["source"].upper()
            for row in source.rows_of(pollutant, [path])
            if row["method"].upper() == "M"
        ]
        if portable:
            named = listed(list(dict.fromkeys(row.item for row, _ in portable)))
            message = f"For {named}, {source.called} cites a portable analyzer with the method M. That method is Q."
            keys = [key for row, factor in portable for key in (row.key("method"), factor.key("source"))]
            yield Fault(f"{source.fin} analyzer", message, keys)
