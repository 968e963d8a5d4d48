"""python -m samples.season FOLDER: the demo's season, beside Johnson Gas Company. Its sites and people are invented.

The writing is in the generator's own alphabet, so it owes nothing to anyone's handwriting.
"""

import random
import sys
from decimal import Decimal
from pathlib import Path as Folder

import numpy as np

from samples.filer import Filer
from samples.habits import HurriedFiler, handle
from samples.hands import Hand
from samples.invent import table
from samples.packet import Packet, letter, prior_rows, save_table
from samples.paper import Page, Style
from samples.printout import print_eiq
from samples.scanner import Scanner
from samples.site import SEASONS, Entry, Owner, Path, Site
from samples.typefaces import SANS
from samples.typesetter import Typesetter

_FIN, _EPN = "BOILER1", "STACK1"
# Pounds for each MMBtu of natural gas, and the total that each counts in.
_CONTAMINANTS = {
    "10000": ("0.0075", ""),
    "20000": ("0.0075", "PM10"),
    "39999": ("0.0075", "PM2.5"),
    "50001": ("0.0054", "VOC"),
    "70400": ("0.098", "NOX"),
    "70510": ("0.0006", "SO2"),
    "90300": ("0.082", "CO"),
}
_POUNDS_A_DAY_FOR_A_TON = Decimal(2000) / 4 / 92  # a quarter of the year's, in the ozone season
_PLACE = {"utm_zone": "14", "utm_north": "3187248", "utm_east": "694846", "latitude": "284753", "longitude": "970013"}
_ALL_YEAR = {"hours_per_day": "24", "days_per_week": "7", "weeks_per_year": "52", "annual_hours": "8736"}
_SCANNER = Scanner(dpi=300, mode="bitonal", pen="black", noise=1, specks=0.05, holes=False, most_skew=0.5)


def boiler_site(rn: str, account: str, company: str, site_name: str, last_year: int, this_year: int) -> Site:
    """One gas boiler, whose rates follow from the MMBtu that it burned in each year."""
    site = Site(rn, 2011, [Path(_FIN, _EPN)])
    site.print_blank_forms()
    _account(site, account, company, site_name)
    _equipment(site)
    _rates(site, last_year, this_year)
    return site


def _account(site: Site, account: str, company: str, site_name: str) -> None:
    owner = Owner("site")
    site.prints(owner, account=account, company=company, site_name=site_name, owner_operator="BOTH", status="O")
    site.prints(owner, independently_owned="Y", employees="42", primary_sic="3251", secondary_sic="", region="14")
    site.prints(owner, location="4 MI N OF VICTORIA ON HWY 77", near_city="VICTORIA", county="VICTORIA")
    site.prints(owner, **_PLACE, **_ALL_YEAR, **dict.fromkeys(SEASONS, "25%"))
    site.captioned(owner, primary_sic="BRICK AND STRUCTURAL CLAY TILE")
    for item, name, title in (("ei", "ALEX EXAMPLE", "AIR SPECIALIST"), ("plant", "SAM DOE", "OWNER")):
        contact = Owner("contact", item=item)
        site.prints(contact, name=name, title=title, address="P.O. BOX 410", city="VICTORIA", state="TX", zip="77901")
        site.prints(contact, phone="(361)555-0142", fax="(361)555-0143", email=f"{name.split()[0]}@EXAMPLE.ORG")
    site.writes(Owner("events"), "blank", **dict.fromkeys(site.records[Owner("events")], "0"))
    signer = Owner("certification")
    site.writes(signer, "signature", signed="Sam Doe", no_events_signed="Sam Doe")
    site.writes(signer, "blank", name="SAM DOE", title="OWNER", date="3/19/2012", phone="361-555-0142")


def _equipment(site: Site) -> None:
    facility, point = Owner("facility", _FIN), Owner("point", epn=_EPN)
    site.prints(Owner("path", _FIN, _EPN), comment="")
    site.prints(facility, name="STEAM BOILER 1", plant_id="UNIT 1", comment="", scc="10200602", status="A")
    site.prints(facility, status_date="6/1/2004", max_capacity="50", start_time="0000", group="COMBUSTN")
    site.prints(facility, profile="BOILER", **_ALL_YEAR, **dict.fromkeys(SEASONS, "25%"))
    site.captioned(facility, scc="INDUSTRIAL NATURAL GAS 10-100 MMBTU/HR")
    site.prints(point, name="BOILER 1 STACK", profile="STACK", **_PLACE)
    for owner, name, value, unit in (
        (facility, "DESIGN CAPACITY", "40", "MMBTU/HR"),
        (facility, "FIRING TYPE", "FR", "----"),
        (point, "DIAMETER", "2.5", "FEET"),
        (point, "HEIGHT", "45", "FEET"),
        (point, "HORDSCHG", "N", "----"),
        (point, "TEMP", "350", "DEG F"),
        (point, "VELOCITY", "24", "FT/SEC"),
    ):
        site.prints(owner._replace(item=name), value=value)
        site.captioned(owner._replace(item=name), unit=unit)


