"""A page's picture and fields, and what can be done to the page."""

from collections.abc import Callable
from typing import Any

from django.http import (
    FileResponse,
    Http404,
    HttpRequest,
    HttpResponse,
    HttpResponseBase,
    HttpResponseNotModified,
    JsonResponse,
)
from django.shortcuts import get_object_or_404
from pydantic import TypeAdapter, ValidationError

from eiq.errors import InputError, NotAllowedError
from eiq.reconcile.records import Key
from eiq.review_ui.access import action, guard_confidential, sees_confidential, who, whole_number
from eiq.review_ui.page_table import described_sum, page_table
from eiq.review_ui.progress import act_once, insists, progress
from eiq.workspace.models import Packet, Page, Value
from eiq.workspace.office import tray
from eiq.workspace.review import page_edits, undoing
from eiq.workspace.review.repairs import boxes, cells, keying
from eiq.workspace.review.repairs.sums import criteria_sums
from eiq.workspace.review.values.plausibility import QuestionError
from eiq.workspace.safekeeping.crops import SHAPES, cropped
from eiq.workspace.safekeeping.originals import page_image

_TAG = '"1"'
_OUT_OF_PACKETS = {"tray": "in the tray", "aside": "set aside"}
_CELLS = TypeAdapter(list[cells.Cell])


def image(request: HttpRequest, page_id: int) -> HttpResponseBase:
    page = get_object_or_404(Page.objects.select_related("file").defer("stored_reading"), pk=page_id)
    guard_confidential(request, page.confidential)
    if _is_kept(request, page.confidential):
        return HttpResponseNotModified(headers=_caching(False))
    try:
        return FileResponse(page_image(page).open("rb"), content_type="image/jpeg", headers=_caching(page.confidential))
    except InputError as error:
        raise Http404 from error


def crop(request: HttpRequest, value_id: int) -> HttpResponse:
    value = get_object_or_404(Value.objects.select_related("page__file").defer("page__stored_reading"), pk=value_id)
    guard_confidential(request, confidential := value.confidential or value.page.confidential)
    box, shape = value.stored_proposal.get("box"), request.GET.get("shape", "cell")
    if not box or shape not in SHAPES:
        raise Http404
    if _is_kept(request, confidential):
        return HttpResponseNotModified(headers=_caching(False))
    try:
        picture = cropped(page_image(value.page), box, shape)
    except InputError as error:
        raise Http404 from error
    return HttpResponse(picture, "image/jpeg", headers=_caching(confidential))


def _caching(confidential: bool) -> dict[str, str]:
    """A browser asks each time, since the page may have been restricted. Its address changes if the picture does."""
    return {} if confidential else {"Cache-Control": "private, no-cache", "ETag": _TAG}


def _is_kept(request: HttpRequest, confidential: bool) -> bool:
    return not confidential and request.headers.get("If-None-Match") == _TAG


def contents(request: HttpRequest, page_id: int) -> HttpResponse:
    return JsonResponse(page_table(request, get_object_or_404(Page.objects.select_related("file"), pk=page_id)))


def sums(request: HttpRequest, page_id: int) -> HttpResponse:
    page = get_object_or_404(Page.objects.defer("stored_reading"), pk=page_id)
    found = criteria_sums(page, sees_confidential(request))
    return JsonResponse({"sums": [described_sum(each) for each in found]})


def _placed(request: HttpRequest, page_id: int) -> Page:
    page = get_object_or_404(Page.objects.exclude(packet=None), pk=page_id, superseded=False)
    guard_confidential(request, page.confidential)
    return page


def _acting(request: HttpRequest, page: Page, act: Callable[[], object], **more: Any) -> HttpResponse:
    """Answers with the page as it then is."""
    packet_id = page.packet_id or 0
    event = act_once(request, packet_id, act)
    packet = Packet.objects.defer("findings", "totals", "renames").filter(pk=packet_id).first()
    now = Page.objects.select_related("file").filter(pk=page.pk, packet=packet_id).first()
    body = {"event": event and event.pk, "page": now and page_table(request, now)}
    if event and event.action in ("keyed in", "added row"):
        own = page.values.filter(**dict(zip(Key._fields[:5], event.key, strict=False)), role=Value.Role.FIELD)
        body["first"] = own.order_by("-is_doubt", "position").values_list("pk", flat=True).first()
    return JsonResponse(body | (progress(request, packet) if packet else {}) | more)


