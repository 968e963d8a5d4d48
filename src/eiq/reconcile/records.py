"""What names one value in a site's records, and the kind of value that each field holds."""

from typing import NamedTuple

from eiq.layouts.kinds import KINDS, Kind

LONGEST_NAME = 200
"""Of a FIN, EPN, CIN or item. They go into indexes, which PostgreSQL limits."""


class Key(NamedTuple):
    """One value of one site in one year. A part that the record does not use is empty."""

    record: str
    fin: str
    epn: str
    cin: str
    item: str
    field: str


class _Field(NamedTuple):
    kind: Kind
    identified_by: frozenset[str]


def _fields(record: str, identified_by: str, **names_by_kind: str) -> dict[tuple[str, str], _Field]:
    parts = frozenset(identified_by.split())
    return {
        (record, name): _Field(KINDS[kind], parts) for kind, names in names_by_kind.items() for name in names.split()
    }


_PLACE = {"count": "utm_zone", "large_number": "utm_north utm_east", "number": "latitude longitude"}
_SCHEDULE = {
    "number": "hours_per_day days_per_week weeks_per_year",
    "large_number": "annual_hours",
    "percent": "spring summer fall winter",
}
_RATES = "annual ozone smss ee"

_FIELDS = {
    **_fields("site", "", text="company site_name owner_operator location near_city county", account="account"),
    **_fields("site", "", yes_no="independently_owned", count="employees region", letter="status"),
    **_fields("site", "", sic="primary_sic secondary_sic", **_PLACE),
    **_fields("site", "", **_SCHEDULE),
    **_fields("contact", "item", text="name title address city state", zip="zip", phone="phone fax", email="email"),
    **_fields("totals", "item", number=f"{_RATES} ee_smss"),
    **_fields("events", "", count="reportable_ee nonreportable_ee reportable_smss nonreportable_smss excess_opacity"),
    **_fields("certification", "", signature="no_events_signed signed"),
    **_fields("certification", "", text="name title", date="date", phone="phone fax"),
    **_fields("facility", "fin", text="name plant_id comment group profile", scc="scc", letter="status"),
    **_fields("facility", "fin", date="status_date", percent="max_capacity", time="start_time"),
    **_fields("facility", "fin", **_SCHEDULE),
    **_fields("facility", "fin item", number_or_text="value"),
    **_fields("control", "cin", text="name", digits="abatement_code", count="units", letter="im_schedule"),
    **_fields("control", "cin", large_number="annual_hours", percent="offline"),
    **_fields("control", "cin item", percent="efficiency"),
    **_fields("point", "epn", text="name profile", **_PLACE),
    **_fields("point", "epn item", number_or_text="value"),
    **_fields("path", "fin epn", text="comment status", large_number="heat_input", date="status_date"),
    **_fields("path", "fin epn cin", yes_no="primary"),
    **_fields("factor", "fin epn item", number="value", text="units source"),
    **_fields("emission", "fin epn item", letter="method", number=f"{_RATES} ee_smss"),
    # What only the forms and letters give.
    **_fields(
        "site", "", identifier="cn", account="merged_account", text="source_status source_type business", zip="zip"
    ),
    **_fields("contact", "item", text="business_address business_city business_state", zip="business_zip"),
    **_fields("contact", "item", phone="alternate_phone", digits="extension alternate_extension"),
    **_fields("contact_site", "item", account="account", rn="rn", text="company site_name"),
    **_fields("facility", "fin", text="profile_description", identifier="formerly"),
    **_fields("point", "epn", identifier="formerly"),
    **_fields("control", "cin", identifier="formerly"),
    **_fields("components", "fin item", count="unmonitored monitored leak_definition leakers pegged", text="frequency"),
    **_fields("control", "cin", date="effective_date", yes_no="primary"),
    **_fields("path", "fin epn", date="effective_date", yes_no="fin_exists epn_exists cin_exists"),
    **_fields("structure", "item", identifier="facility point control", yes_no="primary"),
    **_fields("revision", "item", text="identifier", identifier="existing requested"),
    **_fields("revision", "", text="reason"),
    **_fields("throughput", "fin item", text="material units heat_value product product_units"),
    **_fields("throughput", "fin item", large_number="quantity product_quantity separator_pressure gas_oil_ratio"),
    **_fields("throughput", "fin item", percent="ash sulfur solvents solids voc_fraction", date="start_date end_date"),
    **_fields("throughput", "fin item", number="density molecular_weight vapor_pressure temperature api_gravity"),
    **_fields("throughput", "fin item", number="inlet outlet", contaminant="contaminant"),
    **_fields("letter", "", text="kind choice name title contact", signature="signed"),
    **_fields("letter", "", date="date", phone="phone", email="email"),
}

ONE_YEAR_RECORDS = frozenset(
    {"totals", "events", "certification", "throughput", "revision", "structure", "letter", "contact_site"}
)
"""They are never carried into the next year."""


def known_fields() -> list[tuple[str, str]]:
    """Each record with each of its fields."""
    return list(_FIELDS)


def kind_of(record: str, field: str) -> Kind:
    """Text for a field that eiq does not know, because other forms add their own."""
    known = _FIELDS.get((record, field))
    return known.kind if known else KINDS["text"]


def identified_by(record: str, field: str) -> frozenset[str] | None:
    """Which of fin, epn, cin and item the field's key uses, or None for a field that eiq does not know."""
    known = _FIELDS.get((record, field))
    return known.identified_by if known else None
