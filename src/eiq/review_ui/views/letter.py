"""The deficiency letter, to edit and print."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render

from eiq.review_ui.access import action, guard_confidential, needs, sees_confidential, who, whole_number
from eiq.workspace import letters
from eiq.workspace.models import Letter, Packet
from eiq.workspace.upkeep import up_to_date


@needs("review")
def edit(request: HttpRequest, packet_id: int) -> HttpResponse:
    saved, cleared = _saved(request, packet_id), sees_confidential(request)
    packet = up_to_date(packet_id)
    findings = letters.open_findings(packet, cleared)
    kept = None if "afresh" in request.GET else saved
    context = {
        "packet": packet,
        "text": kept.text if kept else letters.draft(packet, who(request), cleared),
        "kept": kept,
        "revision": saved.revision if saved else 0,
        "finding_count": len(findings),
        "left_out": len(letters.open_findings(packet, True)) - len(findings),
        "outdated": kept and set(kept.findings) != {each["message"] for each in findings},
    }
    return render(request, "letter.html", context)


@action("review")
def save(request: HttpRequest, packet_id: int) -> HttpResponse:
    _saved(request, packet_id)
    revision, text = whole_number(request.POST.get("revision")), request.POST.get("text", "").replace("\0", "")
    letter = letters.save_letter(packet_id, revision, text, who(request), sees_confidential(request))
    return JsonResponse({"revision": letter.revision})


def _saved(request: HttpRequest, packet_id: int) -> Letter | None:
    letter = Letter.objects.filter(packet=get_object_or_404(Packet.objects.only("pk"), pk=packet_id)).first()
    guard_confidential(request, letter is not None and letter.confidential)
    return letter
