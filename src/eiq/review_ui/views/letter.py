"""The deficiency letter, to edit and print."""

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render

from eiq.review_ui.access import action, guard_confidential, needs, sees_confidential, who, whole_number
from eiq.workspace.models import Letter, Packet
from eiq.workspace.review import letters
from eiq.workspace.upkeep.catching_up import as_current_as_is_quick


@needs("review")
def edit(request: HttpRequest, packet_id: int) -> HttpResponse:
    packet = as_current_as_is_quick(get_object_or_404(Packet, pk=packet_id))
    saved, cleared = _saved(request, packet), sees_confidential(request)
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
    _saved(request, get_object_or_404(Packet, pk=packet_id))
    revision, text = whole_number(request.POST.get("revision")), request.POST.get("text", "").replace("\0", "")
    letter = letters.save_letter(packet_id, revision, text, who(request), sees_confidential(request))
    return JsonResponse({"revision": letter.revision})


def _saved(request: HttpRequest, packet: Packet) -> Letter | None:
    if letter := Letter.objects.filter(packet=packet).first():
        marked_since = {each["message"] for each in packet.findings if each["confidential"]} & set(letter.findings)
        guard_confidential(request, letter.confidential or bool(marked_since))
    return letter
