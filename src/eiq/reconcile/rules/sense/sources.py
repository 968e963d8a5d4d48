"""A facility as a source of emissions: its kind, its heat input, its fuel and what it emits."""

import re
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from typing import NamedTuple

from eiq.reconcile.codes.code_tables import bare, builtin_tables
from eiq.reconcile.codes.units import Dimension, Measure, measure, ratio
from eiq.reconcile.records import Key
from eiq.reconcile.rules.amounts import Amount, amount, rate_of, size_of, with_unit
from eiq.reconcile.rules.facts import Facts, Path, Row
from eiq.reconcile.submissions.totals import counted_as

USUAL_CODES = {
    "PM": "10000", "PM10": "20000", "PM2.5": "39999", "VOC": "50001", "NOX": "70400", "SO2": "70510", "CO": "90300",
    "NH3": "70050", "PB": "14310",
}  # fmt: skip
"""Each pollutant, with the code that it is reported under when it is not speciated."""
_POLLUTANT_OF = {code: name for name, code in USUAL_CODES.items()} | {"70402": "NOX"}

_ENGINE_SCC, _BOILER_SCC = re.compile(r"20[1-4]\d{5}"), re.compile(r"10[1-3]\d{5}")
# EPA's codes for natural gas in boilers, space heaters and process heaters.
_GAS_SCC = re.compile(r"10[1-3]006\d\d|10500[12]06|3\d\d90003|310004[01]4|3060010[25]")
_GAS = re.compile(r"(PIPELINE|SWEET)?(NATURALGAS|NATGAS|NG|METHANE|GAS)")
_HEATING = ("BOILER", "HEATER", "FURNACE")
# A heat value without units is in Btu for each cubic foot, gallon or pound, if a fuel could have it.
_USUAL_BTU: dict[Dimension, tuple[int, int]] = {"gas": (50, 4000), "liquid": (20_000, 200_000), "mass": (1000, 65_000)}


class Fuel(NamedTuple):
    row: Row
    burned: Measure | None
    mmbtu: float | None


class Work(NamedTuple):
    """What an engine delivered in the year."""

    horsepower: float
    hours: float
    load: float
    keys: list[Key]


class Source:
    def __init__(self, facts: Facts, fin: str) -> None:
        self._facts, self.fin = facts, fin
        self.row, self.paths = facts.row("facility", fin), facts.all_paths_of.get(fin, [])
        self.heat_keys = facts.heat_keys_of.get(fin, [])

    @cached_property
    def profile(self) -> str:
        """Without "electric generation". Where none is given, the SCC tells an engine or a boiler."""
        if self.row["profile"]:
            return self._facts.coded("facility_profiles", self.row["profile"]).split("-ELECTRIC")[0]
        scc = self.row["scc"]
        return "I.C. ENGINE" if _ENGINE_SCC.fullmatch(scc) else "BOILER" if _BOILER_SCC.fullmatch(scc) else ""

    @property
    def called(self) -> str:
        return f"{'engine' if self.profile == 'I.C. ENGINE' else self.profile.lower() or 'facility'} {self.fin}"

    @property
    def is_an_engine(self) -> bool:
        """The guidelines count turbines among internal combustion engines."""
        return self.profile in ("I.C. ENGINE", "TURBINE")

    @property
    def heats_with_gas(self) -> bool:
        """A kiln or dryer is left out, since its load makes dust of its own."""
        if self.profile not in _HEATING:
            return False
        if burned := [bare(fuel.row["material"]) for fuel in self.fuels if fuel.row["material"]]:
            return all(map(_GAS.fullmatch, burned))
        return bool(_GAS_SCC.fullmatch(self.row["scc"]))

    @cached_property
    def heat(self) -> Amount | None:
        """In MMBtu. None also if its paths disagree, which is a finding of its own."""
        given = [own for key in self.heat_keys if (own := amount(self._facts.stated(key) or ""))]
        return max(given) if len({own.value for own in given}) == 1 else None

    @cached_property
    def work(self) -> Work | None:
        rating = self._facts.characteristic(self.row, "ENGINE RATING")
        horsepower, unit = with_unit(rating["value"]) or (0, "")
        hours, load = size_of(self.row["annual_hours"]), size_of(self.row["max_capacity"]) / 100
        if min(horsepower, hours) <= 0 or bare(unit) not in ("", "HP", "BHP", "HORSEPOWER"):
            return None
        keys = [rating.key("value"), *self.row.keys_of("annual_hours", "max_capacity")]
        return Work(horsepower, hours, load if 0 < load < 1 else 1, keys)

    @cached_property
    def fuels(self) -> list[Fuel]:
        rows = self._facts.table("throughput", self.fin).values()
        return [_fuel(row) for row in rows if row.item and size_of(row["quantity"]) > 0]

    def factors(self, path: Path) -> Iterator[tuple[str, Row]]:
        """Those given this year, each with its pollutant or contaminant code."""
        for item, row in self._facts.table("factor", self.fin, path.epn).items():
            code = self._facts.coded("contaminants", item) or _codes_by_name().get(bare(item))
            if code and amount(self._facts.stated(row.key("value")) or ""):
                yield _POLLUTANT_OF.get(code, code), row

    def rows_of(self, pollutant: str, paths: Iterable[Path] | None = None) -> list[Row]:
        table = self._facts.tables["contaminants"]
        return [
            row
            for path in (self.paths if paths is None else paths)
            for code, row in path.emissions.items()
            if row["annual"]
            and (
                pollutant in counted_as(code, table)
                or (code[:1] == "1" if pollutant == "PM" else code == USUAL_CODES.get(pollutant, pollutant))
            )
        ]

    def usual_key(self, pollutant: str, path: Path | None = None) -> Key:
        """Where its annual rate would stand: by default, on the path that emits most."""
        path = path or max(self.paths, key=lambda path: sum(path.rates["annual"].values()))
        return Key("emission", self.fin, path.epn, "", USUAL_CODES.get(pollutant, pollutant), "annual")


def sources(facts: Facts) -> Iterator[Source]:
    """Those whose emissions are in the packet."""
    return (Source(facts, fin) for fin in facts.paths_of)


def total_of(rows: Iterable[Row], *rates: str) -> Amount:
    amounts = [rate_of(row[rate]) for row in rows for rate in rates or ["annual"]]
    return Amount(sum(own.value for own in amounts), sum(own.slack for own in amounts))


@cache
def _codes_by_name() -> dict[str, str]:
    return {bare(each.name): each.code for each in builtin_tables()["contaminants"].codes}


def _fuel(row: Row) -> Fuel:
    if not (unit := measure(row["units"])) or unit.dimension == "work":
        return Fuel(row, None, None)
    burned = Measure(unit.dimension, unit.size * size_of(row["quantity"]))
    if burned.dimension == "heat":
        return Fuel(row, burned, burned.size)
    value, units = with_unit(row["heat_value"]) or (0, "")
    if (per := ratio(units)) and (per.above.dimension, per.below.dimension) == ("heat", burned.dimension):
        return Fuel(row, burned, burned.size * value * per.above.size / per.below.size or None)
    least, most = _USUAL_BTU[burned.dimension]
    return Fuel(
        row, burned, burned.size * value / 1e6 if bare(units) in ("", "BTU") and least <= value <= most else None
    )
