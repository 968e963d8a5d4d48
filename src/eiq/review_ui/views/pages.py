"""A page's picture and fields, and what can be done to the page."""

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

from eiq.errors import InputError
from eiq.review_ui.access import action, guard_confidential, sees_confidential, visible, who
from eiq.review_ui.pictures import image_address
from eiq.review_ui.wording import owner_name, value_name
from eiq.workspace.models import Page, Value
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.review import keying, page_edits
from eiq.workspace.safekeeping.crops import SHAPES, cropped
from eiq.workspace.safekeeping.originals import page_image

_TAG = '"1"'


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
    page = get_object_or_404(Page.objects.select_related("file"), pk=page_id)
    siblings = Page.objects.filter(packet_id=page.packet_id or 0, superseded=False)
    neighbours = dict(
        siblings.filter(position__in=(page.position - 1, page.position + 1)).values_list("position", "pk")
    )
    contaminants, reading = code_tables()["contaminants"], page.reading
    withheld = page.confidential and not sees_confidential(request)
    values = [] if withheld else list(visible(request, page.values.order_by("position")))
    fields = [
        {
            "id": value.pk,
            "box": value.stored_proposal.get("box") if value.stored_proposal.get("mark") != "missing" else None,
            "name": f"{owner_name(value.key)}: {value_name(value.key, contaminants)}",
            "value": value.value,
            "state": _state(value),
        }
        for value in values
        if value.role != Value.Role.PAGE
    ]
    return JsonResponse(
        {
            "id": page.pk,
            "image": None if withheld else image_address(page),
            "confidential": page.confidential,
            "position": page.position,
            "count": siblings.count(),
            "about": ", ".join(reading.sections) or page.kind,
            "source": str(page) + " (replaced by a revision)" * page.superseded,
            "previous": neighbours.get(page.position - 1),
            "next": neighbours.get(page.position + 1),
            "sections": [f"{reading.form}/{reading.end.section}", reading.form],
            "owner": {
                name: next((getattr(v, name) for v in reversed(values) if getattr(v, name)), "")
                for name in keying.Owner._fields
            },
            "fields": fields,
        }
    )


def _state(value: Value) -> str:
    if value.removed or value.is_doubt:
        return "removed" if value.removed else "doubt"
    return "decided" if value.decided_by else "changed" if value.is_changed else "stands"


def _placed(request: HttpRequest, page_id: int) -> Page:
    page = get_object_or_404(Page.objects.exclude(packet=None), pk=page_id, superseded=False)
    guard_confidential(request, page.confidential)
    return page


def _owner(request: HttpRequest) -> keying.Owner:
    return keying.Owner(*(request.POST.get(name, "").replace("\0", "")[:60] for name in keying.Owner._fields))


@action("review")
def turn(request: HttpRequest, page_id: int) -> HttpResponse:
    page_edits.turn(
        _placed(request, page_id), {"left": 1, "over": 2}.get(request.POST.get("way", ""), -1), who(request)
    )
    return JsonResponse({})


@action("review")
def set_form(request: HttpRequest, page_id: int) -> HttpResponse:
    page_edits.set_form(_placed(request, page_id), request.POST.get("choice", ""), who(request))
    return JsonResponse({})


@action("review")
def mark_confidential(request: HttpRequest, page_id: int) -> HttpResponse:
    page_edits.mark_confidential(_placed(request, page_id), request.POST.get("marked") == "yes", who(request))
    return JsonResponse({})


@action("place")
def move(request: HttpRequest, page_id: int) -> HttpResponse:
    packet = page_edits.move(
        [_placed(request, page_id)], request.POST.get("rn", ""), request.POST.get("year", ""), who(request)
    )
    return JsonResponse({"moved": f"The page is now in {packet}."})


@action("review")
def add_row(request: HttpRequest, page_id: int) -> HttpResponse:
    section, item = request.POST.get("section", ""), request.POST.get("item", "")
    first = keying.add_row(
        _placed(request, page_id), section, _owner(request), item, who(request), "insist" in request.POST
    )
    return JsonResponse({"first": first.pk})


@action("review")
def key_in(request: HttpRequest, page_id: int) -> HttpResponse:
    first = keying.key_in(_placed(request, page_id), request.POST.get("section", ""), _owner(request), who(request))
    return JsonResponse({"first": first.pk})
