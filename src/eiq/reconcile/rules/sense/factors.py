"""Annual rates, recomputed from their factors."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from eiq.reconcile.codes.code_tables import bare
from eiq.reconcile.codes.units import POUNDS_TO_A_TON, pounds_per, ratio
from eiq.reconcile.records import Key
from eiq.reconcile.rules.amounts import Amount, amount, is_a_leap, likely_slip, size_of
from eiq.reconcile.rules.facts import Facts, Path, Row
from eiq.reconcile.rules.rule import Fault, Limit, listed, rounded, rule
from eiq.reconcile.rules.sense.sources import USUAL_CODES, Source, sources, total_of

_FORMALDEHYDE = "51680"
_ALIKE = 0.2
# A filer who rounds to two decimals gives less than this as 0.
_AS_GOOD_AS_NOTHING = 0.005
# The EIQ does not ask which load the filer reckoned with, and its percent of capacity is often years old.
_LOWEST_USUAL_LOAD = 0.25


class _Product(NamedTuple):
    """A path's factor times all that its unit burned."""

    path: Path
    factor: Row
    tons: Amount
    arithmetic: str
    burned_keys: list[Key]
    leeway: tuple[float, float] = (1, 1)
    """The least and the most times that the tons may fairly be."""


class Recomputed(NamedTuple):
    pollutant: str
    products: list[_Product]
    rows: list[Row]
    reported: Amount

    @property
    def expected(self) -> float:
        """Where paths have different factors, each path's tons tell its share of the heat."""
        if len(self.products) == 1:
            return self.products[0].tons.value
        tons = [
            (each.tons.value, total_of(row for row in self.rows if row.epn == each.path.epn).value)
            for each in self.products
        ]
        shares = [own / whole if whole else 0 for whole, own in tons]
        return sum(own for _, own in tons) / sum(shares) if sum(shares) > 0 else tons[0][0]

    @property
    def is_by_work(self) -> bool:
        return self.products[0].burned_keys[0].record == "facility"

    @property
    def arithmetic(self) -> str:
        spelled = dict.fromkeys(f"{each.arithmetic} = {rounded(each.tons.value)} tons" for each in self.products)
        return listed(list(spelled), "or")

    @property
    def own_keys(self) -> list[Key]:
        return [*(each.factor.key("value") for each in self.products), *(row.key("annual") for row in self.rows)]

    @property
    def other_keys(self) -> list[Key]:
        return [key for each in self.products for key in (*each.burned_keys, each.factor.key("units"))]


def recomputed(source: Source) -> list[Recomputed]:
    """For each pollutant whose factor is by heat, by an engine's work, or by a fuel that a throughput form gives."""
    products = defaultdict(list)
    for path in source.paths:
        for pollutant, row in source.factors(path):
            if product := _product(source, path, row):
                products[pollutant].append(product)
    rows = {pollutant: source.rows_of(pollutant) for pollutant in products}
    return [Recomputed(name, own, rows[name], total_of(rows[name])) for name, own in products.items()]


def _product(source: Source, path: Path, row: Row) -> _Product | None:
    factor, units = amount(row["value"]), ratio(row["units"])
    if not factor or not units or (pounds := pounds_per(units.below.dimension, row["units"])) is None:
        return None
    leeway = (1.0, 1.0)
    if units.below.dimension == "work" and (work := source.work):
        burned, keys = Amount(work.horsepower * work.hours * work.load, 0), work.keys
        spelled = f"{rounded(work.horsepower)} hp × {rounded(work.hours)} hours × {rounded(100 * work.load)}% load"
        leeway = (min(1, _LOWEST_USUAL_LOAD / work.load), 1 / work.load)
    elif units.below.dimension == "heat" and source.heat:
        burned, keys, spelled = source.heat, source.heat_keys, f"{rounded(source.heat.value)} MMBtu"
    elif source.fuels and all(fuel.burned and fuel.burned.dimension == units.below.dimension for fuel in source.fuels):
        burned = Amount(sum(fuel.burned.size for fuel in source.fuels if fuel.burned), 0)
        keys = [key for fuel in source.fuels for key in fuel.row.keys_of("quantity", "units")]
        spelled = " + ".join(f"{fuel.row['quantity']} {fuel.row['units']}" for fuel in source.fuels)
        spelled = f"({spelled})" if len(source.fuels) > 1 else spelled
    else:
        return None
    to_tons = pounds / POUNDS_TO_A_TON
    slack = factor.slack * burned.value + abs(factor.value) * burned.slack
    last_step = " ÷ 2,000" if units.above.size == 1 else ", in tons,"
    arithmetic = f"{row['value']} {row['units']} × {spelled}{last_step}"
    return _Product(path, row, Amount(factor.value * burned.value * to_tons, slack * to_tons), arithmetic, keys, leeway)


def _agrees(each: Recomputed, share: float, times: float = 1) -> bool:
    """By any fair reading of the factors. `times` scales what was burned."""
    rounding = max(own.tons.slack / own.tons.value if own.tons.value else 0 for own in each.products)

    least, most = min(own.leeway[0] for own in each.products), max(own.leeway[1] for own in each.products)

    def near(reported: Amount, expected: float) -> bool:
        expected = max(expected * least, min(reported.value / times, expected * most))
        allowed = (share + abs(rounding)) * abs(expected * times) + reported.slack
        return abs(reported.value - expected * times) <= max(allowed, _AS_GOOD_AS_NOTHING * (not reported.value))

    with_a_factor = {own.path.epn for own in each.products}
    readings = [each.rows, [row for row in each.rows if row.epn in with_a_factor]]
    if each.pollutant == "VOC" and not any("AP42" in bare(own.factor["source"]) for own in each.products):
        readings.append([row for row in each.rows if row.item != _FORMALDEHYDE])  # a vendor's factor may leave it out
    # The heat input takes in what was burned during events, whose tons have their own columns.
    totals = (total_of(rows, *rates) for rows in readings for rates in (["annual"], ["annual", "smss", "ee"]))
    expected = each.expected
    if any(near(total, expected) for total in totals):
        return True
    # Factors that differ may each be for the whole unit's heat, as for a stack and a crankcase vent.
    return len({own.tons.value for own in each.products}) > 1 and all(
        near(total_of(row for row in each.rows if row.epn == own.path.epn), own.tons.value) for own in each.products
    )


