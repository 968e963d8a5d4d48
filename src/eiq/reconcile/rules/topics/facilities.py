"""A facility's status, its kind, and what follows from them."""

import re
from collections.abc import Iterator
from decimal import Decimal

from eiq.reconcile.records import Key
from eiq.reconcile.rules.facts import ZERO, Facts, Path, Row
from eiq.reconcile.rules.rule import Fault, figure, rule
from eiq.reconcile.submissions.paper import INSIGNIFICANT_CHANGE
from eiq.reconcile.submissions.totals import number

_STATUSES = {
    "A": "active",
    "I": "idle",
    "S": "shut down",
    "D": "demolished",
    "N": "permitted but never built",
    "O": "transferred to a new owner",
}


def _status(facts: Facts, facility: Row) -> tuple[str, str]:
    """Last year's and this year's."""
    before = facts.before.get(facility.key("status"), "")
    return facts.coded("facility_statuses", before), facts.coded("facility_statuses", facility["status"])


@rule(
    "status-date",
    "error",
    "Chapter 6, Status, Status Date; Appendix F, item 10; Chapter 3, Modifying Existing Emissions Inventory Structure",
    "A facility whose status changes has a new status date, and a deactivated path has its date.",
)
def status_date(facts: Facts) -> Iterator[Fault]:
    for row in facts.on_paper("facility"):
        before, now = _status(facts, row)
        if before and now and before != now and not (row["status_date"] and facts.is_changed(row, "status_date")):
            date = f"its status date is still {row['status_date']}" if row["status_date"] else "it has no status date"
            message = f"Facility {row.fin} went from {_STATUSES[before]} to {_STATUSES[now]}, but {date}."
            yield Fault(row.fin, message, row.keys_of("status_date", "status"))
    for row in facts.on_paper("path"):
        if row["status"] and not row["status_date"] and facts.is_changed(row, "status"):
            message = f"Path {row.subject} is marked DEACTIVATED, with no date."
            yield Fault(row.subject, message, row.keys_of("status_date", "status"))


@rule(
    "no-reactivation",
    "error",
    "Chapter 6, Status, Status Date",
    "A facility that was shut down or demolished does not become active or idle again.",
)
def no_reactivation(facts: Facts) -> Iterator[Fault]:
    for row in facts.on_paper("facility"):
        before, now = _status(facts, row)
        if before in ("S", "D") and now in ("A", "I"):
            message = f"Facility {row.fin} was {_STATUSES[before]}, and cannot be reactivated as {_STATUSES[now]}."
            yield Fault(row.fin, message, [row.key("status")])


@rule(
    "new-owner-named",
    "warning",
    "Chapter 6, Status, Status Date",
    "A facility whose ownership is transferred gives the new owner's RN.",
)
def new_owner_named(facts: Facts) -> Iterator[Fault]:
    for row in facts.on_paper("facility"):
        before, now = _status(facts, row)
        if now == "O" != before:
            comments = [facts.row("path", row.fin, path.epn)["comment"] for path in facts.paths_of.get(row.fin, ())]
            if not re.search(r"RN ?\d{9}", " ".join([row["comment"], *comments]).upper()):
                message = f"Facility {row.fin} is transferred to a new owner, but no comment gives that owner's RN."
                yield Fault(row.fin, message, row.keys_of("status", "comment"))


def _emissions(facts: Facts, paths: list[Path]) -> tuple[str, list[Key], Decimal]:
    """The largest rate in words, the keys of all that are not 0, and their tons."""
    amounts = [
        (tons, code) for path in paths for rate in ("annual", "smss", "ee") for code, tons in path.rates[rate].items()
    ]
    keys = [key for path in paths for rate in path.rates for key in path.keys_of(rate)]
    if not amounts:
        return "ozone season emissions", keys, ZERO
    tons, code = max(amounts)
    return (
        f"emissions, such as {figure(tons)} tons of {facts.contaminant(code)}",
        keys,
        sum((own for own, _ in amounts), ZERO),
    )


