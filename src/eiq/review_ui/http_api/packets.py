"""Packets, with their fields and findings."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, Literal

from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from ninja import Query, Router
from pydantic import Field

from eiq.reconcile.results import Reason
from eiq.review_ui.access import sees_confidential
from eiq.review_ui.http_api.shapes import Choice, Id, Packets, StandingField, State, WholePacket, answers, next_page
from eiq.workspace.models import Packet, Value
from eiq.workspace.oversight.listing import chosen_packets, finding_rows, packet_row
from eiq.workspace.upkeep.catching_up import up_to_date

router = Router()


class PacketChoice(Choice):
    state: State | Literal["open", ""] = ""
    limit: int = Field(100, ge=1, le=1000)
    after: Id = Field(0, description="Where the page before left off. `next` has it.")


@router.get("packets", response=answers({200: Packets}), operation_id="list_packets")
def list_packets(request: HttpRequest, choice: Query[PacketChoice]) -> dict[str, Any]:
    """In the order in which they were made."""
    chosen = chosen_packets(state=choice.state).filter(pk__gt=choice.after, **choice.only)
    found = list(chosen.defer("findings", "totals", "renames").order_by("pk")[: choice.limit + 1])
    page = found[: choice.limit]
    return {"items": list(map(_row, page)), "next": next_page(request, page[-1].pk) if found != page else None}


@router.get("packets/{packet_id}", response=answers({200: WholePacket}, 404), operation_id="get_packet")
def get_packet(request: HttpRequest, packet_id: Id) -> dict[str, Any]:
    """Its fields and findings, as `eiq read --json` gives them, with what reviewers have decided since."""
    packet = up_to_date(get_object_or_404(Packet.objects.only("pk"), pk=packet_id).pk)
    cleared = sees_confidential(request)
    pages = list(
        packet.pages.filter(superseded=False).select_related("file").defer("stored_reading").order_by("position")
    )
    values = list(packet.values.filter(removed=False).order_by("position"))
    closed = {page.pk for page in pages if page.confidential}
    fields = list(_fields(values, {page.pk: page.position for page in pages}, closed))
    shown, findings = [each for each in fields if cleared or not each.confidential], finding_rows(packet, cleared)
    in_doubt = {value.page_id for value in values if value.is_doubt and value.record == "page"}
    return _row(packet) | {
        "pages": [
            {"number": page.position, "file": page.file.name, "page_in_file": page.index + 1}
            | {"review": page.pk in in_doubt}
            for page in pages
        ],
        "fields": shown,
        "findings": findings,
        "withheld": len(fields) - len(shown) + len(packet.findings) - len(findings),
    }


def _row(packet: Packet) -> dict[str, Any]:
    return packet_row(packet) | {"is_current": not packet.is_behind}


def _fields(values: list[Value], positions: dict[int, int], closed: set[int]) -> Iterator[StandingField]:
    """A doubt about which row this is counts against each field of the row, as it does in `eiq read`."""
    about_rows: dict[tuple[str, ...], list[Reason]] = defaultdict(list)
    for value in values:
        if value.role == Value.Role.IDENTIFIER and value.is_doubt:
            about_rows[value.key[:5]] += value.proposal.reasons
    for value in values:
        if value.role == Value.Role.FIELD or (value.role == Value.Role.MARK and value.is_doubt):
            now = {"value": value.value, "decided_by": value.decided_by, "page": positions.get(value.page_id, 0)}
            now["confidential"] = value.confidential or value.page_id in closed
            field = StandingField.model_validate(value.stored_proposal | value.key._asdict() | now)
            own = field.reasons or [Reason(code="to-key-in", message="A reviewer has yet to enter it.")]
            field.reasons = (own if value.is_doubt else []) + about_rows[value.key[:5]]
            yield field
