"""A page's picture and fields, and what can be done to the page."""

from django.http import FileResponse, Http404, HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import get_object_or_404

from eiq.errors import InputError
from eiq.review_ui.access import action, who
from eiq.review_ui.wording import owner_name, value_name
from eiq.workspace import page_edits, rows
from eiq.workspace.models import Page, Value
from eiq.workspace.originals import page_image
from eiq.workspace.proposals import VALUES_TO_A_PAGE
from eiq.workspace.reference import code_tables


def image_address(page: Page) -> str:
    """It names the rotation, so that a browser can keep the picture until the page is turned."""
    return f"/pages/{page.pk}/image?turned={page.rotation:.2f}"


def image(request: HttpRequest, page_id: int) -> HttpResponseBase:
    try:
        file = page_image(get_object_or_404(Page.objects.select_related("file").defer("stored_reading"), pk=page_id))
    except InputError as error:
        raise Http404 from error
    return FileResponse(file.open("rb"), content_type="image/jpeg", headers={"Cache-Control": "private, max-age=600"})


def contents(request: HttpRequest, page_id: int) -> HttpResponse:
    page = get_object_or_404(Page.objects.select_related("file"), pk=page_id)
    siblings = Page.objects.filter(packet_id=page.packet_id or 0, superseded=False)
    neighbours = dict(
        siblings.filter(position__in=(page.position - 1, page.position + 1)).values_list("position", "pk")
    )
    contaminants, reading = code_tables()["contaminants"], page.reading
    values = list(page.values.order_by("position"))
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
            "image": image_address(page),
            "position": page.position,
            "starts_after": page.position * VALUES_TO_A_PAGE - 1,
            "count": siblings.count(),
            "about": ", ".join(reading.sections) or page.kind,
            "source": str(page) + " (replaced by a revision)" * page.superseded,
            "previous": neighbours.get(page.position - 1),
            "next": neighbours.get(page.position + 1),
            "section": f"{reading.form}/{reading.end.section}",
            "owner": {
                name: next((getattr(v, name) for v in reversed(values) if getattr(v, name)), "")
                for name in rows.Owner._fields
            },
            "fields": fields,
        }
    )


def _state(value: Value) -> str:
    if value.removed or value.is_doubt:
        return "removed" if value.removed else "doubt"
    return "decided" if value.decided_by else "changed" if value.is_changed else "stands"


def _placed(page_id: int) -> Page:
    return get_object_or_404(Page.objects.exclude(packet=None), pk=page_id, superseded=False)


def _owner(request: HttpRequest) -> rows.Owner:
    return rows.Owner(*(request.POST.get(name, "").replace("\0", "")[:60] for name in rows.Owner._fields))


@action("review")
def turn(request: HttpRequest, page_id: int) -> HttpResponse:
    page_edits.turn(_placed(page_id), {"left": 1, "over": 2}.get(request.POST.get("way", ""), -1), who(request))
    return JsonResponse({})


@action("review")
def set_form(request: HttpRequest, page_id: int) -> HttpResponse:
    page_edits.set_form(_placed(page_id), request.POST.get("choice", ""), who(request))
    return JsonResponse({})


@action("place")
def move(request: HttpRequest, page_id: int) -> HttpResponse:
    packet = page_edits.move([_placed(page_id)], request.POST.get("rn", ""), request.POST.get("year", ""), who(request))
    return JsonResponse({"moved": f"The page is now in {packet}."})


@action("review")
def add_row(request: HttpRequest, page_id: int) -> HttpResponse:
    section, item = request.POST.get("section", ""), request.POST.get("item", "")
    first = rows.add_row(_placed(page_id), section, _owner(request), item, who(request), "insist" in request.POST)
    return JsonResponse({"first": first.pk})


@action("review")
def key_in(request: HttpRequest, page_id: int) -> HttpResponse:
    first = rows.key_in_section(_placed(page_id), request.POST.get("section", ""), _owner(request), who(request))
    return JsonResponse({"first": first.pk})
