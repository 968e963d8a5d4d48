"""Cases for the rules on schedules, statuses, combustion and coordinates."""

from tests.reconcile.built_submissions import EIQ, INSIGNIFICANT, without
from tests.reconcile.rules.cases.common import FLARED, NOX, TOWER, VOC, error, passes, warning

LEAKS = "facility TANK1: group=EQUIPMENT LEAK FUGITIVES"

CASES = {
    "schedule-whole": [
        passes("facility ENG: hours_per_day=24.0"),
        error("7.5 hours a day and 2730.5 annual hours", "facility ENG: hours_per_day=7.5, annual_hours=2730.5"),
        error("control device CAT", "control //CAT: annual_hours=100.5"),
        warning("5.5 days a week", "site: days_per_week=5.5", before="site: days_per_week=5.5"),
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
    "hours-match-schedule": [
        passes("facility ENG: annual_hours=900"),
        warning("24 × 7 × 52 = 8,736 hours, but it ran 876. That is about 10 times", "facility ENG: annual_hours=876"),
    ],
}
