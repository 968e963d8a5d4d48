"""Keying in what could not be read: a section, a form, or one row. Its fields are one doubt, to step through."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from django.db.models import Max, Q

from eiq.errors import NotAllowedError
from eiq.extract.readings import PageBox
from eiq.reconcile.evidence.reasons import reason
from eiq.reconcile.records import Key
from eiq.reconcile.results import Alternative, Field, Reason
from eiq.workspace.models import Packet, Page, Value
from eiq.workspace.reference.last_year import last_year
from eiq.workspace.reference.outlines import Box, Outline, Rows, outlines
from eiq.workspace.review.journal import DECIDED, RESHAPED, Journal
from eiq.workspace.review.values.decisions import checked
from eiq.workspace.review.values.names import ask_if_unknown, name_in_use
from eiq.workspace.review.values.settling import put_row_back, settle
from eiq.workspace.safekeeping.history import reviewing
from eiq.workspace.upkeep.proposals import weigh_later
from eiq.workspace.upkeep.values.causes import no_spot
from eiq.workspace.upkeep.values.fresh_values import VALUES_TO_A_PAGE, new_value

# They tell one keying from another on a page.
_KEYED_PAGE, _ADDED_ROW = 0, 1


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


def check_owner(page: Page, outline_name: str, owner: Owner) -> None:
    """Asks about a FIN, EPN or CIN that the site has never had."""
    assert page.packet
    outline = _outline(outline_name)
    boxes = (*outline.boxes, *(box for table in outline.tables for box in table.columns))
    for what, typed in owner._asdict().items():
        if any(what in box.identified_by for box in boxes):
            ask_if_unknown(page.packet, what, typed)


def _add(page: Page, outline: Outline, owner: Owner, who: str, only_row: str | None) -> Value:
    assert page.packet
    owner = Owner(*(name_in_use(page.packet, what, typed) for what, typed in owner._asdict().items()))
    if lacking := [name.upper() for name in outline.identified_by if not getattr(owner, name)]:
        raise NotAllowedError(f"Give the {' and '.join(lacking)}.")
    with reviewing(page.packet.pk) as packet:
        near = Q(fin__in=("", owner.fin), epn__in=("", owner.epn), cin__in=("", owner.cin))
        earlier, journal = last_year(packet.rn, packet.year, near), Journal(who)
        records: dict[Key, str] = earlier.records or {}
        present = {value.key: value for value in packet.values.filter(near, role=Value.Role.FIELD)}
        boxes = dict(_boxes(outline, owner, records, present, only_row))
        if only_row and (removed := [present[key] for key in boxes if key in present and present[key].removed]):
            return _put_back(packet, removed[0], journal)
        index = (page.values.aggregate(last=Max("position"))["last"] or 0) % VALUES_TO_A_PAGE
        cause = no_spot(_ADDED_ROW + index if only_row is not None else _KEYED_PAGE)
        keyed: list[Value] = []
        for key, box in boxes.items():
            if (known := present.get(key)) and not _was_missed(known):
                continue
            proposal = _proposal(key, box, records.get(key), page, outline, cause)
            value = new_value(packet, page, Value.Role.FIELD, proposal, index + len(keyed) + 1)
            value.keyed_in, value.confidential = True, value.confidential or key in earlier.confidential
            keyed.append(_save(value, known, journal))
        keyed += _replace_doubts(page, keyed, cause, journal) if only_row is None else []
        if not keyed:
            raise NotAllowedError("The packet already has that. Click it on its page to correct it.")
        packet.merge_count += 1
        weigh_later(packet)
        first = min(keyed, key=lambda value: value.position)
        journal.close("keyed in" if only_row is None else "added row", first, field="", note=outline.title)
    return first


def _was_missed(value: Value) -> bool:
    return value.stored_proposal.get("mark") == "missing" and not value.removed and not value.decided_by


def _put_back(packet: Packet, value: Value, journal: Journal) -> Value:
    """A row that was removed comes back as it was."""
    put_row_back(packet, value, journal)
    journal.close("added row", value, field="", note="as it was before it was removed")
    return packet.values.get(pk=value.pk)


def _save(value: Value, missed: Value | None, journal: Journal) -> Value:
    """It takes the place of one that was expected and not found."""
    if missed is None:
        value.save()
        journal.added(value)
        return value
    journal.keep(missed)
    for name in (*DECIDED, *RESHAPED, "is_changed"):
        setattr(missed, name, getattr(value, name))
    missed.revision += 1
    missed.save()
    return missed


def _replace_doubts(page: Page, keyed: list[Value], cause: PageBox, journal: Journal) -> list[Value]:
    """Whoever keys in a page looks at all of it. Gives the fields in doubt, which are stepped through with the rest."""
    doubts = list(page.values.filter(is_doubt=True).exclude(role=Value.Role.IDENTIFIER))
    fields = [value for value in doubts if value.role == Value.Role.FIELD and value not in keyed]
    for value in fields:
        journal.keep(value)
        proposal = value.proposal
        choices = [choice for each in proposal.reasons if each.code == "key-in" for choice in each.candidates]
        proposal.reasons = [_key_in(choices, cause), *(each for each in proposal.reasons if each.code != "key-in")]
        value.proposal = proposal
        value.revision += 1
        value.save()
    for value in (value for value in doubts if value.role != Value.Role.FIELD and (keyed or fields)):
        journal.keep(value)
        settle(value, journal.who)
    return fields


def _key_in(choices: list[Alternative], cause: PageBox) -> Reason:
    return reason("key-in", choices).model_copy(update={"box": cause})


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
            # A column that only repeats last year's figures has nothing to key in.
            columns = [box for box in table.columns if not (box.spec.optional and box.spec.printed == "last_year")]
            yield from ((key(box, f"{box.item} {row}".strip()), box) for row in rows_of(table) for box in columns)


def _proposal(key: Key, box: Box, prior: str | None, page: Page, outline: Outline, cause: PageBox) -> Field:
    options = [
        Alternative(value=value, probability=0, name=words[0].rstrip(":")) for value, words in box.options.items()
    ]
    return Field(
        **key._asdict(),
        value=box.given or (prior or "") * (box.spec.printed == "value"),
        prior=prior,
        mark="added",
        confidence=0,
        reasons=[_key_in(options, cause)],
        page=page.position,
        kind=box.spec.kind,
        codes=box.spec.codes,
        section=outline.name,
    )
