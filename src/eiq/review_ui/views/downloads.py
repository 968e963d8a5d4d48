"""Exports, and the original files."""

import tempfile

from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render

from eiq.review_ui.access import needs, whole_number
from eiq.workspace.export import FORMATS, export
from eiq.workspace.models import Inventory, Packet, SourceFile
from eiq.workspace.originals import original


@needs("export")
def choose(request: HttpRequest) -> HttpResponse:
    years = {*Packet.objects.values_list("year", flat=True), *Inventory.objects.values_list("year", flat=True)}
    return render(request, "export.html", {"years": sorted(years, reverse=True), "formats": FORMATS})


@needs("export")
def exported(request: HttpRequest) -> HttpResponseBase:
    year, form, changes = (
        whole_number(request.GET.get("year")),
        request.GET.get("format", ""),
        request.GET.get("what") == "changes",
    )
    if form not in FORMATS or not 0 < year < 10_000:
        raise Http404
    file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    export(file, form, year, "unconfirmed" in request.GET, changes)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"eiq-{year}-{'changes' if changes else 'records'}.{form}")


def source_file(request: HttpRequest, file_id: int) -> HttpResponseBase:
    file = get_object_or_404(SourceFile, pk=file_id)
    stream = original(file.sha256).open("rb")
    return FileResponse(stream, as_attachment=True, filename=file.name, content_type="application/octet-stream")
