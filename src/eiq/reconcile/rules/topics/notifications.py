"""The two letters that a site may send in place of an inventory."""

from collections.abc import Iterator
from decimal import Decimal

from eiq.reconcile.rules.facts import ZERO, Facts
from eiq.reconcile.rules.rule import Fault, absence_of, figure, listed, rule
from eiq.reconcile.rules.topics.certifications import ACTIVITIES, EVENTS, emitted
from eiq.reconcile.submissions.paper import INAPPLICABILITY, INSIGNIFICANT_CHANGE
from eiq.reconcile.submissions.totals import number

_CLAIMED = ("VOC", "NOX", "CO", "SO2", "PB", "PM10")
_CHOICES = {INSIGNIFICANT_CHANGE: ("NO EVENTS", "EVENTS"), INAPPLICABILITY: ("KEEP", "REMOVE")}
_ENCLOSED = {
    "page 2 (account and contact information)": ("site", "contact"),
    "page 3 (criteria and event totals)": ("totals", "events"),
    "page 4 (certifications)": ("certification",),
}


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
                tons=abs(now - before),
                basis=figure(before),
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
    "letter-pages",
    "warning",
    "Chapter 1, Special Requirements for a Site that Experienced Insignificant Changes in Emissions",
    "An Insignificant Change letter comes with pages 2, 3 and 4 of the EIQ.",
    needs_paper=True,
)
def letter_pages(facts: Facts) -> Iterator[Fault]:
    if facts.submission.letter != INSIGNIFICANT_CHANGE:
        return
    lacking = {page: records for page, records in _ENCLOSED.items() if not all(map(facts.papers, records))}
    if lacking:
        message = f"The Insignificant Change letter comes without the EIQ's {listed(list(lacking))}."
        absent = [absence_of(record) for records in lacking.values() for record in records]
        yield Fault("", message, suspects=absent, basis=list(lacking))
