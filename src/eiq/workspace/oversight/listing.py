"""Packets and their findings as plain rows."""

from collections.abc import Iterator
from typing import Any

from django.db.models import QuerySet

from eiq.workspace.models import OPEN, Packet
from eiq.workspace.upkeep.catching_up import up_to_date


def chosen_packets(rn: str | None = None, year: int | None = None, state: str | None = None) -> QuerySet[Packet]:
    """`state` may also be "open"."""
    packets = (
        Packet.objects.filter(OPEN) if state == "open" else Packet.objects.filter(**{"state": state} if state else {})
    )
    return packets.filter(**{name: value for name, value in (("rn", rn), ("year", year)) if value}).order_by(
        "rn", "year"
    )


def current(packets: QuerySet[Packet]) -> Iterator[Packet]:
    for packet_id in list(packets.values_list("pk", flat=True)):
        yield up_to_date(packet_id)


def packet_row(packet: Packet) -> dict[str, Any]:
    return {
        "id": packet.pk,
        "rn": packet.rn,
        "year": packet.year,
        "state": packet.state,
        "account": packet.account,
        "company": packet.company,
        "doubts": packet.doubt_count,
        "errors": packet.error_count,
        "warnings": packet.warning_count,
        "needs_second_look": packet.needs_second_look,
    }


def finding_rows(packet: Packet, with_confidential: bool) -> list[dict[str, Any]]:
    """The tons of a public finding, such as a missing signature, may be the sum of confidential rates."""
    has_secrets = packet.totals.get("confidential") or any(each.get("confidential") for each in packet.findings)
    return [
        {name: each.get(name, "") for name in ("rule", "severity", "subject", "message", "source")}
        | {"fields": [link[1:] for link in each["values"]], "waived": bool(each["waiver"])}
        | {"tons": each.get("tons", 0) if with_confidential or not has_secrets else 0}
        for each in packet.findings
        if with_confidential or not each.get("confidential")
    ]
