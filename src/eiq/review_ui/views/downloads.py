"""Exports, and the original files."""

import tempfile
from collections.abc import Iterator
from datetime import date
from typing import Any

from django.contrib import messages
from django.http import (
    FileResponse,
    Http404,
    HttpRequest,
    HttpResponse,
    HttpResponseBase,
    JsonResponse,
    StreamingHttpResponse,
)
from django.shortcuts import get_object_or_404, redirect, render

from eiq.errors import NotAllowedError
from eiq.reconcile.submissions.shapes import SHAPES
from eiq.review_ui.access import guard_confidential, needs, sees_confidential, who, whole_number
from eiq.workspace.models import Errand, Event, Inventory, Packet, SourceFile
from eiq.workspace.safekeeping.history import log
from eiq.workspace.safekeeping.originals import original
from eiq.workspace.years import workbooks
from eiq.workspace.years.evidence import write_evidence
from eiq.workspace.years.table_files import FORMATS
from eiq.workspace.years.zipped_tables import TABLE_ENDINGS

_SWITCHES = ("unconfirmed", "confidential", "status", "sources", "as_filed", "typed")
_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


@needs("export")
def choose(request: HttpRequest) -> HttpResponse:
    years = {*Packet.objects.values_list("year", flat=True), *Inventory.objects.values_list("year", flat=True)}
    context = {
        "years": sorted(years, reverse=True),
        "formats": FORMATS,
        "errands": Errand.objects.filter(kind="export", who=who(request)).order_by("-pk"),
        "last": _last_export(request),
    }
    return render(request, "export.html", context)


def _last_export(request: HttpRequest) -> dict[str, Any]:
    own = Event.objects.filter(action="exported", who=who(request)).order_by("pk")
    return dict(own.values("id", "note").last() or {})


@needs("export")
def outcome(request: HttpRequest) -> HttpResponse:
    """What a download left out is known only at its end, and the browser stays on the page."""
    return JsonResponse(_last_export(request))


@needs("export")
def exported(request: HttpRequest) -> HttpResponseBase:
    year, form, what = (request.GET.get(name, "") for name in ("year", "format", "what"))
    if form not in FORMATS or not (year == "all" or 0 < whole_number(year) < 10_000):
        raise Http404
    options: dict[str, Any] = {name: name in request.GET for name in _SWITCHES}
    guard_confidential(request, options["confidential"])
    options |= {"years": None if year == "all" else int(year), "changes": what == "changes"}
    options["shapes"] = list(SHAPES) if what == "all" else [what] if what in SHAPES else []
    try:
        options |= {"since": _since(request)}
        chunks = (export := workbooks.export_for(options)).chunks(form)
    except NotAllowedError as error:
        messages.error(request, str(error))
        return redirect("export")
    if form == "xlsx" and workbooks.is_large(export):
        workbooks.ask_for(options, who(request))
        return redirect("export")

    def noted() -> Iterator[bytes]:
        yield from chunks
        log(who(request), "exported", note=f"{name}: {export.summary()}")

    name = _name(options, form)
    return StreamingHttpResponse(
        noted(), _TYPES[form], headers={"Content-Disposition": f'attachment; filename="{name}"'}
    )


def _since(request: HttpRequest) -> str | None:
    try:
        return date.fromisoformat(day).isoformat() if (day := request.GET.get("since")) else None
    except ValueError:
        raise NotAllowedError("Give the day as 2013-04-01.") from None


def _name(options: dict[str, Any], form: str) -> str:
    what = "changes" if options["changes"] else "-".join(options["shapes"]) or "records"
    return f"eiq-{options['years'] or 'all'}-{what}{'-confidential' * options['confidential']}.{form}"


@needs("export")
def workbook(request: HttpRequest, errand_id: int) -> HttpResponseBase:
    made = Errand.objects.filter(kind="export", who=who(request), state=Errand.State.DONE).exclude(outcome="")
    errand = get_object_or_404(made, pk=errand_id)
    guard_confidential(request, errand.details["confidential"])
    if not (file := workbooks.file_of(errand)).exists():
        raise Http404
    return FileResponse(file.open("rb"), as_attachment=True, filename=_name(errand.details, "xlsx"))


@needs("export")
def evidence(request: HttpRequest, packet_id: int) -> HttpResponseBase:
    packet, file = get_object_or_404(Packet, pk=packet_id), tempfile.TemporaryFile()  # noqa: SIM115
    write_evidence(packet.rn, packet.year, file, sees_confidential(request))
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"{packet.rn}-{packet.year}-evidence.zip")


def source_file(request: HttpRequest, file_id: int) -> HttpResponseBase:
    file = get_object_or_404(SourceFile, pk=file_id)
    if not file.sha256:
        raise Http404
    # Until a file is read, no one knows what its pages are marked. Nor does anyone know it of a table that was refused.
    is_unknown = file.state == SourceFile.State.WAITING or (
        not file.page_count and file.name.lower().endswith(TABLE_ENDINGS)
    )
    guard_confidential(request, is_unknown or file.pages.filter(confidential=True).exists())
    try:
        stream = original(file.sha256).open("rb")
    except FileNotFoundError as error:  # eiq verify names it
        raise Http404 from error
    return FileResponse(stream, as_attachment=True, filename=file.name, content_type="application/octet-stream")