def _owner(request: HttpRequest, page: Page) -> keying.Owner:
    owner = keying.Owner(*(request.POST.get(name, "").replace("\0", "")[:60] for name in keying.Owner._fields))
    if not insists(request):
        keying.check_owner(page, request.POST.get("section", ""), owner)
    return owner


@action("review")
def edit(request: HttpRequest, page_id: int) -> HttpResponse:
    page = _placed(request, page_id)
    try:
        changed = _CELLS.validate_json(request.POST.get("cells", ""))
    except ValidationError as error:
        raise NotAllowedError("Choose the fields to change.") from error
    named = {each for cell in changed for each in (cell.value_id, cell.source)}
    guard_confidential(
        request, not named.isdisjoint(page.values.filter(confidential=True).values_list("pk", flat=True))
    )
    how = request.POST.get("how", "typed")
    return _acting(request, page, lambda: cells.set_cells(page, changed, how, who(request), insists(request)))


@action("review")
def read_ink(request: HttpRequest, page_id: int) -> HttpResponse:
    page = _placed(request, page_id)
    own = page.values.filter(pk=whole_number(request.POST.get("value")))
    if (field := own.first()) is None:
        raise NotAllowedError("Choose the field first. Then draw a box round its writing.")
    guard_confidential(request, field.confidential)
    try:
        box = [float(edge) for edge in request.POST.get("box", "").split(",")]
    except ValueError:
        box = []
    ink, revision = boxes.read_ink(field, box), whole_number(request.POST.get("revision"))
    return _acting(request, page, lambda: boxes.give_ink(own.first() or field, revision, ink, who(request)))


@action("review")
def turn(request: HttpRequest, page_id: int) -> HttpResponse:
    page, quarters = _placed(request, page_id), {"left": 1, "over": 2}.get(request.POST.get("way", ""), -1)
    return _acting(request, page, lambda: page_edits.turn(page, quarters, who(request)))


@action("review")
def set_form(request: HttpRequest, page_id: int) -> HttpResponse:
    page = _placed(request, page_id)
    return _acting(request, page, lambda: page_edits.set_form(page, request.POST.get("choice", ""), who(request)))


@action("review")
def mark_confidential(request: HttpRequest, page_id: int) -> HttpResponse:
    page, marked = _placed(request, page_id), request.POST.get("marked") == "yes"
    return _acting(request, page, lambda: page_edits.mark_confidential(page, marked, who(request)))


@action("place")
def move(request: HttpRequest, page_id: int) -> HttpResponse:
    page, where = _placed(request, page_id), _OUT_OF_PACKETS.get(request.POST.get("to", ""))
    if where:

        def take_out() -> None:
            page_edits.note_leaving(page, where, who(request))
            tray.send_back(page.packet_id or 0, [page.pk], who(request), aside=request.POST["to"] == "aside")

        return _acting(request, page, take_out, moved=f"The page is now {where}.")
    rn, year = tray.site_and_year(request.POST.get("rn", ""), request.POST.get("year", ""))
    if not insists(request) and (misgivings := tray.misgivings([page], rn, year)):
        raise QuestionError(" ".join(misgivings))
    moved = f"The page is now in {rn} for {year}."
    return _acting(request, page, lambda: page_edits.move([page], rn, str(year), who(request)), moved=moved)


@action("review")
def add_row(request: HttpRequest, page_id: int) -> HttpResponse:
    page, section, item = _placed(request, page_id), request.POST.get("section", ""), request.POST.get("item", "")
    owner = _owner(request, page)
    return _acting(request, page, lambda: keying.add_row(page, section, owner, item, who(request), insists(request)))


@action("review")
def key_in(request: HttpRequest, page_id: int) -> HttpResponse:
    page = _placed(request, page_id)
    owner = _owner(request, page)
    return _acting(request, page, lambda: keying.key_in(page, request.POST.get("section", ""), owner, who(request)))


@action("review")
def cancel_keying(request: HttpRequest, page_id: int) -> HttpResponse:
    page = _placed(request, page_id)
    return _acting(request, page, lambda: undoing.cancel_keying(page.pk, who(request)))
