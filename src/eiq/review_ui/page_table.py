"""A page as the correction screen gets it: all its fields, set out in blocks of rows and columns."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.http import HttpRequest

from eiq.layouts.kinds import KINDS
from eiq.reconcile.codes.code_tables import CodeTable
from eiq.reconcile.records import ONE_YEAR_RECORDS
from eiq.reconcile.submissions.paper import EIQ
from eiq.reconcile.submissions.totals import RATES
from eiq.review_ui import doubts
from eiq.review_ui.access import sees_confidential, visible, who
from eiq.review_ui.pictures import image_address
from eiq.review_ui.wording import field_name, item_name, owner_name, value_name
from eiq.workspace.models import Page, Value, sign_among
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.review import undoing
from eiq.workspace.review.repairs import keying
from eiq.workspace.review.repairs.cells import has_last_year
from eiq.workspace.review.repairs.sums import CriteriaSum
from eiq.workspace.review.values import marks, signs

_TITLES = {Value.Role.PAGE: "This page", Value.Role.IDENTIFIER: "Names to check", Value.Role.MARK: "Stray marks"}
_MOST_OWNERS = 3


def page_table(request: HttpRequest, page: Page) -> dict[str, Any]:
    siblings = Page.objects.filter(packet_id=page.packet_id or 0, superseded=False)
    neighbours = dict(
        siblings.filter(position__in=(page.position - 1, page.position + 1)).values_list("position", "pk")
    )
    tables, stored = code_tables(), page.stored_reading
    withheld = page.confidential and not sees_confidential(request)
    values = [] if withheld else list(visible(request, page.values.order_by("position")))
    # A name that no one doubted, or that has been put right, shows as its row's or block's heading.
    values = [each for each in values if each.role != Value.Role.IDENTIFIER or each.is_doubt or each.decided_by]
    has_prior = has_last_year(page.packet_id)
    in_its_packet = visible(request, Value.objects.filter(packet_id=page.packet_id or 0))
    following = doubts.next_page_in_doubt(in_its_packet.only("page"), page.position)
    return {
        "id": page.pk,
        "image": None if withheld else image_address(page),
        "confidential": page.confidential,
        "position": page.position,
        "count": siblings.count(),
        "about": ", ".join(stored.get("sections", ())) or page.kind,
        "source": str(page) + " (replaced by a revision)" * page.superseded,
        "previous": neighbours.get(page.position - 1),
        "next": neighbours.get(page.position + 1),
        "next_in_doubt": following and following.page_id,
        "sections": [f"{stored.get('form')}/{stored.get('end', {}).get('section')}", stored.get("form")],
        "owner": {
            name: next((getattr(v, name) for v in reversed(values) if getattr(v, name)), "")
            for name in keying.Owner._fields
        },
        "has_last_year": has_prior,
        "is_being_keyed": undoing.keying_of(page.pk, who(request)) is not None,
        "fields": [doubts.described(value, tables, has_prior) | _in_its_place(value, values) for value in values],
        "blocks": list(_blocks(values, tables)),
    }


def described_sum(own: CriteriaSum) -> dict[str, Any]:
    return {
        "pollutant": own.pollutant,
        "rate": own.rate,
        "name": f"{RATES[own.rate]} total of {own.pollutant}",
        "total": own.total and own.total._asdict(),
        "here": own.here,
        "elsewhere": [term._asdict() for term in own.elsewhere],
        "rest": f"{own.rest:f}",
    }


def _in_its_place(value: Value, on_its_page: Sequence[Value]) -> dict[str, Any]:
    own: dict[str, Any] = {
        "state": _state(value),
        "record": value.record,
        "names": {name: getattr(value, name) for name in keying.Owner._fields},
        "item": value.item,
        "was_found": value.stored_proposal.get("mark") != "missing" or value.reason == "repaired",
        "carried": _carried(value),
        "outline": _outline_of(value),
    }
    if value.is_doubt and value.sign and (cause := sign_among((proposal := value.proposal).reasons)):
        others = (
            each.message for each in proposal.reasons if each.code not in (cause.code, "unsure-place", "stray-mark")
        )
        own["cause"] = {
            "name": value.sign,
            "code": cause.code,
            "message": cause.message,
            "box": cause.box if cause.box and cause.box[3] else None,
            "offered": signs.likely_meaning(proposal),
            "also": " ".join(others),
        }
    if value.is_doubt and value.role == Value.Role.MARK:
        own["owners"] = [each.pk for each in marks.likely_owners(value, on_its_page)[:_MOST_OWNERS]]
        own["is_beside_a_blank"] = bool(marks.empty_fields_beside(value, on_its_page))
    return own


def _carried(value: Value) -> str | None:
    """Last year's value, where it stands because the field is empty and no one has cleared it."""
    is_left_empty = value.role == Value.Role.FIELD and not (value.value or value.is_changed or value.removed)
    is_lasting = value.record not in ONE_YEAR_RECORDS and value.field != "ee_smss"
    return value.stored_proposal.get("prior") if is_left_empty and is_lasting else None


def _outline_of(value: Value) -> str:
    """What to add a row like its own to. A printout's outlines go by form and section."""
    section, form = value.stored_proposal.get("section", ""), value.page.stored_reading.get("form", "")
    if value.keyed_in or not section:
        return section
    return f"{form}/{section}" if form == EIQ else form


def _state(value: Value) -> str:
    if value.removed or value.is_doubt:
        return "removed" if value.removed else "doubt"
    return "decided" if value.decided_by else "changed" if value.is_changed else "stands"


def _blocks(values: Sequence[Value], tables: Mapping[str, CodeTable]) -> Iterator[dict[str, Any]]:
    """In the page's order. A table with several columns is a block of its own; the rest are lists."""
    columns: dict[tuple[str, ...], dict[str, Value]] = defaultdict(dict)
    for value in filter(_is_in_a_table, values):
        columns[value.key[:4]].setdefault(value.field, value)
    members: dict[tuple[str, bool], list[Value]] = defaultdict(list)
    for value in values:
        title = _TITLES.get(Value.Role(value.role)) or owner_name(value.key)
        members[title, _is_in_a_table(value) and len(columns[value.key[:4]]) > 1].append(value)
    contaminants = tables["contaminants"]
    for (title, is_a_table), own in members.items():
        if not is_a_table:
            yield {"title": title, "rows": [{"name": _label(each, contaminants), "cells": [each.pk]} for each in own]}
            continue
        heads, rows = columns[own[0].key[:4]], defaultdict(list)
        for value in own:
            rows[item_name(value.key, contaminants)].append(value)
        yield {
            "title": title,
            "columns": [
                {"name": field_name(name), "field": name, "adds_up": _adds_up(head)} for name, head in heads.items()
            ],
            "rows": [
                {"name": name, "cells": [next((v.pk for v in row if v.field == column), None) for column in heads]}
                for name, row in rows.items()
            ],
        }


def _is_in_a_table(value: Value) -> bool:
    return value.role == Value.Role.FIELD and bool(value.item) and value.record != "contact"


def _adds_up(value: Value) -> bool:
    return value.record == "emission" and KINDS[value.stored_proposal.get("kind", "text")].numeric


def _label(value: Value, contaminants: CodeTable) -> str:
    return "Mark" if value.role == Value.Role.MARK else value_name(value.key, contaminants)
