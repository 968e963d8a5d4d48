"""The order in which a packet's doubts come up, and what the correction screen is told of each."""

from collections.abc import Mapping
from typing import Any

from django.db.models import Q, QuerySet

from eiq.layouts.kinds import KINDS
from eiq.reconcile.codes.code_tables import CodeTable
from eiq.reconcile.results import Alternative, Field
from eiq.review_ui.pictures import image_address
from eiq.review_ui.wording import owner_name, value_name
from eiq.workspace.models import DOUBTS_BY_PAGE, Value, is_asked_by_itself, sign_among
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.review.values import rows, signs
from eiq.workspace.review.values.plausibility import is_junk, kept_print, usual_most
from eiq.workspace.upkeep.values.fresh_values import VALUES_TO_A_PAGE

_ALTERNATIVES, _WORTH_OFFERING = 3, 0.0005
_TIERS = 100_000
_PLACES_TO_A_PAGE = _TIERS * VALUES_TO_A_PAGE


def place_of(value: Value) -> int:
    """Page, tier and position as one number, which the screen hands back to say where it is."""
    page, index = divmod(value.position, VALUES_TO_A_PAGE)
    return page * _PLACES_TO_A_PAGE + value.tier * VALUES_TO_A_PAGE + index


def next_doubt(values: QuerySet[Value], after: int, backwards: bool = False) -> Value | None:
    """Page by page. Past the last it starts again, so that skipped ones come round."""
    page = after // _PLACES_TO_A_PAGE
    on_this_page = _questions_on(values, page, backwards)
    beyond = (each for each in on_this_page if (place_of(each) < after if backwards else place_of(each) > after))
    if found := next(beyond, None):
        return found
    other = next_page_in_doubt(values, page, backwards)
    return other and _questions_on(values, other.position // VALUES_TO_A_PAGE, backwards)[0]


def next_page_in_doubt(values: QuerySet[Value], position: int, backwards: bool = False) -> Value | None:
    """A doubt on the next page that has one. That may be this page, once all the others have been tried."""
    doubts = values.filter(DOUBTS_BY_PAGE).order_by("-position" if backwards else "position")
    start = position * VALUES_TO_A_PAGE
    beyond = Q(position__lt=start) if backwards else Q(position__gte=start + VALUES_TO_A_PAGE)
    return doubts.filter(beyond).first() or doubts.first()


def _questions_on(values: QuerySet[Value], position: int, backwards: bool) -> list[Value]:
    """The first of the fields that share a cause stands for all."""
    start = position * VALUES_TO_A_PAGE
    doubts = values.filter(DOUBTS_BY_PAGE, position__gte=start, position__lt=start + VALUES_TO_A_PAGE)
    firsts = {each.sign or each.pk: each for each in doubts.order_by("-position")}
    return sorted(firsts.values(), key=place_of, reverse=backwards)


def described(value: Value, tables: Mapping[str, CodeTable] | None = None, has_prior: bool = True) -> dict[str, Any]:
    """Without `has_prior`, the proposal's last year is only the print, and is not passed off as a record."""
    proposal, tables = value.proposal, tables or code_tables()
    table, kind, is_a_field = tables.get(proposal.codes or ""), KINDS[proposal.kind], value.role == Value.Role.FIELD
    # After a repair, what was said of the first reading no longer holds.
    reasons = proposal.reasons[:1] if value.reason == "repaired" else proposal.reasons
    if any(each.code == "which-field" for each in reasons):  # it says the same, and more
        reasons = [each for each in reasons if each.code != "unsure-place"]
    is_only_print = proposal.prior == proposal.printed and (not has_prior or value.record == "totals")
    kept, most = kept_print(proposal) if is_a_field else None, usual_most(proposal)
    has_junk = value.is_doubt and is_a_field and is_junk(value.value, proposal)
    has_choices = any(each.code == "key-in" and each.candidates for each in proposal.reasons)
    has_choices |= bool(table and (table.closed or not kind.numeric))
    return {
        "id": value.pk,
        "revision": value.revision,
        "place": place_of(value),
        "role": value.role,
        "field": value.field,
        "owner": owner_name(value.key),
        "name": value_name(value.key, tables["contaminants"]),
        "value": value.value,
        "is_junk": has_junk,
        # What is no value at all stays in the box to be mended, since it cannot be saved.
        "default": "" if has_junk and kind.parse(value.value) is not None else value.value,
        "meaning": code_name(value.value, table),
        "expects": kind.described,
        "takes": "choice" if has_choices else "number" if kind.numeric else proposal.kind,
        "whole": proposal.kind == "count",
        "most": None if most is None else float(most),
        "codes": table and table.name,
        "prior": None if is_only_print else proposal.prior,
        "printed": proposal.printed,
        "written": proposal.written,
        "kept_print": kept,
        "print_stands": kept is not None,
        "confidence": proposal.confidence,
        "reasons": [each.message for each in reasons],
        "is_asked_by_itself": value.reason != "repaired" and is_asked_by_itself(reasons),
        "alternatives": [
            {"value": each.value, "name": code_name(each.value, table)} for each in _alternatives(value, proposal)
        ],
        "is_doubt": value.is_doubt,
        "decided_by": value.decided_by,
        "removed": value.removed,
        "in_a_row": rows.is_in_a_row(value),
        "can_rename_row": is_a_field and rows.can_rename_row(value),
        "page": value.page_id,
        "image": image_address(value.page),
        "box": (value.reason == "repaired" and value.decided_by and reasons[0].box) or proposal.box,
    }


def described_with_its_sign(value: Value, among: QuerySet[Value]) -> dict[str, Any]:
    """As `described`, unless its mark touches other fields that are still in doubt."""
    touched = list(signs.under_its_sign(value, among)) if value.sign and value.is_doubt else []
    if len(touched) < 2 or not (sign := sign_among(value.proposal.reasons)):
        return described(value)
    contaminants, owners = code_tables()["contaminants"], {owner_name(each.key) for each in touched}
    fields = [
        {
            "id": each.pk,
            "revision": each.revision,
            "name": f"{owner_name(each.key)}: " * (len(owners) > 1) + value_name(each.key, contaminants),
            "value": each.value,
            "offered": signs.likely_meaning(proposal),
            "also": " ".join(own.message for own in proposal.reasons if own.code not in (sign.code, "unsure-place")),
        }
        for each in touched
        for proposal in [each.proposal]
    ]
    has_an_offer = any(each["offered"] not in (None, each["value"]) for each in fields)
    return described(touched[0]) | {
        "owner": owners.pop() if len(owners) == 1 else "This page",
        "sign": {"message": sign.message, "box": sign.box, "fields": fields, "has_an_offer": has_an_offer},
    }


def _alternatives(value: Value, proposal: Field) -> list[Alternative]:
    if value.reason == "repaired":
        offered = [each for each in proposal.reasons[0].candidates if each.probability > _WORTH_OFFERING]
    else:
        offered = _offered(value, proposal)
    may_be_empty = signs.likely_meaning(proposal) == ""
    others = {each.value: each for each in offered if (each.value or may_be_empty) and each.value != value.value}
    return list(others.values())[:_ALTERNATIVES]


def _offered(value: Value, proposal: Field) -> list[Alternative]:
    offered = [candidate for each in proposal.reasons for candidate in each.candidates if value.role != Value.Role.PAGE]
    if any(each.code == "differs-from-prior" for each in proposal.reasons):
        rivals = (each for each in (proposal.prior, proposal.printed) if each and each != kept_print(proposal))
        offered += [Alternative(value=each, probability=0) for each in rivals]
    if KINDS[proposal.kind].described == "Y or N":
        offered += [Alternative(value=choice, probability=0) for choice in "YN"]
    return offered + [each for each in proposal.alternatives if each.probability > _WORTH_OFFERING]


def code_name(text: str, table: CodeTable | None) -> str:
    code = table.get(text) if table and text else None
    if code is None:
        return ""
    parts = (code.name != code.code and code.name, code.cas and f"CAS {code.cas}", code.retired and "retired")
    return ", ".join(part for part in parts if part)
