"""Invents a site, last year's records, and this year's updates. No such company or person is meant."""

import csv
import random
from decimal import Decimal
from functools import cache
from importlib.resources import files
from string import ascii_uppercase

from samples.site import EFFICIENCIES, FACTOR_POLLUTANTS, POLLUTANTS, RATES, SEASONS, Entry, Owner, Path, Site

_PLACES = ["MESA", "RED BLUFF", "PINE ISLAND", "GULF", "SALT FORK", "WILLOW", "BIG SPRING", "QUAIL", "JUNIPER", "OXBOW"]
_TRADES = ["MIDSTREAM LP", "REFINING CO", "CHEMICAL INC", "PIPELINE LLC", "BRICK & TILE", "POWER CORP"]
_PLANTS = ["GAS PLANT", "TERMINAL", "BOOSTER STATION", "WORKS", "TANK FARM NO. 2"]
_GIVEN = ["ALEX", "JO", "CHRIS", "MARIA", "QUINN", "SAM", "IVY", "BLAKE", "WEI", "J.D."]
_FAMILY = ["EXAMPLE", "SAMPLE", "DOE", "ROE", "PLACEHOLDER", "SPECIMEN", "MCFICTION", "O'BLANK"]
_TITLES = ["PLANT MANAGER", "VP OPERATIONS", "AIR SPECIALIST", "OWNER", "SUPERINTENDENT", "DIRECTOR"]
_TOWNS = {"ODESSA": "ECTOR", "BAYTOWN": "HARRIS", "VICTORIA": "VICTORIA", "EL PASO": "EL PASO", "PAMPA": "GRAY"}
_UNITS = (
    ("BLR", "STEAM BOILER", "10200602", "COMBUSTN", "BOILER", (("DESIGN CAPACITY", "MMBTU/HR"),)),
    ("ENG", "GAS ENGINE", "20200253", "COMBUSTN", "I.C. ENGINE", (("ENGINE RATING", "HP"), ("CYCLE", "----"))),
    ("T", "CRUDE TANK", "40301010", "TANKS", "INTERNAL FLOATING ROOF", (("DIAMETER", "FEET"), ("HEIGHT", "FEET"))),
    ("FL", "PLANT FLARE", "30600903", "COMBUSTN", "FLARE", (("DESIGN CAPACITY", "MMBTU/HR"),)),
)
_STACK = (("DIAMETER", "FEET"), ("HEIGHT", "FEET"), ("TEMP", "DEG F"), ("VELOCITY", "FT/SEC"))
_CRITERIA = {"10000": "", "20000": "PM10", "39999": "PM2.5", "70400": "NOX", "70510": "SO2", "90300": "CO"}
_METHODS = "ABDEFHMOQSV"


@cache
def table(name: str) -> list[dict[str, str]]:
    return list(
        csv.DictReader((files("eiq.reconcile.codes") / "tables" / f"{name}.csv").read_text("utf-8").splitlines())
    )


def invent_site(seed: int, paths: int | None = None, busyness: float = 0.2) -> Site:
    """`busyness` is the share of ordinary fields that the filer changes."""
    return _Inventor(random.Random(seed), busyness).site_with(paths)


def add_up(site: Site) -> None:
    """Writes the totals afresh, after a change to the rates."""
    inventor = _Inventor(random.Random(site.rn), 0)
    inventor.site = site
    inventor.totals()


