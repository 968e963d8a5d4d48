"""The list of packets, and taking files in."""

from pathlib import Path
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.utils import timezone

from eiq.errors import InputError, NotAllowedError
from eiq.review_ui.access import action, who
from eiq.review_ui.views.batches import day_of_receipt
from eiq.workspace.intake.receiving import Delivery, open_files, receive_path
from eiq.workspace.models import Packet, SourceFile
from eiq.workspace.oversight.status import refused
from eiq.workspace.safekeeping.history import log
from eiq.workspace.safekeeping.originals import drafting, helper, storing
from eiq.workspace.years.imports import import_prior
from eiq.workspace.years.zipped_tables import TABLE_ENDINGS, TablesInZips

_TO_A_PAGE = 50
_MOST_SHOWN, _MOST_PROBLEMS = 5, 50
_UNLABELLED = "Uploads"
_RECORD_FILES = (".txt", *TABLE_ENDINGS)


def inbox(request: HttpRequest) -> HttpResponse:
    search, state = request.GET.get("q", "").replace("\0", "")[:200], request.GET.get("state", "")
    packets = Packet.objects.defer("findings", "totals", "renames").order_by("-year", "rn")
    for word in search.split():
        year = Q(year=int(word)) if word.isascii() and word.isdigit() and len(word) == 4 else Q()
        packets = packets.filter(year | Q(rn__icontains=word) | Q(account__icontains=word) | Q(company__icontains=word))
    counts = dict(packets.order_by().values_list("state").annotate(Count("pk")))
    if state in Packet.State.values:
        packets = packets.filter(state=state)
    page = Paginator(packets, _TO_A_PAGE).get_page(request.GET.get("page"))
    refusals = refused().filter(dismissed=False)
    return render(
        request,
        "inbox.html",
        {
            "page": page,
            "packets": page.object_list,
            "search": search,
            "state": state,
            "states": [("", "All", sum(counts.values()))]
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
    name = sent.name or "file"
    with storing(name), drafting() as copy:
        with copy.open("wb") as stream:
            stream.writelines(sent.chunks())
        return JsonResponse((_load_records if name.lower().endswith(_RECORD_FILES) else _take_in)(request, copy, name))


def _load_records(request: HttpRequest, copy: Path, name: str) -> dict[str, Any]:
    try:
        loaded = import_prior(copy, who(request), name)
    except InputError as error:
        raise NotAllowedError(f"Refused: {error.reason}.") from error
    problems = [problem.reason for problem in loaded.problems]
    message = f"Loaded {loaded.values:,} earlier values." + f" Left out: {len(problems)}." * bool(problems)
    return {"message": message, "problems": [*loaded.notes, *problems][:_MOST_PROBLEMS]}


def _take_in(request: HttpRequest, copy: Path, name: str) -> dict[str, Any]:
    label, password = request.POST.get("label", "").strip() or _UNLABELLED, request.POST.get("password") or None
    tables = TablesInZips(who(request))
    taken = list(
        receive_path(copy, name, Delivery(who(request), label, day_of_receipt(request), password), tables.load)
    )
    if not taken:
        return {"message": " ".join(tables.told), "problems": list(map(str, tables.problems[:_MOST_PROBLEMS]))}
    open_files([each.file for each in taken], helper(), password)
    turned_away = [each for each in taken if each.file.state == SourceFile.State.REFUSED]
    if (taken[0].name == name or len(taken) == 1) and not tables.told:
        if turned_away:
            raise NotAllowedError(f"Refused: {taken[0].file.reason}.")
        if not taken[0].is_new:
            return {"message": f"Already here, as {taken[0].file.name}.", "problems": []}
    pages, known = sum(each.file.page_count for each in taken if each.is_new), sum(not each.is_new for each in taken)
    stored = f"Stored, {pages} page{pluralize(pages)}." + f" Already here: {known} of its files." * bool(known)
    unopened = SourceFile.objects.filter(within__in=[each.file.pk for each in taken[:500]])
    problems = [f"{each.name}: {each.file.reason}" for each in turned_away] + [
        f"{e.name}: {e.reason}" for e in unopened
    ]
    return {
        "message": " ".join([stored, *tables.told]),
        "problems": [*problems, *map(str, tables.problems)][:_MOST_PROBLEMS],
    }


@action("take_in")
def dismiss(request: HttpRequest, file_id: int) -> HttpResponse:
    """The refusal leaves the inbox, and stays in its batch's account."""
    file = get_object_or_404(refused(), pk=file_id)
    SourceFile.objects.filter(pk=file.pk).update(dismissed=True)
    log(who(request), "dismissed refusal", note=f"{file.name}: {file.reason}")
    return redirect("inbox")


def progress(request: HttpRequest) -> HttpResponse:
    waiting = SourceFile.objects.filter(state=SourceFile.State.WAITING).order_by("pk")
    files = [
        {"name": file.name, "read": file.pages.count(), "pages": file.page_count} for file in waiting[:_MOST_SHOWN]
    ]
    done = SourceFile.objects.exclude(state=SourceFile.State.WAITING).count()
    return JsonResponse({"reading": files, "more": max(0, waiting.count() - len(files)), "done": done})
