"""The Facility Information samples: their labels and values, as TCEQ's instructions give them."""

from collections.abc import Iterator

from samples.forms.markup import Sample, parsed

COMPANY = "Company Name:^1 `site.company=Johnson Gas Company`"
SITE = "Site Name:^2 `site.site_name=Creek Compressor Station`"
ACCOUNT = "TCEQ Air Account Number:^3 `site.account=HG6789X`"
SEASONS = "(NOTE: Spring % + Summer % + Fall % + Winter % must equal 100%)"
_ONE = "(Mark only one box below) //"

# FIN, name, plant ID, SCC, status date, start time, schedule, seasons, annual hours, capacity, subtitle, and the rest.
_SAMPLES = {
    "cleaning": f"""DEGREASER6|Perc Parts Degreaser 6|PARTS6|40100253|8/29/06|0600 16 7 52 0 3 88 9 2080 16|Cleaning
# CLEANING PROCESS PROFILE
Process Type^14 (Profile) {_ONE} [Barge Cleaning] [Dip Degreasing @profile=DIP DEGREASING] [Railcar Cleaning] // \
[Tank Truck Cleaning] [Vapor Degreasing] [Other:] ``""",
    "coating": "PAINTBTH 3|Paint Booth Number 3|PARTS3|40202501|1/14/06|0600 16 7 52 25 25 25 25 4480 16|\
Coating or Printing\n",
    "cooling-tower": """CT3|Unit 3 Cooling Tower|ETO UNIT||01/01/04|0600 24 7 52 25 25 25 25 8760 43|Cooling Tower
# DESIGN INFORMATION | SAMPLING DATA
Design Flow Rate:^14 `DESIGN FLOW RATE=7` MMgal/day (maximum) | Sampled for VOC?^17 [No] \
[Yes @SAMPLE TESTED FOR VOCS=Y] // HRVOC Service?^18 [No] [Yes @HRVOC SERVICE=Y]
Draft Design Type:^15 [Natural Draft] [Mechanical Draft @DRAFT DESIGN TYPE=MECHANICAL] | Sampling Schedule:^19 \
[Daily] [Weekly @SAMPLING SCHEDULE=WEEKLY] [Monthly] [Other:] ``
Number of Cells:^16 `NUMBER OF CELLS=1` | Sampling Data Used to Calculate Emissions?^20 [No] \
[Yes @SAMPLING DATA USED=Y]""",
    "flare": """FLARE 1|S-Series Flare|BD PROCESS|31000205|1/1/06|0800 24 7 52 25 25 25 25 8760 84|\
Combustion Unit: Flare Profile
# ASSIST TYPE^14 | SERVICE TYPE^15 | DESIGN CAPACITY^16
[Air Assisted] [Steam Assisted @ASSIST TYPE=STEAM] [Unassisted] | [Routine Process @SERVICE TYPE=PROCESS] \
[Upset/Maintenance] // [Both Routine Process and Upset/Maintenance] | `DESIGN CAPACITY=2.74` MMBtu/hr // \
HRVOC Service?^17 // [No @HRVOC SERVICE=N] [Yes]""",
    "fugitives": """FUG1|Fugitive Area Number 1|ELFUG1|31000220|1/1/06|0600 24 7 52 25 25 25 25 8760 100|\
Leaking Component Fugitives
# EMISSIONS DETERMINATION METHODOLOGY^14 (Mark one. If more than one, use separate FINs.)
[Oil and gas factors @EMISSIONS DETERMINATION METHODOLOGY=OIL AND GAS FACTORS] // [Refinery factors] // \
[Petroleum marketing terminal factors] | [SOCMI average factors] // [SOCMI with ethylene factors] // \
[SOCMI without ethylene factors] | [SOCMI screening range factors] // [Correlation equations] // [Other (explain):] ``
09 11: % VOC in Stream^15 | Gas/vapor: `% VOC IN GAS/VAPOR=5.8` | Light Liq: `% VOC IN LIGHT LIQUID=98.5`
# LEAK DETECTION AND REPAIR (LDAR) PROGRAM^16 (If more than one LDAR program, use separate FINs.)
07: [None] [28LAER] [28M] [28MID] [28RCT] [28VHP @LEAK DETECTION AND REPAIR PROGRAM=28VHP] // [AVO] [HRVOC] [Other:] ``
09 11: [28LAER] [28M] [28MID] [28RCT] [28VHP @LEAK DETECTION AND REPAIR PROGRAM=28VHP] // [AVO] [HRVOC] [Other:] `` \
| LDAR Present?^17 // [Yes @LDAR PRESENT=Y] [No]
09 11: Monitoring equipment data:^18 Calibration Range (ppm): `CALIBRATION MINIMUM=5` min \
`CALIBRATION MAXIMUM=10,000` max | Pegged component screening value: `PEGGED SCREENING VALUE=100,000` ppm
Connector monitoring program:^19 [28CNTA] [28CNTQ] [None @CONNECTOR MONITORING PROGRAM=NONE]
This LDAR program is (mark only one box):^20 [Voluntary] [Required by permit or rule @LDAR BASIS=REQUIRED]""",
    "loading": f"""TNKTRKLDG3|Terminal 3 Tank Truck Loading|TERMINAL3|40400150|6/11/05|0800 24 7 52 0 30 55 15 4380 44|\
Loading
# LOADING PROFILE^14
Loading Type (Profile) {_ONE} [Marine] [Railcar] [Railcar and Tank Truck] [Tank Truck @profile=TANKER TRUCK] \
[Other:] ``""",
    "combustion": f"""ENGINE1|Compressor Engine Number 1|PROCESS1|20200254|2/25/06|0600 20 7 52 30 29 31 10 7280 77|\
Non-Flare Combustion Unit
# COMBUSTION PROFILE AND DETAIL
Unit Type^14 (Profile) {_ONE} [Heater] [Boiler] [Dryer] [IC Engine:] `` -cycle, `` -burn [Incinerator] [Furnace] // \
[Kiln] [Turbine] [Oven] [Fluid Catalytic Cracking Unit (FCCU)] [Thermal Oxidizer] // [Boiler—EGU] \
[IC Engine—EGU: @profile=I.C. ENGINE-ELECTRIC GENERATION] `CYCLE=4` -cycle, `BURN TYPE=LEAN` -burn [Turbine—EGU] \
[Other:] ``
Firing Type^15 (Mark one): [Front] [Opposed] [Tangential] [Internal @FIRING TYPE=INTERNAL] [Other:] ``
Design Capacity:^16 `DESIGN CAPACITY=160` MMBtu/hr | Engine Rating:^17 `ENGINE RATING=2085` hp | \
Power-Generation Capacity:^18 `POWER GENERATION CAPACITY=28` MW""",
    "tank": f"""OILTANK4|Oil Tank Number 4|TANK FARM1|40400301|1/1/05|0800 24 7 52 25 25 25 25 8760 100|Storage Tank
# TANK DETAIL
Tank Type^14 {_ONE} [Horizontal fixed roof @profile=HORIZONTAL FIXED ROOF] [Internal floating roof] \
[External floating roof: double deck, single seal] [Domed external floating roof: double deck] [Vertical fixed roof] \
[Pressure tank] [External floating roof: double deck, double seal] [Domed external floating roof: pontoon] \
[Underground tank] [External floating roof: pontoon, single seal] [External floating roof: pontoon, double seal] \
[Other:] ``
Tank Dimensions^15 // Length (Horizontal Fixed Roof) or Height (for all other tanks): `HEIGHT=25` ft // Diameter: \
`DIAMETER=10` ft Capacity: `CAPACITY=14.68` M gallons | Shell Characteristics^17 // Construction: \
`SHELL CONSTRUCTION=W` Color/Shade: `SHELL COLOR=LG` // Paint Condition: `SHELL PAINT CONDITION=G` \
Internal Shell Condition: `INTERNAL SHELL CONDITION=G` | Fill Method^18 (Mark one) // [Submerged] \
[Splash @FILL METHOD=SPLASH] [Bottom] // Vapor Space Ht:^19 `VAPOR SPACE HEIGHT=10` ft
09 11: Tank Location^16 [Above Ground @TANK LOCATION=ABOVE GROUND] [Below Ground] | Hot Product Tanks^21 // \
Is the tank heated? (VFR only) [Yes] [No @HEATED=N] // Stores hot products? (all tanks) [Yes] \
[No @STORES HOT PRODUCTS=N]
Roof Characteristics^20 // Color/Shade: `ROOF COLOR=LG` Slope (if cone): `ROOF SLOPE=0.0625` ft/ft // \
Paint Condition: `ROOF PAINT CONDITION=G` Radius (if dome): `` ft | Breather Vent Settings^22 // Vacuum: \
`VENT VACUUM=-0.03` psig Pressure: `VENT PRESSURE=0.03` psig
Floating-Roof Tank Construction and Rim-Seal System^23 // Primary Seal: `` Secondary Seal: `` | \
Non-Self-Supporting Internal Floating-Roof Tank Columns^24 // Number of Columns: `` \
Effective Column Diameter (if known): ``
Internal Floating-Roof Tank Deck Characteristics^25 // Deck Type: `` Deck Fitting Category: `` Construction: `` \
Deck Seam: `` Deck Seam Length: `` feet""",
    "voc-process": f"""HDPEUNIT3|HD Polyethylene Unit 3|HDPE UNIT 3|30101807|1/1/06|0600 16 7 52 30 20 25 25 8760 83|\
VOC Process
# PROCESS PROFILE
Unit Type^14 (Profile) {_ONE} [Analyzer] [Glycol still] [Mixing vessel] [Polyethylene unit @profile=POLYETHYLENE UNIT] \
[Polypropylene unit] // [Reactor] [Blowdown operations] [Delayed Coker Unit] [Flexi Coker Unit] [Other:] ``""",
    "wastewater": """POND 1|Holding Pond Number 1|TREATMENTA|30600519|1/1/06|0600 24 7 52 20 29 21 30 8760 88|\
Wastewater: Wastewater System
# WASTEWATER DETAIL
Aeration:^14 // [Diffused Air @AERATION=DIFFUSED AIR] [Mechanical] [None] | Flow Rate:^15 // `FLOW RATE=10` MMGD | \
Biodegradation Mechanism:^16 // [Biodegradation Activity] \
[Activated Sludge Activity @BIODEGRADATION MECHANISM=ACTIVATED SLUDGE] [None]
Depth:^17 `DEPTH=5` ft | Surface Area:^18 `SURFACE AREA=10,000` ft^^2 | Flow Model:^19 \
[Flowthrough @FLOW MODEL=FLOWTHROUGH] [Disposal] | Prestripping Performed?^20 [Yes] [No @PRESTRIPPING=N]
Device Type:^21 [Surface Impoundment] [Subsurface Impoundment @DESIGN TYPE=SUBSURFACE] [Other (specify):] ``
# COMPONENT COUNTS^22
Drains (p-leg seal): `` Drains (water pot seal): `` Drains (no water seal): `` Manholes: `` // \
Covered lift stations: `` totaling `` ft^^2 Uncovered lift stations: `` totaling `` ft^^2 Dedicated sewer vents: `` // \
Covered junction boxes: `` totaling `` ft^^2 Uncovered junction boxes: `` totaling `` ft^^2 // Covered trenches: `` \
totaling `` linear feet Uncovered trenches: `` totaling `` linear feet Weirs: `` totaling `` ft^^2""",
    "wastewater-component": f"""SUMP-1|Unit 1 Open Sump|TREATMENTA|50300710|1/1/06|0800 24 7 52 25 25 25 25 8760 83|\
Wastewater: Wastewater System Component
# WASTEWATER COMPONENT PROFILE
Unit Type^14 (Profile) {_ONE} [Basin] [Clarifier @profile=CLARIFIER] [Closed Sump] [Lift Station] [Open Sump] // \
[Reactor] [Separator] [Stripper] [Other Component:] ``""",
    "other": """SANDBLAST1|Sandblasting Area 1|BLAST|30900202|1/1/06|0600 24 7 52 25 25 25 25 8760 88|Other Source
# GENERATING GROUP^14
Other (describe): `profile_description=Sandblast area used for surface preparation`""",
}
_COMPONENTS = {
    "Valves": "| 105 | 10,000 | 13 | 2 | Quarterly",
    "Pumps": "| 5 | 10,000 | 1 | | Monthly",
    "Flanges": "| 522 | 10,000 | 27 | 4 | Quarterly",
    "Open-Ended Lines": "",
    "Connectors": "",
    "Relief Valves": "| 1 | 10,000 | | | Quarterly",
    "Compressor Seals": "",
    "Other": "",
}