def _rates(site: Site, last_year: int, this_year: int) -> None:
    def rates(factor: str, heat: int) -> dict[str, str]:
        tons = Decimal(factor) * heat / 2000
        return {"annual": f"{tons:.4f}", "ozone": f"{tons * _POUNDS_A_DAY_FOR_A_TON:.4f}"}

    names = {row["code"]: row["name"].replace("—", "-").upper() for row in table("contaminants")}
    site.writes(Owner("path", _FIN, _EPN), "blank", heat_input=str(this_year))
    nox = {"value": _CONTAMINANTS["70400"][0], "units": "LB/MMBTU", "source": "AP-42"}
    site.writes(Owner("factor", _FIN, _EPN, item="NOX"), "blank", **nox)
    for code, (factor, total) in _CONTAMINANTS.items():
        row = Owner("emission", _FIN, _EPN, item=code)
        site.prints(row, method="A", **rates(factor, last_year), smss="0.0000", ee="0.0000")
        site.captioned(row, name=names[code], cas="0")
        site.writes(row, "blank", **rates(factor, this_year))
        for rate, printed in rates(factor, last_year).items() if total else ():
            site.records[Owner("totals", item=total)][rate] = Entry(
                printed, site.records[row][rate].written, "blank", print_stands=False
            )


def tidy(seed: int = 1) -> Packet:
    """It adds up, and has no finding."""
    site = boiler_site("RN100200300", "VC0012A", "WILLOW BRICK & TILE", "WILLOW WORKS", 168_000, 174_720)
    pages = print_eiq(site, Style(SANS, ruling="rows", leading=2.3), random.Random(seed))
    filer = Filer(np.random.default_rng(seed), Hand.neat())
    filer.height, filer.lift, filer.highlighting, filer.circling = 9, 1.5, 0, 0
    for page in pages:
        filer.mark_up(page)
    return Packet(site, [*pages, _calculations()], _SCANNER, seed)


def _calculations() -> Page:
    setter = Typesetter(Style(SANS), random.Random(0), lambda: None)
    setter.new_page()
    setter.prose("Sample calculations")
    setter.prose("The boiler burned 174,720 MMBtu of natural gas in the year. Its factors are those of AP-42.")
    setter.prose("Nitrogen oxides are 0.098 lb/MMBtu times 174,720 MMBtu over 2,000, or 8.5613 tons.")
    return setter.page


def hurried(seed: int = 5) -> Packet:
    """With a cover letter, strikes, figures over others or above the line, remarks, and the wear of the mail."""
    site = boiler_site("RN110220330", "VC0347K", "QUAIL CLAY PRODUCTS", "QUAIL PLANT", 201_500, 163_800)
    for owner, own in site.records.items():
        if owner.record == "emission":
            own["annual"].mark = own["ozone"].mark = "struck"
    site.writes(Owner("contact", item="ei"), "struck", name="JO ROE", phone="361-555-0177")
    style = Style(SANS, ruling="grid", headings="shaded", leading=2.3)
    pages, rng = print_eiq(site, style, random.Random(seed)), np.random.default_rng(seed)
    filer, clerk = (HurriedFiler(rng, Hand.random(rng), haste) for haste in (0.35, 0))
    filer.types = False
    for page in pages:
        filer.mark_up(page)
        handle(page, clerk, 0.35)
    return Packet(site, [letter(style), *pages], _SCANNER, seed, turned_pages=0.2)


def save_season(folder: Folder) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    packets = {"tidy": tidy(), "hurried": hurried()}
    for name, packet in packets.items():
        packet.save_scan(folder).replace(folder / f"{name}.tif")
    absent = boiler_site("RN130240350", "VC0588R", "OXBOW POTTERY INC", "OXBOW KILNS", 92_400, 0)
    sites = [*(packet.site for packet in packets.values()), absent]
    save_table(folder / "prior.csv", [row for site in sites for row in prior_rows(site)])


if __name__ == "__main__":
    save_season(Folder(sys.argv[1]))
