"""Batches, and where each of their pages went."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from eiq.review_ui.access import action, who
from eiq.review_ui.uploads import day_of_receipt
from eiq.workspace.intake.batches import relabel
from eiq.workspace.models import Batch, Packet, Page
from eiq.workspace.office.statements import runs_of
from eiq.workspace.oversight.status import not_eiq
from eiq.workspace.safekeeping.page_account import batch_accounts, file_accounts

_TO_A_PAGE = 25


def listed(request: HttpRequest) -> HttpResponse:
    search = request.GET.get("q", "").replace("\0", "").strip()[:200]
    batches = Batch.objects.filter(label__icontains=search).annotate(file_count=Count("files"))
    page = Paginator(batches.order_by("-received_on", "-pk"), _TO_A_PAGE).get_page(request.GET.get("page"))
    accounts = batch_accounts(page)
    rows = [(batch, accounts[batch.pk]) for batch in page]
    return render(request, "batches.html", {"page": page, "rows": rows, "search": search, "request": request})


def one(request: HttpRequest, batch_id: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=batch_id)
    page = Paginator(batch.files.order_by("pk"), 2 * _TO_A_PAGE).get_page(request.GET.get("page"))
    shown = batch.files.filter(pk__in=[file.pk for file in page])
    accounts, others = file_accounts(shown), set(not_eiq().filter(pk__in=shown).values_list("pk", flat=True))
    rows = [
        {
            "file": file,
            "account": accounts[file.pk],
            "is_no_eiq": file.pk in others,
            "packets": Packet.objects.filter(pk__in=file.pages.values("packet")).only("rn", "year").order_by("rn"),
        }
        for file in page
    ]
    context = {"batch": batch, "total": batch_accounts([batch])[batch.pk], "page": page, "rows": rows}
    packets = Packet.objects.filter(pk__in=Page.objects.filter(file__in=shown).values("packet"))
    context["packets"] = packets.only("rn", "year", "company", "docket").select_related("docket").order_by("rn", "year")
    return render(request, "batch.html", context | {"request": request})


def statement(request: HttpRequest, batch_id: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=batch_id)
    packets = Packet.objects.filter(pages__file__batch=batch).annotate(page_count=Count("pages"))
    context = {
        "batch": batch,
        "total": batch_accounts([batch])[batch.pk],
        "files": runs_of(batch),
        "packets": packets.only("rn", "year", "company", "docket").select_related("docket").order_by("rn", "year"),
    }
    return render(request, "office/statement.html", context)


@action("take_in")
def change(request: HttpRequest, batch_id: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=batch_id)
    received_on = day_of_receipt(request.POST.get("received")) or batch.received_on
    batch = relabel(batch, request.POST.get("label", ""), received_on, who(request))
    messages.success(request, f"Saved as {batch}.")
    return redirect("batch", batch.pk)
