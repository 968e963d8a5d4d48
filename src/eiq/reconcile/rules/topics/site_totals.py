"""The criteria totals, against the paths and against last year."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain

from eiq.reconcile.records import Key
from eiq.reconcile.rules.amounts import in_tons, is_a_leap, slip_between
from eiq.reconcile.rules.facts import ZERO, Facts, Path
from eiq.reconcile.rules.rule import Fault, Limit, absence_of, figure, listed, rule
from eiq.reconcile.rules.topics.certifications import owes_an_inventory
from eiq.reconcile.submissions.paper import INSIGNIFICANT_CHANGE
from eiq.reconcile.submissions.totals import POLLUTANTS, RATES, counted_as, number

_LAST_DECIMAL = Decimal("0.0001")
_OTHER_COLUMN = {"annual": "ozone", "ozone": "annual"}
_EXACTLY = 0.005
_WORTH_ASKING_FOR = Decimal("0.1")


@rule(
    "totals-given",
    "error",
    "Chapter 1, What Constitutes a Complete Submission?; Appendix F, item 2",
    "The packet has the criteria emissions totals.",
    needs_paper=True,
)
def totals_given(facts: Facts) -> Iterator[Fault]:
    if not facts.table("totals") and owes_an_inventory(facts):
        yield Fault("", "The packet has no criteria emissions totals.", suspects=[absence_of("totals")])


@rule(
    "totals-match-paths",
    "error",
    "Chapter 6, Criteria Emissions Totals",
    "Each stated total is the sum of the paths, to four decimals. A blank or rounded total is a warning.",
    tolerance=Limit(0, "tons, or pounds a day, by which a total may be off"),
)
def totals_match_paths(facts: Facts, tolerance: float) -> Iterator[Fault]:
    if not facts.all_paths or not facts.table("totals"):
        return
    for (pollutant, rate), total in facts.sums.items():
        # The letter has last year's rates copied, while the totals are this year's.
        if facts.submission.letter == INSIGNIFICANT_CHANGE and rate in ("annual", "ozone"):
            continue
        row = facts.row("totals", item=pollutant)
        stated = number(row[rate])
        if stated is None and facts.envelope.is_a_table and not _has_totals(facts, rate):
            continue
        if abs(short := (stated or 0) - total) >= Decimal(str(tolerance)) + _LAST_DECIMAL / 2:
            suspects = list(_slips_in_terms(facts, pollutant, rate, short))
            said = "is left blank" if stated is None else f"is {stated:f}"
            yield Fault(
                f"{pollutant} {rate}",
                f"The {RATES[rate]} total of {pollutant} {said}, but the paths sum to {total:.4f}.",
                chain([row.key(rate)], suspects, facts.keys_of_total(pollutant, rate)),
                mild=stated is None or _is_rounded(stated, total),
                tons=in_tons(rate, abs(short)),
                suspects=suspects,
            )


def _has_totals(facts: Facts, rate: str) -> bool:
    return any(row[rate] for row in facts.table("totals").values())


def _slips_in_terms(facts: Facts, pollutant: str, rate: str, short: Decimal) -> Iterator[Key]:
    """The rates that would mend the sum: by point or sign, in tons for pounds, swapped back, or put back in."""
    for path in facts.all_paths:
        for code, amount in facts.of_pollutant(path, pollutant, rate).items():
            mended, row = amount + short, path.emissions[code]
            is_swapped = rate in _OTHER_COLUMN and mended == row.amount(_OTHER_COLUMN[rate])
            if mended > 0 and is_swapped:
                yield from row.keys_of(rate, _OTHER_COLUMN[rate])
            elif mended == -amount or slip_between(
                float(amount), float(mended), near=_EXACTLY + float(_LAST_DECIMAL / abs(amount))
            ):
                yield row.key(rate)
    for key in facts.left_out if short > 0 else ():
        was = number(facts.before.get(key._replace(field=rate)))
        if was and not is_a_leap(was, short) and pollutant in counted_as(key.item, facts.tables["contaminants"]):
            yield key


def _is_rounded(stated: Decimal, total: Decimal) -> bool:
    decimals = len(f"{stated:f}".partition(".")[2])
    return decimals in (2, 3) and abs(stated - total) * 10**decimals <= Decimal("0.5")


@rule(
    "large-change",
    "warning",
    "Appendix F, item 6",
    "A large change from last year needs a reason in the cover letter.",
    # The guidelines say "large" and give no figure.
    tolerance=Limit(50, "percent by which a site's total may change"),
    times=Limit(10, "times by which a path's total may grow or shrink", 1),
    tons=Limit(5, "tons under which no change is large"),
    lead_tons=Limit(0.1, "the same, for lead"),
)
def large_change(facts: Facts, tolerance: float, times: float, tons: float, lead_tons: float) -> Iterator[Fault]:
    for pollutant in POLLUTANTS if facts.paths and facts.before else ():
        earlier, least = facts.tons_before[pollutant], Decimal(str(lead_tons if pollutant == "PB" else tons))
        changes = [
            (path, earlier.get((path.fin, path.epn)), sum(facts.of_pollutant(path, pollutant).values(), ZERO))
            for path in facts.paths
        ]
        before, now = sum(earlier.values(), ZERO), facts.sums[pollutant, "annual"]
        most, allowed = None, max(least, Decimal(str(tolerance)) / 100 * before, _LAST_DECIMAL)
        if any(facts.tons_before.values()) and abs(now - before) >= allowed:
            most, was, has = max(changes, key=lambda change: (change[2] - (change[1] or 0)) * (now - before))
            message = f"The site's {pollutant} went from {figure(before)} to {figure(now)} tons."
            if len(changes) > 1:
                message += f" On path {most.name} it went from {figure(was or ZERO)} to {figure(has)}."
            keys = chain(
                most.keys_of("annual", facts.of_pollutant(most, pollutant)), facts.keys_of_total(pollutant, "annual")
            )
            yield Fault(
                pollutant,
                message,
                keys,
                tons=abs(now - before),
                suspects=[*_leaps(facts, most, pollutant), _running_of(most)],
                basis=figure(before),
            )
        for path, was, has in changes:
            if not was or not has or path is most or abs(has - was) < least:
                continue
            if max(has / was, was / has) >= times:
                yield Fault(
                    f"{pollutant} {path.name}",
                    f"The {pollutant} of path {path.name} went from {figure(was)} to {figure(has)} tons.",
                    path.keys_of("annual", facts.of_pollutant(path, pollutant)),
                    tons=abs(has - was),
                    suspects=[*_leaps(facts, path, pollutant), _running_of(path)],
                    basis=figure(was),
                )


def _running_of(path: Path) -> Key:
    """A path that ran more or less changes all its pollutants, which is one thing to explain."""
    return Key("path", path.fin, path.epn, "", "", "")


def _leaps(facts: Facts, path: Path, pollutant: str) -> list[Key]:
    """The rates that have grown or shrunk many times over, or are gone."""
    keys = path.keys_of("annual", facts.of_pollutant(path, pollutant))
    pairs = ((key, path.rates["annual"][key.item], number(facts.before.get(key))) for key in keys)
    leaps = [key for key, has, was in pairs if was and is_a_leap(has, was)]
    gone = (key for key in facts.left_out if key[1:3] == (path.fin, path.epn))
    return leaps + [key for key in gone if pollutant in counted_as(key.item, facts.tables["contaminants"])]


@rule(
    "rows-left-out",
    "warning",
    "Chapter 6, Annual Emissions",
    "A table has a rate, if only 0, for each contaminant of which an active path emitted 0.1 ton last year.",
)
def rows_left_out(facts: Facts) -> Iterator[Fault]:
    gone: dict[tuple[str, str], dict[Key, Decimal]] = defaultdict(dict)
    for key in facts.left_out if owes_an_inventory(facts) else ():
        is_active = facts.coded("facility_statuses", facts.row("facility", key.fin)["status"]) in ("A", "")
        tons = number(facts.before[key]) or ZERO
        if is_active and tons >= _WORTH_ASKING_FOR and not facts.row("path", key.fin, key.epn)["status"]:
            gone[key.fin, key.epn][key] = tons
    for (fin, epn), rates in gone.items():
        named = listed([f"{key.item} ({figure(tons)} tons last year)" for key, tons in rates.items()])
        message = f"Path {fin}/{epn} has no rate for {named}. What is no longer emitted is given as 0."
        yield Fault(f"{fin}/{epn}", message, rates, tons=sum(rates.values()), suspects=rates)
