"""What a packet says: each field's print, and what the filer did to it."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

POLLUTANTS = ("PM10", "PB", "SO2", "NOX", "CO", "VOC", "PM2.5")
FACTOR_POLLUTANTS = ("VOC", "NOX", "CO", "SO2", "TSP")
EFFICIENCIES = ("VOC", "NOX", "CO", "IOC", "TSP", "PM10", "SO2", "C1-C3", "C4+", "H2S", "NH3")
RATES = ("annual", "ozone", "smss", "ee")
SEASONS = ("spring", "summer", "fall", "winter")
ONE_YEAR_RECORDS = ("totals", "events", "certification", "factor")


class Owner(NamedTuple):
    """The record that a field belongs to."""

    record: str
    fin: str = ""
    epn: str = ""
    cin: str = ""
    item: str = ""


def as_recorded(shown: str) -> str:
    """A value as the records hold it, from the way it stands on paper."""
    if date := re.fullmatch(r"(\d+)/(\d+)/(\d{4})", shown):
        return f"{date[3]}-{int(date[1]):02}-{int(date[2]):02}"
    if re.fullmatch(r"[\d,.]+%?", shown):
        return re.sub(r"^\.", "0.", shown.replace(",", "").removesuffix("%"))
    return shown


@dataclass
class Entry:
    """One field on paper. Besides the contract's marks there is "replaced", for a characteristic struck whole."""

    printed: str = ""
    written: str = ""
    mark: str = "untouched"
    last_year: str | None = None
    """Set where last year's record differs from the print."""
    print_stands: bool = True
    page: int = 0
    habit: str = ""
    """How the filer made the mark, if not in the plain way."""

    @property
    def value(self) -> str:
        if self.mark == "signature":
            return "Y" if self.written else "N"
        stands = self.print_stands and self.mark != "replaced"
        return as_recorded(self.written or (self.printed if stands else ""))


@dataclass
class Path:
    fin: str
    epn: str
    cins: list[str] = field(default_factory=list)
    deactivated: str = ""
    """The date written beside DEACTIVATED."""


@dataclass
class Site:
    rn: str
    year: int
    paths: list[Path] = field(default_factory=list)
    records: dict[Owner, dict[str, Entry]] = field(default_factory=dict)
    captions: dict[tuple[Owner, str], str] = field(default_factory=dict)
    """Print that goes with a record but is not one of its fields: a description, a unit, a CAS number."""

    def prints(self, owner: Owner, **values: str) -> None:
        self.records.setdefault(owner, {}).update({name: Entry(value) for name, value in values.items()})

    def writes(self, owner: Owner, mark: str, **values: str) -> None:
        for name, value in values.items():
            entry = self.records.setdefault(owner, {}).setdefault(name, Entry())
            entry.written, entry.mark = value, mark

    def captioned(self, owner: Owner, **captions: str) -> None:
        self.captions.update({(owner, name): text for name, text in captions.items()})

    def items(self, owner: Owner) -> list[Owner]:
        """The owner's rows: its characteristics, or its contaminants."""
        return [other for other in self.records if other.item and other[:4] == owner[:4]]

    def print_blank_forms(self) -> None:
        """The parts of an EIQ that come empty every year."""
        for pollutant in POLLUTANTS:
            self.records[Owner("totals", item=pollutant)] = {r: Entry("0.0000", print_stands=False) for r in RATES}
        events = ("reportable_ee", "nonreportable_ee", "reportable_smss", "nonreportable_smss", "excess_opacity")
        self.prints(Owner("events"), **dict.fromkeys(events, ""))
        self.prints(Owner("certification"), **dict.fromkeys(("title", "phone", "name", "date", "fax"), ""))
        self.writes(Owner("certification"), "signature", no_events_signed="", signed="")
        for path in self.paths:
            self.prints(Owner("path", path.fin, path.epn), heat_input="")
            for pollutant in FACTOR_POLLUTANTS:
                self.prints(Owner("factor", path.fin, path.epn, item=pollutant), value="", units="", source="")
