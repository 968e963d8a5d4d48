"""A path's emission rates: how they are written, and what must come with them."""

from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache

from eiq.reconcile.codes.units import POUNDS_TO_A_TON
from eiq.reconcile.rules.amounts import OZONE_SEASON_DAYS, in_tons
from eiq.reconcile.rules.facts import Facts
from eiq.reconcile.rules.rule import Fault, figure, listed, rule
from eiq.reconcile.submissions.totals import RATES, number

_ROUNDING = Decimal("0.00005")
# Below this many tons a year, a daily rate of 0 is too small a matter to ask about.
_WORTH_AN_OZONE_RATE = Decimal("0.1")


@lru_cache(maxsize=1 << 16)
def _flaw(rate: str) -> str:
    amount = number(rate)
    if amount is None:
        return "is in scientific notation" if "E" in rate.upper() and rate[-1].isdigit() else "is not a number"
    if amount < 0:
        return "is negative"
    return "has more than four decimals" if len(f"{amount:f}".partition(".")[2].rstrip("0")) > 4 else ""


@rule(
    "rate-format",
    "error",
    "Chapter 6, Emissions Rates: Numeric Format",
    "A rate is a plain number, not below 0, with at most four decimals and no exponent.",
)
def rate_format(facts: Facts) -> Iterator[Fault]:
    for row in facts.items_on_paper("totals", "emission"):
        for rate, called in RATES.items():
            if (text := row[rate]) and (flaw := _flaw(text)):
                whose = f"rate of {row.item} on {row.called}" if row.fin else f"total of {row.item}"
                message, keys = f"The {called} {whose}, {text}, {flaw}.", [row.key(rate)]
                # A minus sign also breaks whatever is worked out from the rate.
                yield Fault(f"{row.subject} {row.item} {rate}", message, keys, suspects=keys * text.startswith("-"))


@rule(
    "method-given",
    "error",
    "Chapter 4, Acceptable Determination Methodologies; Chapter 6, Adding Emissions Rates",
    "Each contaminant that is emitted has one of the accepted determination methods.",
)
def method_given(facts: Facts) -> Iterator[Fault]:
    accepted = {code.code for code in facts.tables["methods"].codes}
    for path in facts.paths if facts.could_give("emission", "method") else ():
        rows = [
            row
            for code, row in path.emissions.items()
            if row["method"].upper() not in accepted and any(code in amounts for amounts in path.rates.values())
        ]
        if rows:
            named = listed([row.item + (f" (it has {row['method']})" if row["method"] else "") for row in rows])
            message = f"Path {path.name} has no accepted determination method for {named}."
            yield Fault(path.name, message, [row.key("method") for row in rows])


@rule(
    "ee-smss-split",
    "error",
    "Chapter 6, EE/SMSS Column: Reporting Guidelines",
    "An entry in the EE/SMSS column is the sum of entries in the EE and SMSS columns.",
)
def ee_smss_split(facts: Facts) -> Iterator[Fault]:
    for row in facts.items_on_paper("totals", "emission"):
        if "ee_smss" in row and (both := row.amount("ee_smss")) and both != row.amount("ee") + row.amount("smss"):
            ee, smss = figure(row.amount("ee")), figure(row.amount("smss"))
            message = f"For {row.item}, {row.called} has {figure(both)} tons under EE/SMSS"
            message += f", but {ee} under EE and {smss} under SMSS."
            yield Fault(f"{row.subject} {row.item}", message, row.keys_of("ee_smss", "ee", "smss"))


@rule(
    "ozone-rates",
    "error",
    "Chapter 4, Ozone Season Emissions, and Table 4-5",
    "In the listed counties, what a facility emits in summer has an ozone season rate. A rate of 0 is a warning.",
)
def ozone_rates(facts: Facts) -> Iterator[Fault]:
    for path in facts.paths if facts.needs_ozone_rates and facts.could_give("emission", "ozone") else ():
        facility = facts.row("facility", path.fin)
        lacking = {code: tons for code, tons in path.rates["annual"].items() if code not in path.rates["ozone"]}
        if not lacking or number(facility["summer"]) == 0:
            continue
        blank = [code for code in lacking if not path.emissions[code]["ozone"]]
        if codes := blank or [code for code, tons in lacking.items() if tons >= _WORTH_AN_OZONE_RATE]:
            named = listed([f"{code} ({figure(lacking[code])} tons a year)" for code in codes])
            has = "no ozone season rate" if blank else "an ozone season rate of 0"
            yield Fault(
                path.name,
                f"Path {path.name} has {has} for {named}. {facts.county.title()} County requires these rates.",
                [*path.keys_of("ozone", codes), *path.keys_of("annual", codes)],
                mild=not blank,
                tons=sum(lacking[code] for code in codes) * OZONE_SEASON_DAYS / 365,
            )


@rule(
    "ozone-needs-summer",
    "error",
    "Chapter 6, Seasonal Operating Percentages",
    "A facility with ozone season emissions has a summer percentage above 0.",
)
def ozone_needs_summer(facts: Facts) -> Iterator[Fault]:
    for fin, paths in facts.paths_of.items():
        facility = facts.row("facility", fin)
        if number(facility["summer"]) == 0 and (keys := [key for path in paths for key in path.keys_of("ozone")]):
            message = (
                f"Facility {fin} has ozone season emissions, but its summer percentage is 0. It must be 1 or more."
            )
            yield Fault(fin, message, [facility.key("summer"), *keys])


@rule(
    "ozone-within-annual",
    "warning",
    "Chapter 4, Ozone Season Emissions",
    "A day of the ozone season does not emit more than the whole year.",
)
def ozone_within_annual(facts: Facts) -> Iterator[Fault]:
    for path in facts.paths:
        annual = path.rates["annual"]
        over = [
            path.emissions[code]
            for code, pounds in path.rates["ozone"].items()
            if pounds > (annual.get(code, 0) + _ROUNDING) * POUNDS_TO_A_TON
        ]
        if over:
            named = [
                f"{row.item} ({row['ozone']} lb a day, {figure(row.amount('annual'))} tons a year)" for row in over
            ]
            message = f"On path {path.name}, one ozone season day emits more than the whole year: {listed(named)}."
            keys = [key for row in over for key in row.keys_of("annual", "ozone")]
            tons = sum(in_tons("ozone", row.amount("ozone")) for row in over)
            yield Fault(path.name, message, keys, tons=tons, suspects=keys)
