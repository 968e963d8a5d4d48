"""TCEQ's Johnson Gas Company example, with the updates of Figures 6-1 to 6-7 of RG-360/12."""

from samples.packet import Packet, marked_up
from samples.paper import Style
from samples.scanner import Scanner
from samples.site import EFFICIENCIES, SEASONS, Owner, Path, Site
from samples.typefaces import SANS

FIN, EPN, CIN = "ENGINE1", "VENT", "CAT"
_PLACE = {"utm_zone": "15", "latitude": "155258", "utm_north": "1756493", "longitude": "942521", "utm_east": "347693"}
_MOVED = {"utm_north": "3225729", "utm_east": "208957"}


def johnson_packet() -> Packet:
    """The demo's packet, in the generator's own alphabet, so that it owes nothing to anyone's handwriting."""
    scanner = Scanner(noise=1, paper=250, quality=60)
    return marked_up(johnson_gas(), Style(SANS, ruling="rows", leading=2.5), scanner, seed=2)


def johnson_gas() -> Site:
    site = Site("RN123456789", 2011, [Path(FIN, EPN, [CIN])])
    site.print_blank_forms()
    for fill in (_account, _totals, _facility, _control, _point, _emissions):
        fill(site)
    return site


def _account(site: Site) -> None:
    owner = Owner("site")
    site.prints(owner, account="HG6789X", company="JOHNSON GAS COMPANY", site_name="CREEK COMPRESSOR STATION")
    site.prints(owner, owner_operator="BOTH", independently_owned="Y", employees="", primary_sic="1311")
    site.prints(owner, secondary_sic="", location="TWO MILES SOUTHWEST OF CORBIN ON FM2345", near_city="HOUSTON")
    site.prints(owner, county="HARRIS", region="12", status="O", **_PLACE, **dict.fromkeys(SEASONS, "25%"))
    site.prints(owner, hours_per_day="24", days_per_week="7", weeks_per_year="52", annual_hours="8760")
    site.captioned(owner, primary_sic="CRUDE PETROLEUM AND NATURAL GAS")
    site.writes(owner, "struck", **_MOVED)

    ei, plant = Owner("contact", item="ei"), Owner("contact", item="plant")
    for contact in (ei, plant):
        site.prints(contact, city="AUSTIN", state="TX", phone="(512)555-1144", fax="(512)555-1515")
    site.prints(ei, name="CODY MCLAIN", title="ENVIRONMENTAL COORDINATOR", address="11703 CANYON BLUFF DRIVE")
    site.prints(ei, zip="78753-0001", email="CMCLAIN@JGC.COM")
    site.writes(ei, "struck", address="P.O. BOX 13087")
    site.writes(ei, "blank", zip="78711-3087")
    site.prints(plant, name="MATOKA JOHNSON", title="PRESIDENT", address="PO BOX 2575", zip="78753-2575")
    site.prints(plant, email="BOSS@JGC.COM")
    site.writes(plant, "struck", name="I.M. BOSS", title="PLANT MANAGER", address="P.O. BOX 13087")
    site.writes(plant, "struck", zip="78711-3087", phone="(512) 239-1773", email="BOSS@JGC.COM")


def _totals(site: Site) -> None:
    for pollutant, annual, ozone in (
        ("PM10", "4.0700", "22.1196"),
        ("SO2", "143.6177", "780.5310"),
        ("NOX", "138.49", "752.6630"),
        ("CO", "220.909", "1200.5924"),
        ("VOC", "44.2613", "240.5505"),
        ("PM2.5", "4.0700", "22.1196"),
    ):
        site.writes(Owner("totals", item=pollutant), "blank", annual=annual, ozone=ozone)
    site.writes(Owner("totals", item="NOX"), "blank", smss="1.2050")
    site.writes(Owner("totals", item="CO"), "blank", smss="2.3498")
    site.writes(Owner("events"), "blank", reportable_ee="3", nonreportable_ee="5", reportable_smss="0")
    site.writes(Owner("events"), "blank", nonreportable_smss="2", excess_opacity="0")
    signer = Owner("certification")
    site.writes(signer, "signature", signed="I.M. Boss")
    site.writes(signer, "blank", name="I.M. BOSS", title="PLANT MANAGER", date="2/28/2011")
    site.writes(signer, "blank", phone="(512) 239-1773", fax="(512) 555-1515")


def _characteristics(site: Site, owner: Owner, mark: str, *rows: tuple[str, str, str]) -> None:
    for name, value, unit in rows:
        row = owner._replace(item=name)
        if mark == "added":
            site.writes(row, mark, value=value)
        else:
            site.prints(row, value=value)
            site.records[row]["value"].mark = mark
        site.captioned(row, unit=unit)


