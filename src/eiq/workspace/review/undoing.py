"""Takes a person's actions back, the latest first. History keeps both the action and its undoing."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet

from eiq.errors import NotAllowedError
from eiq.workspace.models import Edit, Event, Packet, Value
from eiq.workspace.review import page_edits
from eiq.workspace.review.journal import DECIDED, RESHAPED
from eiq.workspace.safekeeping.history import OvertakenError, log, reviewing
from eiq.workspace.upkeep.proposals import name_packet, refresh_renamed, weigh_later
from eiq.workspace.upkeep.values.corrections import withdraw
from eiq.workspace.upkeep.values.merging import differs_from_last_year

_CHANGED = "That has been changed since, so it cannot be undone."


def undoable(who: str) -> QuerySet[Edit]:
    """The latest first."""
    return Edit.objects.filter(who=who, undone=False).select_related("event").defer("event__to_undo").order_by("-pk")


def undo(packet_id: int, event_id: int, who: str) -> Value | None:
    """Gives the first value that it put back. Asking twice undoes nothing more."""
    try:
        return _undo(packet_id, event_id, who)
    except OvertakenError:
        # It must not stand in the way of the actions before it.
        Edit.objects.filter(event=event_id, who=who).update(undone=True)
        raise


def keying_of(page_id: int, who: str) -> Edit | None:
    return undoable(who).filter(event__page=page_id, event__action="keyed in").first()


@transaction.atomic
def cancel_keying(page_id: int, who: str) -> None:
    """Takes back the keying in, and all that this person has done on the page since."""
    if (start := keying_of(page_id, who)) is None:
        raise NotAllowedError("You are not keying in this page.")
    for edit in undoable(who).filter(packet=start.packet_id, event__page=page_id, pk__gte=start.pk):
        _undo(edit.packet_id, edit.event_id, who)


def _undo(packet_id: int, event_id: int, who: str) -> Value | None:
    with transaction.atomic():
        if undoable(who).filter(event=event_id, event__action=page_edits.MOVED).exists():
            Packet.with_the_empty.filter(pk=packet_id, is_empty=True).update(is_empty=False)  # it was the last page
        with reviewing(packet_id) as packet:
            event = packet.events.filter(pk=event_id, who=who).first()
            if event is None or not event.to_undo:
                raise NotAllowedError("There is nothing of yours to undo.")
            edit, _ = Edit.objects.get_or_create(event=event, defaults={"packet": packet, "who": who})
            if edit.undone:
                return packet.values.filter(pk__in=[each["id"] for each in event.to_undo["values"][:1]]).first()
            edit.undone = True
            edit.save(update_fields=["undone"])
            if not event.to_undo.get("page"):
                return _undo_values(packet, event, event.to_undo)
        page_edits.put_back(event)
    return None


def _undo_values(packet: Packet, event: Event, to_undo: dict[str, Any]) -> Value | None:
    ids = [each["id"] for each in to_undo["values"]]
    now = packet.values.select_related("page").defer("page__stored_reading").in_bulk(ids)
    _take_out(packet, event, to_undo.get("added", []))
    values = []
    for earlier in to_undo["values"]:
        value, by = now.get(earlier["id"]), earlier.get("by", event.who)
        if not by and (value is None or value.decided_by):
            continue  # it was only put in doubt, and that has been answered
        became = earlier.get("became", event.new)
        if value is None or value.decided_by != by or (by and not value.removed and value.value != became):
            raise OvertakenError(_CHANGED)
        _put_back(value, earlier)
        values.append(value)
        if value.value != became and value.key != event.key:
            log(event.who, "undid", value, old=became, new=value.value, note=event.action)
        if value.role == Value.Role.IDENTIFIER and ("corrections" in earlier or "corrections" in to_undo):
            value.page.refresh_from_db(fields=["corrections"])
            correction = earlier.get("corrections", to_undo.get("corrections"))
            withdraw(value.page, value.field, value.stored_proposal.get("box"), correction)
            if value.value != became:
                refresh_renamed(packet, value, (value.value, became))
    about = next((value for value in values if value.key == event.key), None)
    line = {"old": event.new, "new": event.old, "note": event.action}
    log(event.who, "undid", about or event.page or packet, **({} if about else event.key._asdict()), **line)
    weigh_later(packet)
    name_packet(packet)
    return values[0] if values else None


def _take_out(packet: Packet, event: Event, added: list[int]) -> None:
    own = packet.values.filter(pk__in=added, keyed_in=True)
    if own.exclude(decided_by__in=("", event.who)).exists():
        raise OvertakenError(_CHANGED)
    packet.merge_count += bool(own.delete()[0])


def _put_back(value: Value, earlier: dict[str, Any]) -> None:
    for name in (*DECIDED, *RESHAPED):
        if name in earlier:
            setattr(value, name, earlier[name])
    # Its page may have been restricted since.
    value.confidential |= value.page.confidential
    value.is_changed = differs_from_last_year(value, value.proposal)
    value.revision += 1
    value.save()
