"""Keying in what could not be read: a section, a form, or one row. Each field becomes a doubt to step through."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from django.db.models import Max, Q

from eiq.errors import NotAllowedError
from eiq.layouts.kinds import KINDS
from eiq.reconcile.evidence.reasons import reason
from eiq.reconcile.records import Key
from eiq.reconcile.results import Alternative, Field
from eiq.workspace.models import Page, Record, Value
from eiq.workspace.reference.last_year import last_year
from eiq.workspace.reference.outlines import Box, Outline, Rows, outlines
from eiq.workspace.review.decisions import checked
from eiq.workspace.safekeeping.history import log, reviewing
from eiq.workspace.upkeep.fresh_values import VALUES_TO_A_PAGE, new_value
from eiq.workspace.upkeep.proposals import weigh_later


class Owner(NamedTuple):
    fin: str = ""
    epn: str = ""
    cin: str = ""


def key_in(page: Page, outline_name: str, owner: Owner, who: str) -> Value:
    """Gives the first of its fields."""
    return _add(page, _outline(outline_name), owner, who, None)


def add_row(page: Page, outline_name: str, owner: Owner, item: str, who: str, insist: bool = False) -> Value:
    outline = _outline(outline_name)
    if (table := outline.growing_table) is None:
        raise NotAllowedError("Rows cannot be added to that section.")
    if named := table.named_by:
        like = Field(record="", field="", value="", confidence=0, page=0, kind=named.kind, codes=named.codes)
        if not (item := checked(item, like, insist).upper()):
            raise NotAllowedError("Say which row to add.")
    return _add(page, outline, owner, who, item if named else "")


def _outline(name: str) -> Outline:
    if name not in (known := outlines()):
        raise NotAllowedError("Choose a section or a form.")
    return known[name]


def _name_in_use(page: Page, what: str, typed: str) -> str:
    """FLARE 1 and FLARE1 are one name."""
    kind = KINDS["identifier"]
    if not (name := kind.parse(typed)) or page.packet is None:
        return ""
    recorded = Record.objects.filter(inventory__rn=page.packet.rn, inventory__year__lt=page.packet.year)
    in_use = (known for own in (page.packet.values, recorded) for known in own.values_list(what, flat=True).distinct())
    return next((known for known in in_use if kind.same(known, name)), name)


def _add(page: Page, outline: Outline, owner: Owner, who: str, only_row: str | None) -> Value:
    assert page.packet_id
    owner = Owner(*(_name_in_use(page, what, typed) for what, typed in owner._asdict().items()))
    if lacking := [name.upper() for name in outline.identified_by if not getattr(owner, name)]:
        raise NotAllowedError(f"Give the {' and '.join(lacking)}.")
    with reviewing(page.packet_id) as packet:
        near = Q(fin__in=("", owner.fin), epn__in=("", owner.epn), cin__in=("", owner.cin))
        earlier = last_year(packet.rn, packet.year, near)
        records: dict[Key, str] = earlier.records or {}
        present = {value.key: value for value in packet.values.filter(near, role=Value.Role.FIELD)}
        index = (page.values.aggregate(last=Max("position"))["last"] or 0) % VALUES_TO_A_PAGE
        added: list[Value] = []
        for key, box in dict(_boxes(outline, owner, records, present, only_row)).items():
            if (known := present.get(key)) and not known.removed and known.proposal.mark != "missing":
                continue
            if known:
                known.delete()
            proposal = _proposal(key, box, records.get(key), page, outline)
            value = new_value(packet, page, Value.Role.FIELD, proposal, index + len(added) + 1)
            value.keyed_in, value.confidential = True, value.confidential or key in earlier.confidential
            value.save()
            added.append(value)
        if not added:
            raise NotAllowedError("The packet already has that. Click it on its page to correct it.")
        packet.merge_count += 1
        weigh_later(packet)
        log(who, "keyed in" if only_row is None else "added row", added[0], field="", note=outline.title)
    return added[0]


def _boxes(
    outline: Outline, owner: Owner, records: Mapping[Key, str], present: Iterable[Key], only_row: str | None
) -> Iterator[tuple[Key, Box]]:
    def key(box: Box, item: str) -> Key:
        fin, epn, cin = (getattr(owner, name) * (name in box.identified_by) for name in Owner._fields)
        return Key(box.record, fin, epn, cin, item, box.field)

    def rows_of(table: Rows) -> list[str]:
        place = key(table.columns[0], "")[:4]
        if table.fixed and only_row is None:
            return table.fixed
        if table.named_by is None:
            numbers = (re.search(r"\d+$", known.item) for known in present if known[:4] == place)
            return [str(1 + max((int(number[0]) for number in numbers if number), default=0))]
        recorded = (known.item for known in records if known[:4] == place and known.item and outline.is_printout)
        return [only_row] if only_row else list(dict.fromkeys(recorded))

    for box in outline.boxes if only_row is None else ():
        if all(getattr(owner, name) for name in box.identified_by):
            yield key(box, box.item), box
    for table in outline.tables:
        if table.columns and (only_row is None or table is outline.growing_table):
            yield from ((key(box, f"{box.item} {row}".strip()), box) for row in rows_of(table) for box in table.columns)


def _proposal(key: Key, box: Box, prior: str | None, page: Page, outline: Outline) -> Field:
    options = [
        Alternative(value=value, probability=0, name=words[0].rstrip(":")) for value, words in box.options.items()
    ]
    return Field(
        **key._asdict(),
        value=box.given or (prior or "") * (box.spec.printed == "value"),
        prior=prior,
        mark="added",
        confidence=0,
        reasons=[reason("key-in", options)],
        page=page.position,
        kind=box.spec.kind,
        codes=box.spec.codes,
        section=outline.name,
    )
