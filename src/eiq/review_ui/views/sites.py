"""Sites across their years: the holes, the totals, and any value's history."""

from datetime import datetime
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.timezone import localdate

from eiq.errors import NotAllowedError
from eiq.layouts.kinds import KINDS
from eiq.reconcile.records import Key
from eiq.review_ui.access import (
    action,
    guard_confidential,
    sees_confidential,
    visible,
    who,
    whole_number,
)
from eiq.review_ui.office.fields import back, text_in
from eiq.review_ui.office.site_charts import charts
from eiq.review_ui.pictures import crop_address
from eiq.review_ui.wording import owner_name, value_name
from eiq.workspace.intake import reread_queue
from eiq.workspace.models import Inventory, Packet, Record, Value
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.review.values.amending import amend
from eiq.workspace.years import gaps, provenance
from eiq.workspace.years.sites import Stored

_SITES_TO_A_PAGE, _RECORDS_TO_A_PAGE = 50, 100


def listed(request: HttpRequest) -> HttpResponse:
    sites = gaps.years_of_sites()
    holed = {rn: own for rn, own in sites.items() if gaps.MISSING in own.values()}
    only_holed = "gaps" in request.GET
    page = Paginator(list((holed if only_holed else sites).items()), _SITES_TO_A_PAGE).get_page(request.GET.get("page"))
    names = _companies([rn for rn, _ in page])
    context = {"rows": [(rn, names.get(rn, ""), own) for rn, own in page], "page": page, "request": request}
    counts = {"site_count": len(sites), "holed_count": len(holed), "only_holed": only_holed}
    return render(request, "sites.html", context | counts | {"rereading": reread_queue.waiting().count()})


def _companies(rns: list[str]) -> dict[str, str]:
    recorded = Record.objects.filter(inventory__rn__in=rns, record="site", field="company", confidential=False)
    read = Packet.objects.filter(rn__in=rns).exclude(company="").order_by("year").values_list("rn", "company")
    return dict(read) | dict(recorded.order_by("inventory__year").values_list("inventory__rn", "value"))


def one(request: HttpRequest, rn: str) -> HttpResponse:
    years = _years(rn)
    packets = {each.year: each for each in Packet.objects.filter(rn=rn).defer("findings", "totals", "renames")}
    inventories = set(Inventory.objects.filter(rn=rn).values_list("year", flat=True))
    recorded = sorted({*inventories, *packets})
    year, sought = min(whole_number(request.GET.get("year"), recorded[-1]), 9999), text_in(request.GET, "q", 60)
    own: QuerySet[Any] = Record.objects.filter(inventory__rn=rn, inventory__year=year).order_by("pk")
    if is_unconfirmed := year in packets and year not in inventories:
        own = _on_paper(rn).filter(packet__year=year).order_by("position")
    shown = visible(request, own := own.exclude(value=""))
    withheld = own.count() - shown.count()
    for word in sought.split():
        shown = shown.filter(Q(*((f"{part}__icontains", word) for part in Key._fields), _connector=Q.OR))
    page = Paginator(shown, _RECORDS_TO_A_PAGE).get_page(request.GET.get("page"))
    contaminants = code_tables()["contaminants"]
    context = {
        "rn": rn,
        "company": _companies([rn]).get(rn, ""),
        "years": [
            {"year": each, "state": state, "packet": packets.get(each), "can_recover": each + 1 in packets}
            for each, state in years.items()
        ],
        "charts": charts(rn, list(years), sees_confidential(request)),
        "recorded": recorded,
        "year": year,
        "sought": sought,
        "is_unconfirmed": is_unconfirmed,
        "withheld": withheld,
        "records": [
            (each, owner_name(each.key), value_name(each.key, contaminants), urlencode(each.key._asdict()))
            for each in page
        ],
        "page": page,
        "request": request,
    }
    return render(request, "site.html", context)


def _on_paper(rn: str) -> QuerySet[Value]:
    """What the packets that are not confirmed say so far."""
    own = Value.objects.filter(packet__rn=rn, role=Value.Role.FIELD, removed=False)
    return own.exclude(packet__state=Packet.State.CONFIRMED)


