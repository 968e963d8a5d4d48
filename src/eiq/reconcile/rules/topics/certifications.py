"""The signatures, and the counts of events."""

from collections.abc import Iterator
from decimal import Decimal

from eiq.reconcile.records import Key
from eiq.reconcile.rules.facts import ZERO, Facts
from eiq.reconcile.rules.rule import Fault, absence_of, counted, figure, listed, rule
from eiq.reconcile.submissions.paper import INAPPLICABILITY
from eiq.reconcile.submissions.totals import number

_COUNTS = {
    "reportable_ee": "reportable emissions events",
    "nonreportable_ee": "non-reportable emissions events",
    "reportable_smss": "reportable SMSS activities",
    "nonreportable_smss": "non-reportable SMSS activities",
    "excess_opacity": "excess opacity events",
}
EVENTS = ("reportable_ee", "nonreportable_ee")
ACTIVITIES = ("reportable_smss", "nonreportable_smss")
_SIGNED = {"certification": "the certification", "letter": "the letter"}
_CONTACTS = {"ei": ("contact", "The inventory contact"), "plant": ("plant contact", "The plant contact")}


def owes_an_inventory(facts: Facts) -> bool:
    return facts.submission.letter != INAPPLICABILITY


def emitted(facts: Facts, rate: str) -> tuple[Decimal, list[Key]]:
    """The tons of all contaminants in the EE or SMSS column. Without paths, the stated totals speak for them."""
    if facts.all_paths:
        # PM10 and PM2.5 are parts of PM, so a path counts the largest of the three.
        tons = ZERO
        for path in facts.all_paths:
            if amounts := path.rates[rate]:
                sizes = [sum((own for code, own in amounts.items() if code[0] == size), ZERO) for size in "123"]
                tons += sum(amounts.values()) - sum(sizes) + max(sizes)
        return tons, [key for path in facts.all_paths for key in path.keys_of(rate)]
    rows = [row for row in facts.table("totals").values() if row.amount(rate)]
    return sum((row.amount(rate) for row in rows), ZERO), [row.key(rate) for row in rows]


@rule(
    "signed",
    "error",
    "Chapter 6, Signature of Legally Responsible Party; Appendix F, item 5",
    "The legally responsible party signs the inventory, and any letter sent in its place.",
    needs_paper=True,
)
def signed(facts: Facts) -> Iterator[Fault]:
    certification, letter = facts.row("certification"), facts.row("letter")
    if certification["signed"] == "N":
        yield Fault(
            "", "The legally responsible party has not signed.", [certification.key("signed")], tons=facts.all_tons
        )
    elif certification["signed"] != "Y" and owes_an_inventory(facts):
        yield Fault(
            "",
            "The packet has no page signed by the legally responsible party.",
            tons=facts.all_tons,
            suspects=[absence_of("certification")],
        )
    if facts.submission.letter and letter["signed"] != "Y":
        yield Fault(
            "letter", "The responsible official has not signed the letter.", [letter.key("signed")], tons=facts.all_tons
        )


@rule(
    "signer-identified",
    "warning",
    "Chapter 6, Signature of Legally Responsible Party; Appendix F, item 5",
    "A signature comes with the signer's printed name, title and the date.",
    needs_paper=True,
)
def signer_identified(facts: Facts) -> Iterator[Fault]:
    for row in facts.on_paper(*_SIGNED):
        if row["signed"] == "Y" and (blank := [name for name in ("name", "title", "date") if not row[name]]):
            message = f"The signature on {_SIGNED[row.record]} comes with no {listed(blank, 'or')}."
            yield Fault(row.record, message, row.keys_of(*blank))


@rule(
    "not-a-consultant",
    "warning",
    "Chapter 1, Requirements for Updating an EI; Contact Information form",
    "Neither the signer, the emissions inventory contact nor the plant contact is a consultant.",
)
def not_a_consultant(facts: Facts) -> Iterator[Fault]:
    people = [(row, row.record, f"The signer of {_SIGNED[row.record]}") for row in facts.on_paper(*_SIGNED)]
    people += [(row, *_CONTACTS[row.item]) for row in facts.items_on_paper("contact") if row.item in _CONTACTS]
    for row, subject, who in people:
        if "CONSULT" in row["title"].upper():
            yield Fault(
                subject, f"{who} has the title {row['title']}, and may not be a consultant.", [row.key("title")]
            )


@rule(
    "events-certification",
    "error",
    "Chapter 6, Emissions Events Certifying Signature; Appendix F, item 4",
    "The Emissions Events Certification is signed if and only if there were no emissions events.",
)
def events_certification(facts: Facts) -> Iterator[Fault]:
    events, certification = facts.row("events"), facts.row("certification")
    count, (tons, keys) = sum(map(events.amount, EVENTS), ZERO), emitted(facts, "ee")
    # What an excess opacity event emits goes in the EE column, and yet it is no emissions event.
    tons = ZERO if events.amount("excess_opacity") else tons
    concerned = [certification.key("no_events_signed"), *events.keys_of(*EVENTS)]
    if certification["no_events_signed"] == "Y" and (count or tons):
        reported = counted(count, "emissions event") if count else f"{figure(tons)} tons from emissions events"
        message = f"The certification of no emissions events is signed, but the packet reports {reported}."
        yield Fault(
            "",
            message,
            concerned + ([] if count else keys),
            tons=tons,
            suspects=[] if count else events.keys_of(*EVENTS),
        )
    elif certification["no_events_signed"] == "N" and not count and not tons:
        message = "The packet reports no emissions events, but the certification that there were none is not signed."
        yield Fault("", message, concerned)


@rule(
    "event-counts-given",
    "error",
    "Chapter 6, Site Quantifiable Event Totals; Appendix F, item 3",
    "Each of the five event counts is filled in, with 0 for none.",
)
def event_counts_given(facts: Facts) -> Iterator[Fault]:
    events = facts.row("events")
    blank = [name for name in _COUNTS if number(events[name]) is None]
    if blank and owes_an_inventory(facts) and (events or not facts.envelope.is_a_table):
        which = "any kind of event" if len(blank) == len(_COUNTS) else listed([_COUNTS[name] for name in blank], "or")
        yield Fault(
            "", f"No count is given for {which}. Where there were none, the count is 0.", events.keys_of(*blank)
        )


@rule(
    "events-match-emissions",
    "error",
    "Chapter 4, Emissions Events (EE), and Scheduled Maintenance, Startup, and Shutdown (SMSS) Activities",
    "EE and SMSS emissions come with a count of events above 0. A count with no emissions is a warning.",
)
def events_match_emissions(facts: Facts) -> Iterator[Fault]:
    events = facts.row("events")
    for rate, names, one, many in (
        ("ee", EVENTS, "emissions event", ""),
        ("smss", ACTIVITIES, "SMSS activity", "SMSS activities"),
    ):
        count, (tons, keys) = sum(map(events.amount, names), ZERO), emitted(facts, rate)
        explained = count or (rate == "ee" and events.amount("excess_opacity"))
        if tons and not explained and all(events[name] for name in names):
            message = (
                f"The {rate.upper()} column has {figure(tons)} tons, but the packet counts {counted(0, one, many)}."
            )
            yield Fault(rate, message, events.keys_of(*names) + keys, tons=tons, suspects=events.keys_of(*names))
        elif count and not tons and owes_an_inventory(facts) and facts.could_give("emission", rate):
            message = (
                f"The packet counts {counted(count, one, many)}, but has no emissions in the {rate.upper()} column."
            )
            yield Fault(rate, message, events.keys_of(*names), mild=True)
