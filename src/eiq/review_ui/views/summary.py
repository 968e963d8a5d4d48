"""A packet's summary and history, and closing it."""

from decimal import Decimal
from itertools import groupby
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from eiq.errors import NotAllowedError
from eiq.review_ui.access import action, may, who, whole_number
from eiq.review_ui.wording import owner_name, value_name
from eiq.workspace import lifecycle
from eiq.workspace.models import Packet, SourceFile, Value
from eiq.workspace.reference import code_tables
from eiq.workspace.summary import Total, since_last_version, totals

_ROWS_TO_A_PAGE = 400
_LONGEST_BAR = 62


def summary(request: HttpRequest, packet_id: int) -> HttpResponse:
    packet = lifecycle.run_checks(get_object_or_404(Packet, pk=packet_id))
    contaminants, sums = code_tables()["contaminants"], totals(packet)
    changed = packet.values.filter(is_changed=True).exclude(record="totals").order_by("position")
    page = Paginator(changed, _ROWS_TO_A_PAGE).get_page(request.GET.get("page"))
    changes = [
        {"value": value, "name": value_name(value.key, contaminants), "prior": value.stored_proposal.get("prior") or ""}
        for value in page
    ]
    revised = [
        (owner_name(key), value_name(key, contaminants), old, new) for key, old, new in since_last_version(packet)
    ]
    closing = packet.events.filter(action=packet.state).order_by("-pk").first()
    return render(
        request,
        "summary.html",
        {
            "packet": packet,
            "editable": packet.is_open and "review" in may(request),
            "closing": closing if not packet.is_open else None,
            "totals": sums,
            "chart": [_bars(pollutant, rates["annual"]) for pollutant, rates in sums.items()],
            "changes": [(owner, list(own)) for owner, own in groupby(changes, _heading)],
            "page": page,
            "revised": revised,
            "files": SourceFile.objects.filter(pages__packet=packet).distinct().order_by("pk"),
            "page_count": packet.pages.filter(superseded=False).count(),
            "request": request,
        },
    )


def _heading(change: dict[str, Any]) -> str:
    value: Value = change["value"]
    return owner_name(value.key)


def _bars(pollutant: str, total: Total) -> dict[str, Any]:
    """Each pollutant has its own scale: lead in pounds must show beside NOX in thousands of tons."""
    longest = max(total.summed, total.last_year) or Decimal(1)
    change = f"{total.summed / total.last_year - 1:+.0%}" if total.last_year else "new" if total.summed else ""
    bars = [
        {"length": f"{max(amount, Decimal(0)) / longest * _LONGEST_BAR:.1f}", "amount": f"{amount:,.4f}"}
        for amount in (total.last_year, total.summed)
    ]
    return {"pollutant": pollutant, "last": bars[0], "now": bars[1], "change": change}


def history(request: HttpRequest, packet_id: int) -> HttpResponse:
    packet, contaminants = get_object_or_404(Packet, pk=packet_id), code_tables()["contaminants"]
    events = packet.events.select_related("page__file").defer("page__stored_reading").order_by("-pk")
    page = Paginator(events, _ROWS_TO_A_PAGE).get_page(request.GET.get("page"))
    lines = [
        {
            "event": event,
            "what": f"{owner_name(event.key)}: {value_name(event.key, contaminants)}" if event.record else "",
            "spot": ",".join(map(str, event.box))
            if event.box and event.page and event.page.rotation == event.rotation
            else "",
        }
        for event in page
    ]
    return render(request, "history.html", {"packet": packet, "page": page, "lines": lines, "request": request})


def _reason(request: HttpRequest) -> str:
    return request.POST.get("reason", "").replace("\0", "")[:2000]


@action("review")
def waive(request: HttpRequest, packet_id: int) -> HttpResponse:
    packet = get_object_or_404(Packet, pk=packet_id)
    if not (findings := request.POST.getlist("finding")):
        raise NotAllowedError("Tick the errors to waive.")
    lifecycle.waive(packet.pk, findings, _reason(request), who(request))
    return redirect("summary", packet_id)


@action("review")
def confirm(request: HttpRequest, packet_id: int) -> HttpResponse:
    packet = get_object_or_404(Packet, pk=packet_id)
    lifecycle.confirm(packet.pk, whole_number(request.POST.get("revision")), who(request))
    messages.success(request, f"{packet} is confirmed.")
    return redirect("summary", packet_id)


@action("review")
def return_to_filer(request: HttpRequest, packet_id: int) -> HttpResponse:
    lifecycle.return_to_filer(get_object_or_404(Packet, pk=packet_id).pk, _reason(request), who(request))
    return redirect("summary", packet_id)


@action("reopen")
def reopen(request: HttpRequest, packet_id: int) -> HttpResponse:
    lifecycle.reopen(get_object_or_404(Packet, pk=packet_id).pk, who(request))
    return redirect("summary", packet_id)