def _years(rn: str) -> dict[int, str]:
    if KINDS["rn"].parse(rn) != rn or not (years := gaps.years_of_sites(rn).get(rn)):
        raise Http404
    return years


def _key(given: Any) -> Key:
    return Key(*(given.get(part, "").replace("\0", "")[:200] for part in Key._fields))


def value(request: HttpRequest, rn: str) -> HttpResponse:
    _years(rn)
    key, origins = _key(request.GET), provenance.Provenance()
    own = Record.objects.filter(inventory__rn=rn, **key._asdict()).order_by("-inventory__year")
    packets = dict(Packet.objects.filter(rn=rn, state=Packet.State.CONFIRMED).values_list("year", "pk"))
    lines = [_unconfirmed(request, each) for each in _on_paper(rn).filter(**key._asdict()).select_related("packet")]
    for year, *row in own.values_list("inventory__year", *Stored._fields):
        record = Stored(*row)
        if record.confidential and not sees_confidential(request):
            lines.append({"year": year, "withheld": True})
            continue
        spot = visible(
            request, Value.objects.filter(page=record.page_id or 0, role=Value.Role.FIELD, **key._asdict())
        ).first()
        line = dict(zip(provenance.COLUMNS, origins.of(record), strict=True))
        day = line["decided_at"] and localdate(datetime.fromisoformat(line["decided_at"]))
        lines.append(
            line | _place(spot) | {"year": year, "value": record.value, "day": day, "packet": packets.get(year)}
        )
    lines.sort(key=lambda line: -line["year"])
    names = {"owner": owner_name(key), "name": value_name(key, code_tables()["contaminants"])}
    return render(request, "value.html", names | {"rn": rn, "key": key._asdict(), "lines": lines})


def _unconfirmed(request: HttpRequest, value: Value) -> dict[str, Any]:
    if value.confidential and not sees_confidential(request):
        return {"year": value.packet.year, "withheld": True}
    said = {"value": value.value or "nothing", "decided_by": value.decided_by}
    return (
        {"year": value.packet.year, "origin": "in doubt" if value.is_doubt else "not confirmed"} | said | _place(value)
    )


def _place(spot: Value | None) -> dict[str, Any]:
    return {"spot": spot, "crop": spot and spot.stored_proposal.get("box") and crop_address(spot, "long-cell")}


@action("supervise")
def correct(request: HttpRequest, packet_id: int) -> HttpResponse:
    packet, key = get_object_or_404(Packet, pk=packet_id), _key(request.POST)
    own = Record.objects.filter(inventory__rn=packet.rn, inventory__year=packet.year, **key._asdict())
    guard_confidential(request, own.filter(confidential=True).exists())
    reason = request.POST.get("reason", "").replace("\0", "")[:2000]
    amend(packet.pk, key, request.POST.get("value", ""), reason, who(request))
    messages.success(request, "Corrected. What was filed is kept beside it.")
    return back(request)


@action("supervise")
def recover(request: HttpRequest, rn: str) -> HttpResponse:
    if _years(rn).get(year := whole_number(request.POST.get("year"))) != gaps.MISSING:
        raise NotAllowedError("That year is not missing.")
    taken, unclear = gaps.recover(rn, year, who(request))
    messages.success(request, f"Recovered {taken:,} values. Struck or unclear, and left out: {unclear:,}.")
    return redirect("site", rn)


@action("supervise")
def reread(request: HttpRequest) -> HttpResponse:
    given = {name: request.POST.get(name, "").strip() for name in ("rn", "year")}
    rn, year = (KINDS[name].parse(text) if text else "" for name, text in given.items())
    if rn is None or year is None:
        raise NotAllowedError("That is no RN." if rn is None else "That is no year.")
    count = reread_queue.ask_for(rn, int(year or 0), "tray" in request.POST, who(request))
    messages.success(request, f"{count:,} page{'s' * (count != 1)} will be read again. Decisions stand.")
    return back(request)
