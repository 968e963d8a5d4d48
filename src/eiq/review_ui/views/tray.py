"""Pages whose site is unknown, and a packet's own pages, which can go back."""

from itertools import groupby
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from eiq.errors import NotAllowedError
from eiq.review_ui.access import action, guard_confidential, visible, who
from eiq.review_ui.office.fields import counted, ids_in, text_in
from eiq.workspace.models import Packet, Page
from eiq.workspace.office.tray import misgivings, send_back, site_and_year
from eiq.workspace.oversight.status import tray
from eiq.workspace.review import page_edits

_TO_A_PAGE, _OF_A_PACKET = 24, 60


def waiting(request: HttpRequest) -> HttpResponse:
    """The address says what is ticked and typed, so that turning a page or being asked loses neither."""
    aside, given = "aside" in request.GET, request.GET
    pages = visible(request, tray(aside)).select_related("file").defer("stored_reading")
    page = Paginator(pages, _TO_A_PAGE).get_page(given.get("page"))
    context = {"page": page, "aside": aside, "aside_count": tray(True).count(), "request": request}
    context |= {"ticked": ids_in(given, "tick"), "rn": text_in(given, "rn"), "year": text_in(given, "year")}
    context["withheld"] = tray(aside).count() - page.paginator.count
    if "ask" in given:
        context |= _question(request)
    recent = Packet.objects.only("rn", "company").order_by("-updated_at")[:100]
    return render(request, "tray.html", context | {"recent": recent})


def _question(request: HttpRequest) -> dict[str, Any]:
    try:
        rn, year = site_and_year(text_in(request.GET, "rn"), text_in(request.GET, "year"))
    except NotAllowedError:
        return {}
    pages = _in_the_tray(request, ids_in(request.GET, "tick"))
    return {"misgivings": pages and misgivings(pages, rn, year), "asked": pages, "asked_rn": rn, "asked_year": year}


def _in_the_tray(request: HttpRequest, ids: list[int]) -> list[Page]:
    return list(visible(request, tray() | tray(True)).filter(pk__in=ids).select_related("file"))


@action("place")
def place(request: HttpRequest) -> HttpResponse:
    chosen, step = ids_in(request.POST, "page"), request.POST.get("step")
    if not (pages := _in_the_tray(request, chosen)):
        raise NotAllowedError("Tick the pages first." if not chosen else "Someone has just placed those pages.")
    here = {name: value for name in ("aside", "page") if (value := text_in(request.POST, f"from_{name}"))}
    typed = here | {name: text_in(request.POST, name) for name in ("rn", "year")} | {"tick": chosen}
    how_many, gone = counted(len(pages), "page"), len(chosen) - len(pages)
    if step == "turn":
        for page in pages:
            page_edits.turn(page, -1, who(request))
        return _to_the_tray(typed)
    if step in ("aside", "back"):
        page_edits.set_aside(pages, who(request), step == "aside")
        done = f"Set {how_many} aside." if step == "aside" else f"Brought {how_many} back to the tray."
    else:
        rn, year = site_and_year(text_in(request.POST, "rn"), text_in(request.POST, "year"))
        if "agreed" not in request.POST and misgivings(pages, rn, year):
            return _to_the_tray(typed | {"ask": 1})
        done = f"Placed {how_many} in {page_edits.move(pages, rn, str(year), who(request))}."
    messages.success(request, done + f" Someone else had just placed {gone} more." * bool(gone))
    return _to_the_tray(here)


def _to_the_tray(query: dict[str, Any]) -> HttpResponse:
    return redirect(f"{reverse('tray')}?{urlencode(query, doseq=True)}".removesuffix("?"))


def of_packet(request: HttpRequest, packet_id: int) -> HttpResponse:
    packet = get_object_or_404(Packet.objects.defer("findings", "totals", "renames"), pk=packet_id)
    own = packet.pages.select_related("file__batch").defer("stored_reading").order_by("file", "index")
    page = Paginator(own, _OF_A_PACKET).get_page(request.GET.get("page"))
    shown = list(page)
    decided = packet.values.filter(Q(decided_by__gt="") | Q(keyed_in=True), page__in=[each.pk for each in shown])
    decisions = dict(decided.values_list("page").annotate(Count("pk")))
    numbers = (
        packet.pages.exclude(printed_number=None).order_by("-file", "-index").values_list("printed_number", "file")
    )
    first_with = dict(numbers)
    files = [
        {
            "file": file,
            "pages": [(each, decisions.get(each.pk, 0)) for each in pages],
            "repeats": sum(first_with.get(each.printed_number, file.pk) != file.pk for each in pages),
        }
        for file, group in groupby(shown, lambda each: each.file)
        for pages in [list(group)]
    ]
    return render(request, "office/pages.html", {"packet": packet, "files": files, "page": page, "request": request})


@action("place")
def take_out(request: HttpRequest, packet_id: int) -> HttpResponse:
    """The pages that are ticked, or all that came in one file."""
    own, files = get_object_or_404(Packet.objects.only("pk"), pk=packet_id).pages, ids_in(request.POST, "file")
    ids = list(own.filter(file__in=files).values_list("pk", flat=True)) if files else ids_in(request.POST, "page")
    if not ids:
        raise NotAllowedError("Someone has just moved those pages." if files else "Tick the pages first.")
    is_gone, done = _send_back(request, packet_id, ids, bool(files) or request.POST.get("step") == "aside", not files)
    messages.success(request, done)
    return redirect("tray") if is_gone else redirect("packet-pages", packet_id)


@action("place")
def take_out_one(request: HttpRequest, page_id: int) -> HttpResponse:
    """For the correction screen."""
    page = get_object_or_404(Page.objects.only("packet"), pk=page_id, packet__isnull=False)
    is_gone, done = _send_back(request, page.packet_id or 0, [page.pk], "aside" in request.POST)
    if is_gone:
        messages.success(request, done)
    return JsonResponse({"moved": done, "packet_is_gone": is_gone})


def _send_back(
    request: HttpRequest, packet_id: int, ids: list[int], aside: bool, undoable: bool = True
) -> tuple[bool, str]:
    """Whether the packet is gone, and what to say."""
    guard_confidential(request, Page.objects.filter(pk__in=ids, confidential=True).exists())
    with transaction.atomic():
        for page in Page.objects.filter(pk__in=ids if undoable else [], packet=packet_id, superseded=False):
            page_edits.note_leaving(page, "set aside" if aside else "in the tray", who(request))
        packet, how_many = send_back(packet_id, ids, who(request), aside), counted(len(ids), "page")
    done = f"Set {how_many} aside, in the tray." if aside else f"Sent {how_many} back to the tray."
    return packet.is_empty, done + f" {packet} has no page left, and is gone." * packet.is_empty
