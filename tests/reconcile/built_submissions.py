"""Submissions written as text. A line is a row: `record FIN/EPN/CIN item: field=value, field=value`.

A line that starts with `#` starts a page, with its form and stamps. Dots stand for spaces in an item.
Among earlier records, `# of-2008` gives their year.
"""

import re
from dataclasses import replace

from eiq.reconcile.codes.code_tables import builtin_tables
from eiq.reconcile.records import Key
from eiq.reconcile.rules.checking import check
from eiq.reconcile.submissions.earlier_years import Year, known_before
from eiq.reconcile.submissions.submission import Entry, Paper, Submission

TABLES = builtin_tables()
SCHEDULE = (
    "hours_per_day=24, days_per_week=7, weeks_per_year=52, annual_hours=8760, spring=25, summer=25, fall=25, winter=25"
)
SITE = f"""
site: company=MESA GAS, site_name=MESA STATION, account=HG0001A, county=HARRIS, primary_sic=1311, {SCHEDULE}
site: utm_zone=15, utm_east=271000, utm_north=3294500, latitude=294535, longitude=952205
contact // ei: name=JO EXAMPLE, title=AIR SPECIALIST, address=P.O. BOX 1, city=HOUSTON, state=TX, zip=77001
"""
LAST_YEAR = f"""{SITE}
facility ENG: status=A, status_date=2001-01-01, scc=20200253, group=COMBUSTN, profile=I.C. ENGINE, {SCHEDULE}
facility TANK1: status=A, scc=40400301, group=TANKS, profile=VERTICAL FIXED ROOF, {SCHEDULE}
control //CAT: name=CATALYST, abatement_code=631, annual_hours=8760, offline=0
control //CAT NOX: efficiency=90
point /STK: profile=STACK, utm_zone=15, utm_east=271010, utm_north=3294510
point /VENT: profile=STACK, utm_zone=15, utm_east=271050, utm_north=3294550
point /VENT HEIGHT: value=20
point /VENT VELOCITY: value=0.01
path ENG/STK/CAT: primary=Y
emission ENG/STK 10000: method=A, annual=1, ozone=5, smss=0, ee=0
emission ENG/STK 20000: method=A, annual=1, ozone=5, smss=0, ee=0
emission ENG/STK 39999: method=A, annual=1, ozone=5, smss=0, ee=0
emission ENG/STK 70400: method=V, annual=200, ozone=1000, smss=0, ee=0
emission TANK1/VENT 50001: method=A, annual=4, ozone=20, smss=0, ee=0
"""
NO_EVENTS = "events: reportable_ee=0, nonreportable_ee=0, reportable_smss=0, nonreportable_smss=0, excess_opacity=0"
THE_YEARS_OWN = f"""
totals // PM10: annual=1, ozone=5, smss=, ee=
totals // PM2.5: annual=1, ozone=5
totals // NOX: annual=200, ozone=1000
totals // VOC: annual=4, ozone=20
{NO_EVENTS}
certification: no_events_signed=Y, signed=Y, name=SAM SAMPLE, title=PLANT MANAGER, date=2012-03-01
"""
EIQ = f"""# eiq{LAST_YEAR}{THE_YEARS_OWN}
path ENG/STK: heat_input=420000
factor ENG/STK NOX: value=0.9, units=lb/MMBtu, source=AP-42
"""
"""An EIQ for 2011 that is correct but for what its engine leaves out."""
WHOLE = f"""{EIQ.replace("VOC: annual=4, ozone=20", "VOC: annual=4.5, ozone=22.5")}
emission ENG/STK 50001: method=A, annual=0.5, ozone=2.5
emission ENG/STK 70510: method=B, annual=0.1, ozone=0.5
emission ENG/STK 90300: method=V, annual=3, ozone=15
totals // SO2: annual=0.1, ozone=0.5
totals // CO: annual=3, ozone=15
"""

NEW_FACILITY = f"""
# facility-tank
facility TANK2: name=OIL TANK 2, scc=40400301, status=A, status_date=2011-01-01, start_time=0800, {SCHEDULE}
facility TANK2: group=TANKS, profile=VERTICAL FIXED ROOF
"""
NEW_POINT = """
# point-fugitive
point /FUG2: name=TANK AREA, profile=FUGITIVE, utm_zone=15, utm_east=271100, utm_north=3294600
point /FUG2 HEIGHT: value=10
point /FUG2 LENGTH: value=30
point /FUG2 WIDTH: value=30
"""
OVERVIEW = "\n# structural-overview\nstructure // 1: facility=TANK2, point=FUG2\n"
PATH_FORM = "\n# path-emissions\nemission TANK2/FUG2 54020: method=B, annual=2, ozone=11\n"
NEW_PATH = NEW_FACILITY + NEW_POINT + OVERVIEW + PATH_FORM
"""The forms that add a path. It emits acetone, which is in no total."""

FIRST_INVENTORY = f"""# account-information{SITE}
# contact-information
contact // plant: name=SAM SAMPLE
# account-emissions
totals // VOC: annual=0
{NO_EVENTS}
certification: no_events_signed=Y, signed=Y, name=SAM SAMPLE, title=OWNER, date=2012-03-01
{NEW_PATH}"""

_SIGNED = "signed=Y, name=SAM SAMPLE, title=OWNER, date=2012-03-01"
INSIGNIFICANT = f"""# eiq{SITE}{THE_YEARS_OWN}
# letter-insignificant-change
letter: kind=INSIGNIFICANT CHANGE, choice=NO EVENTS, {_SIGNED}
"""
INAPPLICABLE = f"# letter-inapplicability\nletter: kind=INAPPLICABILITY, choice=KEEP, {_SIGNED}\n"


def rows(text):
    """Each row's page, Paper, owner with item, and values."""
    page, paper = 0, None
    for line in filter(None, map(str.strip, text.splitlines())):
        if line.startswith("#"):
            form, *stamps = line[1:].split()
            page, paper = page + 1, Paper(form.strip("-"), [stamp.replace(".", " ") for stamp in stamps])
            yield page, paper, None, {}
            continue
        head, values = line.split(": ", 1)
        record, path, item = (*head.split(), "", "")[:3]
        item = item if item == "PM2.5" else item.replace(".", " ")
        owner = (record, *(*path.split("/"), "", "")[:3], item)
        yield page, paper, owner, dict(pair.split("=") for pair in values.split(", "))


def records(text):
    return {Key(*owner, name): value for _, _, owner, values in rows(text) for name, value in values.items() if value}


def submission(text, last_year=LAST_YEAR, approved=(), year=2011):
    """A later line replaces an earlier one's values."""
    entries, pages = {}, {}
    for page, paper, owner, values in rows(text):
        pages[page] = paper
        entries |= {
            Key(*owner, name): Entry(Key(*owner, name), value, page, not value) for name, value in values.items()
        }
    of_year = int(dated[1]) if (dated := re.search(r"# of-(\d+)", last_year or "")) else year - 1
    earlier = last_year and known_before(year, [Year(of_year, records(last_year))])
    return Submission(year, list(entries.values()), pages, earlier, approved)


def findings(text, last_year=LAST_YEAR, settings=None, envelope=None, **more):
    sent = submission(text, last_year, **more)
    if envelope and envelope.is_a_table:
        sent = replace(sent, loaded=records(text))
    return check(sent, TABLES, settings, envelope)


def without(text, *starts):
    return "\n".join(line for line in text.splitlines() if not line.startswith(starts))
