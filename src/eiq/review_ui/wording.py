"""The records' names, in the words that a reviewer sees on the form."""

from eiq.reconcile.codes.code_tables import CodeTable
from eiq.reconcile.records import Key

_RECORDS = {
    "site": "Account",
    "totals": "Criteria totals",
    "events": "Event totals",
    "control": "Control device",
    "point": "Emission point",
    "factor": "Emissions factor",
    "emission": "Emissions",
    "structure": "Structural overview",
    "revision": "Revision request",
    "throughput": "Material throughput",
    "components": "Fugitive components",
    "contact_site": "Contact's other sites",
    "mark": "Stray mark",
    "page": "This page",
}
_CONTACTS = {"ei": "Inventory contact", "plant": "Plant contact"}
_FIELDS = {
    "annual": "Annual (TPY)",
    "ozone": "Ozone (PPD)",
    "smss": "SMSS (TPY)",
    "ee": "EE (TPY)",
    "ee_smss": "EE/SMSS (TPY)",
    "reportable_ee": "Reportable emission events",
    "nonreportable_ee": "Non-reportable emission events",
    "reportable_smss": "Reportable SMSS activities",
    "nonreportable_smss": "Non-reportable SMSS activities",
    "excess_opacity": "Excess opacity events",
    "no_events_signed": "No-events certification signed",
    "max_capacity": "Percentage of max capacity",
    "offline": "Percentage of time off line",
    "owner_operator": "Owner or operator",
    "primary": "Primary device",
    "existing": "Existing name",
    "requested": "Requested name",
    "fin_exists": "FIN already in STARS",
    "epn_exists": "EPN already in STARS",
    "cin_exists": "CIN already in STARS",
    "item": "Which row is this?",
    "note": "What does this mark mean?",
    "page": "Look over the whole page",
}
_INITIALS = ("utm", "sic", "scc", "zip", "id", "im", "fin", "epn", "cin", "rn", "cn", "api", "voc")


def field_name(field: str) -> str:
    words = " ".join(word.upper() if word in _INITIALS else word for word in field.replace("-", "_").split("_"))
    return _FIELDS.get(field, words[:1].upper() + words[1:])


def owner_name(key: Key) -> str:
    if key.record == "contact":
        return _CONTACTS.get(key.item, "Contact")
    parts = (f"{name.upper()} {part}" for name in ("fin", "epn", "cin") if (part := getattr(key, name)))
    return " · ".join([_RECORDS.get(key.record, field_name(key.record)), *parts])


def item_name(key: Key, contaminants: CodeTable) -> str:
    if key.record in ("contact", "mark", "page"):
        return ""
    known = contaminants.get(key.item) if key.record in ("emission", "throughput") else None
    if not known and key.item.isdigit() and key.record in ("structure", "throughput", "contact_site"):
        return f"Row {key.item}"
    return f"{key.item} {known.name}" if known else key.item


def value_name(key: Key, contaminants: CodeTable) -> str:
    item = item_name(key, contaminants)
    if key.field == "value" and key.record != "factor":
        return item
    return " · ".join(filter(None, (item, field_name(key.field))))
