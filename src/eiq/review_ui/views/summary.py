"""A packet's summary, and closing it."""

from decimal import Decimal
from itertools import groupby
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models.fields.json import KT
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from eiq.errors import NotAllowedError
from eiq.reconcile.records import Key
from eiq.review_ui.access import action, guard_confidential, may, sees_confidential, visible, who, whole_number
from eiq.review_ui.findings import by_rule
from eiq.review_ui.wording import owner_name, value_name
from eiq.workspace.models import Inventory, Letter, Packet, SourceFile
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.review.packets import confirming, letters, lifecycle, waivers
from eiq.workspace.review.repairs.cells import has_last_year
from eiq.workspace.upkeep.catching_up import as_current_as_is_quick
from eiq.workspace.upkeep.filings.summary import Total, since_last_version, totals
from eiq.workspace.years.succession import open_year_before

_ROWS_TO_A_PAGE = 150
_LONGEST_BAR = 62


def summary(request: HttpRequest, packet_id: int) -> HttpResponse:
    packet, cleared = as_current_as_is_quick(get_object_or_404(Packet, pk=packet_id)), sees_confidential(request)
    contaminants = code_tables()["contaminants"]
    sums = totals(packet) if cleared or not packet.totals.get("confidential") else {}
    changed = visible(request, packet.values.filter(is_changed=True)).exclude(record="totals").order_by("position")
    shown = ("pk", "value", "removed", "is_doubt", "decided_by", "confidential")
    has_prior = has_last_year(packet.pk)
    before = KT("stored_proposal__prior" if has_prior else "stored_proposal__printed")
    rows = changed.values(*Key._fields, *shown, prior=before)
    page = Paginator(rows, _ROWS_TO_A_PAGE).get_page(request.GET.get("page"))
    keys = [Key(*(row[part] for part in Key._fields)) for row in page]
    changes = [
        row | {"owner": owner_name(key), "name": value_name(key, contaminants)}
        for row, key in zip(page, keys, strict=True)
    ]
    revised = [
        (owner_name(key), value_name(key, contaminants), old, new)
        for key, old, new in since_last_version(packet, cleared)
    ]
    confidential_pages = packet.pages.filter(confidential=True).count()
    closing = None if packet.is_open else packet.events.filter(action=packet.state).order_by("-pk").first()
    letter = Letter.objects.filter(packet=packet).defer("text").first()
    context = {
        "packet": packet,
        "editable": packet.is_open and not packet.is_behind and "review" in may(request),
        "closing": closing,
        "has_last_year": has_prior,
        "letter": letter,
        "letter_is_outdated": letter and packet.state != Packet.State.CONFIRMED and letters.staleness(packet, letter),
        "has_records": Inventory.objects.filter(rn=packet.rn, year=packet.year).exclude(confirmed_by="").exists(),
        "year_before": packet.is_open and open_year_before(packet),
        "confidential_pages": confidential_pages,
        "withholding": not cleared and bool(confidential_pages),
        "rules": by_rule([each for each in packet.findings if cleared or not each.get("confidential")], contaminants),
        "hidden_findings": 0 if cleared else sum(bool(each.get("confidential")) for each in packet.findings),
        "renames": [each for each in packet.renames if cleared or not each["confidential"]],
        "totals": sums,
        "chart": [_bars(pollutant, rates["annual"]) for pollutant, rates in sums.items()],
        "changes": [(owner, list(own)) for owner, own in groupby(changes, lambda change: change["owner"])],
        "page": page,
        "revised": revised,
        "files": SourceFile.objects.filter(pk__in=packet.pages.values("file")).order_by("pk"),
        "page_count": packet.pages.filter(superseded=False).count(),
        "request": request,
    }
    return render(request, "summary.html", context)


def _existing(packet_id: int) -> int:
    return get_object_or_404(Packet.objects.only("pk"), pk=packet_id).pk


def _bars(pollutant: str, total: Total) -> dict[str, Any]:
    """Each pollutant has its own scale: lead in pounds must show beside NOX in thousands of tons."""
    longest = max(total.summed, total.last_year) or Decimal(1)
    change = f"{total.summed / total.last_year - 1:+z.0%}" if total.last_year else "new" if total.summed else ""
    bars = [
        {"length": f"{max(amount, Decimal(0)) / longest * _LONGEST_BAR:.1f}", "amount": f"{amount:,.4f}"}
        for amount in (total.last_year, total.summed)
    ]
    return {"pollutant": pollutant, "last": bars[0], "now": bars[1], "change": change}


def _reason(request: HttpRequest) -> str:
    return request.POST.get("reason", "").replace("\0", "")[:2000]


@action("review")
def waive(request: HttpRequest, packet_id: int) -> HttpResponse:
    packet = get_object_or_404(Packet, pk=packet_id)
    if not (findings := request.POST.getlist("finding")):
        raise NotAllowedError("Tick the errors to waive.")
    guard_confidential(
        request, any(each.get("confidential") and each["message"] in findings for each in packet.findings)
    )
    waivers.waive(packet.pk, findings, _reason(request), who(request))
    return redirect("summary", packet_id)


@action("review")
def withdraw_waiver(request: HttpRequest, packet_id: int) -> HttpResponse:
    packet, message = get_object_or_404(Packet, pk=packet_id), request.POST.get("finding", "")
    guard_confidential(
        request, any(each.get("confidential") and each["message"] == message for each in packet.findings)
    )
    waivers.withdraw_waiver(packet.pk, message, who(request))
    messages.success(request, "The waiver is withdrawn, and its finding is open again.")
    return redirect("summary", packet_id)


@action("review")
def rule_on_rename(request: HttpRequest, packet_id: int) -> HttpResponse:
    packet = get_object_or_404(Packet, pk=packet_id)
    guard_confidential(request, any(each["confidential"] for each in packet.renames))
    what, existing, requested = (request.POST.get(name, "") for name in ("what", "existing", "requested"))
    lifecycle.rule_on_rename(packet.pk, what, existing, requested, "approve" in request.POST, who(request))
    return redirect("summary", packet_id)


@action("review")
def confirm(request: HttpRequest, packet_id: int) -> HttpResponse:
    packet = get_object_or_404(Packet, pk=packet_id)
    confirming.confirm(packet.pk, whole_number(request.POST.get("revision")), who(request))
    messages.success(request, f"{packet} is confirmed.")
    return redirect("summary", packet_id)


@action("review")
def return_to_filer(request: HttpRequest, packet_id: int) -> HttpResponse:
    lifecycle.return_to_filer(_existing(packet_id), _reason(request), who(request))
    return redirect("summary", packet_id)


@action("reopen")
def reopen(request: HttpRequest, packet_id: int) -> HttpResponse:
    lifecycle.reopen(_existing(packet_id), who(request))
    return redirect("summary", packet_id)


@action("reopen")
def withdraw(request: HttpRequest, packet_id: int) -> HttpResponse:
    lifecycle.withdraw(_existing(packet_id), _reason(request), who(request))
    messages.success(request, "The confirmation is withdrawn, and its records are out of the year.")
    return redirect("summary", packet_id)


@action("review")
def rule_on_path(request: HttpRequest, packet_id: int) -> HttpResponse:
    fin, epn = (request.POST.get(name, "") for name in ("fin", "epn"))
    lifecycle.rule_on_path(_existing(packet_id), fin, epn, "keep" in request.POST, who(request))
    return redirect("summary", packet_id)
