"""A packet as one PDF."""

from django.http import Http404, HttpRequest, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import get_object_or_404
from django.utils.http import content_disposition_header

from eiq.review_ui.access import sees_confidential
from eiq.workspace.models import Packet
from eiq.workspace.safekeeping.packet_pdf import packet_pdf


def pdf(request: HttpRequest, packet_id: int) -> HttpResponseBase:
    packet = get_object_or_404(Packet, pk=packet_id)
    if not packet.pages.exists():
        raise Http404
    name = content_disposition_header(True, f"{packet.rn}-{packet.year}.pdf")
    content = packet_pdf(packet, sees_confidential(request))
    return StreamingHttpResponse(content, "application/pdf", headers={"Content-Disposition": name})
