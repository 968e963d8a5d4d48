"""Every filled sample, with TCEQ's labels and values. The forms' sentences are cut short or put in other words."""

from samples.forms.facilities import ACCOUNT, COMPANY, SEASONS, SITE, facility_samples
from samples.forms.markup import Sample, parsed
from samples.forms.throughput import HEAD, throughput_samples

EDITIONS = (2007, 2009, 2011)
_STREET = "11783 Canyon Bluff Drive"
_DEGREES = "`` deg `` min `` sec"
_EFFICIENCIES = {
    "VOC": "Volatile Organic Compounds:",
    "NOX": "Nitrogen Oxides:",
    "CO": "Carbon Monoxide:",
    "SO2": "Sulfur Dioxide:",
    "IOC": "Inorganic Compounds:",
    "TSP": "Total Suspended Particulates:",
    "PM10": "PM10:",
    "C1-C3": "C1–C3 compounds:",
    "C4+": "C4+ Compounds:",
    "H2S": "Hydrogen Sulfide (H2S):",
    "NH3": "Ammonia (NH3):",
}
_RATES = """\
10000 | PM—unspeciated | 0.3021 | 1.6416 | A | 0 | 0
20000 | PM10—unspeciated | 0.3021 | 1.6416 | A | 0 | 0
39999 | PM2.5 total | 0.3021 | 1.6416 | A | 0 | 0
50001 | VOC—unspeciated | 6.3590 | 34.5546 | A | 0 | 0
51620 | Acetaldehyde | 0.2866 | 1.5574 | A | 0 | 0
51680 | Formaldehyde | 1.8102 | 9.8366 | A | 0 | 0
70400 | Nitrogen Oxides | 12.9884 | 70.5890 | V | 0.01 | 0.04
70510 | Sulfur Dioxide | 0.0502 | 0.2728 | A | 0 | 0
90300 | Carbon Monoxide | 16.0089 | 87.0051 | V | 0.01 | 0.04"""


def _place(zone: str, east: str, north: str, early: bool) -> str:
    zones = " ".join(f"[{each} @utm_zone={zone}]" if each == zone else f"[{each}]" for each in ("13", "14", "15"))
    return "Latitude and Longitude^7 in NAD of 1983 | UTM Coordinates^8 in NAD of 1983\n" + (
        f"Lat: {_DEGREES} | Long: {_DEGREES} | OR | Zone `utm_zone={zone}` | E `utm_east={east}` meters | "
        f"N `utm_north={north}` meters"
        if early
        else f"Latitude // {_DEGREES} | Longitude // {_DEGREES} | OR | Zone // {zones} | "
        f"East Meters // `utm_east={east}` | North Meters // `utm_north={north}`"
    )


def _point(epn: str, name: str, year: int) -> str:
    return f"""{HEAD}
@ point epn={epn}
# EMISSION POINT IDENTIFICATION
EPN:^5 `={epn}` | Point Name:^6 `name={name}`
# GEOGRAPHICAL COORDINATES Fill in one section below.
{_place("15", "347693", "1756493", year == 2007)}"""


def _contact(item: str, name: str, title: str, mail: str, zip_code: str, visit: str, email: str) -> str:
    city, state, code = ("Austin", "TX", "78753 - 0001") if visit else ("", "", "")
    return f"""@ contact item={item}
Name:^4 `name={name}` | Title:^5 `title={title}`
Mailing Address:^6 `address={mail}` // City: `city=Austin` State: `state=TX` ZIP Code + 4: `zip={zip_code}` // \
Business Address:^7 `business_address={visit}` // City: `business_city={city}` State: `business_state={state}` \
ZIP Code + 4: `business_zip={code}` | Telephone Numbers and E-Mail Address^8 // Business: `phone=(512) 555-1144` \
ext: `` // Alternate Business: `` ext: `` // Fax: `fax=(512) 555-1515` // \
E-Mail Address: `email={email}@johnsongas.com`"""


