"""Removing and renaming a table's rows."""

from eiq.errors import NotAllowedError
from eiq.reconcile.records import Key
from eiq.workspace.models import Event, Value
from eiq.workspace.review.decisions import current, settle, snapshot
from eiq.workspace.safekeeping.history import log, reviewing
from eiq.workspace.upkeep.fresh_values import new_value, row_doubt
from eiq.workspace.upkeep.proposals import weigh_later

_NAMED_ROWS = ("emission", "facility", "point")
_OTHER_ROWS = ("throughput", "structure", "revision", "contact_site", "components")


def remove_row(packet_id: int, value_id: int, revision: int, who: str) -> Event:
    """The row is left out of this year's records. It stays in the packet, so that it can be put back."""
    with reviewing(packet_id) as packet:
        value = current(packet, value_id, revision)
        if not is_in_a_row(value):
            raise NotAllowedError("This is not a row of a table.")
        row = list(packet.values.filter(**dict(zip(Key._fields[:5], value.key, strict=False))).order_by("position"))
        to_undo = snapshot(row)
        for each in row:
            each.removed = True
            settle(each, who)
        weigh_later(packet)
        old = ", ".join(f"{each.field} {each.value}" for each in row if each.role == Value.Role.FIELD and each.value)
        return log(who, "removed row", value, field="", old=old, to_undo=to_undo)


def is_in_a_row(value: Value) -> bool:
    return bool(value.item) and value.record in (*_NAMED_ROWS, *_OTHER_ROWS)


def can_rename_row(value: Value) -> bool:
    was_read = not value.keyed_in and bool(value.stored_proposal.get("box"))
    return bool(value.item) and value.record in _NAMED_ROWS and was_read


def row_name(packet_id: int, value_id: int, revision: int) -> Value:
    """The value that says which row this is, so that a row can be renamed although no one doubted it."""
    with reviewing(packet_id) as packet:
        value = current(packet, value_id, revision)
        if not can_rename_row(value):
            raise NotAllowedError(
                "Only a row that was read off the page can be renamed. Remove this one and add another."
            )
        known = packet.values.filter(role=Value.Role.IDENTIFIER, **value.key._replace(field="item")._asdict()).first()
        if known and known.value == value.item:
            return known
        if known:
            known.delete()
        name = new_value(packet, value.page, Value.Role.IDENTIFIER, row_doubt(value.proposal, []), 0)
        name.save()
        packet.merge_count += 1
        return name
