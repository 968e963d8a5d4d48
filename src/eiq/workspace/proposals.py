"""Reconciles a packet's pages and turns the outcome into values for a reviewer."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping

from django.db.models import Q

from eiq.reconcile.packets import reconcile_packet
from eiq.reconcile.records import Key
from eiq.reconcile.results import Field, Reason
from eiq.workspace.corrections import corrected_reading, correction_for
from eiq.workspace.merging import differs_from_last_year, merge
from eiq.workspace.models import Packet, Page, Value
from eiq.workspace.reference import code_tables, last_year

VALUES_TO_A_PAGE = 100_000
_OWNER = ("record", "fin", "epn", "cin")


def refresh(packet: Packet) -> None:
    pages = {page.position: page for page in packet.pages.filter(superseded=False).order_by("position")}
    merge(list(_reconciled(packet, pages)), list(packet.values.all()), pages.values())
    name_packet(packet)


def refresh_renamed_row(packet: Packet, row: Key, items: Collection[str]) -> None:
    """Does only that row again, under its old and new names, which is quick in a packet of any size."""
    table = Q(**dict(zip(_OWNER, row, strict=False)))
    on_pages = packet.pages.filter(superseded=False, pk__in=packet.values.filter(table).values("page"))
    pages = {page.position: page for page in on_pages.order_by("position")}
    fresh = [value for value in _reconciled(packet, pages, table) if value.key[:4] == row[:4] and value.item in items]
    merge(fresh, list(packet.values.filter(table, item__in=items)), pages.values())


def _reconciled(packet: Packet, pages: Mapping[int, Page], only: Q | None = None) -> Iterator[Value]:
    readings = {position: corrected_reading(page) for position, page in pages.items()}
    fields, page_doubts = reconcile_packet(readings, last_year(packet.rn, packet.year, only), code_tables())
    return _values(packet, pages, fields, page_doubts)


def name_packet(packet: Packet) -> None:
    site = dict(packet.values.filter(record="site", field__in=("account", "company")).values_list("field", "value"))
    packet.account, packet.company = site.get("account", ""), site.get("company", "")


def new_value(packet: Packet, page: Page, role: str, proposal: Field, index: int) -> Value:
    value = Value(packet=packet, page=page, role=role, **proposal.key._asdict(), value=proposal.value)
    value.proposal, value.position, value.is_doubt = proposal, page.position * VALUES_TO_A_PAGE + index, proposal.review
    value.is_changed = differs_from_last_year(value)
    return value


def _values(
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
