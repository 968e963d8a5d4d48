"""Who has which packet."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, Sum
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from eiq.errors import NotAllowedError
from eiq.review_ui.access import action, needs, sees_confidential, who, whole_number
from eiq.review_ui.office.fields import back, counted, ids_in, text_in
from eiq.workspace.models import OPEN, Packet
from eiq.workspace.office import assignments
from eiq.workspace.office.dockets import docket_of

_TO_A_PAGE = 100


@action("review")
def next_packet(request: HttpRequest) -> HttpResponse:
    packet = assignments.next_packet(who(request), sees_confidential(request), whole_number(request.POST.get("after")))
    if packet is None:
        messages.info(request, "No other packet is waiting for you.")
        return redirect("inbox")
    return redirect("review" if packet.doubt_count else "summary", packet.pk)


@action("review")
def take(request: HttpRequest, packet_id: int) -> HttpResponse:
    """Or hands it back. Only a supervisor takes a packet from someone else."""
    packet, own = get_object_or_404(Packet.objects.only("rn", "year"), pk=packet_id), who(request)
    if (assignee := docket_of(packet).assignee) != own and assignee in assignments.reviewers():
        raise NotAllowedError(f"It is with {assignee}. A supervisor can reassign it.")
    assignments.assign([packet], "" if "back" in request.POST else own, own)
    return back(request)


@needs("supervise")
def overview(request: HttpRequest) -> HttpResponse:
    reviewers, open_packets = assignments.reviewers(), Packet.objects.filter(OPEN)
    loads = {name: [0, 0] for name in ("", *reviewers)}
    for name, *load in open_packets.values_list("docket__assignee").annotate(Count("pk"), Sum("doubt_count")):
        own = loads.get(name or "", loads[""])
        own[:] = map(sum, zip(own, load, strict=True))
    if (chosen := request.GET.get("with")) in loads:
        open_packets = (
            open_packets.filter(docket__assignee=chosen) if chosen else open_packets.filter(assignments.unassigned())
        )
    listed = assignments.oldest_first(open_packets).select_related("docket").prefetch_related("tags")
    page = Paginator(listed, _TO_A_PAGE).get_page(request.GET.get("page"))
    context = {"page": page, "loads": loads.items(), "reviewers": reviewers, "chosen": chosen, "request": request}
    return render(request, "office/work.html", context)


@action("supervise")
def assign(request: HttpRequest) -> HttpResponse:
    packets = list(Packet.objects.filter(pk__in=ids_in(request.POST, "packet")).only("rn", "year"))
    if not packets:
        raise NotAllowedError("Tick the packets first.")
    assignments.assign(packets, assignee := text_in(request.POST, "to"), who(request))
    messages.success(request, f"Assigned {counted(len(packets), 'packet')} to {assignee or 'no one'}.")
    return back(request)
