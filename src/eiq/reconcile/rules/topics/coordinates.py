"""Where the site and its emission points are."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from itertools import pairwise

from eiq.reconcile.rules.facts import Facts, Row
from eiq.reconcile.rules.rule import Fault, Limit, capital, listed, rule
from eiq.reconcile.submissions.shapes import degrees_of
from eiq.reconcile.submissions.totals import number

_Point = tuple[float, float]
"""Degrees east and north."""

_UTM = ("utm_zone", "utm_east", "utm_north")
_DEGREES = ("latitude", "longitude")
_ZONES = (13, 14, 15)
_NAD83_UTM = 26900
_KM_TO_A_DEGREE = 111.2
# Drawn loosely, a few miles outside the border, and beyond the 25 miles of sea that the inventory covers.
_TEXAS = [
    (-103.15, 36.6), (-99.9, 36.6), (-99.9, 34.7), (-99.1, 34.55), (-98.0, 34.3), (-95.2, 34.1), (-93.95, 33.7),
    (-93.95, 32.05), (-93.4, 31.25), (-93.55, 30.0), (-93.35, 29.0), (-94.3, 28.7), (-96.3, 27.6), (-96.8, 27.0),
    (-96.6, 25.85), (-97.45, 25.72), (-98.3, 25.95), (-99.2, 26.3), (-99.6, 27.0), (-99.65, 27.5), (-100.45, 28.25),
    (-100.8, 29.05), (-101.5, 29.65), (-102.3, 29.7), (-102.8, 29.1), (-103.2, 28.85), (-104.1, 29.2), (-104.65, 29.6),
    (-105.05, 30.55), (-106.05, 31.3), (-106.75, 31.75), (-106.75, 32.1), (-103.15, 32.1), (-103.15, 36.6),
]  # fmt: skip


@cache
def _projection(zone: int) -> Callable[..., _Point]:
    from pyproj import Proj  # slow to import, and most commands never need it

    return Proj(_NAD83_UTM + zone)


@lru_cache(maxsize=8192)
def _from_utm(zone: str, east: str, north: str) -> _Point | None:
    x, y, own_zone = number(east), number(north), number(zone)
    if not x or not y or own_zone is None or own_zone not in _ZONES:
        return None
    return _projection(int(own_zone))(float(x), float(y), inverse=True)


def _by_degrees(row: Row) -> _Point | None:
    north, west = degrees_of(row["latitude"]), degrees_of(row["longitude"])
    return (-west, north) if north and west else None


def _by_utm(row: Row) -> _Point | None:
    return _from_utm(row["utm_zone"], row["utm_east"], row["utm_north"])


@lru_cache(maxsize=8192)
def _is_in_texas(point: _Point) -> bool:
    x, y = point
    edges = ((a, b) for a, b in pairwise(_TEXAS) if (a[1] > y) != (b[1] > y))
    return sum(x < a[0] + (y - a[1]) * (b[0] - a[0]) / (b[1] - a[1]) for a, b in edges) % 2 == 1


def _in_words(row: Row, fields: tuple[str, ...]) -> str:
    values = [row[field] or "none" for field in fields]
    return ("UTM zone {}, east {}, north {}" if fields == _UTM else "latitude {}, longitude {}").format(*values)


@rule(
    "coordinates-in-texas",
    "error",
    "Chapter 6, Emission Point Coordinates; instructions for the Emission Point Information forms",
    "Coordinates lie in Texas, as UTM in zone 13, 14 or 15, or as DDMMSS. Print that is left as it was is a warning.",
)
def coordinates_in_texas(facts: Facts) -> Iterator[Fault]:
    for row in facts.on_paper("site", "point"):
        for name, fields, place in (("utm", _UTM, _by_utm), ("degrees", _DEGREES, _by_degrees)):
            if not any(map(row.amount, fields[-2:])) or ((point := place(row)) and _is_in_texas(point)):
                continue
            form = "zone 13, 14 or 15 with east and north meters" if fields == _UTM else "in the form DDMMSS"
            yield Fault(
                f"{row.subject} {name}",
                f"{capital(row.called)} is at {_in_words(row, fields)}, which is not {'in Texas' if point else form}.",
                row.keys_of(*fields),
                mild=not facts.is_changed(row, *fields),
            )


@rule(
    "coordinates-agree",
    "warning",
    "Chapter 6, Emission Point Coordinates",
    "UTM coordinates and latitude and longitude give the same place.",
    # Coordinates taken at a plant's gate and at its middle, or in the older datum, may be some hundred metres apart.
    tolerance=Limit(2, "kilometres between the two"),
)
def coordinates_agree(facts: Facts, tolerance: float) -> Iterator[Fault]:
    for row in facts.on_paper("site", "point"):
        one, other = _by_utm(row), _by_degrees(row)
        if one and other and _is_in_texas(one) and _is_in_texas(other):
            across = (one[0] - other[0]) * math.cos(math.radians(one[1]))
            if (apart := _KM_TO_A_DEGREE * math.hypot(across, one[1] - other[1])) > tolerance:
                message = f"For {row.called}, {_in_words(row, _UTM)} is {apart:.1f} km from {_in_words(row, _DEGREES)}."
                yield Fault(row.subject, message, row.keys_of(*_UTM, *_DEGREES))


@rule(
    "coordinates-unique",
    "warning",
    "Chapter 6, Emission Point Coordinates",
    "A stack or flare that is added or moved does not have the UTM coordinates of another.",
)
def coordinates_unique(facts: Facts) -> Iterator[Fault]:
    at: dict[_Point, list[Row]] = defaultdict(list)
    for row in (facts.row(*owner) for owner in facts.owners if owner[0] == "point"):
        if (point := _by_utm(row)) and facts.coded("point_profiles", row["profile"]) != "FUGITIVE":
            at[point].append(row)
    for rows in at.values():
        if len(rows) > 1 and any(facts.is_changed(row, *_UTM) for row in rows):
            message = f"Emission points {listed([row.epn for row in rows])} are all at {_in_words(rows[0], _UTM)}."
            yield Fault(rows[0].epn, message, [key for row in rows for key in row.keys_of(*_UTM)])
