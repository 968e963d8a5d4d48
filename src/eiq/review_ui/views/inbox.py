"""The list of packets, and taking files in."""

import tempfile
from pathlib import Path

from django.core.paginator import Paginator
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

from eiq.errors import InputError, NotAllowedError
from eiq.review_ui.access import action, who
from eiq.workspace.findings import run_checks
from eiq.workspace.imports import import_prior
from eiq.workspace.intake import receive
from eiq.workspace.models import Packet, SourceFile

_TO_A_PAGE = 50
_RECORD_FILES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".json")


def inbox(request: HttpRequest) -> HttpResponse:
    search, state = request.GET.get("q", "").replace("\0", "")[:200], request.GET.get("state", "")
    packets = Packet.objects.order_by("-year", "rn")
    for word in search.split():
        year = Q(year=int(word)) if word.isascii() and word.isdigit() and len(word) == 4 else Q()
        packets = packets.filter(year | Q(rn__icontains=word) | Q(account__icontains=word) | Q(company__icontains=word))
    counts = dict(packets.order_by().values_list("state").annotate(Count("pk")))
    if state in Packet.State.values:
        packets = packets.filter(state=state)
    page = Paginator(packets, _TO_A_PAGE).get_page(request.GET.get("page"))
    return render(
        request,
        "inbox.html",
        {
            "page": page,
            "packets": [run_checks(packet) for packet in page],
            "search": search,
            "state": state,
            "states": [("", "All", sum(counts.values()))]
            + [(s.value, s.label, counts.get(s.value, 0)) for s in Packet.State],
            "refused": SourceFile.objects.exclude(reason="").order_by("-pk")[:20],
            "request": request,
        },
    )


@action("take_in")
def upload(request: HttpRequest) -> HttpResponse:
    sent = request.FILES.get("file")
    if sent is None or isinstance(sent, list):
        raise NotAllowedError("No file was sent.")
    name = sent.name or "file"
    try:
        if name.lower().endswith(_RECORD_FILES):
            with tempfile.NamedTemporaryFile() as copy:
                copy.writelines(sent.chunks())
                copy.flush()
                loaded = import_prior(Path(copy.name), who(request), name)
            problems = [problem.reason for problem in loaded.problems]
            message = f"Loaded {loaded.values:,} earlier values." + f" Left out: {len(problems)}." * bool(problems)
            return JsonResponse({"message": message, "problems": problems[:50]})
        file, is_new = receive(sent, name, who(request))
        if file.state == SourceFile.State.REFUSED:
            raise InputError(name, file.reason)
    except InputError as error:
        raise NotAllowedError(f"Refused: {error.reason}.") from error
    pages = f"{file.page_count} page{'s' * (file.page_count != 1)}"
    return JsonResponse(
        {"message": f"Stored, {pages}." if is_new else f"Already here, as {file.name}.", "problems": []}
    )


def progress(request: HttpRequest) -> HttpResponse:
    waiting = SourceFile.objects.filter(state=SourceFile.State.WAITING).annotate(read=Count("pages")).order_by("pk")
    files = [{"name": file.name, "read": file.read, "pages": file.page_count} for file in waiting[:10]]
    return JsonResponse({"reading": files, "done": SourceFile.objects.exclude(state=SourceFile.State.WAITING).count()})
