"""The list of packets, and taking files in."""

from pathlib import Path
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from eiq.errors import InputError, NotAllowedError
from eiq.review_ui.access import action, may, who
from eiq.review_ui.office.fields import text_in
from eiq.review_ui.uploads import MOST_PROBLEMS, copy_of, day_of_receipt, take_in
from eiq.workspace.intake.receiving import Delivery
from eiq.workspace.models import OPEN, Inventory, Packet, SourceFile
from eiq.workspace.office.assignments import oldest_first
from eiq.workspace.oversight.status import refused
from eiq.workspace.safekeeping.history import log
from eiq.workspace.years.imports import import_prior
from eiq.workspace.years.zipped_tables import TABLE_ENDINGS

_TO_A_PAGE = 50
_MOST_SHOWN = 5
_UNLABELLED = "Uploads"
_RECORD_FILES = (".txt", *TABLE_ENDINGS)


def inbox(request: HttpRequest) -> HttpResponse:
    search, state = text_in(request.GET, "q"), request.GET.get("state", "")
    packets = Packet.objects.defer("findings", "totals", "renames").order_by("-year", "rn")
    for word in search.split():
        year = Q(year=int(word)) if word.isascii() and word.isdigit() and len(word) == 4 else Q()
        packets = packets.filter(year | Q(rn__icontains=word) | Q(account__icontains=word) | Q(company__icontains=word))
    if tag := text_in(request.GET, "tag"):
        packets = packets.filter(tags__name=tag)
    counts = dict(packets.order_by().values_list("state").annotate(Count("pk")))
    own = packets.filter(OPEN, docket__assignee=who(request))
    if state in Packet.State.values:
        packets = packets.filter(state=state)
    listed = (oldest_first(own) if state == "mine" else packets).select_related("docket").prefetch_related("tags")
    page = Paginator(listed, _TO_A_PAGE).get_page(request.GET.get("page"))
    refusals = refused().filter(dismissed=False)
    return render(
        request,
        "inbox.html",
        {
            "page": page,
            "packets": page.object_list,
            "search": search,
            "state": state,
            "tag": tag,
            "has_records": Inventory.objects.exists(),
            "states": [("", "All", sum(counts.values()))]
            + [("mine", "My list", own.count())] * ("review" in may(request))
            + [(s.value, s.label, counts.get(s.value, 0)) for s in Packet.State],
            "refused": refusals.select_related("batch").reverse()[: 2 * _MOST_SHOWN],
            "refused_count": refusals.count(),
            "today": timezone.localdate(),
            "unlabelled": _UNLABELLED,
            "request": request,
        },
    )


@action("take_in")
def upload(request: HttpRequest) -> HttpResponse:
    sent = request.FILES.get("file")
    if sent is None or isinstance(sent, list):
        raise NotAllowedError("No file was sent.")
    with copy_of(sent) as (copy, name):
        return JsonResponse((_load_records if name.lower().endswith(_RECORD_FILES) else _take_in)(request, copy, name))


def _load_records(request: HttpRequest, copy: Path, name: str) -> dict[str, Any]:
    try:
        loaded = import_prior(copy, who(request), name)
    except InputError as error:
        raise NotAllowedError(f"Refused: {error.reason}.") from error
    problems = [problem.reason for problem in loaded.problems]
    message = f"Loaded {loaded.values:,} earlier values." + f" Left out: {len(problems)}." * bool(problems)
    return {"message": message, "problems": [*loaded.notes, *problems][:MOST_PROBLEMS]}


def _take_in(request: HttpRequest, copy: Path, name: str) -> dict[str, Any]:
    label, password = request.POST.get("label", "").strip() or _UNLABELLED, request.POST.get("password") or None
    receipt = take_in(copy, name, Delivery(who(request), label, day_of_receipt(request.POST.get("received")), password))
    return {"message": receipt.message, "problems": receipt.problems}


@action("take_in")
def dismiss(request: HttpRequest, file_id: int) -> HttpResponse:
    """The refusal leaves the inbox, and stays in its batch's account."""
    file = get_object_or_404(refused(), pk=file_id)
    SourceFile.objects.filter(pk=file.pk).update(dismissed=True)
    log(who(request), "dismissed refusal", note=f"{file.name}: {file.reason}")
    return JsonResponse({}) if request.headers.get("Accept") == "application/json" else redirect("inbox")


def progress(request: HttpRequest) -> HttpResponse:
    waiting = SourceFile.objects.filter(state=SourceFile.State.WAITING).order_by("pk")
    files = [
        {"name": file.name, "read": file.pages.count(), "pages": file.page_count} for file in waiting[:_MOST_SHOWN]
    ]
    done = SourceFile.objects.exclude(state=SourceFile.State.WAITING).count()
    return JsonResponse({"reading": files, "more": max(0, waiting.count() - len(files)), "done": done})
