"""Adding, removing and renaming a table's rows, and keying in a section that could not be read."""

from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import Max, Q

from eiq.errors import NotAllowedError
from eiq.layouts import schema
from eiq.layouts.kinds import KINDS
from eiq.reconcile.reasons import reason
from eiq.reconcile.records import Key
from eiq.reconcile.results import Field
from eiq.workspace.decisions import checked, current, settle, snapshot
from eiq.workspace.history import log, reviewing
from eiq.workspace.models import Event, Packet, Page, Value
from eiq.workspace.proposals import VALUES_TO_A_PAGE, new_value, row_doubt
from eiq.workspace.reference import forms, last_year


class Owner(NamedTuple):
    fin: str = ""
    epn: str = ""
    cin: str = ""


def sections() -> dict[str, schema.Section]:
    return {f"{form.name}/{section.section}": section for form in forms() for section in form.body}


def remove_row(packet_id: int, value_id: int, revision: int, who: str) -> Event:
    """The row is left out of this year's records. It stays in the packet, so that it can be put back."""
    with reviewing(packet_id) as packet:
        value = current(packet, value_id, revision)
        if not is_in_a_row(value):
            raise NotAllowedError("This is not a row of a table.")
        row = list(packet.values.filter(**dict(zip(Key._fields[:5], value.key, strict=False))).order_by("position"))
        to_undo = snapshot(row)
        for each in row:
            each.removed = True
            settle(each, who)
        old = ", ".join(f"{each.field} {each.value}" for each in row if each.role == Value.Role.FIELD and each.value)
        return log(who, "removed row", value, field="", old=old, to_undo=to_undo)


def is_in_a_row(value: Value) -> bool:
    return bool(value.item) and value.record in ("emission", "facility", "point")


def row_name(packet_id: int, value_id: int, revision: int) -> Value:
    """The value that says which row this is, so that a row can be renamed although no one doubted it."""
    with reviewing(packet_id) as packet:
        value = current(packet, value_id, revision)
        if not is_in_a_row(value) or value.keyed_in or not value.proposal.box:
            raise NotAllowedError(
                "Only a row that was read off the page can be renamed. Remove this one and add another."
            )
        known = packet.values.filter(role=Value.Role.IDENTIFIER, **value.key._replace(field="item")._asdict()).first()
        if known and known.value == value.item:
            return known
        if known:
            known.delete()
        name = new_value(packet, value.page, Value.Role.IDENTIFIER, row_doubt(value.proposal, []), 0)
        name.save()
        return name


def add_row(page: Page, section_name: str, owner: Owner, item: str, who: str, insist: bool = False) -> Value:
    section = _section(section_name)
    table = next((table for table in section.tables if table.added_rows != "no"), None)
    if table is None:
        raise NotAllowedError("Rows cannot be added to that section.")
    named = table.columns[0]
    item = checked(
        item, Field(record="", field="", value="", confidence=0, page=0, kind=named.kind, codes=named.codes), insist
    )
    if not item:
        raise NotAllowedError("Say which row to add.")
    return _key_in(page, section, owner, who, only_row=item.upper())


def key_in_section(page: Page, section_name: str, owner: Owner, who: str) -> Value:
    return _key_in(page, _section(section_name), owner, who)


def _section(name: str) -> schema.Section:
    if name not in (known := sections()):
        raise NotAllowedError("Choose a section.")
    return known[name]


def _key_in(page: Page, section: schema.Section, owner: Owner, who: str, only_row: str = "") -> Value:
    """Makes each field a doubt, filled with last year's value, for the reviewer to step through. Gives the first."""
    assert page.packet_id
    owner = Owner(*(KINDS["identifier"].parse(part) or "" for part in owner))
    if lacking := [name.upper() for name in section.identified_by if not getattr(owner, name)]:
        raise NotAllowedError(f"Give the {' and '.join(lacking)}.")
    with reviewing(page.packet_id) as packet:
        near = Q(fin__in=("", owner.fin), epn__in=("", owner.epn), cin__in=("", owner.cin))
        records = last_year(packet.rn, packet.year, near) or {}
        present = {value.key: value for value in packet.values.filter(near, role=Value.Role.FIELD)}
        index = (page.values.aggregate(last=Max("position"))["last"] or 0) % VALUES_TO_A_PAGE
        added: list[Value] = []
        for key, spec in _fields_of(section, owner, records, only_row):
            if (known := present.get(key)) and not known.removed and known.proposal.mark != "missing":
                continue
            if known:
                known.delete()
            added.append(_to_key_in(packet, page, section, key, spec, records.get(key), index + len(added) + 1))
        if not added:
            raise NotAllowedError("The packet already has that. Click it on its page to correct it.")
        log(who, "added row" if only_row else "keyed in", added[0], field="", note=section.section)
    return added[0]


def _to_key_in(
    packet: Packet, page: Page, section: schema.Section, key: Key, spec: schema.Value, prior: str | None, index: int
) -> Value:
    proposal = Field(
        **key._asdict(),
        value=(prior or "") if spec.printed == "value" else "",
        prior=prior,
        mark="added",
        confidence=0,
        reasons=[reason("key-in")],
        page=page.position,
        kind=spec.kind,
        codes=spec.codes,
        section=section.section,
    )
    value = new_value(packet, page, Value.Role.FIELD, proposal, index)
    value.keyed_in = True
    value.save()
    return value


def _fields_of(
    section: schema.Section, owner: Owner, records: dict[Key, str], only_row: str
) -> Iterator[tuple[Key, schema.Value]]:
    def key(record: str | None, identified_by: tuple[str, ...], item: str, field: str) -> Key:
        parts = (getattr(owner, name) if name in identified_by else "" for name in Owner._fields)
        return Key(record or section.record, *parts, item, field)  # type: ignore[call-arg]

    for spec in () if only_row else section.fields:
        identified_by = section.identified_by if spec.identified_by is None else spec.identified_by
        if spec.field and all(getattr(owner, name) for name in identified_by):
            yield key(spec.record, identified_by, section.item if spec.item is None else spec.item, spec.field), spec
    for table in section.tables:
        place = key(table.record, section.identified_by, "", "")[:4]
        recorded = dict.fromkeys(known.item for known in records if known[:4] == place and known.item)
        for item in [only_row] if only_row else table.rows or recorded:
            for column in table.columns:
                if column.field:
                    yield key(table.record, section.identified_by, item, column.field), column
