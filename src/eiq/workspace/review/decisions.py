"""A reviewer's decisions on values, and undoing them."""

from collections.abc import Sequence
from typing import Any

from eiq.errors import NotAllowedError
from eiq.layouts.kinds import KINDS
from eiq.reconcile.codes.code_tables import bare
from eiq.reconcile.codes.matching import rank
from eiq.reconcile.results import Field
from eiq.workspace.models import Event, Packet, Value
from eiq.workspace.reference.code_lists import code_tables
from eiq.workspace.review.releasing import release_suspects
from eiq.workspace.safekeeping.history import OvertakenError, log, reviewing
from eiq.workspace.upkeep.corrections import correct, correction_for, withdraw
from eiq.workspace.upkeep.merging import differs_from_last_year
from eiq.workspace.upkeep.proposals import name_packet, refresh, refresh_renamed_row, weigh_later

_LONGEST = 500
_DECIDED = ("value", "is_doubt", "removed", "decided_by", "lot")


class UnlistedCodeError(NotAllowedError):
    """The value has the right form, but its table lacks it. The reviewer may insist."""


def checked(text: str, proposal: Field, insist: bool = False) -> str:
    """What the reviewer typed, as the records hold it. Nothing at all is a value too."""
    text, kind = text.strip(), KINDS[proposal.kind]
    if len(text) > _LONGEST or not all(character.isprintable() or character.isspace() for character in text):
        raise NotAllowedError(f"A value is plain text of {_LONGEST} characters at most.")
    if not text:
        return ""
    if (option := _option(text, proposal, insist)) is not None:
        return option
    table = code_tables().get(proposal.codes or "")
    if table and (code := table.get(text)):
        return code.code
    if (value := kind.parse(text)) is None:
        raise NotAllowedError(f'"{text}" is not {kind.described}.')
    if table and table.closed and not insist and value != proposal.prior:
        nearest = ", ".join(match.code.code for match in rank([(value, 1)], table, limit=3))
        raise UnlistedCodeError(
            f'"{value}" is no known {table.described}.' + (f" Nearest: {nearest}." if nearest else "")
        )
    return value


def _option(text: str, proposal: Field, insist: bool) -> str | None:
    """A choice on a form is keyed as it is printed, or by its first letters."""
    options = [option for each in proposal.reasons if each.code == "key-in" for option in each.candidates]
    spellings = {option.value: (bare(option.value), bare(option.name)) for option in options}
    meant = [value for value, own in spellings.items() if bare(text) in own] or [
        value for value, own in spellings.items() if any(each.startswith(bare(text)) for each in own)
    ]
    if options and len(meant) != 1 and not insist:
        raise UnlistedCodeError(f"The form's choices are: {', '.join(each.name for each in options)}.")
    return meant[0] if len(meant) == 1 else None


def current(packet: Packet, value_id: int, revision: int) -> Value:
    """The value, provided that it is still as the reviewer saw it."""
    value = packet.values.select_related("page").filter(pk=value_id).first()
    if value is None:
        raise OvertakenError("The packet has changed, and this is no longer part of it.")
    if value.revision != revision:
        what = "removed this" if value.removed else f'set this to "{value.value}"'
        raise OvertakenError(f"{value.decided_by} has just {what}." if value.decided_by else "This has just changed.")
    return value


def decide(packet_id: int, value_id: int, revision: int, text: str, who: str, insist: bool = False) -> Event:
    with reviewing(packet_id) as packet:
        value = current(packet, value_id, revision)
        old, new = value.value, checked(text, value.proposal, insist)
        to_undo = snapshot([value])
        if value.role == Value.Role.IDENTIFIER:
            _check_identifier(packet, value, new)
            to_undo["corrections"] = correction_for(value.page, value.field, value.stored_proposal.get("box"))
            correct(value.page, value.field, value.stored_proposal.get("box"), new)
        was_removed, value.value, value.removed = value.removed, new, False
        settle(value, who)
        event = log(who, "accepted" if new == old else "corrected", value, old=old, new=new, to_undo=to_undo)
        if value.role == Value.Role.IDENTIFIER and new != old:
            _renamed(packet, value, (old, new))
        elif KINDS[value.proposal.kind].numeric and (new != old or was_removed):
            release_suspects(packet, value)
            weigh_later(packet)
        elif value.record == "site":
            name_packet(packet)
    return event


def _renamed(packet: Packet, name: Value, names: tuple[str, str]) -> None:
    if name.field == "item":
        refresh_renamed_row(packet, name.key, names)
    else:
        refresh(packet)


def settle(value: Value, who: str) -> None:
    value.is_doubt, value.decided_by, value.lot = False, who, None
    value.is_changed = differs_from_last_year(value, value.proposal)
    value.revision += 1
    value.save()


def snapshot(values: Sequence[Value]) -> dict[str, Any]:
    """How to put these values back."""
    return {"values": [{"id": v.pk, **{n: getattr(v, n) for n in _DECIDED}} for v in values]}


def undo(packet_id: int, event_id: int, who: str) -> Value:
    """History keeps both the decision and its undoing."""
    with reviewing(packet_id) as packet:
        event = packet.events.filter(pk=event_id, who=who).first()
        if event is None or not event.to_undo:
            raise NotAllowedError("There is nothing of yours to undo.")
        values = [_put_back(packet, earlier, event) for earlier in event.to_undo["values"]]
        first = values[0]
        about = next((value for value in values if value.key == event.key), first)
        log(who, "undid", about, old=event.new, new=event.old, note=event.action)
        if "corrections" in event.to_undo:
            withdraw(first.page, first.field, first.stored_proposal.get("box"), event.to_undo["corrections"])
            _renamed(packet, first, (event.old, event.new))
        else:
            weigh_later(packet)
        name_packet(packet)
    return first


def _put_back(packet: Packet, earlier: dict[str, Any], event: Event) -> Value:
    value = packet.values.select_related("page").filter(pk=earlier["id"]).first()
    became = earlier.get("became", event.new)
    if value is None or value.decided_by != event.who or (not value.removed and value.value != became):
        raise OvertakenError("That has been changed since, so it cannot be undone.")
    for name in _DECIDED:
        setattr(value, name, earlier[name])
    value.is_changed = differs_from_last_year(value, value.proposal)
    value.revision += 1
    value.save()
    return value


def _check_identifier(packet: Packet, value: Value, new: str) -> None:
    if not new:
        raise NotAllowedError("This needs a name." + " To drop the row, remove it." * (value.field == "item"))
    if value.field == "item" and new != value.value:
        rivals = packet.values.filter(record=value.record, fin=value.fin, epn=value.epn, cin=value.cin, item=new)
        if any(rival.proposal.mark != "missing" for rival in rivals.filter(role=Value.Role.FIELD)):
            raise NotAllowedError(f"This table already has a row for {new}. Correct that row, and remove this one.")
