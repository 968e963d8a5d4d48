"""What every answer to the correction screen says of the packet, and what every action from it has in common."""

from collections.abc import Callable
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest

from eiq.review_ui.access import sees_confidential, who
from eiq.review_ui.wording import value_name
from eiq.workspace.models import Edit, Event, Packet, doubts_among
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.review.journal import once
from eiq.workspace.review.undoing import undoable


def insists(request: HttpRequest) -> bool:
    return "insist" in request.POST


def act_once(request: HttpRequest, packet_id: int, act: Callable[[], object]) -> Event | None:
    token = "".join(filter(str.isprintable, request.POST.get("token", "")))[:40]
    return once(packet_id, who(request), token, act)


def own_edits(request: HttpRequest) -> QuerySet[Edit]:
    """Those that this person can still undo, the latest first."""
    own = undoable(who(request))
    return own if sees_confidential(request) else own.exclude(event__page__confidential=True)


def progress(request: HttpRequest, packet: Packet) -> dict[str, Any]:
    hidden = 0 if sees_confidential(request) else packet.values.filter(is_doubt=True, confidential=True).count()
    if hidden:  # a mark may touch fields of both sorts
        hidden = packet.doubt_count - doubts_among(packet.values.filter(confidential=False))
    last = own_edits(request).filter(packet=packet).first()
    return {
        "remaining": packet.doubt_count - hidden,
        "confidential": hidden,
        "reconciling": packet.is_open and packet.due >= Packet.Due.RECONCILING,
        "weighing": packet.is_open and bool(packet.due),
        "current": not packet.is_behind,
        "errors": packet.error_count,
        "state": f"{packet.revision}.{packet.merge_count}",
        "undo": last and {"event": last.event_id, "action": _what_was_done(last.event)},
    }


def _what_was_done(event: Event) -> str:
    if event.action not in ("accepted", "corrected"):
        return event.action
    if event.note:
        return f"{event.action} {event.note}" if event.note.startswith("with ") else event.note
    if event.field == "item":
        return "renamed row" if event.action == "corrected" else "accepted a row's name"
    return f"{event.action} {value_name(event.key, code_tables()['contaminants'])}".removesuffix("?")
