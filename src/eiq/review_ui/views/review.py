"""The correction screen, and what its script asks for."""

from datetime import timedelta
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from eiq.reconcile.codes.code_tables import bare
from eiq.review_ui import doubts
from eiq.review_ui.access import action, guard_confidential, may, sees_confidential, visible, who, whole_number
from eiq.review_ui.doubts import code_name
from eiq.review_ui.pictures import image_address
from eiq.workspace.models import Packet, Value, doubts_among
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.reference.outlines import outlines
from eiq.workspace.review import decisions, rows, signs
from eiq.workspace.review.page_edits import NOT_FORMS
from eiq.workspace.safekeeping.history import READER
from eiq.workspace.years.succession import open_year_before

_COMPLETIONS = 7
_STILL_HERE = timedelta(minutes=5)


def screen(request: HttpRequest, packet_id: int) -> HttpResponse:
    packet = _packet(packet_id)
    first = packet.pages.filter(superseded=False).order_by("position").values_list("pk", flat=True).first()
    editable = packet.is_open and "review" in may(request)
    context = {
        "packet": packet,
        "outlines": list(outlines().values()),
        "not_forms": NOT_FORMS,
        "first_page": first,
        "editable": editable,
        "year_before": packet.is_open and open_year_before(packet),
    }
    return render(request, "review.html", context)


def next_doubt(request: HttpRequest, packet_id: int) -> HttpResponse:
    values = _values(request, packet_id)
    if "page" in request.GET:
        values = values.filter(page=whole_number(request.GET["page"]))
    found = doubts.next_doubt(values, whole_number(request.GET.get("after")), "back" in request.GET)
    return _showing(request, packet_id, found)


def value(request: HttpRequest, packet_id: int, value_id: int) -> HttpResponse:
    """By itself, even if it is one of several under a mark."""
    values = _values(request, packet_id)
    if found := values.filter(pk=value_id).first():
        return _showing(request, packet_id, found, by_itself="with-sign" not in request.GET)
    return _showing(request, packet_id, doubts.next_doubt(values, -1))


@action("review")
def decide(request: HttpRequest, packet_id: int, value_id: int) -> HttpResponse:
    _guard(request, packet_id, value_id)
    text, insist = request.POST.get("text", ""), "insist" in request.POST
    event = decisions.decide(packet_id, value_id, _revision(request), text, who(request), insist)
    following = doubts.next_doubt(_values(request, packet_id), whole_number(request.POST.get("after")))
    saved: dict[str, Any] = {"event": event.pk, "saved": event.new, "revision": _revision(request) + 1}
    return _showing(request, packet_id, following, **saved)


@action("review")
def decide_sign(request: HttpRequest, packet_id: int) -> HttpResponse:
    shown = (each.partition(":") for each in request.POST.get("fields", "").split(","))
    seen = {whole_number(value_id): whole_number(revision) for value_id, _, revision in shown}
    confidential = _packet(packet_id).values.filter(is_doubt=True, confidential=True)
    guard_confidential(request, not seen.keys().isdisjoint(confidential.values_list("pk", flat=True)))
    event = signs.decide_together(packet_id, seen, request.POST.get("answer") == "take", who(request))
    following = doubts.next_doubt(_values(request, packet_id), whole_number(request.POST.get("after")))
    return _showing(request, packet_id, following, event=event.pk)


@action("review")
def remove_row(request: HttpRequest, packet_id: int, value_id: int) -> HttpResponse:
    _guard(request, packet_id, value_id)
    event = rows.remove_row(packet_id, value_id, _revision(request), who(request))
    following = doubts.next_doubt(_values(request, packet_id), whole_number(request.POST.get("after")))
    return _showing(request, packet_id, following, event=event.pk)


@action("review")
def rename_row(request: HttpRequest, packet_id: int, value_id: int) -> HttpResponse:
    _guard(request, packet_id, value_id)
    return _showing(request, packet_id, rows.row_name(packet_id, value_id, _revision(request)))


@action("review")
def undo(request: HttpRequest, packet_id: int) -> HttpResponse:
    undone = decisions.undo(_packet(packet_id).pk, whole_number(request.POST.get("event")), who(request))
    values = _values(request, packet_id)
    return _showing(request, packet_id, values.filter(pk=undone.pk).first() or doubts.next_doubt(values, -1))


def checks(request: HttpRequest, packet_id: int) -> HttpResponse:
    """The checks themselves run in the background. The screen asks again until they are current."""
    packet = _packet(packet_id)
    recent = packet.events.filter(at__gt=timezone.now() - _STILL_HERE).exclude(who__in=(who(request), READER))
    return JsonResponse(
        {
            "current": not packet.is_behind,
            "errors": packet.error_count,
            "others": sorted(set(recent.values_list("who", flat=True))),
            "still_in_doubt": packet.values.filter(pk=whole_number(request.GET.get("shown")), is_doubt=True).exists(),
            **_counts(request, packet),
        }
    )


def complete(request: HttpRequest, table: str) -> HttpResponse:
    """By the start of a code or CAS number, or by any part of a name."""
    typed, known = bare(request.GET.get("q", "")[:100]), code_tables().get(table)
    ranked = []
    for code in known.codes if known and typed else ():
        starts, name = [bare(code.code), code.cas, *map(bare, code.aliases)], bare(code.name)
        tests = (
            typed in (*starts, name),
            any(each.startswith(typed) for each in starts),
            name.startswith(typed),
            typed in name,
        )
        if any(tests):
            ranked.append((tests.index(True), code.retired, len(name), code.code, code))
    codes = [code for *_, code in sorted(ranked, key=lambda entry: entry[:4])[:_COMPLETIONS]]
    return JsonResponse({"codes": [{"value": code.code, "name": code_name(code.code, known)} for code in codes]})


def _revision(request: HttpRequest) -> int:
    return whole_number(request.POST.get("revision"))


def _packet(packet_id: int) -> Packet:
    return get_object_or_404(Packet.objects.defer("findings", "totals", "renames"), pk=packet_id)


def _values(request: HttpRequest, packet_id: int) -> QuerySet[Value]:
    own = Value.objects.filter(packet_id=packet_id).select_related("page").defer("page__stored_reading")
    return visible(request, own)


def _guard(request: HttpRequest, packet_id: int, value_id: int) -> None:
    guard_confidential(request, _packet(packet_id).values.filter(pk=value_id, confidential=True).exists())


def _counts(request: HttpRequest, packet: Packet) -> dict[str, int]:
    hidden = 0 if sees_confidential(request) else packet.values.filter(is_doubt=True, confidential=True).count()
    if hidden:  # a mark may touch fields of both sorts
        hidden = packet.doubt_count - doubts_among(packet.values.filter(confidential=False))
    return {
        "remaining": packet.doubt_count - hidden,
        "confidential": hidden,
        "reconciling": packet.is_open and packet.due >= Packet.Due.RECONCILING,
    }


def _showing(
    request: HttpRequest, packet_id: int, shown: Value | None, by_itself: bool = False, **more: Any
) -> HttpResponse:
    # The next page with a doubt is fetched ahead, so that it is there when its turn comes.
    ahead = shown and doubts.next_doubt(_values(request, packet_id).exclude(page=shown.page), doubts.place_of(shown))
    among = Value.objects.none() if by_itself else _values(request, packet_id)
    body = {
        "value": shown and doubts.described_with_its_sign(shown, among),
        "ahead": ahead and image_address(ahead.page),
    }
    return JsonResponse(body | _counts(request, _packet(packet_id)) | more)
