"""Operating schedules, seasons, and the other numbers that have a range."""

from calendar import isleap
from collections.abc import Iterator
from itertools import chain
from math import prod

from eiq.reconcile.rules.amounts import likely_slip, size_of
from eiq.reconcile.rules.facts import ZERO, Facts
from eiq.reconcile.rules.rule import OUR_OWN, Fault, figure, listed, rounded, rule
from eiq.reconcile.submissions.totals import SEASONS, number

_HOURS_IN_A_YEAR = 8760
_A_YEARS_ODD_DAYS = 0.006
_SCHEDULE = ("hours_per_day", "days_per_week", "weeks_per_year", "annual_hours")
_RANGES = {
    "hours_per_day": ("hours a day", 24),
    "days_per_week": ("days a week", 7),
    "weeks_per_year": ("weeks a year", 52),
    "annual_hours": ("annual hours", _HOURS_IN_A_YEAR),
    **{season: (f"{season} percentage", 100) for season in SEASONS},
    "max_capacity": ("percentage of maximum capacity", 100),
    "offline": ("percentage of time offline", 100),
    "efficiency": ("{item} efficiency", 100),
    "ash": ("percentage of ash", 100),
    "sulfur": ("percentage of sulfur", 100),
    "solvents": ("percentage of solvents", 100),
    "solids": ("percentage of solids", 100),
    "voc_fraction": ("percentage of VOC", 100),
}


def _has_a_fraction(value: str) -> bool:
    return "." in value and value.rstrip("0")[-1] != "."


@rule(
    "seasons-sum-to-100",
    "error",
    "Chapter 6, Seasonal Operating Percentages; Appendix F, item 9",
    "The four seasonal percentages sum to 100, unless nothing ran.",
)
def seasons_sum_to_100(facts: Facts) -> Iterator[Fault]:
    for row in facts.on_paper("site", "facility"):
        total = sum(map(row.amount, SEASONS), ZERO)
        if total != 100 and (total or (row["spring"] and row.amount("annual_hours"))):
            message = f"The seasons of {row.called} sum to {figure(total)}%, not 100%."
            yield Fault(row.fin, message, row.keys_of(*SEASONS))


@rule(
    "seasons-whole",
    "error",
    "Chapter 6, Seasonal Operating Percentages; Appendix F, item 9",
    "Seasonal percentages are whole numbers.",
)
def seasons_whole(facts: Facts) -> Iterator[Fault]:
    for row in facts.on_paper("site", "facility"):
        if broken := [season for season in SEASONS if _has_a_fraction(row[season])]:
            named = listed([f"{season} is {row[season]}%" for season in broken])
            yield Fault(
                row.fin, f"The seasons of {row.called} must be whole numbers, but {named}.", row.keys_of(*broken)
            )


@rule(
    "schedule-whole",
    "error",
    "Instructions for the Account Information, Facility Information and Abatement Device Information forms",
    "Operating schedules and annual hours are whole numbers. Print that is left as it was is a warning.",
)
def schedule_whole(facts: Facts) -> Iterator[Fault]:
    for row in facts.on_paper("site", "facility", "control"):
        if broken := [field for field in _SCHEDULE if _has_a_fraction(row[field])]:
            named = listed([f"{row[field]} {_RANGES[field][0]}" for field in broken])
            message = f"The schedule of {row.called} must be in whole numbers, but it has {named}."
            yield Fault(
                row.fin or row.cin,
                message,
                row.keys_of(*broken),
                mild=not facts.is_changed(row, *broken),
                suspects=row.keys_of(*broken),
            )


@rule(
    "hours-match-schedule",
    "warning",
    OUR_OWN,
    "Annual hours are not the schedule's product with the decimal point moved.",
)
def hours_match_schedule(facts: Facts) -> Iterator[Fault]:
    for row in facts.on_paper("site", "facility"):
        *terms, hours = (size_of(row[field]) for field in _SCHEDULE)
        # Hours differ from the schedule for many good reasons, but hardly ever by just so much.
        if slip := likely_slip(hours, prod(terms), near=_A_YEARS_ODD_DAYS):
            keys, spelled = row.keys_of(*reversed(_SCHEDULE)), " × ".join(map(rounded, terms))
            message = f"The schedule of {row.called} makes {spelled} = {rounded(prod(terms))} hours"
            yield Fault(row.fin, f"{message}, but it ran {rounded(hours)}.{slip}", keys, suspects=keys)


@rule(
    "in-range",
    "error",
    "Instructions for the Account Information, Facility Information and Abatement Device Information forms",
    "Hours a day are 0 to 24, days 0 to 7, weeks 0 to 52, annual hours 0 to 8,760 (8,784 in a leap year), "
    "and percentages 0 to 100.",
)
def in_range(facts: Facts) -> Iterator[Fault]:
    year = facts.submission.year
    leap_hours = 24 * (year is None or isleap(year))
    for row in chain(facts.on_paper("site", "facility", "control"), facts.items_on_paper("control", "throughput")):
        for field, value in row.items():
            if field in _RANGES and (amount := number(value)) and not 0 <= amount <= _RANGES[field][1]:
                called, most = _RANGES[field]
                if field == "annual_hours":
                    # What is left from last year's print may be a leap year's.
                    most += leap_hours if facts.is_changed(row, field) else 24
                if not 0 <= amount <= most:
                    yield Fault(
                        " ".join(filter(None, (row.record, row.subject, row.item, field))),
                        f"For {row.called}, the {called.format(item=row.item)} must be 0 to {most:,}, not {value}.",
                        [row.key(field)],
                        suspects=[row.key(field)],
                    )


@rule(
    "usage-dates",
    "warning",
    "Instructions for the Material Throughput forms",
    "A material's use does not end before it starts.",
)
def usage_dates(facts: Facts) -> Iterator[Fault]:
    for row in facts.items_on_paper("throughput"):
        start, end = row["start_date"], row["end_date"]
        if start[4:5] == end[4:5] == "-" and end < start:
            message = f"A material's use at {row.called} ends on {end}, before it starts on {start}."
            yield Fault(f"{row.fin} {row.item}", message, row.keys_of("start_date", "end_date"))
