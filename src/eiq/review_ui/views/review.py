"""The correction screen, and what its script asks for."""

from datetime import timedelta
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from eiq.reconcile.codes.code_tables import bare
from eiq.review_ui import doubts
from eiq.review_ui.access import action, guard_confidential, may, visible, who, whole_number
from eiq.review_ui.doubts import code_name
from eiq.review_ui.page_table import page_table
from eiq.review_ui.pictures import image_address
from eiq.review_ui.progress import act_once, insists, own_edits, progress
from eiq.workspace.models import Event, Packet, Value
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.reference.outlines import outlines
from eiq.workspace.review import undoing
from eiq.workspace.review.page_edits import MOVED, NOT_FORMS
from eiq.workspace.review.repairs.cells import has_last_year
from eiq.workspace.review.values import decisions, rows, signs
from eiq.workspace.safekeeping.history import READER
from eiq.workspace.years.succession import open_year_before

_COMPLETIONS = 7
_STILL_HERE = timedelta(minutes=5)


def screen(request: HttpRequest, packet_id: int) -> HttpResponse:
    if move := _emptying(request, packet_id):
        return render(request, "emptied.html", {"packet": move.packet, "page": move.page, "event": move})
    packet = _packet(packet_id)
    first = packet.pages.filter(superseded=False).order_by("position").values_list("pk", flat=True).first()
    editable = packet.is_open and "review" in may(request)
    context = {
        "packet": packet,
        "outlines": list(outlines().values()),
        "not_forms": NOT_FORMS,
        "first_page": first,
        "editable": editable,
        "has_last_year": has_last_year(packet.pk),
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
    asked = (packet_id, value_id, _revision(request), request.POST.get("text", ""), who(request), insists(request))
    event = act_once(request, packet_id, lambda: decisions.decide(*asked))
    saved = {"saved": event and event.new, "revision": _revision(request) + 1}
    return _going_on(request, packet_id, event, **saved)


@action("review")
def decide_sign(request: HttpRequest, packet_id: int) -> HttpResponse:
    shown = (each.partition(":") for each in request.POST.get("fields", "").split(","))
    seen = {whole_number(value_id): whole_number(revision) for value_id, _, revision in shown}
    confidential = _packet(packet_id).values.filter(is_doubt=True, confidential=True)
    guard_confidential(request, not seen.keys().isdisjoint(confidential.values_list("pk", flat=True)))
    as_offered = request.POST.get("answer") == "take"
    event = act_once(request, packet_id, lambda: signs.decide_together(packet_id, seen, as_offered, who(request)))
    return _going_on(request, packet_id, event)


@action("review")
def remove_row(request: HttpRequest, packet_id: int, value_id: int) -> HttpResponse:
    _guard(request, packet_id, value_id)
    asked = (packet_id, value_id, _revision(request), who(request), insists(request))
    return _going_on(request, packet_id, act_once(request, packet_id, lambda: rows.remove_row(*asked)))


@action("review")
def restore_row(request: HttpRequest, packet_id: int, value_id: int) -> HttpResponse:
    _guard(request, packet_id, value_id)
    asked = (packet_id, value_id, _revision(request), who(request))
    return _going_on(request, packet_id, act_once(request, packet_id, lambda: rows.restore_row(*asked)))


@action("review")
def rename_row(request: HttpRequest, packet_id: int, value_id: int) -> HttpResponse:
    """With no name, it gives the value in which to type one."""
    _guard(request, packet_id, value_id)
    if "item" not in request.POST:
        return _showing(request, packet_id, rows.row_name(packet_id, value_id, _revision(request)))
    asked = (packet_id, value_id, _revision(request), request.POST["item"], who(request), insists(request))
    return _going_on(request, packet_id, act_once(request, packet_id, lambda: rows.rename_row(*asked)))


@action("review")
def undo(request: HttpRequest, packet_id: int) -> HttpResponse:
    move = _emptying(request, packet_id)
    own = Event.objects.filter(pk=move.pk) if move else _packet(packet_id).events.filter(who=who(request))
    event = own.filter(pk=whole_number(request.POST.get("event"))).first()
    if move and not event:
        raise Http404
    guard_confidential(request, bool(event and event.page and event.page.confidential))
    undone = undoing.undo(packet_id, event.pk if event else 0, who(request))
    values = _values(request, packet_id)
    shown = undone and values.filter(pk=undone.pk).first()
    was_of_many = bool(event and event.to_undo and len(event.to_undo["values"]) > 1)
    about = {"page": event and event.page_id, "value": shown and shown.pk, "was_of_many": was_of_many}
    return _showing(request, packet_id, shown or doubts.next_doubt(values, -1), undone=about)


def checks(request: HttpRequest, packet_id: int) -> HttpResponse:
    """The checks themselves run in the background. The screen asks again until they are current."""
    packet = _packet(packet_id)
    recent = packet.events.filter(at__gt=timezone.now() - _STILL_HERE).exclude(who__in=(who(request), READER))
    return JsonResponse(
        {
            "others": sorted(set(recent.values_list("who", flat=True))),
            "still_in_doubt": packet.values.filter(pk=whole_number(request.GET.get("shown")), is_doubt=True).exists(),
            **progress(request, packet),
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


def _emptying(request: HttpRequest, packet_id: int) -> Event | None:
    """This person's move of the packet's last page, while it can be undone."""
    if "review" not in may(request) or not Packet.with_the_empty.filter(pk=packet_id, is_empty=True).exists():
        return None
    last = own_edits(request).filter(packet=packet_id).first()
    return last.event if last and last.event.action == MOVED else None


def _values(request: HttpRequest, packet_id: int) -> QuerySet[Value]:
    own = Value.objects.filter(packet_id=packet_id).select_related("page").defer("page__stored_reading")
    return visible(request, own)


def _guard(request: HttpRequest, packet_id: int, value_id: int) -> None:
    guard_confidential(request, _packet(packet_id).values.filter(pk=value_id, confidential=True).exists())


def _going_on(request: HttpRequest, packet_id: int, event: Event | None, **more: Any) -> HttpResponse:
    following = doubts.next_doubt(_values(request, packet_id), whole_number(request.POST.get("after")))
    if event and event.page and "with-page" in request.POST:
        more["page"] = page_table(request, event.page)
    return _showing(request, packet_id, following, event=event and event.pk, **more)


def _showing(
    request: HttpRequest, packet_id: int, shown: Value | None, by_itself: bool = False, **more: Any
) -> HttpResponse:
    # The next page with a doubt is fetched ahead, so that it is there when its turn comes.
    ahead = shown and doubts.next_page_in_doubt(_values(request, packet_id), shown.page.position)
    among = Value.objects.none() if by_itself else _values(request, packet_id)
    body = {
        "value": shown and doubts.described_with_its_sign(shown, among),
        "ahead": ahead and image_address(ahead.page),
    }
    return JsonResponse(body | progress(request, _packet(packet_id)) | more)