def _device(cin: str, name: str, code: str, facts: str, claimed: dict[str, int], year: int) -> str:
    units, primary, date, offline = facts.split()
    ticks = "[Yes @primary=Y] [No]" if primary == "Yes" else "[Yes] [No @primary=N]"
    efficiencies = " ".join(
        f"[{label} @] `{item}:efficiency={claimed[item]}` %" if item in claimed else f"[{label}] `` %"
        for item, label in _EFFICIENCIES.items()
    )
    return f"""# ABATEMENT DEVICE INFORMATION
@ control cin={cin}
CIN:^5 `={cin}` | Control Device Name:^6 `name={name}` | CIN Effective Date:^7 `effective_date={date}`
Primary Abatement Device:^8 {f"`primary={primary}`" if year == 2007 else ticks} | \
Abatement Code:^9 `abatement_code={code}` | Number of Units:^10 `units={units}`
Annual Operation^11 // `annual_hours=8760` hours | Percent Time Offline^12 // `offline={offline}` % | \
Inspection and Maintenance Schedule^13 (Select one) // [Annually] [Biannually] [Continuous] [Daily] [Hourly] \
[Monthly @im_schedule=M] [Quarterly] [Weekly]
# CONTROL EFFICIENCY^14 (Please check all contaminants that it controls, and give each one's efficiency)
{efficiencies}"""


def _abatement(year: int) -> str:
    flare = _device(
        "FLARE1", "S-Series Flare", "511", "1 Yes 1/1/05 31", {"VOC": 98, "C1-C3": 99, "C4+": 98, "H2S": 97}, year
    )
    if year == 2007:
        filters = _device("FILTER", "5 Fabric Filters", "300", "5 No 3/5/06 4", {"TSP": 80}, year)
        return f"You may use this one form for two CINs.\n{HEAD}\n{flare}\n{filters}"
    paths = "\n".join(f"R {fin} | FLARE1 | | | >Y" for fin in ("TANK1", "TANK2", "TANK3", "AMINE"))
    return f"""{HEAD}
{flare}
# PATH(s) ABATED BY THIS DEVICE^15
@ path cin=FLARE1
T FIN=fin | EPN=epn | FIN= | EPN= | =primary
{paths}"""


def _path(year: int) -> str:
    lines = [
        "Contaminant Code^15=item | Contaminant Name^16= | Annual Emissions^17 // (tons/year)=annual | "
        "Ozone Season Emissions^18 // (pounds/day)=ozone | Determination Methodology^19=method | "
        "SMSS^20 // (tons/year)=smss | Emissions Events (EE)^21 // (tons/year)=ee",
        *_RATES.splitlines(),
    ]
    if year < 2011:
        cells = (line.replace("PM—", "TSP—").split(" | ") for line in lines)
        lines = [" | ".join([name, code, *rest]) for code, name, *rest in cells]
    table = "\nR ".join(lines)
    return f"""@ path fin=ENGINE1 epn=STACK1A
Already exists in the STARS database^1 // [FIN @fin_exists=Y] [EPN] [CIN]
{HEAD.replace("HG", "HF")}
# CREATE A PATH
FIN:^6 `=ENGINE1` | EPN:^7 `=STACK1A` | CIN(s):^8 ``
Path Comment(s):^9 `comment=Rich-burn 500 hp compressor`
Total Annual Aggregate Heat Input (Combustion Units Only):^10 `heat_input=420,000` MMBtu | \
Path Effective Date:^11 `effective_date=1/1/2006`
# LIST NOx EMISSIONS FACTOR AND SOURCE FOR THIS PATH (if applicable)
@ factor fin=ENGINE1 epn=STACK1A item=NOX
NOx Emissions Factor^12 // `value=0.336` | Emissions Factor Units^13 // `units=lb/MMBtu` | \
Factor Reference/Source^14 // `source=Vendor's Data`
# REPORT EMISSIONS FROM THIS PATH
@ emission fin=ENGINE1 epn=STACK1A
T {table}
R"""


