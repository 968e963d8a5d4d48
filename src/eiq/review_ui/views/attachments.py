"""Finding attachments by their text, and a packet as one PDF."""

import re

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.http import content_disposition_header

from eiq.review_ui.access import sees_confidential
from eiq.workspace.intake import page_text
from eiq.workspace.models import Packet
from eiq.workspace.safekeeping.packet_pdf import packet_pdf

_TO_A_PAGE = 20
_BEFORE, _AFTER = 80, 200


def search(request: HttpRequest) -> HttpResponse:
    sought = request.GET.get("q", "").replace("\0", "")[:200]
    words = [" ".join((phrase or word).split()) for phrase, word in re.findall(r'"([^"]*)"|([^\s"]+)', sought)]
    words = list(filter(None, words))
    found = page_text.search(words, sees_confidential(request)).select_related("page__file", "page__packet")
    page = Paginator(found.defer("words", "page__stored_reading"), _TO_A_PAGE).get_page(request.GET.get("page"))
    context = {"search": sought, "page": page, "hits": [(each.page, _excerpt(each.text, words)) for each in page]}
    return render(request, "search.html", context | {"due": page_text.due().count(), "request": request})


def _excerpt(text: str, words: list[str]) -> list[str]:
    """Around the first match. Every second part is a match."""
    pattern = re.compile(f"({'|'.join(map(re.escape, words))})", re.IGNORECASE)
    first = match.start() if (match := pattern.search(text)) else 0
    start, end = text.rfind(" ", 0, max(0, first - _BEFORE)) + 1, text.find(" ", first + _AFTER)
    return pattern.split("… " * bool(start) + (text[start:] if end < 0 else f"{text[start:end]} …"))


def pdf(request: HttpRequest, packet_id: int) -> HttpResponseBase:
    packet = get_object_or_404(Packet, pk=packet_id)
    if not packet.pages.exists():
        raise Http404
    name = content_disposition_header(True, f"{packet.rn}-{packet.year}.pdf")
    content = packet_pdf(packet, sees_confidential(request))
    return StreamingHttpResponse(content, "application/pdf", headers={"Content-Disposition": name})
