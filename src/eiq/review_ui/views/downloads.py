"""Exports, and the original files."""

from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import get_object_or_404, render

from eiq.review_ui.access import guard_confidential, needs, whole_number
from eiq.workspace.models import Inventory, Packet, SourceFile
from eiq.workspace.safekeeping.originals import original
from eiq.workspace.years.export import Export
from eiq.workspace.years.table_files import FORMATS

_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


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
    guard_confidential(request, confidential := "confidential" in request.GET)
    chunks = Export(year, "unconfirmed" in request.GET, changes, confidential).chunks(form)
    name = f"eiq-{year}-{'changes' if changes else 'records'}{'-confidential' * confidential}.{form}"
    return StreamingHttpResponse(
        chunks, _TYPES[form], headers={"Content-Disposition": f'attachment; filename="{name}"'}
    )


def source_file(request: HttpRequest, file_id: int) -> HttpResponseBase:
    file = get_object_or_404(SourceFile, pk=file_id)
    if not file.sha256:
        raise Http404
    # Until a file is read, no one knows what its pages are marked.
    guard_confidential(request, file.state == SourceFile.State.WAITING or file.pages.filter(confidential=True).exists())
    stream = original(file.sha256).open("rb")
    return FileResponse(stream, as_attachment=True, filename=file.name, content_type="application/octet-stream")
