"""For each rule: submissions that just pass it, and ones that fail it, with words that the message must have."""

from datetime import date
from typing import NamedTuple

from eiq.reconcile.rules.envelope import Envelope
from tests.reconcile.built_submissions import (
    EIQ,
    FIRST_INVENTORY,
    INAPPLICABLE,
    INSIGNIFICANT,
    LAST_YEAR,
    NEW_FACILITY,
    NEW_PATH,
    NEW_POINT,
    OVERVIEW,
    PATH_FORM,
    records,
    without,
)


class Case(NamedTuple):
    severity: str
    """Empty for one that passes."""
    words: str
    text: str
    last_year: str | None
    envelope: Envelope | None


def _case(severity, words, lines, base=EIQ, before="", last_year=LAST_YEAR, envelope=None):
    return Case(severity, words, "\n".join([base, *lines]), last_year and f"{last_year}\n{before}", envelope)


def passes(*lines, **more):
    return _case("", "", lines, **more)


def error(words, *lines, **more):
    return _case("error", words, lines, **more)


def warning(words, *lines, **more):
    return _case("warning", words, lines, **more)


NOX, VOC = "emission ENG/STK 70400: ", "emission TANK1/VENT 50001: "
ADDED = EIQ + NEW_PATH
FIRST = {"base": FIRST_INVENTORY, "last_year": None}
SMALL = NOX + "annual=24.9"
RENAME = "# revision-request\nrevision: reason=TO MATCH THE PERMIT\nrevision // FIN.1: "
FLARED = ("control //FL: abatement_code=511", "path TANK1/VENT/FL: primary=Y")
TWO_DEVICES = "# structural-overview\nstructure // 1: facility=ENG, point=STK, control=CAT\n"
TWO_DEVICES += "structure // 2: facility=ENG, point=STK, control=OXY"
LEAKS = "facility TANK1: group=EQUIPMENT LEAK FUGITIVES"
TOWER = "facility TANK1: group=COOLING TOWER"
LEAVING = INAPPLICABLE + "letter: choice=REMOVE"
RURAL = f"{SMALL}\nsite: county=ECTOR\n"
CODES = {"benzene": 52420, "toluene": 52490, "hexane": 56600, "ammonia": 70050, "zinc": 14780}
CODES |= {"manganese": 14350, "fine_manganese": 24350}
A_TABLE = Envelope(is_a_table=True)
CALCULATIONS = "Sample calculations for the engine: 0.9 lb/MMBtu x 420,000 MMBtu a year / 2,000 lb a ton = 189 tons"
COVER_LETTER = "Dear Sir or Madam, please find enclosed our emissions inventory for last year. Sincerely, Sam Sample"
TESTED = "Summary of the results of the stack test that was made on the engine in May of last year"
REVISED = {"revised_pages": {2}, "revised_from": records(EIQ)}


def emitting(**tons):
    return "".join(f"emission TANK1/VENT {CODES[name]}: annual={own}\n" for name, own in tons.items())