def _facility(site: Site) -> None:
    site.prints(Owner("path", FIN, EPN), comment="STANDBY UNIT FOR 2005")
    site.writes(Owner("path", FIN, EPN), "crossed", comment="")
    owner = Owner("facility", FIN)
    site.prints(owner, name="COMPRESSOR ENGINE NUMBER 1", plant_id="PROCESS 1", comment="", scc="20200254")
    site.prints(owner, status="I", status_date="1/1/2006", hours_per_day="20", days_per_week="7")
    site.prints(owner, weeks_per_year="52", annual_hours="0", max_capacity="0", start_time="0600")
    site.prints(owner, spring="30%", summer="29%", fall="31%", winter="10%", group="COMBUSTN", profile="I.C. ENGINE")
    site.captioned(owner, scc="INDUSTRIAL NATURAL GAS 4-CYCLE LEAN BURN")
    site.writes(owner, "struck", name="Internal Combustion Engine 212", scc="20200253", status="A")
    site.writes(owner, "struck", status_date="1/1/2011", annual_hours="7280", max_capacity="88")
    site.writes(owner, "blank", comment="OPERATED AT 1650 HP in 2011")
    rows = ("BURN TYPE", "RICH", "----"), ("CYCLE", "4", "----"), ("DESIGN CAPACITY", "5.44", "MMBTU/HR")
    _characteristics(site, owner, "untouched", *rows, ("ENGINE RATING", "2085", ""), ("FIRING TYPE", "OT", ""))
    site.writes(owner._replace(item="DESIGN CAPACITY"), "blank", value="160")


def _control(site: Site) -> None:
    owner = Owner("control", cin=CIN)
    site.prints(owner, name="CAT 001", abatement_code="631", units="1", annual_hours="7280", offline="0")
    site.prints(owner, im_schedule="Q")
    site.captioned(owner, abatement_code="CATALYTIC REDUCTION")
    stated = {"VOC": "50.00%", "NOX": "92.00%", "CO": "90.00%"}
    for pollutant in EFFICIENCIES:
        site.prints(owner._replace(item=pollutant), efficiency=stated.get(pollutant, "0.00%"))


def _point(site: Site) -> None:
    owner = Owner("point", epn=EPN)
    site.prints(owner, name="ENGINE 1 VENT", profile="FUGITIVE", **_PLACE)
    site.writes(owner, "struck", profile="STACK", **_MOVED)
    struck = ("DEGREES", "36", "DEGREES"), ("HEIGHT", "1", "FEET"), ("LENGTH", "55", "FEET")
    _characteristics(site, owner, "replaced", *struck, ("OENORTH", "E", "----"), ("WIDTH", "69", "FEET"))
    added = ("DIAMETER", "2.5", "FEET"), ("HEIGHT", "40", "FEET"), ("HORDSCHG", "N", "")
    _characteristics(site, owner, "added", *added, ("TEMP", "813", "DEG F"), ("VELOCITY", "8.3", "FT/SEC"))


def _emissions(site: Site) -> None:
    site.writes(Owner("path", FIN, EPN), "blank", heat_input="1,164,800")
    for pollutant, factor in {
        "VOC": "0.0296",
        "NOX": "2.21",
        "CO": "3.72",
        "SO2": "0.000588",
        "TSP": "0.01941",
    }.items():
        site.writes(Owner("factor", FIN, EPN, item=pollutant), "blank", value=factor, units="lb/MMBtu", source="AP-42")
    zero = "0.0000"
    for code, name, annual, ozone in (
        ("10000", "PART-U", "11.3044", "71.2668"),
        ("20000", "PM10 PART-U", "11.3044", "71.2668"),
        ("50001", "VOC-UNCLASSIFIED", "3.6749", "23.168"),
        ("70400", "NITROGEN OXIDES", "1287.1040", "8114.3513"),
        ("70510", "SULFUR DIOXIDE", "0.3425", "2.1589"),
        ("90300", "CARBON MONOXIDE", "2166.5280", "13658.5461"),
    ):
        row = Owner("emission", FIN, EPN, item=code)
        site.prints(row, method="A", annual=zero, ozone=zero, smss=zero, ee=zero)
        site.captioned(row, name=name, cas="0")
        site.writes(row, "blank", annual=annual, ozone=ozone)
    for code, name, annual, ozone in (
        ("39999", "PM2.5", "11.3044", "71.2668"),
        ("51680", "Formaldehyde", "11.9392", "75.2689"),
    ):
        row = Owner("emission", FIN, EPN, item=code)
        site.writes(row, "added", method="A", annual=annual, ozone=ozone, smss=zero, ee=zero)
        site.captioned(row, name=name, cas="")
