"""The order in which a packet's doubts come up, and what the correction screen is told of each."""

from typing import Any

from django.db.models import Exists, OuterRef, Q, QuerySet

from eiq.layouts.kinds import KINDS
from eiq.reconcile.codes.code_tables import CodeTable
from eiq.reconcile.results import Alternative, Field
from eiq.review_ui.pictures import image_address
from eiq.review_ui.wording import owner_name, value_name
from eiq.workspace.models import Value, sign_among
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.review import rows, signs

_ALTERNATIVES = 3
_PLACES_TO_A_TIER = 10**11


def place_of(value: Value) -> int:
    """Tier and position as one number, which the screen hands back to say where it is."""
    return value.tier * _PLACES_TO_A_TIER + value.position


def next_doubt(values: QuerySet[Value], after: int, backwards: bool = False) -> Value | None:
    """Past the last doubt it starts again, so that skipped ones come round. A mark's first field stands for all."""
    earlier = values.filter(
        is_doubt=True, sign__gt="", page=OuterRef("page"), sign=OuterRef("sign"), position__lt=OuterRef("position")
    )
    values = values.filter(Q(sign="") | ~Exists(earlier))
    tier, position = divmod(after, _PLACES_TO_A_TIER)
    doubts, beyond = values.filter(is_doubt=True).order_by("tier", "position"), "lt" if backwards else "gt"
    doubts = doubts.reverse() if backwards else doubts
    return (
        doubts.filter(tier=tier, **{f"position__{beyond}": position}).first()
        or doubts.filter(**{f"tier__{beyond}": tier}).first()
        or doubts.first()
    )


def described(value: Value) -> dict[str, Any]:
    proposal, tables = value.proposal, code_tables()
    table = tables.get(proposal.codes or "")
    return {
        "id": value.pk,
        "revision": value.revision,
        "place": place_of(value),
        "role": value.role,
        "owner": owner_name(value.key),
        "name": value_name(value.key, tables["contaminants"]),
        "value": value.value,
        "meaning": code_name(value.value, table),
        "expects": KINDS[proposal.kind].described,
        "codes": table and table.name,
        "prior": proposal.prior,
        "printed": proposal.printed,
        "written": proposal.written,
        "print_stands": proposal.printed is not None and value.record != "totals",
        "confidence": proposal.confidence,
        "reasons": [each.message for each in proposal.reasons],
        "alternatives": [
            {"value": each.value, "name": code_name(each.value, table)} for each in _alternatives(value, proposal)
        ],
        "is_doubt": value.is_doubt,
        "decided_by": value.decided_by,
        "removed": value.removed,
        "in_a_row": rows.is_in_a_row(value),
        "can_rename_row": value.role == Value.Role.FIELD and rows.can_rename_row(value),
        "page": value.page_id,
        "image": image_address(value.page),
        "box": proposal.box,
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
    offered = [candidate for each in proposal.reasons for candidate in each.candidates if value.role != Value.Role.PAGE]
    if proposal.prior and any(each.code == "differs-from-prior" for each in proposal.reasons):
        offered.append(Alternative(value=proposal.prior, probability=0))
    if KINDS[proposal.kind].described == "Y or N":
        offered += [Alternative(value=choice, probability=0) for choice in "YN"]
    offered += [each for each in proposal.alternatives if each.probability > 0.0005]
    may_be_empty = signs.likely_meaning(proposal) == ""
    others = {each.value: each for each in offered if (each.value or may_be_empty) and each.value != value.value}
    return list(others.values())[:_ALTERNATIVES]


def code_name(text: str, table: CodeTable | None) -> str:
    code = table.get(text) if table and text else None
    if code is None:
        return ""
    parts = (code.name != code.code and code.name, code.cas and f"CAS {code.cas}", code.retired and "retired")
    return ", ".join(part for part in parts if part)
