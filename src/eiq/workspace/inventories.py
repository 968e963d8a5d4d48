"""A packet's full records for its year: what the paper says, on top of what is carried forward."""

from collections.abc import Iterator

from django.db.models import Q

from eiq.reconcile.records import Key
from eiq.workspace.models import Packet, Record, Value
from eiq.workspace.reference import last_year

ONE_YEAR_RECORDS = ("totals", "events", "certification")


def carried_forward(packet: Packet, only: Q | None = None) -> dict[Key, str]:
    records = last_year(packet.rn, packet.year, only) or {}
    statuses = last_year(packet.rn, packet.year, Q(record="path", field="status")) or {}
    ended = {(key.fin, key.epn) for key, status in statuses.items() if status.upper() == "DEACTIVATED"}
    return {
        key: value
        for key, value in records.items()
        if key.record not in ONE_YEAR_RECORDS and not (key.record == "emission" and (key.fin, key.epn) in ended)
    }


def this_year(packet: Packet, only: Q | None = None) -> dict[Key, str]:
    """A blank that is on the paper and has no value, this year or last, is here as ""."""
    values = carried_forward(packet, only)
    rows = packet.values.filter(only or Q(), role=Value.Role.FIELD).order_by("position")
    for *parts, value, removed, is_changed in rows.values_list(*Key._fields, "value", "removed", "is_changed"):
        key = Key(*parts)
        if removed or value or is_changed:
            values[key] = "" if removed else value
        else:
            values.setdefault(key, "")
    return values


def full_records(packet: Packet) -> Iterator[Record]:
    """Not yet saved. Each change says where it came from and who looked at it."""
    prior = carried_forward(packet)
    looked_at = packet.values.filter(Q(is_changed=True) | ~Q(decided_by=""), role=Value.Role.FIELD)
    on_paper = {value.key: value for value in looked_at.select_related("page__file").defer("page__stored_reading")}
    for key, value in this_year(packet).items():
        source = on_paper.get(key)
        change = _change(source, prior.get(key)) if source and source.is_changed else None
        if value or change:
            yield Record(**key._asdict(), value=value, change=change)


def _change(value: Value, prior: str | None) -> dict[str, str]:
    proposal = value.proposal
    if value.removed:
        source = "removed by the reviewer"
    elif value.keyed_in:
        source = "keyed in by the reviewer"
    elif value.value != proposal.value:
        source = "corrected by the reviewer"
    elif proposal.mark == "replaced":
        source = "struck by the filer"
    else:
        source = "printed" if proposal.written is None else "written by the filer"
    return {
        "last_year": prior or proposal.prior or "",
        "source": source,
        "read_as": proposal.written or proposal.printed or "",
        "file": value.page.file.name,
        "page": str(value.page.index + 1),
        "reviewer": value.decided_by,
    }