class _Inventor:
    def __init__(self, rng: random.Random, busyness: float) -> None:
        self.rng = rng
        self.busyness = busyness
        self.site = Site(f"RN1{self.digits(8)}", rng.randint(2005, 2024))

    def site_with(self, paths: int | None) -> Site:
        rng, site = self.rng, self.site
        units = [rng.choice(_UNITS) for _ in range(paths or rng.randint(1, 3))]
        for number, unit in enumerate(units, 1):
            fin = f"{unit[0]}{rng.choice(['', '-', '-0', '10'])}{number}"
            epn = rng.choice([fin, f"S-{number}", f"E{number}0{rng.choice('ABC')}", f"STACK {number}"])
            cins = [f"C{number}{letter}" for letter in "AB"[: rng.choice([0, 0, 1, 2])]]
            site.paths.append(Path(fin, epn, cins, self.date() if rng.random() < 0.08 else ""))
        site.print_blank_forms()
        self.account()
        for path, (_, name, scc, group, profile, characteristics) in zip(site.paths, units, strict=True):
            facility = Owner("facility", path.fin)
            site.prints(facility, group=group, profile=profile)
            site.captioned(facility, scc=f"INDUSTRIAL {name}")
            self.facility(facility, name, scc)
            self.characteristics(facility, characteristics)
            self.path(path, burns=group == "COMBUSTN")
        self.totals()
        return site

    def digits(self, count: int) -> str:
        return "".join(self.rng.choices("0123456789", k=count))

    def whole(self, low: int, high: int) -> str:
        return str(self.rng.randint(low, high))

    def date(self) -> str:
        return f"{self.whole(1, 12)}/{self.whole(1, 28)}/{self.whole(self.site.year - 9, self.site.year)}"

    def phone(self) -> str:
        return f"({self.whole(210, 979)}){self.rng.choice(['', ' '])}555-01{self.digits(2)}"

    def person(self) -> str:
        return f"{self.rng.choice(_GIVEN)} {self.rng.choice(_FAMILY)}"

    def twice(self, owner: Owner, old: dict[str, str], new: dict[str, str]) -> None:
        """Print the old values, and have the filer write some of the new."""
        self.site.prints(owner, **old)
        for name, value in new.items():
            if self.rng.random() < self.busyness and value != old[name]:
                mark = "struck" if old[name] and self.rng.random() < 0.85 else "blank"
                self.site.writes(owner, mark, **{name: value.removesuffix("%")})

    def place(self) -> dict[str, str]:
        return {
            "utm_zone": self.whole(13, 15),
            "utm_north": self.whole(2900000, 4000000),
            "utm_east": self.whole(200000, 799999),
            "latitude": f"{self.whole(26, 35)}{self.whole(10, 59)}{self.whole(10, 59)}",
            "longitude": f"{self.whole(94, 105)}{self.whole(10, 59)}{self.whole(10, 59)}",
        }

    def schedule(self) -> dict[str, str]:
        hours, days, weeks = self.rng.randint(4, 24), self.rng.randint(3, 7), self.rng.randint(20, 52)
        shares = [self.rng.randint(15, 30) for _ in range(3)]
        names = ("hours_per_day", "days_per_week", "weeks_per_year", "annual_hours")
        times = dict(zip(names, map(str, (hours, days, weeks, hours * days * weeks)), strict=True))
        return times | {
            season: f"{share}%" for season, share in zip(SEASONS, [*shares, 100 - sum(shares)], strict=True)
        }

    def identity(self) -> dict[str, str]:
        pick = self.rng.choice
        names = {"company": f"{pick(_PLACES)} {pick(_TRADES)}", "site_name": f"{pick(_PLACES)} {pick(_PLANTS)}"}
        return names | self.place() | self.schedule()

    def contact(self) -> dict[str, str]:
        pick = self.rng.choice
        street = pick([f"{self.whole(1, 19999)} {pick(_PLACES)} RD", f"P.O. BOX {self.whole(1, 9999)}"])
        return {
            "name": self.person(),
            "title": pick(_TITLES),
            "address": street,
            "city": pick(list(_TOWNS)),
            "state": "TX",
            "zip": f"7{self.digits(4)}" + pick(["", f"-{self.digits(4)}"]),
            "phone": self.phone(),
            "fax": self.phone(),
            "email": f"{pick(_FAMILY[:5])}{self.digits(1)}@EXAMPLE.ORG",
        }

    def account(self) -> None:
        rng, site, owner = self.rng, self.site, Owner("site")
        town = rng.choice(list(_TOWNS))
        letters = rng.choices(ascii_uppercase, k=3)
        site.prints(owner, account=f"{letters[0]}{letters[1]}{self.digits(4)}{letters[2]}", status="O")
        site.prints(owner, owner_operator=rng.choice(["BOTH", "OWNER"]), independently_owned=rng.choice("YN"))
        site.prints(owner, primary_sic="4922", secondary_sic=rng.choice(["", "1321"]), region=self.whole(1, 16))
        site.prints(owner, location=f"{self.whole(1, 30)} MI N OF {town} ON HWY {self.whole(6, 385)}")
        site.prints(owner, near_city=town, county=_TOWNS[town])
        site.captioned(owner, primary_sic="NATURAL GAS TRANSMISSION")
        self.twice(owner, self.identity() | {"employees": ""}, self.identity() | {"employees": self.whole(1, 400)})
        for item in ("ei", "plant"):
            self.twice(Owner("contact", item=item), self.contact(), self.contact())
        events = Owner("events")
        site.writes(events, "blank", **{name: rng.choice(["0", self.whole(1, 25)]) for name in site.records[events]})
        signer, name = Owner("certification"), self.person()
        site.writes(signer, "blank", name=name, title=rng.choice(_TITLES), date=self.date())
        site.writes(signer, "blank", phone=self.phone(), fax=self.phone())
        site.writes(signer, "signature", signed=name.title() * (rng.random() < 0.85))
        site.writes(signer, "signature", no_events_signed=name.title() * (rng.random() < 0.4))

    def facility(self, owner: Owner, name: str, scc: str) -> None:
        def described() -> dict[str, str]:
            return self.schedule() | {
                "name": f"{name} {self.whole(1, 300)}",
                "scc": scc[:6] + self.digits(2),
                "status": self.rng.choice("AAAISD"),
                "status_date": self.date(),
                "max_capacity": self.whole(0, 100),
                "start_time": f"0{self.whole(0, 9)}00",
            }

        self.twice(owner, described(), described())
        self.site.prints(owner, plant_id=f"UNIT {self.whole(1, 40)}")

    def characteristics(self, owner: Owner, names: tuple[tuple[str, str], ...]) -> None:
        for name, unit in names:
            old, new = (f"{self.rng.uniform(1, 10) ** 3:.{self.rng.randint(0, 1)}f}" for _ in range(2))
            self.twice(owner._replace(item=name), {"value": old}, {"value": new})
            self.site.captioned(owner._replace(item=name), unit=unit)

    def control(self, owner: Owner) -> None:
        def described() -> dict[str, str]:
            running = {"units": self.whole(1, 4), "annual_hours": self.whole(100, 8760), "offline": self.whole(0, 12)}
            return running | {"im_schedule": self.rng.choice("AQMWD")}

        device = self.rng.choice(table("abatement"))
        code, name = list(device.values())[:2]
        self.twice(owner, described(), described())
        self.site.prints(owner, name=f"DEVICE {owner.cin}", abatement_code=code)
        self.site.captioned(owner, abatement_code=name.upper().replace("—", "-")[:34])
        for pollutant in EFFICIENCIES:
            old = self.rng.choice(["0", "0", self.whole(40, 99)]) + ".00%"
            new = {"efficiency": self.whole(50, 99)} if old != "0.00%" else {}
            self.twice(owner._replace(item=pollutant), {"efficiency": old}, new)

    def path(self, path: Path, burns: bool) -> None:
        rng, site = self.rng, self.site
        site.prints(Owner("path", path.fin, path.epn), comment=rng.choice(["", f"PERMIT {self.digits(5)}", "SPARE"]))
        for cin in path.cins:
            self.control(Owner("control", cin=cin))
        point = Owner("point", epn=path.epn)
        self.twice(point, self.place(), self.place())
        site.prints(point, name=f"{path.fin} STACK", profile="STACK")
        self.characteristics(point, _STACK)
        if burns:
            site.writes(Owner("path", path.fin, path.epn), "blank", heat_input=f"{rng.randint(900, 3000000):,}")
            for pollutant in rng.sample(FACTOR_POLLUTANTS, rng.randint(1, 5)):
                factor = Owner("factor", path.fin, path.epn, item=pollutant)
                site.writes(factor, "blank", value=f"{10 ** rng.uniform(-2, 1):.{rng.randint(2, 4)}f}")
                site.writes(factor, "blank", units=rng.choice(["lb/MMBtu", "g/hp-hr", "lb/MMscf"]))
                site.writes(factor, "blank", source=rng.choice(["AP-42", "CEMS", "Vendor", "STACK TEST"]))
        self.emissions(path, burns)

    def emissions(self, path: Path, burns: bool) -> None:
        rng = self.rng
        organics = [row for row in table("contaminants") if row["code"][0] == "5" and row["code"] != "50000"]
        rows = rng.sample([row for row in organics if len(row["name"]) < 21], rng.choice([3, 5, 8, 20]))
        added = [rows.pop() for _ in range(rng.choice([0, 1, 2]))]
        rows += [row for row in table("contaminants") if row["code"] in _CRITERIA and burns]
        per_day = rng.uniform(4.5, 6.5)
        for row in sorted(rows, key=lambda row: row["code"]) + added:
            owner = Owner("emission", path.fin, path.epn, item=row["code"])
            self.site.captioned(owner, name=row["name"].replace("—", "-"), cas=row["cas"] or "0")
            last = 10 ** rng.uniform(-2, 2.6)
            now = round(last * rng.lognormvariate(0, 0.5), 4)
            new = {"annual": self.spelled(now), "ozone": self.spelled(now * per_day)}
            if row in added:
                self.site.writes(owner, "added", method=rng.choice(_METHODS), **new)
                continue
            self.twice(owner, {"method": rng.choice(_METHODS)}, {"method": rng.choice(_METHODS)})
            self.site.prints(owner, annual=f"{last:.4f}", ozone=f"{last * 5.45:.4f}", smss="0.0000", ee="0.0000")
            self.mark_rates(owner, new)

    def spelled(self, rate: float) -> str:
        text = f"{rate:.4f}"
        if self.rng.random() < 0.5:
            text = text.rstrip("0").rstrip(".")
        return text.removeprefix("0") if text.startswith("0.") and self.rng.random() < 0.08 else text

    def mark_rates(self, owner: Owner, new: dict[str, str]) -> None:
        rng, entries = self.rng, self.site.records[owner]
        marks = {"struck": 36, "blank": 34, "untouched": 13, "rewritten": 6, "crossed": 4, "dash": 4, "stale": 3}
        for name, value in new.items():
            mark = rng.choices(list(marks), list(marks.values()))[0]
            written = (value if rng.random() > 0.03 else "0") if mark in ("struck", "blank", "rewritten") else ""
            self.site.writes(owner, mark, **{name: written})
            if mark == "stale":
                entries[name].last_year = str(Decimal(entries[name].printed) + Decimal(10) ** rng.randint(-4, 0))
        if rng.random() < 0.12:
            self.site.writes(owner, "blank", **{rng.choice(["smss", "ee"]): f"{rng.uniform(0.01, 4):.2f}"})

    def totals(self) -> None:
        counted_as = {row["code"]: "VOC" for row in table("contaminants") if row["voc"] == "Y"} | _CRITERIA
        for pollutant in POLLUTANTS:
            rows = [
                r
                for o, r in self.site.records.items()
                if o.record == "emission" and counted_as.get(o.item) == pollutant
            ]
            for rate in RATES:
                entries = [row[rate] for row in rows if rate in row]
                total = Entry(f"{sum(Decimal(e.printed or 0) for e in entries):.4f}", print_stands=False)
                if now := sum(Decimal(entry.value) for entry in entries):
                    slip = Decimal(10) ** self.rng.randint(-3, 0) if self.rng.random() < 0.05 else 0
                    total.written, total.mark = f"{now + slip:.4f}", "blank"
                self.site.records[Owner("totals", item=pollutant)][rate] = total
