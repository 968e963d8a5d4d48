"""Invented sites whose figures follow from one another, as records. They should give the rules nothing to find."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from random import Random

from eiq.reconcile.records import Key

Records = dict[Key, str]

_CODES = {"NOX": ["70400"], "CO": ["90300"], "SO2": ["70510"], "TSP": ["10000", "20000", "39999"]}
_TOTALS = {"70400": "NOX", "90300": "CO", "70510": "SO2", "20000": "PM10", "39999": "PM2.5"}
_VOC = {"50001": 0.08, "51680": 0.55, "56775": 0.25, "52420": 0.12}
_PER_MMBTU = ("lb/MMBtu", "LB/MMBTU", "lbs / MM Btu", "pounds per million Btu", "#/mmbtu", "lb/10^6 Btu")
_BURNERS = {
    "I.C. ENGINE": ("20200253", (3, 30), {"NOX": (0.2, 4), "CO": (0.2, 4), "VOC": (0.02, 0.15)}),
    "TURBINE": ("20200201", (40, 900), {"NOX": (0.01, 0.3), "CO": (0.01, 0.1), "VOC": (0.002, 0.01)}),
    "BOILER": ("10200602", (10, 300), {"NOX": (0.03, 0.2), "CO": (0.02, 0.09), "VOC": (0.004, 0.006)}),
    "HEATER": ("31000404", (1, 20), {"NOX": (0.05, 0.1), "CO": (0.02, 0.09), "VOC": (0.004, 0.006)}),
}
_FLARES = {"STEAM": (0.0485, 0.3503), "AIR": (0.138, 0.2755), "NONE": (0.0641, 0.5496)}


def consistent_site(seed: int, facilities: int = 6) -> Records:
    rng = Random(seed)
    records: Records = {Key("site", "", "", "", "", "county"): rng.choice(("HARRIS", "ECTOR", "BEXAR"))}
    for number in range(1, facilities + 1):
        unit = _Unit(rng, f"U{number}")
        rng.choices((unit.burner, unit.flare, unit.tank, unit.cooling_tower), (6, 1, 2, 1))[0]()
        records |= unit.records
    return records


def with_totals(records: Records) -> Records:
    sums: dict[Key, Decimal] = defaultdict(Decimal)
    for key, value in records.items():
        pollutant = "VOC" if key.item in _VOC else _TOTALS.get(key.item)
        if key.record == "emission" and key.field in ("annual", "ozone") and pollutant:
            sums[Key("totals", "", "", "", pollutant, key.field)] += Decimal(value)
    return records | {key: f"{total:.4f}" for key, total in sums.items()}


def as_rows(rn: str, year: int, records: Records) -> Iterator[tuple[str, ...]]:
    return ((rn, str(year), *key, value) for key, value in records.items())


class _Unit:
    def __init__(self, rng: Random, fin: str) -> None:
        self._rng, self._fin = rng, fin
        self.records: Records = {}
        hours, days, weeks = rng.choice([(24, 7, 52), (24, 7, rng.randint(30, 50)), (rng.randint(6, 16), 5, 50)])
        spring, summer, fall = (rng.randint(15, 31) for _ in range(3))
        self._hours = hours * days * weeks
        self._put("facility", status="A", hours_per_day=hours, days_per_week=days, weeks_per_year=weeks)
        self._put("facility", annual_hours=self._hours, spring=spring, summer=summer, fall=fall)
        self._put("facility", winter=100 - spring - summer - fall)
        # As in Figure 6-7; by the season's own pounds and operating days; or by a straight conversion.
        season = (summer + (spring + fall) / 3) / 100 * rng.uniform(0.85, 1.15)
        self._share_of_a_day = rng.choice([summer / 100 / 92, season / (153 * days / 7 * weeks / 52), 1 / 365])

    def _put(self, record: str, epn: str = "", item: str = "", **values: object) -> None:
        fin = "" if record == "point" else self._fin
        self.records |= {Key(record, fin, epn, "", item, name): str(value) for name, value in values.items()}

    def _point(self, suffix: str = "", profile: str = "STACK", **parameters: float) -> str:
        self._put("point", epn := f"P{self._fin}{suffix}", profile=profile)
        for name, value in parameters.items():
            self._put("point", epn, name, value=round(value, 2))
        return epn

    def _emit(self, epn: str, code: str, tons: float, method: str) -> None:
        pounds = tons * 2000 * self._share_of_a_day
        self._put("emission", epn, code, method=method, annual=f"{tons:.4f}", ozone=f"{pounds:.4f}")

    def _emit_voc(self, epn: str, tons: float, method: str) -> None:
        for code, share in _VOC.items():
            self._emit(epn, code, tons * share, method)

    def _heat(self, capacities: tuple[int, int]) -> int:
        rng = self._rng
        self._put("facility", item="DESIGN CAPACITY", value=(capacity := round(rng.uniform(*capacities), 1)))
        heat = round(capacity * self._hours * rng.uniform(0.3, 1))
        if rng.random() < 0.5:
            btu, (units, feet) = rng.randint(980, 1080), rng.choice([("MMscf", 1e6), ("MCF", 1e3)])
            quantity = f"{heat * 1e6 / btu / feet:.3f}"
            self._put("throughput", item="1", material="NATURAL GAS", quantity=quantity, units=units)
            self._put("throughput", item="1", heat_value=rng.choice([f"{btu} Btu/scf", btu]))
        return heat

    def _factor(self, epn: str, pollutant: str, factor: float) -> None:
        value = f"{Decimal(f'{factor:.4g}'):f}"
        self._put("factor", epn, pollutant, value=value, units=self._rng.choice(_PER_MMBTU), source="AP-42")

    def burner(self) -> None:
        rng = self._rng
        scc, capacities, ranges = _BURNERS[profile := rng.choice(list(_BURNERS))]
        self._put("facility", group="COMBUSTN", profile=profile, scc=scc)
        heat, first = self._heat(capacities), rng.choice([1, 1, 1, rng.uniform(0.3, 0.7)])
        factors = {
            name: rng.uniform(*own) for name, own in (ranges | {"SO2": (5e-4, 4e-3), "TSP": (6e-3, 0.02)}).items()
        }
        given = ["NOX", *(name for name in factors if rng.random() < 0.7)]
        for suffix, share in {"": first, "B": 1 - first}.items():
            if not share:
                continue
            size = {"HEIGHT": rng.uniform(15, 200), "DIAMETER": rng.uniform(0.5, 12)}
            epn = self._point(suffix, "STACK", **size, TEMP=rng.uniform(250, 1200), VELOCITY=rng.uniform(8, 180))
            self._put("path", epn, heat_input=heat)
            for name, factor in factors.items():
                tons = factor * heat * share / 2000
                if name in given:
                    self._factor(epn, name, factor)
                if name == "VOC":
                    self._emit_voc(epn, tons, "A")
                for code in _CODES.get(name, ()):
                    self._emit(epn, code, tons, "B" if name == "SO2" else "A")

    def flare(self) -> None:
        self._put("facility", group="COMBUSTN", profile="FLARE", scc="30600903")
        self._put("facility", item="ASSIST TYPE", value=(assist := self._rng.choice(list(_FLARES))))
        heat, epn = self._heat((2, 80)), self._point("", "FLARE", HEIGHT=self._rng.uniform(30, 300), DIAMETER=2)
        self._put("path", epn, heat_input=heat)
        for name, factor in zip(("NOX", "CO"), _FLARES[assist], strict=True):
            self._factor(epn, name, factor)
            self._emit(epn, _CODES[name][0], factor * heat / 2000, "A")
        self._emit_voc(epn, heat * self._rng.uniform(1e-4, 5e-4), "S")

    def tank(self) -> None:
        self._put("facility", group="TANKS", profile="VERTICAL FIXED ROOF", scc="40400311")
        self._put("facility", item="HEIGHT", value=(height := self._rng.randint(12, 48)))
        self._put("facility", item="SHELL COLOR", value=self._rng.choice(("WH", "LG", "AD")))
        self._share_of_a_day *= self._rng.uniform(1, 1.4)  # a tank breathes more in the heat
        epn = self._point(HEIGHT=height, DIAMETER=3, TEMP=self._rng.uniform(60, 75), VELOCITY=0.01)
        self._emit_voc(epn, self._rng.uniform(0.2, 30), "A")

    def cooling_tower(self) -> None:
        rng = self._rng
        self._put("facility", group="COOLING TOWER", profile="COOLING TOWER", scc="38500101")
        air = {"TEMP": rng.uniform(70, 95), "VELOCITY": rng.uniform(10, 20), "MOISTURE": rng.uniform(5, 10)}
        epn, dust = (
            self._point("", "STACK", HEIGHT=rng.uniform(30, 70), DIAMETER=rng.uniform(10, 28), **air),
            rng.uniform(0.5, 9),
        )
        for code, share in zip(_CODES["TSP"], (1, 0.7, 0.2), strict=True):
            self._emit(epn, code, dust * share, "A")
        self._emit_voc(epn, rng.uniform(0.5, 12), "B")