def facility_samples(year: int) -> Iterator[Sample]:
    for form, sample in _SAMPLES.items():
        first, details = sample.split("\n", 1)
        fin, name, plant, scc, date, numbers, subtitle = first.split("|")
        start, hours, days, weeks, spring, summer, fall, winter, annual, capacity = numbers.split()
        code = f"`scc#{scc}`" if scc else "[38500101 (Mechanical Draft) @scc=38500101] // [38500102 (Natural Draft)]"
        comment = "" if scc else "Sampled for VOCs using Method 8260B"
        markup = f"""
@ facility fin={fin}
{COMPANY} | {SITE} | {ACCOUNT} | Plant ID:^4 `plant_id={plant}`
# FACILITY IDENTIFICATION
FIN:^5 `={fin}` | Facility Name:^6 `name={name}` | SCC:^7 {code}
# OPERATING SCHEDULE
Facility Status^8 (Circle {"" if year == 2007 else "only "}ONE): // <Active @status=A> <Idle> \
<Permitted but not built> | Facility Status // Effective Date:^9 // `status_date={date}` | Operating Schedule^10 // \
Start Time: `start_time={start}` NOTE: Start Time REQUIRED // Hours/Day: `hours_per_day={hours}` \
Days/Week: `days_per_week={days}` Weeks/Year: `weeks_per_year={weeks}`
Seasonal // Operating // Percentages^11 | Spring: `spring={spring}` % Summer: `summer={summer}` % \
Fall: `fall={fall}` % Winter: `winter={winter}` % // {SEASONS} | Annual Operating Hours:^12 `annual_hours={annual}` // \
Percent Max Capacity:^13 `max_capacity={capacity}` %
{details}
# FACILITY COMMENTS^15
`comment={comment}`"""
        yield parsed(f"facility-{form}", year, "Facility Information", subtitle, markup.replace("\n\n", "\n"))
    yield _fugitive_data(year)


