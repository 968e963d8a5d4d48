"""The two letters that a site may send in place of an inventory."""

from collections.abc import Iterator
from decimal import Decimal

from eiq.reconcile.rules.facts import ZERO, Facts
from eiq.reconcile.rules.rule import Fault, figure, rule
from eiq.reconcile.rules.topics.certifications import ACTIVITIES, EVENTS, emitted
from eiq.reconcile.submissions.paper import INAPPLICABILITY, INSIGNIFICANT_CHANGE
from eiq.reconcile.submissions.totals import POLLUTANTS, number

_CLAIMED = ("VOC", "NOX", "CO", "SO2", "PB", "PM10")
_CHOICES = {INSIGNIFICANT_CHANGE: ("NO EVENTS", "EVENTS"), INAPPLICABILITY: ("KEEP", "REMOVE")}
_NONATTAINMENT = frozenset({
    "BRAZORIA", "CHAMBERS", "FORT BEND", "GALVESTON", "HARRIS", "LIBERTY", "MONTGOMERY", "WALLER", "COLLIN", "DALLAS",
    "DENTON", "ELLIS", "JOHNSON", "KAUFMAN", "PARKER", "ROCKWALL", "TARRANT", "WISE",
})  # fmt: skip
_THRESHOLDS = dict.fromkeys(POLLUTANTS, Decimal(100)) | {"PB": Decimal("0.5")}
_IN_NONATTAINMENT = _THRESHOLDS | {"VOC": Decimal(10), "NOX": Decimal(25)}


@rule(
    "insignificant-change",
    "error",
    "Chapter 1, Special Requirements for a Site that Experienced Insignificant Changes in Emissions",
    "Under an Insignificant Change letter, each annual total is within 5% or 5 tons of last year's, whichever is more.",
)
def insignificant_change(facts: Facts) -> Iterator[Fault]:
    if facts.submission.letter != INSIGNIFICANT_CHANGE:
        return
    if facts.submission.last_year is None and not facts.paths:
        yield Fault("", "There are no earlier records of this site, so there are no rates to carry forward.", mild=True)
    for pollutant in _CLAIMED:
        row, before = facts.row("totals", item=pollutant), facts.total_before(pollutant)
        stated = number(row["annual"])
        if before is None or (stated is None and not facts.paths):
            continue
        now, allowed = facts.sums[pollutant, "annual"] if stated is None else stated, max(Decimal(5), before / 20)
        if abs(now - before) > allowed:
            yield Fault(
                pollutant,
                f"The letter claims an insignificant change, but {pollutant} went from {figure(before)} to "
                f"{figure(now)} tons, and may change by {figure(allowed)} at most.",
                [row.key("annual"), *(facts.keys_of_total(pollutant, "annual") if stated is None else ())],
            )


@rule(
    "letter-choice",
    "error",
    "Appendix B",
    "A packet has one letter, with one choice ticked, and the choice agrees with the events reported.",
)
def letter_choice(facts: Facts) -> Iterator[Fault]:
    if not facts.submission.letter:
        return
    letter, events = facts.row("letter"), facts.row("events")
    choice, count = letter["choice"].upper(), sum(map(events.amount, EVENTS + ACTIVITIES), ZERO)
    tons = [emitted(facts, rate) for rate in ("ee", "smss")]
    has_emissions = any(amount for amount, _ in tons)
    concerned = [letter.key("choice"), *events.keys_of(*EVENTS, *ACTIVITIES)]
    if facts.forms.issuperset(_CHOICES):
        yield Fault("", "The packet has both an Insignificant Change letter and an Inapplicability letter.")
    elif choice not in _CHOICES[facts.submission.letter]:
        yield Fault("", "The letter must have exactly one of its two choices ticked.", [letter.key("choice")])
    elif choice == "NO EVENTS" and (count or (has_emissions and not events.amount("excess_opacity"))):
        reported = f"counts {figure(count)}" if count else "has emissions from them"
        message = f"The letter says that there were no emissions events or SMSS activities, but the packet {reported}."
        yield Fault("", message, concerned + [key for _, keys in tons for key in keys])
    elif choice == "EVENTS" and not (has_emissions and facts.paths):
        message = "The letter says that there were emissions events or SMSS activities, but no path reports any."
        yield Fault("", message, concerned)


@rule(
    "inapplicability",
    "error",
    "Chapter 1, Table 1-2, and If a Site Does Not Expect to Meet the Requirements of 30 TAC 101.10 in Future Years",
    "A site that claims inapplicability emits less than the reporting thresholds. To leave the mailing list, "
    "so must its last inventory; otherwise a last inventory above them is a warning.",
)
def inapplicability(facts: Facts) -> Iterator[Fault]:
    if facts.submission.letter != INAPPLICABILITY:
        return
    letter = facts.row("letter")
    for pollutant, most in (_IN_NONATTAINMENT if facts.county in _NONATTAINMENT else _THRESHOLDS).items():
        row = facts.row("totals", item=pollutant)
        limit = f"An inventory is due from {figure(most)} tons."
        if facts.paths or row["annual"]:
            if (now := max(row.amount("annual"), facts.sums[pollutant, "annual"])) >= most:
                message = f"The letter claims inapplicability, but the packet has {figure(now)} tons of {pollutant}."
                yield Fault(
                    pollutant, f"{message} {limit}", [row.key("annual"), *facts.keys_of_total(pollutant, "annual")]
                )
        elif (before := facts.total_before(pollutant) or ZERO) >= most:
            leaves = letter["choice"].upper() == "REMOVE"
            claim = "asks to leave the mailing list" if leaves else "claims inapplicability"
            message = f"The letter {claim}, but the last inventory has {figure(before)} tons of {pollutant}. {limit}"
            yield Fault(pollutant, message, [letter.key("choice")], mild=not leaves)
