"""The wide tables: one row a thing. The same headings serve for reading them and for writing them."""

from dataclasses import dataclass
from functools import lru_cache

from eiq.reconcile.records import identified_by, known_fields
from eiq.reconcile.submissions.totals import number

UNITS = {
    "annual": "annual_tpy",
    "ozone": "ozone_ppd",
    "smss": "smss_tpy",
    "ee": "ee_tpy",
    "ee_smss": "ee_smss_tpy",
    "heat_input": "heat_input_mmbtu",
    "latitude": "latitude_ddmmss",
    "longitude": "longitude_ddmmss",
    "utm_north": "utm_north_m",
    "utm_east": "utm_east_m",
    **{name: f"{name}_percent" for name in ("spring", "summer", "fall", "winter", "max_capacity")},
}
"""A field's heading, where that is more than its name."""
CHARACTERISTIC_UNITS = {"HEIGHT": "ft", "DIAMETER": "ft", "TEMPERATURE": "deg F", "VELOCITY": "ft/s"}
CHARACTERISTIC = "characteristic:"
DERIVED = ("contaminant_name", "cas_number", "latitude_degrees", "longitude_degrees")
"""Worked out from other columns, and so not read back."""


@dataclass(frozen=True)
class Shape:
    name: str
    record: str
    identified_by: tuple[str, ...]

    @property
    def fields(self) -> list[str]:
        parts = frozenset(self.identified_by)
        return [name for own, name in known_fields() if own == self.record and identified_by(own, name) == parts]

    def heading(self, field: str) -> str:
        """`status` is kept for the state of the row."""
        return f"{self.record}_status" if field == "status" else UNITS.get(field, field)


SHAPES = {
    shape.name: shape
    for shape in (
        Shape("emissions", "emission", ("fin", "epn", "item")),
        Shape("facilities", "facility", ("fin",)),
        Shape("points", "point", ("epn",)),
        Shape("sites", "site", ()),
    )
}
OTHER_SHAPES = (Shape("paths", "path", ("fin", "epn")), Shape("controls", "control", ("cin",)))
"""Read, but not written."""


@lru_cache(maxsize=4096)
def degrees_of(text: str) -> float | None:
    """From DDMMSS, without a sign."""
    packed = abs(float(number(text) or 0))
    degrees, minutes, seconds = packed // 10_000, packed // 100 % 100, packed % 100
    return degrees + minutes / 60 + seconds / 3600 if 0 < degrees <= 180 and max(minutes, seconds) < 60 else None