def _fugitive_data(year: int) -> Sample:
    rows = "\n".join(
        f"R !{'' if index else group} | !{service}>{group.upper()} {service.upper()} | {'' if index else counts}"
        for group, counts in _COMPONENTS.items()
        for index, service in enumerate(("Gas/Vapor", "Light liquid", "Heavy liquid", "H2O/Light oil"))
    )
    markup = f"""
{ACCOUNT} | FIN:^2 `=FUG1`
# COMPONENT COUNTS^3
@ components fin=FUG1
T = | Service=item | Non-Monitored // Number of components^4=unmonitored | Monitored // \
Number of components^5=monitored | \
Leak definition (ppm)^6=leak_definition | Number of leakers^7=leakers | Number pegged^8=pegged | \
Monitoring Frequency^9=frequency
{rows}
@ facility fin=FUG1
# VOC PERCENTAGES^10 | MONITORING EQUIPMENT DATA^11
Gas/vapor stream: `% VOC IN GAS/VAPOR=20` % // Light liquid stream: `% VOC IN LIGHT LIQUID=95` % | \
Pegged Component Screening Value: `PEGGED SCREENING VALUE=10,000` ppm // Calibration Range: `CALIBRATION MINIMUM=5` \
min `CALIBRATION MAXIMUM=10,000` max"""
    return parsed("fugitive-data", year, "Facility Information", "Leaking Component Fugitives // Fugitive Data", markup)
