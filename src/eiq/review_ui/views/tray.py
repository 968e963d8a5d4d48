"""Pages whose site is unknown."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from eiq.errors import NotAllowedError
from eiq.review_ui.access import action, visible, who, whole_number
from eiq.workspace.models import Packet
from eiq.workspace.oversight.status import tray
from eiq.workspace.review import page_edits


def waiting(request: HttpRequest) -> HttpResponse:
    aside = "aside" in request.GET
    page = Paginator(visible(request, tray(aside)).select_related("file").defer("stored_reading"), 24).get_page(
        request.GET.get("page")
    )
    context = {"page": page, "aside": aside, "aside_count": tray(True).count(), "request": request}
    context["withheld"] = tray(aside).count() - page.paginator.count
    return render(request, "tray.html", context | {"recent": Packet.objects.order_by("-updated_at")[:100]})


@action("place")
def place(request: HttpRequest) -> HttpResponse:
    chosen, step = [whole_number(each) for each in request.POST.getlist("page")], request.POST.get("step")
    pages = list(visible(request, tray() | tray(True)).filter(pk__in=chosen))
    if not pages:
        raise NotAllowedError("Tick the pages first." if not chosen else "Someone has just placed those pages.")
    if step in ("aside", "back"):
        page_edits.set_aside(pages, who(request), step == "aside")
    elif step == "turn":
        for page in pages:
            page_edits.turn(page, -1, who(request))
    else:
        packet = page_edits.move(pages, request.POST.get("rn", ""), request.POST.get("year", ""), who(request))
        messages.success(request, f"Placed in {packet}.")
    return redirect("tray")
