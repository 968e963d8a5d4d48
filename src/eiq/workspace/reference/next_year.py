"""A site's years arrive in any order. Each printout is a typed copy of what was filed the year before."""

from collections.abc import Iterable
from typing import Any

from django.db.models import F
from django.db.models.functions import Greatest

from eiq.layouts.kinds import KINDS
from eiq.reconcile.records import ONE_YEAR_RECORDS, Key
from eiq.workspace.models import OPEN, Packet, Value

_CLEAR_OF_PEN = ("untouched", "stale", "blank", "dash")
_SHAKY_PRINT = ("unsure-print", "wrong-kind", "pen-over-print", "partly-struck")


def next_years_print(packet: Packet, values: Iterable[Value]) -> dict[Key, str]:
    """For those of the packet's values that it can speak to."""
    later = Packet.objects.filter(rn=packet.rn, year=packet.year + 1).first()
    if later is None:
        return {}
    rows = later.values.filter(role=Value.Role.FIELD, confidential=False).exclude(record__in=ONE_YEAR_RECORDS)
    copies = {Key._make(row[:6]): row[6:] for row in rows.values_list(*Key._fields, "stored_proposal", "value")}
    new_names = {(each.what, each.existing): each.requested for each in packet.rename_rulings.filter(approved=True)}
    found = {}
    for value in values:
        key = value.key
        names = {what: new for what in ("fin", "epn", "cin") if (new := new_names.get((what, getattr(key, what))))}
        copy, as_reviewed = copies.get(key._replace(**names), ({}, ""))
        if not (printed := copy.get("printed")):
            continue
        if copy.get("mark", "untouched") in ("untouched", "stale") and as_reviewed != copy["value"]:
            continue  # a reviewer found the print misread, or changed it
        if is_clear_print(copy) or (printed != copy.get("prior") and _could_be(value, printed)):
            found[key] = printed
    return found


def is_clear_print(proposal: dict[str, Any]) -> bool:
    reasons = {each["code"] for each in proposal.get("reasons", ())}
    return proposal.get("mark", "untouched") in _CLEAR_OF_PEN and reasons.isdisjoint(_SHAKY_PRINT)


def _could_be(value: Value, printed: str) -> bool:
    """Struck print is often misread, but hardly ever into one of the readings of last year's writing."""
    proposal = value.proposal
    readings = proposal.ink.alternatives if proposal.ink else proposal.alternatives
    return any(KINDS[proposal.kind].same(each.value, printed) for each in readings)


def tell_year_before(packet: Packet) -> None:
    before = Packet.objects.filter(rn=packet.rn, year=packet.year - 1)
    before.filter(OPEN).update(due=Greatest("due", int(Packet.Due.WEIGHING)))
    before.update(revision=F("revision") + 1)
