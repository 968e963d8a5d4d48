"""What a site's EIQ says, with the labels of Figures 6-1 to 6-7, whichever program sets it."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Generic, Protocol, TypeVar

from samples.site import EFFICIENCIES, FACTOR_POLLUTANTS, POLLUTANTS, RATES, SEASONS, Entry, Owner, Path, Site
from samples.typesetter import Column, Item

TITLE = "TCEQ Emissions Inventory Questionnaire"
_SEASONS_NOTE = "Seasonal Operating Percentages (NOTE: Spring % + Summer % + Fall % + Winter % must be equal to 100%)"
_EVENTS = {
    "reportable_ee": "Reportable Emission Events:",
    "nonreportable_ee": "Non-Reportable Emission Events:",
    "reportable_smss": "Reportable Scheduled Maintenance, Startup, and Shutdown Activities:",
    "nonreportable_smss": "Non-Reportable Scheduled Maintenance, Startup, and Shutdown Activities:",
    "excess_opacity": "Excess Opacity Events:",
}
_RATE_HEADINGS = (("Annual", "(TPY)", 9), ("Ozone", "(PPD)", 9), ("SMSS", "(TPY)", 5), ("EE", "(TPY)", 5))


CHARACTERISTICS = [Column("Characteristic"), Column("Value", room=6), Column("Unit")]
EMISSIONS = [
    Column("Code", least=5),
    Column("Cas #"),
    Column("Contaminant", least=14),
    Column("Method", room=2),
    *(Column(*heading) for heading in _RATE_HEADINGS),
    Column("EE/SMSS"),
]


class Setter(Protocol):
    def new_page(self) -> None: ...
    def heading(self, text: str, keep: float = 60) -> None: ...
    def prose(self, text: str) -> None: ...
    def space(self, points: float) -> None: ...
    def line(self, *items: Item) -> None: ...
    def table(self, columns: Sequence[Column], rows: Sequence[Sequence[Entry | str]]) -> object: ...


AnySetter = TypeVar("AnySetter", bound=Setter)


class Questionnaire(ABC, Generic[AnySetter]):
    site: Site
    set: AnySetter
    current: Path | None = None
    heads_each_device = True

    @abstractmethod
    def section(self, heading: str, keep: float = 60) -> None: ...

    @abstractmethod
    def deactivated(self, note: Entry, fields: list[Entry]) -> None: ...

    @abstractmethod
    def characteristics(self, owner: Owner) -> None: ...

    @abstractmethod
    def emissions(self, owner: Owner) -> None: ...

    def print_all(self) -> None:
        self.account()
        self.totals()
        self.certifications()
        for path in self.site.paths:
            self.path(path)

    def item(self, owner: Owner, label: str, name: str, room: int = 0, after: str = "") -> Item:
        entry = self.site.records[owner][name]
        return Item(label, entry, after, max(room, len(entry.written)))

    def place(self, owner: Owner) -> None:
        line, item = self.set.line, self.item
        line(item(owner, "UTM Zone:", "utm_zone", 3), item(owner, "Latitude:", "latitude", 7))
        line(item(owner, "UTM North Meters:", "utm_north", 8), item(owner, "Longitude:", "longitude", 7))
        line(item(owner, "UTM East Meters:", "utm_east", 8))

    def schedule(self, owner: Owner, label: str, units: tuple[str, str, str]) -> list[Item]:
        names = ("hours_per_day", "days_per_week", "weeks_per_year")
        return [
            self.item(owner, text, name, 2, unit)
            for text, name, unit in zip((label, "", ""), names, units, strict=True)
        ]

    def seasons(self, owner: Owner) -> None:
        self.set.prose(_SEASONS_NOTE)
        self.set.line(*(self.item(owner, f"{season.title()}:", season, 3) for season in SEASONS))

    def account(self) -> None:
        line, item, owner = self.set.line, self.item, Owner("site")
        self.set.new_page()
        line(
            item(owner, "Company is Owner/Operator:", "owner_operator"),
            item(owner, "Site Independently Owned (Y/N):", "independently_owned"),
            item(owner, "No. of Employees:", "employees", 4),
        )
        line(item(owner, "Site Name:", "site_name", 24))
        trade = f"- {self.site.captions[owner, 'primary_sic']}"
        line(item(owner, "Primary SIC:", "primary_sic", after=trade), item(owner, "Secondary SIC:", "secondary_sic", 4))
        line(item(owner, "Location:", "location"))
        line(item(owner, "Near City:", "near_city"), item(owner, "County:", "county"), item(owner, "Region:", "region"))
        self.place(owner)
        schedule = self.schedule(owner, "Oper Schedule:", ("hr/day,", "da/wk,", "wk/yr"))
        line(item(owner, "Site Status:", "status"), *schedule, item(owner, "Tot Oper Hrs:", "annual_hours", 4))
        self.seasons(owner)
        for name, heading in (
            ("ei", "EMISSIONS INVENTORY CONTACT INFORMATION"),
            ("plant", "PLANT CONTACT INFORMATION"),
        ):
            who = Owner("contact", item=name)
            self.set.heading(heading)
            line(item(who, "Name:", "name", 14), item(who, "Title:", "title", 14))
            line(item(who, "Mailing Address:", "address", 24))
            line(item(who, "City:", "city", 10), item(who, "State:", "state", 2), item(who, "Zip Code:", "zip", 10))
            line(item(who, "Bus Phone:", "phone", 13), item(who, "Fax:", "fax", 13), item(who, "Email:", "email"))

    def totals(self) -> None:
        self.set.new_page()
        self.set.heading("CRITERIA EMISSIONS TOTALS")
        rates = [Column(f"{name} {unit}", "/ Current", room + 1, separator=" /") for name, unit, room in _RATE_HEADINGS]
        rows: list[list[Entry | str]] = [
            [name, *(self.site.records[Owner("totals", item=name)][rate] for rate in RATES), "0.0000"]
            for name in POLLUTANTS
        ]
        self.set.table([Column("Class"), *rates, Column("EE / SMSS", "(TPY)")], rows)
        self.set.heading("SITE QUANTIFIABLE EVENT TOTALS")
        self.set.prose("Note: Report TOTAL NUMBER of each event type for the reported EIQ Year per 30 TAC 101.201.")
        for name, label in _EVENTS.items():
            self.set.line(self.item(Owner("events"), label, name, 4))

    def facility(self, owner: Owner) -> None:
        line, item = self.set.line, self.item
        self.set.heading("FACILITY INFORMATION")
        line(Item("FIN:", owner.fin), item(owner, "Facility Name:", "name", 20), item(owner, "Plant ID:", "plant_id"))
        if "comment" in self.site.records[owner]:
            line(item(owner, "Comment", "comment", 30))
        line(item(owner, "SCC:", "scc", 9), Item("Description:", self.site.captions[owner, "scc"]))
        schedule = self.schedule(owner, "Operating Schedule:", ("hrs/day,", "days/wk,", "wks/yr"))
        line(item(owner, "Status:", "status", 2), item(owner, "Status Date:", "status_date", 9), *schedule)
        line(
            item(owner, "Annual Operating Hours:", "annual_hours", 5),
            item(owner, "Percentage Max Capacity:", "max_capacity", 3),
            item(owner, "Start Time:", "start_time", 4),
        )
        self.seasons(owner)
        line(item(owner, "Group Type:", "group", 9), item(owner, "Profile:", "profile", 14))
        self.characteristics(owner)

    def control(self, owner: Owner) -> None:
        line, item = self.set.line, self.item
        line(Item("*CIN:", owner.cin), item(owner, "Name:", "name", 14))
        line(
            item(owner, "Abatement Code:", "abatement_code", 4),
            Item("Desc:", self.site.captions[owner, "abatement_code"]),
        )
        line(
            item(owner, "No. Of Units:", "units", 2),
            item(owner, "Annual Operating Hrs:", "annual_hours", 5),
            item(owner, "% Time Off Line:", "offline", 3),
            item(owner, "IM Schedule:", "im_schedule", 2),
        )
        self.set.prose("Control Efficiencies:")
        for start in range(0, len(EFFICIENCIES), 4):
            line(*(item(owner._replace(item=name), f"{name}:", "efficiency", 4) for name in EFFICIENCIES[start:][:4]))

    def point(self, owner: Owner) -> None:
        self.section("EMISSION POINT INFORMATION")
        self.set.line(Item("EPN:", owner.epn), self.item(owner, "Point Name:", "name", 18))
        self.place(owner)
        self.set.line(self.item(owner, "Profile:", "profile", 8))
        self.characteristics(owner)

    def factors(self, path: Owner) -> None:
        self.section("EMISSIONS FACTORS")
        unit = "MMBTU (Combustion Units Only)"
        self.set.line(self.item(path, "Total Annual Aggregate Heat Input:", "heat_input", 10, unit))
        headings = ("Emissions Factor", "Emissions Factor Units", "Reference/Source")
        rows: list[list[Entry | str]] = [
            [name, *self.site.records[path._replace(record="factor", item=name)].values()] for name in FACTOR_POLLUTANTS
        ]
        self.set.table([Column("Criteria Pollutant"), *(Column(text, room=14) for text in headings)], rows)

    def certifications(self) -> None:
        entries = self.site.records[Owner("certification")]
        self.set.new_page()
        self.set.heading("Emissions Events Certification")
        self.set.prose("By signing here I certify that this account had NO Emissions Events in the reporting year.")
        self.set.space(12)
        self.set.line(Item("Signature", entries["no_events_signed"], room=26))
        self.set.heading("Signature of Legally Responsible Party")
        self.set.prose("By signing here I certify that this inventory is true and complete, as far as I know.")
        self.set.space(18)
        for row in (("Signature", "Title", "Phone"), ("Printed Name", "Date", "Fax")):
            names = [{"Signature": "signed", "Printed Name": "name"}.get(label, label.lower()) for label in row]
            self.set.line(*(Item(a, entries[n], room=19, label_below=True) for a, n in zip(row, names, strict=True)))

    def path(self, path: Path) -> None:
        self.current = path
        setter, owner = self.set, Owner("path", path.fin, path.epn)
        setter.new_page()
        if path.deactivated:
            self.site.writes(owner, "added", status="DEACTIVATED", status_date=path.deactivated)
            fields = [self.site.records[owner][name] for name in ("status", "status_date")]
            self.deactivated(Entry(written=f"DEACTIVATED {path.deactivated}", mark="added"), fields)
        setter.line(self.item(owner, "Comment:", "comment"))
        self.facility(Owner("facility", path.fin))
        for index, cin in enumerate(path.cins):
            if index == 0 or self.heads_each_device:
                self.section("CONTROL DEVICE INFORMATION")
            self.control(Owner("control", cin=cin))
        self.point(Owner("point", epn=path.epn))
        self.factors(owner)
        self.emissions(Owner("emission", path.fin, path.epn))

    def emission_rows(self, owner: Owner) -> tuple[list[list[Entry | str]], list[list[Entry | None]]]:
        """Those that are printed, and those that the filer adds."""
        rows: list[list[Entry | str]] = []
        added: list[list[Entry | None]] = []
        for row in self.site.items(owner):
            entries, name = self.site.records[row], self.site.captions[row, "name"]
            if entries["method"].mark == "added":
                code, named = (Entry(written=text, mark="added") for text in (row.item, name))
                added.append([code, None, named, *(entries.get(field) for field in ("method", *RATES))])
            else:
                rows.append([row.item, self.site.captions[row, "cas"], name[:20], *entries.values(), "0.0000"])
        return rows, added
