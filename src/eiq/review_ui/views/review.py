"""The correction screen, and what its script asks for."""

from datetime import timedelta
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from eiq.layouts.kinds import KINDS
from eiq.reconcile.codes import CodeTable, bare
from eiq.reconcile.results import Alternative, Field
from eiq.review_ui.access import action, may, who, whole_number
from eiq.review_ui.views.pages import image_address
from eiq.review_ui.wording import field_name, owner_name, value_name
from eiq.workspace import decisions, rows
from eiq.workspace.history import READER
from eiq.workspace.lifecycle import run_checks
from eiq.workspace.models import Packet, Value
from eiq.workspace.page_edits import NOT_FORMS
from eiq.workspace.reference import code_tables

_ALTERNATIVES = 3
_COMPLETIONS = 7
_STILL_HERE = timedelta(minutes=5)


def screen(request: HttpRequest, packet_id: int) -> HttpResponse:
    packet = get_object_or_404(Packet, pk=packet_id)
    sections = [
        {
            "name": name,
            "title": field_name(section.section),
            "takes_rows": any(t.added_rows != "no" for t in section.tables),
        }
        for name, section in rows.sections().items()
    ]
    first = packet.pages.filter(superseded=False).order_by("position").values_list("pk", flat=True).first()
    editable = packet.is_open and "review" in may(request)
    context = {
        "packet": packet,
        "sections": sections,
        "not_forms": NOT_FORMS,
        "first_page": first,
        "editable": editable,
    }
    return render(request, "review.html", context)


def next_doubt(request: HttpRequest, packet_id: int) -> HttpResponse:
    return _showing(packet_id, _next(packet_id, whole_number(request.GET.get("after")), "back" in request.GET))


def value(request: HttpRequest, packet_id: int, value_id: int) -> HttpResponse:
    return _showing(packet_id, _values(packet_id).filter(pk=value_id).first() or _next(packet_id, -1))


@action("review")
def decide(request: HttpRequest, packet_id: int, value_id: int) -> HttpResponse:
    get_object_or_404(Packet.objects.only("pk"), pk=packet_id)
    text, insist = request.POST.get("text", ""), "insist" in request.POST
    event = decisions.decide(packet_id, value_id, _revision(request), text, who(request), insist)
    return _showing(
        packet_id, _next(packet_id, whole_number(request.POST.get("after"))), event=event.pk, saved=event.new
    )


@action("review")
def remove_row(request: HttpRequest, packet_id: int, value_id: int) -> HttpResponse:
    get_object_or_404(Packet.objects.only("pk"), pk=packet_id)
    event = rows.remove_row(packet_id, value_id, _revision(request), who(request))
    return _showing(packet_id, _next(packet_id, whole_number(request.POST.get("after"))), event=event.pk)


@action("review")
def rename_row(request: HttpRequest, packet_id: int, value_id: int) -> HttpResponse:
    get_object_or_404(Packet.objects.only("pk"), pk=packet_id)
    return _showing(packet_id, rows.row_name(packet_id, value_id, _revision(request)))


@action("review")
def undo(request: HttpRequest, packet_id: int) -> HttpResponse:
    get_object_or_404(Packet.objects.only("pk"), pk=packet_id)
    undone = decisions.undo(packet_id, whole_number(request.POST.get("event")), who(request))
    return value(request, packet_id, undone.pk)


def checks(request: HttpRequest, packet_id: int) -> HttpResponse:
    packet = run_checks(get_object_or_404(Packet, pk=packet_id))
    recent = packet.events.filter(at__gt=timezone.now() - _STILL_HERE).exclude(who__in=(who(request), READER))
    errors = [
        finding["message"] for finding in packet.findings if finding["severity"] == "error" and not finding["waiver"]
    ]
    return JsonResponse({"errors": errors, "others": sorted(set(recent.values_list("who", flat=True)))})


