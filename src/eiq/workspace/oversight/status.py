"""What a workspace holds, in numbers."""

from dataclasses import asdict
from typing import Any

from django.db.models import Count, Exists, OuterRef, QuerySet

from eiq.workspace.models import Batch, Packet, Page, PageText, SourceFile
from eiq.workspace.safekeeping.page_account import PageAccount, batch_accounts


def status() -> dict[str, Any]:
    states = dict(Packet.objects.values_list("state").annotate(Count("pk")))
    accounts = batch_accounts()
    return {
        "files": SourceFile.objects.exclude(state=SourceFile.State.REFUSED).count(),
        "pages": Page.objects.count(),
        "packets": sum(states.values()),
        "refused": [{"file": name, "reason": reason} for name, reason in refused().values_list("name", "reason")],
        "not_eiq": list(not_eiq().values_list("name", flat=True)),
        "waiting_files": SourceFile.objects.filter(state=SourceFile.State.WAITING).count(),
        "waiting_for_text": PageText.objects.filter(is_due=True).count(),
        "tray": tray().count(),
        "states": {state: states.get(state, 0) for state in Packet.State.values},
        "account": asdict(sum(accounts.values(), PageAccount())),
        "batches": [
            {"label": batch.label, "received": str(batch.received_on), "account": asdict(accounts[batch.pk])}
            for batch in Batch.objects.order_by("received_on", "pk")
        ],
    }


def refused() -> QuerySet[SourceFile]:
    """Files that were refused, whole or in part."""
    return SourceFile.objects.filter(reason__gt="").order_by("pk")


def not_eiq() -> QuerySet[SourceFile]:
    """Files that were read, and have no form in them and no page in a packet."""
    pages = Page.objects.filter(file=OuterRef("pk"))
    read = SourceFile.objects.filter(state=SourceFile.State.READ, reason="").order_by("pk")
    return read.exclude(Exists(pages.filter(kind="form"))).exclude(Exists(pages.filter(packet__isnull=False)))


def tray(set_aside: bool = False) -> QuerySet[Page]:
    pages = Page.objects.filter(packet=None, set_aside__in=[set_aside], file__state=SourceFile.State.READ)
    return pages.order_by("file", "index")
