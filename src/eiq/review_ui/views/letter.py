"""The deficiency letter, to edit and print."""

import json

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render

from eiq.reconcile.records import Key
from eiq.review_ui.access import action, guard_confidential, needs, sees_confidential, who, whole_number
from eiq.review_ui.wording import owner_name, value_name
from eiq.workspace.models import Letter, Packet
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.review.packets import letters
from eiq.workspace.upkeep.catching_up import as_current_as_is_quick


@needs("review")
def edit(request: HttpRequest, packet_id: int) -> HttpResponse:
    packet = as_current_as_is_quick(get_object_or_404(Packet, pk=packet_id))
    saved, cleared = _saved(request, packet), sees_confidential(request)
    findings = letters.open_findings(packet, cleared)
    current = [each["message"] for each in findings]
    kept = None if "afresh" in request.GET else saved
    context = {
        "packet": packet,
        "text": kept.text if kept else letters.draft(packet, who(request), cleared, _called),
        "kept": kept,
        "revision": saved.revision if saved else 0,
        "finding_count": len(findings),
        "left_out": len(letters.open_findings(packet, True)) - len(findings),
        "outdated": kept and letters.staleness(packet, kept),
        "answers": json.dumps(kept.findings if kept else current),
        "current": json.dumps(current),
        "unread": [] if kept else [each["message"] for each in findings if each.get("unread")],
    }
    return render(request, "letter.html", context)


@action("review")
def save(request: HttpRequest, packet_id: int) -> HttpResponse:
    _saved(request, get_object_or_404(Packet, pk=packet_id))
    revision, text = whole_number(request.POST.get("revision")), request.POST.get("text", "").replace("\0", "")
    letter = letters.save_letter(packet_id, revision, text, who(request), sees_confidential(request), _answers(request))
    is_outdated = bool(letters.staleness(as_current_as_is_quick(letter.packet), letter))
    return JsonResponse({"revision": letter.revision, **({"outdated": True} if is_outdated else {})})


def _called(key: Key) -> str:
    return f"{owner_name(key)} · {value_name(key, code_tables()['contaminants'])}".replace(" · ", ", ")


def _answers(request: HttpRequest) -> list[str] | None:
    """The page sends back the findings that it was drafted from, since they may have changed while it was edited."""
    try:
        sent = json.loads(request.POST.get("answers", "null"))
    except (ValueError, RecursionError):
        return None
    is_sound = isinstance(sent, list) and all(isinstance(each, str) and each.isprintable() for each in sent)
    return sent if is_sound else None


def _saved(request: HttpRequest, packet: Packet) -> Letter | None:
    if letter := Letter.objects.filter(packet=packet).first():
        marked_since = {each["message"] for each in packet.findings if each["confidential"]} & set(letter.findings)
        guard_confidential(request, letter.confidential or bool(marked_since))
    return letter
