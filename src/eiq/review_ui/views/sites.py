"""Sites across their years: the holes, the totals, and any value's history."""

from decimal import Decimal
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from eiq.errors import NotAllowedError
from eiq.layouts.kinds import KINDS
from eiq.reconcile.records import Key
from eiq.reconcile.submissions.totals import POLLUTANTS, path_sums
from eiq.review_ui.access import (
    action,
    guard_confidential,
    local_address,
    sees_confidential,
    visible,
    who,
    whole_number,
)
from eiq.review_ui.pictures import crop_address
from eiq.review_ui.wording import owner_name, value_name
from eiq.workspace.intake import reread_queue
from eiq.workspace.models import Packet, Record, Value
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.review.amending import amend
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
    records = visible(request, Record.objects.filter(inventory__rn=rn).exclude(value=""))
    recorded = sorted(set(records.values_list("inventory__year", flat=True)))
    year = whole_number(request.GET.get("year"), recorded[-1] if recorded else 0)
    shown, sought = records.filter(inventory__year=min(year, 9999)), request.GET.get("q", "").replace("\0", "")[:60]
    for word in sought.split():
        shown = shown.filter(Q(*((f"{part}__icontains", word) for part in Key._fields), _connector=Q.OR))
    page = Paginator(shown.order_by("pk"), _RECORDS_TO_A_PAGE).get_page(request.GET.get("page"))
    contaminants = code_tables()["contaminants"]
    context = {
        "rn": rn,
        "company": _companies([rn]).get(rn, ""),
        "years": [
            {"year": each, "state": state, "packet": packets.get(each), "can_recover": each + 1 in packets}
            for each, state in years.items()
        ],
        "charts": _charts(records, list(years)),
        "recorded": recorded,
        "year": year,
        "sought": sought,
        "records": [
            (each, owner_name(each.key), value_name(each.key, contaminants), urlencode(each.key._asdict()))
            for each in page
        ],
        "page": page,
        "request": request,
    }
    return render(request, "site.html", context)


def _years(rn: str) -> dict[int, str]:
    if KINDS["rn"].parse(rn) != rn or not (years := gaps.years_of_sites(rn).get(rn)):
        raise Http404
    return years


def _charts(records: Any, years: list[int]) -> list[dict[str, Any]]:
    rates: dict[int, dict[Key, str]] = {}
    own = records.filter(record="emission", field="annual")
    for year, *key, value in own.values_list("inventory__year", *Key._fields, "value"):
        rates.setdefault(year, {})[Key(*key)] = value
    sums = {year: path_sums(each, code_tables()["contaminants"]) for year, each in rates.items()}
    charts = []
    for pollutant in POLLUTANTS:
        tons = {year: each[pollutant, "annual"] for year, each in sums.items()}
        if (most := max(tons.values(), default=Decimal(0))) > 0:
            bars = [
                {"year": year, "tons": tons.get(year), "length": f"{max(tons.get(year, 0), 0) / most:.3f}"}
                for year in years
            ]
            charts.append({"pollutant": pollutant, "bars": bars})
    return charts


def _key(given: Any) -> Key:
    return Key(*(given.get(part, "").replace("\0", "")[:200] for part in Key._fields))


def value(request: HttpRequest, rn: str) -> HttpResponse:
    _years(rn)
    key, origins = _key(request.GET), provenance.Provenance()
    own = Record.objects.filter(inventory__rn=rn, **key._asdict()).order_by("-inventory__year")
    packets = dict(Packet.objects.filter(rn=rn, state=Packet.State.CONFIRMED).values_list("year", "pk"))
    lines = []
    for year, *row in own.values_list("inventory__year", *Stored._fields):
        record = Stored(*row)
        if record.confidential and not sees_confidential(request):
            lines.append({"year": year, "withheld": True})
            continue
        spot = visible(
            request, Value.objects.filter(page=record.page_id or 0, role=Value.Role.FIELD, **key._asdict())
        ).first()
        line = dict(zip(provenance.COLUMNS, origins.of(record), strict=True))
        crop = spot and spot.stored_proposal.get("box") and crop_address(spot, "long-cell")
        lines.append(
            line | {"year": year, "value": record.value, "spot": spot, "crop": crop, "packet": packets.get(year)}
        )
    names = {"owner": owner_name(key), "name": value_name(key, code_tables()["contaminants"])}
    return render(request, "value.html", names | {"rn": rn, "key": key._asdict(), "lines": lines})


@action("supervise")
def correct(request: HttpRequest, packet_id: int) -> HttpResponse:
    packet, key = get_object_or_404(Packet, pk=packet_id), _key(request.POST)
    own = Record.objects.filter(inventory__rn=packet.rn, inventory__year=packet.year, **key._asdict())
    guard_confidential(request, own.filter(confidential=True).exists())
    reason = request.POST.get("reason", "").replace("\0", "")[:2000]
    amend(packet.pk, key, request.POST.get("value", ""), reason, who(request))
    messages.success(request, "Corrected. What was filed is kept beside it.")
    return _back(request)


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
    return _back(request)


def _back(request: HttpRequest) -> HttpResponse:
    return redirect(local_address(request, request.headers.get("Referer")))