CASES = {
    "rows-left-out": [
        passes(VOC + "annual=0", envelope=A_TABLE),
        passes("facility TANK1: status=D", base=without(EIQ, VOC), envelope=A_TABLE),
        passes(base=without(EIQ, VOC)),
        warning("50001 (4 tons last year)", base=without(EIQ, VOC), envelope=A_TABLE),
    ],
    "letter-pages": [
        passes(base=INSIGNIFICANT),
        warning("page 2 (account and contact", base=without(INSIGNIFICANT, "contact")),
    ],
    "schedule-whole": [
        passes("facility ENG: hours_per_day=24.0"),
        error("7.5 hours a day and 2730.5 annual hours", "facility ENG: hours_per_day=7.5, annual_hours=2730.5"),
        error("control device CAT", "control //CAT: annual_hours=100.5"),
        warning("5.5 days a week", "site: days_per_week=5.5", before="site: days_per_week=5.5"),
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
    "totals-given": [passes(base=INAPPLICABLE), error("no criteria", base=without(EIQ, "totals"))],
    "totals-match-paths": [
        passes("emission ENG/STK 70403: annual=9", "emission TANK1/VENT 54020: annual=9"),
        passes("emission ENG/STK 70401: annual=1", "emission ENG/STK 70402: annual=2", "totals // NOX: annual=203"),
        passes(
            *("emission ENG/STK 14310: annual=0.5", "emission ENG/STK 24310: annual=0.5"),
            *("totals // PB: annual=0.5", "totals // PM10: annual=1.5"),
        ),
        passes("totals // NOX: annual=204", base=INSIGNIFICANT),
        error("is 200, but the paths sum to 200.0001", NOX + "annual=200.0001"),
        error("EE total of NOX is 3", "totals // NOX: ee=3", base=INSIGNIFICANT),
        warning("left blank", "totals // NOX: ozone="),
        warning("200.1234", NOX + "annual=200.1234", "totals // NOX: annual=200.12"),
    ],
    "large-change": [
        passes(NOX + "annual=299", VOC + "annual=0.1"),
        warning("from 200 to 301 tons", NOX + "annual=301"),
        warning(
            "path TANK1/VENT went from 0.6 to 6",
            "emission TANK1/VENT 70400: annual=6",
            before="emission TANK1/VENT 70400: annual=0.6",
        ),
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
    "rate-format": [
        passes(NOX + "annual=200.00010", "factor ENG/STK NOX: value=0.000588"),
        error("0.00001, has more than four", NOX + "ee=0.00001"),
        error("scientific notation", NOX + "ee=1.2E-3"),
        error("total of NOX, -1, is negative", "totals // NOX: ee=-1"),
    ],
    "method-given": [
        passes("emission ENG/STK 90300: annual=0"),
        error("for 90300", "emission ENG/STK 90300: annual=1"),
        error("it has Z", NOX + "method=Z"),
    ],
    "ee-smss-split": [
        passes(NOX + "ee_smss=0.3, ee=0.1, smss=0.2"),
        error("0.3 tons under EE/SMSS, but 0 under EE", NOX + "ee_smss=0.3"),
    ],
    "ozone-rates": [
        passes(NOX + "ozone=", "site: county=ECTOR"),
        passes(NOX + "ozone=", "facility ENG: summer=0"),
        passes(NOX + "annual=0.05, ozone=0"),
        error("70400 (200 tons a year). El Paso County", NOX + "ozone=", "site: county=El Paso"),
        warning("rate of 0", NOX + "ozone=0"),
    ],
    "ozone-needs-summer": [
        passes("facility TANK1: summer=0", VOC + "ozone=0"),
        error("TANK1", "facility TANK1: summer=0"),
    ],
    "ozone-within-annual": [
        passes(VOC + "annual=0, ozone=0.05"),
        warning("20 lb a day, 0 tons a year", VOC + "annual=0"),
    ],
    "no-code-50000": [
        passes("emission TANK1/VENT 50000: annual=0"),
        error("code 50000", "emission TANK1/VENT 50000: annual=1"),
    ],
    "contaminant-listed": [
        passes("emission TANK1/VENT 56660: annual=1", before="emission TANK1/VENT 56660: annual=2"),
        warning("56660", "emission TANK1/VENT 56660: annual=1"),
    ],
    "pm-order": [
        passes("emission ENG/STK 14460: annual=7.5", "emission ENG/STK 24460: annual=7.5"),
        error("annual PM2.5 is 1.1 and PM10 1", "emission ENG/STK 39999: annual=1.1"),
        error("ozone season PM10 is 6 and PM 5", "emission ENG/STK 20000: ozone=6"),
    ],
    "pm10-reported": [
        passes("emission TANK1/VENT 10000: annual=3", "emission TANK1/VENT 20000: annual=0"),
        warning("3 tons of PM", "emission TANK1/VENT 10000: annual=3"),
    ],
    "voc-speciation": [
        passes(VOC + "annual=0.5", "emission TANK1/VENT 56775: annual=4.5"),
        passes(VOC + "annual=24.9", "site: county=ECTOR"),
        passes("emission TANK1/VENT 54020: annual=30"),
        warning("5 tons of VOC, and 20%", "emission TANK1/VENT 56775: annual=1"),
        warning("From 25 tons", VOC + "annual=25", "site: county=ECTOR"),
    ],
    "engine-formaldehyde": [
        passes("emission ENG/STK 50001: annual=2", "emission ENG/STK 51680: annual=0.5"),
        warning("2 tons", "emission ENG/STK 50001: annual=2"),
    ],
    "seasons-sum-to-100": [
        passes("facility ENG: spring=0, summer=0, fall=0, winter=0, annual_hours=0"),
        error("facility ENG sum to 106%", "facility ENG: winter=31"),
        error("the site sum to 0%", "site: spring=0, summer=0, fall=0, winter=0"),
    ],
    "seasons-whole": [
        passes("site: spring=25.00"),
        error("spring is 25.5% and fall is 24.5%", "site: spring=25.5, fall=24.5"),
    ],
    "in-range": [
        passes("facility ENG: annual_hours=8784", before="facility ENG: annual_hours=8784"),
        error("0 to 8,760, not 8784", "facility ENG: annual_hours=8784"),
        error("0 to 7, not 8", "site: days_per_week=8"),
        error("NOX efficiency", "control //CAT NOX: efficiency=101"),
        error("sulfur", "# throughput-combustion", "throughput ENG 1: sulfur=130"),
    ],
    "usage-dates": [
        passes("# throughput-storage", "throughput TANK1 1: start_date=2011-03-01, end_date=2011-03-01"),
        warning("2011-02-28", "# throughput-storage", "throughput TANK1 1: start_date=2011-03-01, end_date=2011-02-28"),
    ],
    "status-date": [
        passes(
            "facility ENG: status=I, status_date=2010-12-31", "path ENG/STK: status=DEACTIVATED, status_date=2011-05-05"
        ),
        error("from active to idle, but its status date is still 2001-01-01", "facility ENG: status=I"),
        error("no date", "path ENG/STK: status=DEACTIVATED"),
    ],
    "no-reactivation": [
        passes(before="facility ENG: status=I"),
        passes("facility ENG: status=D", before="facility ENG: status=S"),
        error("was shut down", before="facility ENG: status=S"),
    ],
    "new-owner-named": [
        passes("facility ENG: status=O, comment=SOLD TO RN100000001"),
        warning("ENG", "facility ENG: status=O"),
    ],
    "no-emissions-when-idle": [
        passes("facility TANK1: status=S", VOC + "annual=0, ozone=0"),
        passes("path ENG/STK: status=DEACTIVATED, status_date=2011-05-05"),
        error("200 tons of 70400", "facility ENG: status=I"),
        error("2010-05-05", "path ENG/STK: status=DEACTIVATED, status_date=2010-05-05"),
        warning("0 hours", "facility ENG: annual_hours=0"),
    ],
    "scc-eight-digits": [passes("facility ENG: scc=02000253"), error("2102006000", "facility ENG: scc=2102006000")],
    "profile-in-group": [
        passes("facility ENG: group=Combustion, profile=OTHER"),
        warning("FLARE", "facility TANK1: profile=FLARE"),
    ],
    "cooling-tower-stack": [
        passes(TOWER),
        warning("is a fugitive", TOWER, "point /VENT: profile=FUGITIVE"),
        warning(
            "2 emission points, and must have one stack, unless its permit", TOWER, "emission TANK1/STK 50001: annual=1"
        ),
    ],
    "fugitive-data": [
        passes(LEAKS, VOC + "annual=6", "# fugitive-data", "components TANK1 VALVES: monitored=9"),
        passes(LEAKS, VOC + "annual=5"),
        warning("5.1 tons", LEAKS, VOC + "annual=5.1"),
    ],
    "heat-input": [
        passes("emission ENG/VENT 70400: annual=1", "path ENG/VENT: heat_input=420000"),
        passes("# eiq", NOX + "ee=1", base=INSIGNIFICANT),
        error("ENG", base=without(EIQ, "path ENG/STK:"), before="path ENG/STK: heat_input=5"),
        warning("7 and 420000", "emission ENG/VENT 70400: annual=1", "path ENG/VENT: heat_input=7"),
    ],
    "nox-factor": [
        passes(NOX + "annual=0", base=without(EIQ, "factor")),
        error("200 tons of NOX", base=without(EIQ, "factor"), before="factor ENG/STK NOX: value=1"),
        warning("0.9, has no source", "factor ENG/STK NOX: source="),
    ],
    "nox-factor-units": [
        passes("factor ENG/STK NOX: units=g/hp-hr", "factor ENG/STK CO: units=lb/hr"),
        warning("lbs/hr", "factor ENG/STK NOX: units=lbs/hr"),
    ],
    "factor-source": [
        passes("factor ENG/STK NOX: source=Vendor's Data"),
        warning("Permit 1234", "factor ENG/STK CO: source=Permit 1234"),
    ],
    "no-self-abatement": [
        passes(*FLARED, "facility FL: profile=FLARE", "path FL/VENT: comment=PILOT"),
        error("FL/VENT", "facility FL: profile=FLARE", "path FL/VENT/FL: primary=Y"),
        warning("ENG/STK", "path ENG/STK/ENG: primary=N"),
        warning("Flare F1", *FLARED, "facility F1: profile=FLARE", "path F1/VENT/FL: primary=Y"),
    ],
    "combustion-at-its-source": [
        passes(*FLARED, "facility FL: group=COMBUSTN", "emission FL/VENT 70400: annual=1"),
        warning("FL burns", *FLARED),
    ],
    "coordinates-in-texas": [
        passes("point /STK: latitude=314600, longitude=1062900", "site: latitude=255400, longitude=972930"),
        passes("point /STK: latitude=0, longitude=0"),
        error("north 1756493, which is not in Texas", "point /STK: utm_north=1756493"),
        error("not in Texas", "site: latitude=352800, longitude=973100"),
        error("DDMMSS", "site: latitude=29.7597, longitude=95.3681"),
        error("zone 13, 14 or 15", "site: utm_zone=16"),
        warning("155258", "site: latitude=155258", before="site: latitude=155258"),
    ],
    "coordinates-agree": [passes("site: utm_north=3295500"), warning("10.0 km", "site: utm_north=3304500")],
    "coordinates-unique": [
        passes("point /VENT: utm_east=271010, utm_north=3294510, profile=FUGITIVE"),
        warning("STK and VENT", "point /VENT: utm_east=271010, utm_north=3294510"),
    ],
    "identifiers-exist": [
        passes("# throughput-storage", "throughput TANK2 1: quantity=5", base=ADDED),
        error("FIN TANK2 is not in the site's records", NEW_POINT, OVERVIEW, PATH_FORM),
        error("CIN VRU", "path TANK2/FUG2/VRU: primary=Y", base=ADDED),
        error(
            "not approved", RENAME + "existing=ENG, requested=E1", "# throughput-combustion", "throughput E1 1: ash=0"
        ),
        warning("FIN TANK9", "# throughput-storage", "throughput TANK9 1: quantity=5", last_year=None),
    ],
    "new-path-forms": [
        passes("# path-emissions", NOX + "annual=100", "path ENG/STK/CAT: primary=Y"),
        error("TANK2/FUG2 has no line on the Structural Overview", NEW_FACILITY, NEW_POINT, PATH_FORM),
        error("TANK2/FUG2 has no Path Emissions form", NEW_FACILITY, NEW_POINT, OVERVIEW),
        error("with device VRU has no line", "# abatement-device", "path TANK1/VENT/VRU: primary=Y"),
    ],
    "on-a-path": [
        passes(base=ADDED),
        error("facility TANK2 is on no path", NEW_FACILITY),
        error("has no EPN", "# structural-overview", "structure // 1: facility=ENG"),
    ],
    "one-primary-device": [passes(TWO_DEVICES + ", primary=Y"), warning("2 devices, and marks 0", TWO_DEVICES)],
    "identifier-length": [
        passes(NEW_PATH.replace("TANK2", "OILTANK-12")),
        error("11 characters", NEW_PATH.replace("TANK2", "OILTANK-123")),
        error("ENGINENUMBER1", RENAME + "existing=ENG, requested=ENGINENUMBER1"),
    ],
    "rename-request": [
        passes(RENAME + "existing=ENG, requested=TANK1", "revision // FIN.2: existing=TANK1, requested=ENG"),
        error("another FIN has that name", RENAME + "existing=ENG, requested=TANK 1"),
        error("no FIN E9", RENAME + "existing=E9, requested=E1"),
        error("no reason", RENAME + "existing=ENG, requested=E1", "revision: reason="),
    ],
    "years-missing": [passes(), warning("no records for 2009 to 2010", before="# of-2008")],
    "paths-missing": [
        passes(base=INSIGNIFICANT),
        passes(base=without(EIQ, VOC), before="path TANK1/VENT: status=DEACTIVATED"),
        warning("TANK1/VENT", base=without(EIQ, VOC)),
        warning(
            "TANK1/VENT",
            "# path-emissions ADDITIONAL.CONTAMINANTS",
            "emission TANK1/VENT 52420: annual=1",
            base=without(EIQ, VOC),
        ),
    ],
    "first-inventory-forms": [
        passes(**FIRST),
        error("no Contact Information form", base=without(FIRST_INVENTORY, "# contact"), last_year=None),
    ],
    "confidential-mark": [
        passes("# throughput-storage CONFIDENTIAL", "# - CONFIDENTIAL"),
        error("Page 2", "# path-emissions CONFIDENTIAL"),
    ],
    "update-marked": [
        passes("# facility-tank UPDATE", "facility TANK1: scc=40400302"),
        passes("# facility-tank", "facility TANK1: scc=40400301"),
        error("changes its SCC", "# facility-tank", "facility TANK1: scc=40400302"),
        error("no such FIN", "# facility-tank UPDATE", "facility TANK7: scc=40400302"),
    ],
    "already-in-stars": [
        passes("# path-emissions", "path TANK1/FUG2: fin_exists=Y, epn_exists=N"),
        warning("EPN FUG2", "# path-emissions", "path TANK1/FUG2: fin_exists=Y, epn_exists=Y"),
    ],
    "additional-contaminants": [
        passes("# path-emissions ADDITIONAL.CONTAMINANTS", "emission TANK1/VENT 52420: annual=1"),
        error("TANK1/STK", "# path-emissions ADDITIONAL.CONTAMINANTS", "emission TANK1/STK 52420: annual=1"),
        warning("50001 already", "# path-emissions ADDITIONAL.CONTAMINANTS", VOC + "annual=1"),
    ],
    "blanks-completed": [
        passes("# facility-tank UPDATE", "facility TANK1: scc=40400302"),
        warning("no start time", NEW_PATH.replace("start_time=0800, ", "")),
        warning("no WIDTH", without(NEW_PATH, "point /FUG2 WIDTH")),
    ],
    "text-length": [
        passes("facility ENG: plant_id=HDPE UNIT 3"),
        warning("41 letters", "point /STK: name=" + "A" * 41),
    ],
}