def _letter(body: str) -> str:
    return f"""Emissions Assessment Section, MC 164 // Texas Commission on Environmental Quality // P.O. Box 13087
Re: Calendar Year `=20YY` Emissions Inventory // Company Name: `company=Johnson Gas Company` // \
Site Name: `site_name=Creek Compressor Station` // TCEQ RN: `=RN123456789` , TCEQ Air Account No.: `account=HG6789X`
This letter concerns the inventory that 30 TAC 101.10 asks for calendar year `=20YY` at the site that is named above.
@ letter
{body}
Sincerely,
Responsible Official (print) `name=I. M. Boss` Title (print) `title=Plant Manager`
Signature `signed=I. M. Boss>Y` Date Signed `date=3/7/YY`"""


def _others(year: int) -> dict[str, tuple[str, str, str]]:
    return {
        "account-information": ("Account Information", "", f"""{COMPANY} | {ACCOUNT}
Company Role (Mark one):^3 // [Owner] [Operator] [Both @owner_operator=BOTH] | Customer Reference Number (CN):^4 // \
`cn=CN998877665` | Regulated Entity Reference Number (RN):^5 // `=RN123456789`
# SITE INFORMATION
Status:^6 [New Point Source] OR [Merger @source_status=MERGER] // If merger, provide the other site’s TCEQ Air Account \
number: `merged_account=HX0000Z` | Point Source Type:^7 [Stationary @source_type=STATIONARY] [Portable]
Site Name:^8 `site_name=Creek Compressor Station` | Location Description:^9 \
`location=Two miles southwest of Corbin on FM 2345`
Near City:^10 `near_city=Houston` | County:^11 `county=Harris` | ZIP Code:^12 `zip=78943`
# CENTROID GEOGRAPHICAL COORDINATES
{_place("14", "614005", "3352377", False)}
# STANDARD INDUSTRIAL CLASSIFICATION CODES (SIC)
Primary SIC:^15 `primary_sic=1311` | Secondary SIC:^16 `` | Business Description:^17 \
`business=Natural Gas Compression and Transmission Station`
# SITE STATUS AND OPERATING SCHEDULE
Site Status^18 (Mark only one box below) // [Operational @status=O] [Temporarily Shut Down] [Permanently Shut Down] // \
[Planned] [Seasonal] [Under Construction] // [NESHAP Demolition] [NESHAP Renovation] [NESHAP Spraying] | \
Operating Schedule:^19 // `hours_per_day=24` hours/day `days_per_week=7` days/week `weeks_per_year=52` weeks/year // \
Total Annual Operating Time:^20 `annual_hours=8760` hours
Seasonal Operating Percentages^21 {SEASONS} // Spring: `spring=25` % Summer: `summer=25` % Fall: `fall=25` % \
Winter: `winter=25` %"""),
        "contact-information": ("Contact Information", "", f"""{COMPANY} | {SITE} | {ACCOUNT}
# EMISSIONS INVENTORY CONTACT
{_contact("ei", "Cody McLain", "Environmental Coordinator", _STREET, "78753 - 0001", "", "cmclain")}
# PLANT OR SITE CONTACT
{_contact("plant", "Matoaka Johnson", "President", "P.O. Box 2575", "78753 - 2757", _STREET, "mjohnson")}
Note: If you need to update the contacts of several sites, list them on page 2."""),
        "contact-sites": ("Contact Information", "", f"""{COMPANY} | {ACCOUNT}
The contact information changes on page 1 also hold for these sites:
@ contact_site
T AIR ACCOUNT NUMBER^3=account | REGULATED ENTITY // REFERENCE NUMBER (RN)^4=rn | COMPANY NAME^5=company | \
SITE NAME^6=site_name
R ZZ0001A | RN369258147 | Johnson Gas Company | Central Compressor Station
R YZ0002B | RN741852369 | Johnson Gas Company | No. 5 Platform
R
R"""),
        "account-emissions": ("Account Emissions", "", f"""{HEAD}
# REPORT TOTAL EMISSIONS
@ totals
T CONTAMINANT=item | ANNUAL (tons/year)^5=annual | OZONE (pounds/day)^6=ozone | SMSS (tons/year)^7=smss | \
Emissions Events (EE) (tons/year)^8=ee
R !PM10^9>PM10 | 4.0700 | 22.1196 | 0 | 0
R !Lead^10>PB | 0 | 0 | 0 | 0
R !Sulfur Dioxide^11>SO2 | 143.6177 | 780.5310 | 0 | 14.3051
R !Nitrogen Oxides^12>NOX | 138.4900 | 752.6630 | 1.2050 | 6.3791
R !Carbon Monoxide^13>CO | 220.9090 | 1200.5924 | 2.3498 | 5.6482
R !Volatile Organic Compounds^14>VOC | 44.2613 | 240.5505 | 0 | 9.8762
R !PM2.5^15>PM2.5 | 4.0700 | 22.1196 | 0 | 0
# SITE QUANTIFIABLE EVENT TOTALS
@ events
Note: Report TOTAL NUMBER of each kind of event, under 30 TAC 101.201 and 101.211.
Reportable Emission Events:^16 `reportable_ee=2` // Non-Reportable Emission Events:^17 `nonreportable_ee=3` // \
Excess Opacity Events:^18 `excess_opacity=0` | Reportable Scheduled Maintenance, Startup, Shutdown Activities:^19 \
`reportable_smss=1` // Non-Reportable Scheduled Maintenance, Startup, Shutdown Activities:^20 `nonreportable_smss=0`
# EMISSIONS EVENTS CERTIFICATION
@ certification
Pursuant to Texas Health and Safety Code 382.0215(f), the signer states that this account had no emissions events in \
the year of this inventory, and signs below in that case alone. // Signature:^21 `no_events_signed=>N`
# SIGNATURE OF LEGALLY RESPONSIBLE PARTY
I do hereby certify this inventory, so far as I know, as a true and full account of the year that it covers.
Signature:^22 `signed=I. M. Boss>Y` | Printed Name:^23 `name=I. M. Boss`
Title:^24 `title=Plant Manager` | Date:^25 `date=March 7, 20YY`"""),
        "structural-overview": ("Structural Overview", "", f"""Page `=1` of `=1` Structural Overview pages
{COMPANY} | {SITE} | {ACCOUNT}
# NEW OR MODIFIED PATHS LIST
@ structure
T Facility Identification Number (FIN)^4 // 10-character maximum=#facility | Emission Point Number (EPN)^5 // \
10-character maximum=#point | Control Identification Number (CIN)^6 // 10-character maximum=#control | \
Primary Indicator^7=primary
R TANK1 | FLARE1 | FLARE1
R FLARE1 | FLARE1
R TANK2 | TANK2
R ENGINE1 | STACK1A
R ENGINE2 | STACK1B
R PAINTBTH1 | VENTA
R PAINTBTH2 | VENTA
R GRINDER5 | VENT5 | VENTURI5
R GRINDER5 | VENT5 | BAGHOUSE1 | YES
R"""),
        "abatement-device": ("Abatement Device Information", "", _abatement(year)),
        "path-emissions": ("Path Emissions", "", _path(year)),
        "revision-request": ("Revision Request", "", f"""\
07: This is page number `=1` of `=1`
09 11: Page `=1` of `=1` Revision Request pages
{HEAD}
# REVISION REQUEST LIST
# Facility Identification Number (FIN) | Emission Point Number (EPN) | Control Identification Number (CIN)
@ revision
T Existing FIN^5=FIN:existing | Requested FIN^6=FIN:requested | Existing EPN^7=EPN:existing | \
Requested EPN^8=EPN:requested | Existing CIN^9=CIN:existing | Requested CIN^10=CIN:requested
R 01001 | ENGINE1 | 01001 | STACK1 | CC1 | CATCONV1
R 01002 | ENGINE2 | 01002 | STACK2 | CC2 | CATCONV2
R
# REASON(S) FOR REVISION REQUEST(S)^11
`reason=To bring FIN and EPN in line with the Title V permit.`"""),
        "point-flare": ("Emission Point Information", "Flare", f"""{_point("FLARE1", "S-Series Flare", year)}
# FLARE INFORMATION
Number of Pilots:^9 `NUMBER OF PILOTS=1` | Average Flow Rate:^10 `FLOW RATE=0.4` Mscf / minute
Flow Determination:^11 [Continuous Measurement (by a flow meter at the flare header) \
@FLOW DETERMINATION=CONTINUOUS MEASUREMENT] [Engineering Estimate] [One-time performance test]
Composition Determination:^12 [Continuous Measurement] [Engineering Estimate] [One-time performance test] \
[Periodic Testing @COMPOSITION DETERMINATION=PERIODIC TESTING]
Height:^13 `HEIGHT=80` feet | Inside Tip Diameter:^14 `DIAMETER=0.67` feet
Low Heating Value:^15 `LOWER HEATING VALUE=900` Btu/scf | Molecular Weight:^16 `MOLECULAR WEIGHT=22` lb/lb-mole | \
Temperature:^17 `TEMP=1400` °F"""),
        "point-fugitive": ("Emission Point Information", "Fugitive", f"""
{_point("FUG1", "Fugitive Area Number 1", year)}
# FUGITIVE INFORMATION
Orientation:^9 `DEGREES=60` degrees ( [East @OENORTH=E] or [West] ) of North | Height:^10 `HEIGHT=10` feet | \
Length:^11 `LENGTH=100` feet | Width:^12 `WIDTH=100` feet
# NOTES
Orientation = of the long axis, from due north. // Height = in feet; enter 3 for a trench. // Length = in feet."""),
        "point-stack": ("Emission Point Information", "Stack", f"""{_point("TANK2", "Oil Tank Number 2", year)}
# STACK INFORMATION
Diameter:^9 `DIAMETER=3` feet | Height:^10 `HEIGHT=15` feet | Horizontal Discharge?^11 [No @HORDSCHG=N] [Yes]
Moisture:^12 `MOISTURE=0` % | Temperature:^13 `TEMP=67.9` degrees Fahrenheit | Velocity:^14 `VELOCITY=0.01` feet/second
# NOTES
Cooling Tower // Height = tower height // Moisture = 5–10% | Tank with No Abatement Device // Diameter = 3 feet // \
Height = tank height // Velocity = 0.01 feet/second"""),
        "letter-insignificant-change": ("Insignificant Emissions Change Notification", "", _letter("""\
Please note that (check one):
[No emissions events or maintenance, @choice=NO EVENTS] startup or shutdown took place at the site in that year, and \
the first pages of the CY `=20YY` questionnaire are enclosed.
[Emissions events or maintenance,] startup or shutdown did take place, and the pages that report them are enclosed.
With any question, please contact me via telephone at `phone=(512) 555-1144` or via e-mail at \
`email=cmclain@johnsongas.com`""")),
        "letter-inapplicability": ("Inapplicability Notification", "", _letter("""\
Choose one of the following:
[Please keep this site] on the mailing list, which means that an inventory will be asked for each year.
[Please remove this site @choice=REMOVE] from the mailing list, as its emissions are below the reporting levels.
With any question, please contact `contact=Cody McLain` at `phone=(512) 555-1144` or via e-mail at \
`email=cmclain@johnsongas.com`""")),
    }  # fmt: skip


def samples(year: int) -> dict[str, Sample]:
    """Each form as the edition of that year words it."""
    others = (parsed(form, year, *parts) for form, parts in _others(year).items())
    return {sample.form: sample for sample in (*others, *facility_samples(year), *throughput_samples(year))}
