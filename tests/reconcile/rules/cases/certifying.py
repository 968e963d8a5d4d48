"""Cases for the rules on signatures, event counts, letters and mailing."""

from datetime import date

from eiq.reconcile.rules.envelope import Envelope
from tests.reconcile.built_submissions import (
    EIQ,
    INAPPLICABLE,
    INSIGNIFICANT,
    records,
    without,
)
from tests.reconcile.rules.cases.common import (
    NOX,
    error,
    passes,
    warning,
)

SMALL = NOX + "annual=24.9"
LEAVING = INAPPLICABLE + "letter: choice=REMOVE"
RURAL = f"{SMALL}\nsite: county=ECTOR\n"
CODES = {"benzene": 52420, "toluene": 52490, "hexane": 56600, "ammonia": 70050, "zinc": 14780}
CODES |= {"manganese": 14350, "fine_manganese": 24350}
CALCULATIONS = "Sample calculations for the engine: 0.9 lb/MMBtu x 420,000 MMBtu a year / 2,000 lb a ton = 189 tons"
COVER_LETTER = "Dear Sir or Madam, please find enclosed our emissions inventory for last year. Sincerely, Sam Sample"
TESTED = "Summary of the results of the stack test that was made on the engine in May of last year"
REVISED = {"revised_pages": {2}, "revised_from": records(EIQ)}


def emitting(**tons):
    return "".join(f"emission TANK1/VENT {CODES[name]}: annual={own}\n" for name, own in tons.items())