def complete(request: HttpRequest, table: str) -> HttpResponse:
    """By the start of a code or CAS number, or by any part of a name."""
    typed, known = bare(request.GET.get("q", "")[:100]), code_tables().get(table)
    ranked = []
    for code in known.codes if known and typed else ():
        starts, name = [bare(code.code), code.cas, *map(bare, code.aliases)], bare(code.name)
        tests = (
            typed in (*starts, name),
            any(each.startswith(typed) for each in starts),
            name.startswith(typed),
            typed in name,
        )
        if any(tests):
            ranked.append((tests.index(True), code.retired, len(name), code.code, code))
    codes = [code for *_, code in sorted(ranked, key=lambda entry: entry[:4])[:_COMPLETIONS]]
    return JsonResponse({"codes": [{"value": code.code, "name": _code_name(code.code, known)} for code in codes]})


def _revision(request: HttpRequest) -> int:
    return whole_number(request.POST.get("revision"))


def _values(packet_id: int) -> QuerySet[Value]:
    return Value.objects.filter(packet_id=packet_id).select_related("page").defer("page__stored_reading")


def _next(packet_id: int, after: int, backwards: bool = False) -> Value | None:
    """Past the last doubt it starts again, so that skipped ones come round."""
    doubts = _values(packet_id).filter(is_doubt=True).order_by("-position" if backwards else "position")
    return (
        doubts.filter(position__lt=after) if backwards else doubts.filter(position__gt=after)
    ).first() or doubts.first()


def _showing(packet_id: int, shown: Value | None, **more: Any) -> HttpResponse:
    remaining = get_object_or_404(Packet.objects.only("doubt_count"), pk=packet_id).doubt_count
    # The next page with a doubt is fetched ahead, so that it is there when its turn comes.
    later = (
        _values(packet_id).filter(is_doubt=True, position__gt=shown.position).exclude(page=shown.page)
        if shown
        else None
    )
    ahead = later.order_by("position").first() if later is not None else None
    body = {"remaining": remaining, "value": shown and _described(shown), "ahead": ahead and image_address(ahead.page)}
    return JsonResponse(body | more)


def _described(value: Value) -> dict[str, Any]:
    proposal, tables = value.proposal, code_tables()
    table = tables.get(proposal.codes or "")
    return {
        "id": value.pk,
        "revision": value.revision,
        "position": value.position,
        "role": value.role,
        "owner": owner_name(value.key),
        "name": value_name(value.key, tables["contaminants"]),
        "value": value.value,
        "meaning": _code_name(value.value, table),
        "expects": KINDS[proposal.kind].described,
        "codes": table and table.name,
        "prior": proposal.prior,
        "printed": proposal.printed,
        "written": proposal.written,
        "print_stands": proposal.printed is not None and value.record != "totals",
        "confidence": proposal.confidence,
        "reasons": [each.message for each in proposal.reasons],
        "alternatives": [
            {"value": each.value, "name": _code_name(each.value, table)} for each in _alternatives(value, proposal)
        ],
        "is_doubt": value.is_doubt,
        "decided_by": value.decided_by,
        "removed": value.removed,
        "in_a_row": rows.is_in_a_row(value),
        "page": value.page_id,
        "image": image_address(value.page),
        "box": proposal.box,
    }


def _alternatives(value: Value, proposal: Field) -> list[Alternative]:
    offered = [candidate for each in proposal.reasons for candidate in each.candidates if value.role != Value.Role.PAGE]
    if proposal.prior and any(each.code == "differs-from-prior" for each in proposal.reasons):
        offered.append(Alternative(value=proposal.prior, probability=0))
    if KINDS[proposal.kind].described == "Y or N":
        offered += [Alternative(value=choice, probability=0) for choice in "YN"]
    offered += [each for each in proposal.alternatives if each.probability > 0.0005]
    return list({each.value: each for each in offered if each.value and each.value != value.value}.values())[
        :_ALTERNATIVES
    ]


def _code_name(text: str, table: CodeTable | None) -> str:
    code = table.get(text) if table and text else None
    if code is None:
        return ""
    parts = (code.name != code.code and code.name, code.cas and f"CAS {code.cas}", code.retired and "retired")
    return ", ".join(part for part in parts if part)
