"""Ozone season rates, against the annual rates and the schedule."""

from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

from eiq.reconcile.codes.units import POUNDS_TO_A_TON
from eiq.reconcile.rules.amounts import OZONE_SEASON_DAYS, in_tons, rate_of, size_of, slip_between
from eiq.reconcile.rules.facts import Facts, Path, Row
from eiq.reconcile.rules.rule import Fault, Limit, listed, rounded, rule
from eiq.reconcile.submissions.totals import SEASONS, number

_SUMMER_DAYS, _DAYS = 92, 365
# One that runs less than this in the season is intermittent, and must be averaged over the whole of it.
_LEAST_WEEKS, _LEAST_DAYS = 2, 10
_ODD_AMONG_ITS_FELLOWS = 5
_FELLOWS_AGREE = 1.3
_EXACT_ENOUGH = 0.001
_ROUGHLY = 0.3


class _Way(NamedTuple):
    """One fair way from a year's pounds to a day's."""

    share: float
    days: float

    @property
    def pounds_a_ton(self) -> float:
        return POUNDS_TO_A_TON * self.share / self.days

    def __str__(self) -> str:
        return f"2,000{f' × {self.share:.0%}' * (self.share != 1)} ÷ {self.days:.0f} days"


def _ways(facility: Row) -> list[_Way]:
    """The first is the one to show."""
    spring, summer, fall, _ = shares = [size_of(facility[season]) / 100 for season in SEASONS]
    is_known = abs(sum(shares) - 1) < 0.025 and min(shares) >= 0 and summer > 0
    # May and September are each a third of their season.
    season = summer + (spring + fall) / 3 if is_known else OZONE_SEASON_DAYS / _DAYS
    ways = [_Way(summer, _SUMMER_DAYS), _Way(season, OZONE_SEASON_DAYS)] if is_known else []
    hours_a_day, days, weeks, hours = (
        size_of(facility[name]) for name in ("hours_per_day", "days_per_week", "weeks_per_year", "annual_hours")
    )
    is_intermittent = 0 < weeks * season < _LEAST_WEEKS
    if 0 < days <= 7 and not is_intermittent:
        ways += [way._replace(days=way.days * days / 7) for way in ways]
        ways += [_Way(1, days * min(weeks, 52) if weeks > 0 else days * 52)]
    if hours_a_day > 0 and _LEAST_DAYS <= hours / hours_a_day * season <= OZONE_SEASON_DAYS and not is_intermittent:
        ways += [_Way(1, hours / hours_a_day)]
    return [*ways, _Way(1, _DAYS), *[_Way(1, OZONE_SEASON_DAYS)] * (is_intermittent or not is_known)]


def _ratios(row: Row) -> tuple[float, float]:
    """The least and the most pounds a day for each ton a year that rounding allows."""
    tons, pounds = rate_of(row["annual"]), rate_of(row["ozone"])
    least_tons = max(tons.value - tons.slack, 1e-9)
    return (pounds.value - pounds.slack) / (tons.value + tons.slack), (pounds.value + pounds.slack) / least_tons


def _shared_ratio(rows: list[Row]) -> float | None:
    """The one on which most of a path's rows agree, if they do."""
    pairs = [(size_of(row["annual"]), size_of(row["ozone"])) for row in rows]
    ratios = [pounds / tons for tons, pounds in pairs if min(tons, pounds) >= _EXACT_ENOUGH]
    if len(ratios) < 3:
        return None
    usual = median(ratios)
    agreeing = sum(1 / _FELLOWS_AGREE <= each / usual <= _FELLOWS_AGREE for each in ratios)
    return usual if agreeing > len(ratios) / 2 else None


@rule(
    "ozone-matches-annual",
    "warning",
    "Chapter 4, Ozone Season Emissions; Chapter 6, Figure 6-7",
    "An ozone season rate is near what the annual rate, the seasons and the schedule give.",
    tolerance=Limit(2, "times by which it may be above the highest, or below the lowest, fair figure", 1),
)
def ozone_matches_annual(facts: Facts, tolerance: float) -> Iterator[Fault]:
    for fin, paths in facts.paths_of.items():
        facility = facts.row("facility", fin)
        if number(facility["summer"]) != 0:  # which is a finding of its own
            ways = _ways(facility)
            yield from filter(None, (_of_a_path(path, facility, ways, tolerance) for path in paths))


def _of_a_path(path: Path, facility: Row, ways: list[_Way], tolerance: float) -> Fault | None:
    rows = [path.emissions[code] for code in path.rates["ozone"] if code in path.rates["annual"]]
    rows = [row for row in rows if size_of(row["annual"]) > 0 < size_of(row["ozone"])]
    low, high = min(way.pounds_a_ton for way in ways) / tolerance, max(way.pounds_a_ton for way in ways) * tolerance
    # Where the schedule leaves much room, the path's other rows tell more.
    if (usual := _shared_ratio(rows)) and low <= usual <= high:
        times = max(tolerance, _ODD_AMONG_ITS_FELLOWS)
        low, high = max(low, usual / times), min(high, usual * times)
    else:
        usual = None
    if not (odd := [row for row in rows if _ratios(row)[0] > high or _ratios(row)[1] < low]):
        return None
    ratio = usual or ways[0].pounds_a_ton
    gaps = {row.item: abs(size_of(row["ozone"]) - size_of(row["annual"]) * ratio) for row in odd}
    odd.sort(key=lambda row: -gaps[row.item])
    tons, pounds = size_of(odd[0]["annual"]), size_of(odd[0]["ozone"])
    way = min(ways, key=lambda way: abs(way.pounds_a_ton - ratio))
    is_by_the_way = abs(way.pounds_a_ton / ratio - 1) < 0.02
    expected = tons * (way.pounds_a_ton if is_by_the_way else ratio)
    arithmetic = f"{rounded(tons)} tons × {way if is_by_the_way else f'{ratio:.3g}, as in its other rows,'}"
    is_swapped = abs(tons / pounds / ratio - 1) < 0.2
    cause = " The annual and ozone columns may be swapped." if is_swapped else _slip(pounds, expected)
    others = listed([f"{row.item} ({row['ozone']} lb a day, {row['annual']} tons a year)" for row in odd[1:]])
    keys = [key for row in odd for key in row.keys_of("ozone", "annual")]
    return Fault(
        path.name,
        f"On path {path.name}, the ozone season rate of {odd[0].item} is {rounded(pounds)} lb a day, but {arithmetic} "
        f"= {rounded(expected)}.{cause}{f' Also out of line: {others}.' * bool(others)}",
        keys + [facility.key(name) for name in ("summer", "days_per_week", "weeks_per_year") if facility[name]],
        tons=in_tons("ozone", sum(gaps.values())),
        suspects=keys,
    )


def _slip(pounds: float, expected: float) -> str:
    """Either of the two rates may be the wrong one."""
    if not (times := slip_between(pounds, expected, near=_ROUGHLY)):
        return ""
    if times == POUNDS_TO_A_TON and pounds < expected:
        return " That is about 2,000 times as much: the annual rate may be in pounds, or the ozone rate in tons."
    return f" The two are about {times:,} times apart: a decimal point may be misplaced in either rate."
