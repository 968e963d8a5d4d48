"""What a workspace holds, in numbers."""

from typing import Any

from django.db.models import Count, QuerySet

from eiq.workspace.models import Packet, Page, SourceFile


def status() -> dict[str, Any]:
    states = dict(Packet.objects.values_list("state").annotate(Count("pk")))
    refused = SourceFile.objects.exclude(reason="").order_by("pk").values_list("name", "reason")
    return {
        "files": SourceFile.objects.exclude(state=SourceFile.State.REFUSED).count(),
        "pages": Page.objects.count(),
        "packets": sum(states.values()),
        "refused": [{"file": name, "reason": reason} for name, reason in refused],
        "waiting_files": SourceFile.objects.filter(state=SourceFile.State.WAITING).count(),
        "tray": tray().count(),
        "states": {state: states.get(state, 0) for state in Packet.State.values},
    }


def tray(set_aside: bool = False) -> QuerySet[Page]:
    return Page.objects.filter(packet=None, set_aside=set_aside, file__state=SourceFile.State.READ).order_by(
        "file", "index"
    )