@rule(
    "no-emissions-when-idle",
    "error",
    "Chapter 3, Removing Structure; Chapter 6, Status, Status Date",
    "A facility or path that did not run in the year has no emissions. Emissions in 0 operating hours are a warning.",
)
def no_emissions_when_idle(facts: Facts) -> Iterator[Fault]:
    paths_of: dict[str, list[Path]] = {}
    for path in facts.paths if facts.submission.letter == INSIGNIFICANT_CHANGE else facts.all_paths:
        if any(path.rates.values()):
            paths_of.setdefault(path.fin, []).append(path)
    for row in facts.on_paper("facility"):
        status = facts.coded("facility_statuses", row["status"])
        if row.fin in paths_of and (status in ("I", "S", "D", "N") or number(row["annual_hours"]) == 0):
            what, keys, tons = _emissions(facts, paths_of[row.fin])
            if status in ("I", "S", "D", "N"):
                message = f"Facility {row.fin} is {_STATUSES[status]}, but has {what}."
                yield Fault(
                    row.fin,
                    f"{message} One that ran at any time in the year is active.",
                    [row.key("status"), *keys],
                    tons=tons,
                )
            else:
                message = f"Facility {row.fin} ran for 0 hours, but has {what}."
                yield Fault(row.fin, message, [row.key("annual_hours"), *keys], mild=True, tons=tons)
    for path in facts.paths:
        row = facts.row("path", path.fin, path.epn)
        ended = row["status"] and row["status_date"][:4]
        if ended.isdigit() and int(ended) < (facts.submission.year or 0) and any(path.rates.values()):
            what, keys, tons = _emissions(facts, [path])
            message = f"Path {path.name} was deactivated on {row['status_date']}, before this year, but has {what}."
            yield Fault(path.name, message, [row.key("status_date"), *keys], tons=tons)


@rule(
    "scc-eight-digits",
    "error",
    "Chapter 6, Source Classification Code (SCC)",
    "An SCC has eight digits: it is no SIC code, and no area or mobile source code.",
)
def scc_eight_digits(facts: Facts) -> Iterator[Fault]:
    for row in facts.on_paper("facility"):
        if row["scc"] and not re.fullmatch(r"\d{8}", row["scc"]):
            message = f"The SCC of facility {row.fin} is {row['scc']}. A point source's SCC has eight digits."
            yield Fault(row.fin, message, [row.key("scc")])


@rule(
    "profile-in-group",
    "warning",
    "Chapter 6, Table 6-1",
    "A facility's profile belongs to its group.",
)
def profile_in_group(facts: Facts) -> Iterator[Fault]:
    for row in facts.on_paper("facility"):
        group, profile = facts.coded("groups", row["group"]), facts.code("facility_profiles", row["profile"])
        if group and profile and profile.code != "OTHER" and group not in profile.groups:
            message = f"Facility {row.fin} has the profile {row['profile']}, which is not in its group, {row['group']}."
            yield Fault(row.fin, message, row.keys_of("group", "profile"))


@rule(
    "cooling-tower-stack",
    "warning",
    "Chapter 3, Cooling Towers; Technical Supplement 2",
    "A cooling tower has one emission point, and it is a stack. It has several only if its permit lists several fans.",
)
def cooling_tower_stack(facts: Facts) -> Iterator[Fault]:
    for fin, paths in facts.paths_of.items():
        if facts.coded("groups", (facility := facts.row("facility", fin))["group"]) != "COOLING TOWER":
            continue
        points = [facts.row("point", epn=path.epn) for path in paths if not facts.row("path", fin, path.epn)["status"]]
        keys = [facility.key("group"), *(point.key("profile") for point in points)]
        if len(points) > 1:
            message = f"Cooling tower {fin} has {len(points)} emission points, and must have one stack"
            yield Fault(fin, f"{message}, unless its permit lists several fans in a multicell tower.", keys)
        elif points and (profile := facts.coded("point_profiles", points[0]["profile"])) not in ("", "STACK"):
            yield Fault(fin, f"The emission point of cooling tower {fin} is a {profile.lower()}, not a stack.", keys)


@rule(
    "fugitive-data",
    "warning",
    "Appendix F, item 16",
    "An equipment leak area that emits more than 5 tons of VOC has a Fugitive Data form.",
    needs_paper=True,
)
def fugitive_data(facts: Facts) -> Iterator[Fault]:
    for fin, paths in facts.paths_of.items():
        group = facts.coded("groups", facts.row("facility", fin)["group"])
        if group == "EQUIPMENT LEAK FUGITIVES" and not facts.papers("components", fin):
            voc = [(path, facts.of_pollutant(path, "VOC")) for path in paths]
            if (tons := sum((each for _, own in voc for each in own.values()), ZERO)) > 5:
                message = (
                    f"Fugitive area {fin} emits {figure(tons)} tons of VOC. Above 5 it needs a Fugitive Data form."
                )
                yield Fault(fin, message, [key for path, own in voc for key in path.keys_of("annual", own)])