@rule(
    "tons-match-factor",
    "warning",
    "Chapter 6, Total Aggregate Annual Heat Input, and Emissions Factors",
    "A unit's annual tons, over all its paths, are its factor × its heat input ÷ 2,000.",
    tolerance=Limit(5, "percent by which the two may differ, beyond rounding"),
)
def tons_match_factor(facts: Facts, tolerance: float) -> Iterator[Fault]:
    for source, checked in _by_what_they_rest_on(facts):
        wrong = [each for each in checked if not _agrees(each, tolerance / 100)]
        alike = _off_alike(wrong, tolerance / 100)
        if len(alike) > max(1, len(checked) / 2):
            yield _of_the_heat(source, alike)
            wrong = [each for each in wrong if each not in alike]
        for each in wrong:
            yield _of_one_pollutant(facts, source, each, is_alone=len(checked) == 1)


def _by_what_they_rest_on(facts: Facts) -> Iterator[tuple[Source, list[Recomputed]]]:
    """A factor by fuel says nothing for or against an engine's rating, nor one by work of its heat input."""
    for source in sources(facts):
        checked = recomputed(source)
        yield from ((source, [each for each in checked if each.is_by_work == by_work]) for by_work in (False, True))


def _off_alike(wrong: list[Recomputed], share: float) -> list[Recomputed]:
    """The most that one change to the heat input would mend, the largest first."""
    wrong = sorted(wrong, key=lambda each: -each.expected)
    scales = [each.reported.value / each.expected for each in wrong if each.expected > 0 < each.reported.value]
    mended = ([each for each in wrong if _agrees(each, max(share, _ALIKE), times)] for times in scales)
    return max(mended, key=len, default=[])


def _of_the_heat(source: Source, alike: list[Recomputed]) -> Fault:
    first = alike[0]
    keys = [*first.products[0].burned_keys, *(key for each in alike for key in (*each.own_keys, *each.other_keys))]
    burned = {"path": "heat input", "facility": "rating or the hours"}.get(keys[0].record, "fuel")
    return Fault(
        source.fin,
        f"For {source.called}, {listed([each.pollutant for each in alike])} are all off by the same proportion, so "
        f"the {burned} may be wrong, or every rate. For {first.pollutant}, {first.arithmetic}, but "
        f"{rounded(first.reported.value)} are reported.{likely_slip(first.reported.value, first.expected)}",
        keys,
        tons=sum(abs(each.reported.value - each.expected) for each in alike),
        suspects=keys,
    )


def _of_one_pollutant(facts: Facts, source: Source, each: Recomputed, is_alone: bool) -> Fault:
    """Where other pollutants bear the heat input out, it is no suspect."""
    bare_paths = [path for path in source.paths if not source.rows_of(each.pollutant, [path])]
    own = each.own_keys + [source.usual_key(each.pollutant, path) for path in bare_paths]
    short = each.expected - each.reported.value
    rates = {row.key("annual"): size_of(row["annual"]) for row in each.rows}
    # One of several rows is a suspect only if a slip in it alone would explain the difference.
    cleared = {
        key for key, tons in rates.items() if tons + short < -each.expected / 10 or not is_a_leap(tons, tons + short)
    }
    called = each.pollutant if each.pollutant in USUAL_CODES else facts.contaminant(each.pollutant)
    reported = f"{rounded(each.reported.value)} are" if each.rows else "none is"
    paths = len({row.epn for row in each.rows})
    cause, evidence = _cause(facts, each, paths)
    return Fault(
        f"{source.fin} {each.pollutant}",
        f"For the {called} of {source.called}, {each.arithmetic}, but {reported} reported"
        f"{f' on its {paths} paths' * (paths > 1)}.{cause}",
        own + each.other_keys + evidence,
        tons=abs(each.reported.value - each.expected),
        suspects=[key for key in own + evidence if key not in cleared] + each.other_keys * is_alone,
    )


def _cause(facts: Facts, each: Recomputed, paths: int) -> tuple[str, list[Key]]:
    reported, expected = each.reported.value, each.expected
    if min(reported, expected) <= 0:
        return "", []
    if abs(total_of(each.rows, "ozone").value / expected - 1) < 0.02:
        swapped = [row.key("ozone") for row in each.rows]
        return " The ozone column has that figure, so the two columns may be swapped.", swapped
    if paths > 1 and abs(reported / expected / paths - 1) < 0.02:
        return " Each path may have been given the whole unit's tons.", []
    cause, path = likely_slip(reported, expected), each.products[0].path
    for cin in facts.devices.get((path.fin, path.epn), ()):
        control = facts.row("control", cin=cin, item="TSP" if each.pollutant == "PM" else each.pollutant)
        if abs((1 - size_of(control["efficiency"]) / 100) * expected / reported - 1) < 0.02:
            cause += (
                f" The factor may leave out the {control['efficiency']}% that {cin} removes, which it must allow for."
            )
            return cause, [control.key("efficiency")]
    return cause, []
