"""The criteria totals, against the paths and against last year."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import chain

from eiq.reconcile.rules.facts import ZERO, Facts
from eiq.reconcile.rules.rule import Fault, figure, rule
from eiq.reconcile.rules.topics.certifications import owes_an_inventory
from eiq.reconcile.submissions.paper import INSIGNIFICANT_CHANGE
from eiq.reconcile.submissions.totals import POLLUTANTS, RATES, number

# The guidelines say "large" and give no figure.
_LARGE_SHARE = Decimal("0.5")
_LARGE_FACTOR_ON_A_PATH = 10
_LARGE_TONS = dict.fromkeys(POLLUTANTS, Decimal(5)) | {"PB": Decimal("0.1")}


@rule(
    "totals-given",
    "error",
    "Chapter 1, What Constitutes a Complete Submission?; Appendix F, item 2",
    "The packet has the criteria emissions totals.",
)
def totals_given(facts: Facts) -> Iterator[Fault]:
    if not facts.table("totals") and owes_an_inventory(facts):
        yield Fault("", "The packet has no criteria emissions totals.")


@rule(
    "totals-match-paths",
    "error",
    "Chapter 6, Criteria Emissions Totals",
    "Each stated total is the sum of the paths, to four decimals. A blank or rounded total is a warning.",
)
def totals_match_paths(facts: Facts) -> Iterator[Fault]:
    if not facts.all_paths or not facts.table("totals"):
        return
    for (pollutant, rate), total in facts.sums.items():
        # The letter has last year's rates copied, while the totals are this year's.
        if facts.submission.letter == INSIGNIFICANT_CHANGE and rate in ("annual", "ozone"):
            continue
        row = facts.row("totals", item=pollutant)
        stated = number(row[rate])
        if abs((stated or 0) - total) >= Decimal("0.00005"):
            said = "is left blank" if stated is None else f"is {stated:f}"
            yield Fault(
                f"{pollutant} {rate}",
                f"The {RATES[rate]} total of {pollutant} {said}, but the paths sum to {total:.4f}.",
                chain([row.key(rate)], facts.keys_of_total(pollutant, rate)),
                mild=stated is None or _is_rounded(stated, total),
            )


def _is_rounded(stated: Decimal, total: Decimal) -> bool:
    decimals = len(f"{stated:f}".partition(".")[2])
    return decimals in (2, 3) and abs(stated - total) * 10**decimals <= Decimal("0.5")


@rule(
    "large-change",
    "warning",
    "Appendix F, item 6",
    "A large change from last year needs a reason in the cover letter.",
)
def large_change(facts: Facts) -> Iterator[Fault]:
    for pollutant in POLLUTANTS if facts.paths else ():
        tons, least = facts.tons_before[pollutant], _LARGE_TONS[pollutant]
        changes = [
            (path, tons.get((path.fin, path.epn)), sum(facts.of_pollutant(path, pollutant).values(), ZERO))
            for path in facts.paths
        ]
        before, now = sum(tons.values(), ZERO), facts.sums[pollutant, "annual"]
        most = None
        if any(facts.tons_before.values()) and abs(now - before) >= max(least, _LARGE_SHARE * before):
            most, was, has = max(changes, key=lambda change: (change[2] - (change[1] or 0)) * (now - before))
            message = f"The site's {pollutant} went from {figure(before)} to {figure(now)} tons."
            if len(changes) > 1:
                message += f" On path {most.name} it went from {figure(was or ZERO)} to {figure(has)}."
            own = most.keys_of("annual", facts.of_pollutant(most, pollutant))
            yield Fault(pollutant, message, chain(own, facts.keys_of_total(pollutant, "annual")))
        for path, was, has in changes:
            if not was or not has or path is most or abs(has - was) < least:
                continue
            if max(has / was, was / has) >= _LARGE_FACTOR_ON_A_PATH:
                message = f"The {pollutant} of path {path.name} went from {figure(was)} to {figure(has)} tons."
                keys = path.keys_of("annual", facts.of_pollutant(path, pollutant))
                yield Fault(f"{pollutant} {path.name}", message, keys)
