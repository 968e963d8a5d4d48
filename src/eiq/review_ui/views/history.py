"""A packet's history."""

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render

from eiq.review_ui.access import sees_confidential
from eiq.review_ui.wording import owner_name, value_name
from eiq.workspace.models import Packet
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.safekeeping.history import withholding

_ROWS_TO_A_PAGE = 200


def history(request: HttpRequest, packet_id: int) -> HttpResponse:
    packet, contaminants = get_object_or_404(Packet, pk=packet_id), code_tables()["contaminants"]
    events = packet.events.select_related("page__file").defer("page__stored_reading").order_by("-pk")
    page = Paginator(events, _ROWS_TO_A_PAGE).get_page(request.GET.get("page"))
    is_withheld = withholding(packet, sees_confidential(request))
    lines = [
        {
            "event": event,
            "withheld": is_withheld(event),
            "what": f"{owner_name(event.key)}: {value_name(event.key, contaminants)}" if event.record else "",
            "spot": ",".join(map(str, event.box))
            if event.box and event.page and event.page.rotation == event.rotation
            else "",
        }
        for event in page
    ]
    return render(request, "history.html", {"packet": packet, "page": page, "lines": lines, "request": request})
