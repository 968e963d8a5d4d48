"""Reconciles a packet's pages, and turns the outcome into values for a reviewer. Nothing here is saved."""

import random
from collections import Counter
from collections.abc import Iterator, Mapping

from django.db.models import Q

from eiq.reconcile.packets import reconcile_packet
from eiq.reconcile.results import Field, Reason
from eiq.workspace.models import Packet, Page, Value
from eiq.workspace.reference.circumstances import office_circumstances
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.reference.last_year import last_year
from eiq.workspace.upkeep.values.causes import name_causes
from eiq.workspace.upkeep.values.corrections import corrected_reading, correction_for
from eiq.workspace.upkeep.values.merging import can_be_checked_blind, propose

VALUES_TO_A_PAGE = 100_000
_LOTS = random.SystemRandom()


def fresh_values(packet: Packet, pages: Mapping[int, Page], only: Q | None = None) -> list[Value]:
    """`pages` are by their position. `only` narrows last year's records, for the sake of speed."""
    readings = {}
    for position, page in pages.items():
        readings[position] = corrected_reading(page)
        del page.stored_reading  # thousands of them would double the memory
    earlier, circumstances = last_year(packet.rn, packet.year, only), office_circumstances()
    values = list(_in_order(packet, pages, *reconcile_packet(readings, earlier.records, code_tables(), circumstances)))
    for value in values if earlier.confidential else ():
        # It is shown with last year's value.
        value.confidential |= value.key in earlier.confidential and value.page.inherited is not False
    return values


def new_value(packet: Packet, page: Page, role: str, proposal: Field, index: int) -> Value:
    value = Value(packet=packet, page=page, role=role, **proposal.key._asdict())
    value.position = page.position * VALUES_TO_A_PAGE + index
    value.confidential = page.confidential or proposal.confidential
    value.lot = _LOTS.random() if role == Value.Role.FIELD and can_be_checked_blind(proposal) else None
    propose(value, proposal)
    return value


def _in_order(
    packet: Packet, pages: Mapping[int, Page], fields: list[Field], page_doubts: Mapping[int, list[Reason]]
) -> Iterator[Value]:
    """In the order of review: a page before what is on it, a row's name before its values."""
    counts: Counter[int] = Counter()

    def value(role: str, proposal: Field) -> Value:
        counts[proposal.page] += 1
        return new_value(packet, pages[proposal.page], role, proposal, counts[proposal.page])

    for position, page in pages.items():
        whole = [
            *map(Reason.model_validate, page.site_doubts),
            *(each for each in page_doubts[position] if not each.about),
        ]
        if whole:
            yield value(
                Value.Role.PAGE,
                Field(
                    record="page", item=str(page.pk), field="page", value="", confidence=0, reasons=whole, page=position
                ),
            )
        for each in page_doubts[position]:
            if each.about and not correction_for(page, each.about, each.box):
                yield value(Value.Role.IDENTIFIER, _identifier_doubt(each, page))
    asked = set()
    name_causes(fields, pages, page_doubts)
    for field in fields:
        about_row = [each for each in field.reasons if each.about]
        if about_row and field.key[:5] not in asked:
            asked.add(field.key[:5])
            yield value(Value.Role.IDENTIFIER, row_doubt(field, about_row))
        field.reasons = [each for each in field.reasons if not each.about]
        if field.mark == "stray":
            field.item = f"{pages[field.page].pk}@{field.box}"
        yield value(Value.Role.MARK if field.mark == "stray" else Value.Role.FIELD, field)


def _identifier_doubt(doubt: Reason, page: Page) -> Field:
    return Field(
        record="page",
        item=f"{page.pk}@{doubt.box}",
        field=doubt.about,
        value=doubt.value,
        confidence=0,
        reasons=[doubt],
        alternatives=doubt.candidates,
        page=page.position,
        box=doubt.box,
        kind="identifier",
    )


def row_doubt(field: Field, reasons: list[Reason]) -> Field:
    is_emission = field.record == "emission"
    return Field(
        **field.key._replace(field="item")._asdict(),
        value=field.item,
        confidence=0,
        reasons=reasons,
        alternatives=[candidate for each in reasons for candidate in each.candidates],
        page=field.page,
        box=next(filter(None, (each.box for each in reasons)), field.box),
        kind="contaminant" if is_emission else "identifier",
        codes="contaminants" if is_emission else "characteristics",
    )
