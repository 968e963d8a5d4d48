"""A packet's notes, tags and dates."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from eiq.review_ui.access import action, sees_confidential, who
from eiq.review_ui.office.fields import back, day_in, text_in
from eiq.workspace.models import Packet, Tag
from eiq.workspace.office import dockets
from eiq.workspace.office.assignments import reviewers
from eiq.workspace.office.replies import awaited
from eiq.workspace.office.season import due_date

_TAGS_OFFERED = 200


def notes(request: HttpRequest, packet_id: int) -> HttpResponse:
    packet = _packet(packet_id)
    shown, alone = (
        dockets.notes_for(packet, who(request), sees_confidential(request)),
        Packet.objects.filter(pk=packet.pk),
    )
    context = {
        "packet": packet,
        "docket": dockets.docket_of(packet),
        "notes": shown,
        "withheld": packet.notes.count() - len(shown),
        "received_on": alone.annotate(day=dockets.RECEIVED_ON).values_list("day", flat=True).first(),
        "due": due_date(packet.year),
        "awaited": next(awaited(alone), None),
        "reviewers": reviewers(),
        "tags_in_use": Tag.objects.values_list("name", flat=True).distinct()[:_TAGS_OFFERED],
        "longest_note": dockets.LONGEST_NOTE,
    }
    return render(request, "office/notes.html", context)


@action("place")
def add_note(request: HttpRequest, packet_id: int) -> HttpResponse:
    dockets.add_note(_packet(packet_id), request.POST.get("text", ""), who(request))
    return redirect("notes", packet_id)


@action("place")
def tag(request: HttpRequest, packet_id: int) -> HttpResponse:
    if "remove" in request.POST:
        dockets.remove_tag(_packet(packet_id), text_in(request.POST, "remove"), who(request))
    else:
        dockets.add_tags(_packet(packet_id), text_in(request.POST, "tags", 1000), who(request))
    return redirect("notes", packet_id)


@action("place")
def set_dates(request: HttpRequest, packet_id: int) -> HttpResponse:
    packet = _packet(packet_id)
    dockets.set_dates(
        packet, who(request), **{name: day_in(request.POST, name) for name in dockets.DATES if name in request.POST}
    )
    messages.success(request, f"The dates of {packet} are saved.")
    return back(request)


def _packet(packet_id: int) -> Packet:
    return get_object_or_404(Packet.objects.defer("findings", "totals", "renames"), pk=packet_id)