CASES = {
    "letter-pages": [
        passes(base=INSIGNIFICANT),
        warning("page 2 (account and contact", base=without(INSIGNIFICANT, "contact")),
    ],
    "postmarked-on-time": [
        passes(envelope=Envelope(postmarked=date(2012, 4, 2))),  # March 31 was a Saturday
        passes("certification: date=2012-05-01", envelope=Envelope(due=date(2012, 5, 1))),
        passes("certification: date=2012-05-01", envelope=Envelope(**REVISED)),
        warning("1 day after its due date, 2012-04-02", envelope=Envelope(postmarked=date(2012, 4, 3))),
        warning("signed on 2012-05-01", "certification: date=2012-05-01"),
    ],
    "attachments": [
        passes(NOX + "method=M", envelope=Envelope(attachments={2: CALCULATIONS, 3: TESTED})),
        passes(envelope=Envelope(attachments={2: "a page in handwriting"})),
        passes(base=INSIGNIFICANT, envelope=Envelope(attachments={})),
        warning("with sample calculations.", envelope=Envelope(attachments={2: COVER_LETTER})),
        warning("tests (method M on path ENG/STK)", NOX + "method=M", envelope=Envelope(attachments={2: CALCULATIONS})),
        warning("calculations or summary Relative Accuracy", NOX + "method=D", envelope=Envelope(attachments={})),
    ],
    "revision-complete": [
        passes("# eiq", NOX + "annual=200.0", envelope=Envelope(attachments={2: ""}, **REVISED)),
        passes(
            "# eiq", NOX + "annual=190", "totals // NOX: annual=190", envelope=Envelope(attachments={2: ""}, **REVISED)
        ),
        warning(
            "without updated criteria", "# eiq", NOX + "annual=190", envelope=Envelope(attachments={2: ""}, **REVISED)
        ),
        warning(
            "without a signed cover letter",
            "# eiq",
            "site: employees=9",
            envelope=Envelope(attachments={1: ""}, **REVISED),
        ),
        warning("a signature", "# letter-closing", "letter: signed=N", envelope=Envelope(**REVISED)),
    ],
    "signed": [
        passes(base=INAPPLICABLE),
        error("has not signed", "certification: signed=N"),
        error("no page signed", base=without(EIQ, "certification")),
        error("not signed the letter", "letter: signed=N", base=INSIGNIFICANT),
    ],
    "signer-identified": [passes("certification: fax="), warning("no title or date", "certification: title=, date=")],
    "not-a-consultant": [
        passes("contact // plant: title=PLANT MANAGER"),
        warning("The plant contact", "contact // plant: title=CONSULTANT"),
        warning("Senior Consultant", "certification: title=Senior Consultant"),
    ],
    "events-certification": [
        passes("events: reportable_ee=1", "certification: no_events_signed=N"),
        passes("events: excess_opacity=2, reportable_smss=1", NOX + "ee=0.5"),
        error("3 emissions events", "events: reportable_ee=1, nonreportable_ee=2"),
        error("0.5 tons", NOX + "ee=0.5"),
        error("is not signed", "certification: no_events_signed=N"),
    ],
    "event-counts-given": [passes(base=INAPPLICABLE), error("excess opacity", "events: excess_opacity=")],
    "events-match-emissions": [
        passes(NOX + "smss=2", "events: nonreportable_smss=1"),
        passes(NOX + "ee=2", "events: excess_opacity=1"),
        error("has 2 tons", *(f"emission ENG/STK {code}: smss=2" for code in (10000, 20000, 39999))),
        warning("4 emissions events", "events: reportable_ee=4"),
    ],
    "insignificant-change": [
        passes(
            "totals // NOX: annual=210", "totals // VOC: annual=9", "totals // PM2.5: annual=50", base=INSIGNIFICANT
        ),
        error("from 200 to 189.9 tons, and may change by 10", "totals // NOX: annual=189.9", base=INSIGNIFICANT),
        error("may change by 5", "totals // VOC: annual=9.1", base=INSIGNIFICANT),
        warning("no earlier records", base=INSIGNIFICANT, last_year=None),
    ],
    "letter-choice": [
        passes(base=INSIGNIFICANT, before=NOX + "ee=3"),
        passes("letter: choice=EVENTS", "# eiq", NOX + "ee=1", base=INSIGNIFICANT),
        error("exactly one", "letter: choice=", base=INAPPLICABLE),
        error("counts 2", "events: reportable_smss=2", base=INSIGNIFICANT),
        error("no path reports", "letter: choice=EVENTS", base=INSIGNIFICANT),
        error("both", INAPPLICABLE, base=INSIGNIFICANT),
    ],
    "inapplicability": [
        passes("letter: choice=REMOVE", base=INAPPLICABLE, before=SMALL),
        passes("letter: choice=REMOVE", base=INAPPLICABLE, before=f"{NOX}annual=99\nsite: county=ECTOR"),
        passes("letter: choice=REMOVE", EIQ, SMALL, "totals // NOX: annual=24.9", base=INAPPLICABLE),
        error("200 tons of NOX. An inventory is due from 25", "letter: choice=REMOVE", base=INAPPLICABLE),
        error("packet has 200 tons", EIQ, base=INAPPLICABLE),
        warning("last inventory has 200", base=INAPPLICABLE),
        passes(base=LEAVING, before=f"{RURAL}{emitting(benzene=9.9, toluene=9.9, hexane=5.1, ammonia=99.9)}"),
        error("10 tons of 52420 (BENZENE), a hazardous", base=LEAVING, before=RURAL + emitting(benzene=10)),
        error("25 tons of hazardous", base=LEAVING, before=RURAL + emitting(benzene=9, toluene=9, hexane=7)),
        error("100 tons of 70050", base=LEAVING, before=RURAL + emitting(ammonia=100)),
        error("101 tons of PM.", base=LEAVING, before=RURAL + emitting(zinc=100)),
        passes(base=LEAVING, before=RURAL + emitting(manganese=6, fine_manganese=6)),
        passes(base=LEAVING, before=f"{SMALL}\nsite: county=McLennan"),
        warning(
            "25 tons in its county, if the agency has asked",
            base=LEAVING,
            before=f"{NOX}annual=25\nsite: county=McLennan",
        ),
    ],
}
