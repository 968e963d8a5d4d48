"""The one search box."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any
from urllib.parse import urlencode

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from eiq.review_ui.access import sees_confidential, visible
from eiq.review_ui.office.fields import text_in
from eiq.workspace.intake import page_text
from eiq.workspace.intake.companies import known_companies
from eiq.workspace.models import Batch, Packet, PageText, Record, SourceFile, Value
from eiq.workspace.office import searching
from eiq.workspace.office.folding import spans, words_of

_OF_EACH_KIND, _TO_A_PAGE, _NAMES_OF_A_SITE = 8, 25, 8
_BEFORE, _AFTER = 80, 200


def results(request: HttpRequest, only: str = "") -> HttpResponse:
    """A few of each kind, or all of one kind."""
    sought, cleared = text_in(request.GET, "q"), sees_confidential(request)
    words, only = words_of(sought), only or request.GET.get("in", "")
    kinds: dict[str, tuple[Any, Any]] = {
        "sites": (lambda: searching.sites(words, cleared), lambda found: [_site(request, each) for each in found]),
        "files": (lambda: searching.files(words), _files),
        "batches": (lambda: searching.batches(words), lambda ids: _in_order(Batch.objects.in_bulk(ids), ids)),
        "attachments": (lambda: _attachments(words, cleared), lambda found: [_hit(each, words) for each in found]),
    }
    context: dict[str, Any] = {"sought": sought, "has_words": bool(words), "only": only in kinds, "request": request}
    for kind, (find, describe) in kinds.items():
        if only == kind or only not in kinds:
            paged = Paginator(find(), _TO_A_PAGE if only == kind else _OF_EACH_KIND)
            page = paged.get_page(request.GET.get("page") if only == kind else 1)
            context[kind] = {"kind": kind, "page": page, "count": paged.count, "rows": describe(list(page))}
    context["is_empty"] = not any(context[kind]["count"] for kind in kinds if kind in context)
    return render(request, "office/search.html", context | {"due": page_text.due().count()})


def _in_order(by_id: dict[int, Any], ids: Sequence[int]) -> list[Any]:
    return [by_id[pk] for pk in ids if pk in by_id]


def _site(request: HttpRequest, site: searching.FoundSite) -> dict[str, Any]:
    packets = Packet.objects.filter(rn=site.rn, year__in=site.years).defer("findings", "totals", "renames")
    company = next(iter(known_companies(site.rn)), "")
    names = [(*name, year) for name, year in site.names.items() if name not in (("RN", site.rn), ("Company", company))]
    return {
        "rn": site.rn,
        "company": company,
        "names": [
            (what, name, _address(request, site.rn, year, what, name)) for what, name, year in names[:_NAMES_OF_A_SITE]
        ],
        "more": max(0, len(names) - _NAMES_OF_A_SITE),
        "packets": packets.order_by("-year"),
    }


def _address(request: HttpRequest, rn: str, year: int, what: str, name: str) -> str:
    """Of a FIN, EPN or CIN: its place on paper while the packet is open, else its records."""
    if what not in ("FIN", "EPN", "CIN"):
        return ""
    own = {what.lower(): name}
    on_paper = visible(request, Value.objects.filter(packet__rn=rn, packet__year=year, role=Value.Role.FIELD, **own))
    is_recorded = Record.objects.filter(inventory__rn=rn, inventory__year=year, **own).exists()
    if not is_recorded and (value := on_paper.order_by("position").first()):
        return f"{reverse('review', args=[value.packet_id])}?value={value.pk}"
    return f"{reverse('site', args=[rn])}?{urlencode({'year': year, 'q': name})}"


def _files(ids: list[int]) -> list[dict[str, Any]]:
    return [
        {"file": file, "packets": Packet.objects.filter(pk__in=file.pages.values("packet")).only("rn", "year")[:5]}
        for file in _in_order(SourceFile.objects.select_related("batch").in_bulk(ids), ids)
    ]


def _attachments(words: list[str], cleared: bool) -> Any:
    found = searching.attachments(words, cleared).select_related("page__file", "page__packet")
    return found.defer("words", "folded", "page__stored_reading", "page__packet__findings")


def _hit(found: PageText, words: list[str]) -> tuple[Any, list[str]]:
    """Its page, and the text around the first match. Every second part of that is a match."""
    text, matches = found.text, spans(found.text, words)
    first = matches[0][0] if matches else 0
    start, end = text.rfind(" ", 0, max(0, first - _BEFORE)) + 1, text.find(" ", first + _AFTER)
    end = len(text) if end < 0 else end
    edges = [start, *(edge for match in matches if match[1] <= end for edge in match), end]
    parts = [text[left:right] for left, right in pairwise(edges)]
    parts[0] = "… " * bool(start) + parts[0]
    parts[-1] += " …" * (end < len(text))
    return found.page, parts
