"""A table's row acts as one thing: it is removed, put back and renamed whole."""

from django.db import transaction

from eiq.errors import NotAllowedError
from eiq.workspace.models import Event, Packet, Value
from eiq.workspace.reference.last_year import last_year
from eiq.workspace.review.journal import Journal
from eiq.workspace.review.values.decisions import checked, current, decide
from eiq.workspace.review.values.names import check_row_is_free
from eiq.workspace.review.values.plausibility import QuestionError
from eiq.workspace.review.values.settling import put_row_back, row_of, settle
from eiq.workspace.safekeeping.history import reviewing
from eiq.workspace.upkeep.proposals import weigh_later
from eiq.workspace.upkeep.values.fresh_values import new_value, row_doubt
from eiq.workspace.upkeep.values.merging import differs_from_last_year

_NAMED_ROWS = ("emission", "facility", "point")
_OTHER_ROWS = ("throughput", "structure", "revision", "contact_site", "components")


def remove_row(packet_id: int, value_id: int, revision: int, who: str, insist: bool = False) -> Event:
    """The row is left out of this year's records. It stays in the packet, so that it can be put back."""
    with reviewing(packet_id) as packet:
        value = current(packet, value_id, revision)
        if not is_in_a_row(value):
            raise NotAllowedError("This is not a row of a table.")
        if value.removed:
            raise NotAllowedError("This row is already removed.")
        row, journal = list(row_of(packet, value)), Journal(who)
        theirs = [each for each in row if each.decided_by not in ("", who) and each.value != each.proposal.value]
        if theirs and not insist:
            corrections = ", ".join(f'{each.field} to "{each.value}"' for each in theirs if not each.confidential)
            raise QuestionError(f"{theirs[0].decided_by} has corrected this row: {corrections}. That would be dropped.")
        for each in row:
            journal.keep(each)
            each.removed = True
            settle(each, who)
        weigh_later(packet)
        old = ", ".join(f"{each.field} {each.value}" for each in row if each.role == Value.Role.FIELD and each.value)
        return journal.close("removed row", value, field="", old=old)


def restore_row(packet_id: int, value_id: int, revision: int, who: str) -> Event:
    with reviewing(packet_id) as packet:
        value, journal = current(packet, value_id, revision), Journal(who)
        if not value.removed:
            raise NotAllowedError("This row is not removed.")
        put_row_back(packet, value, journal)
        return journal.close("put row back", value, field="")


def is_in_a_row(value: Value) -> bool:
    return bool(value.item) and value.record in (*_NAMED_ROWS, *_OTHER_ROWS)


def can_rename_row(value: Value) -> bool:
    is_there = value.keyed_in or bool(value.stored_proposal.get("box"))
    return bool(value.item) and value.record in _NAMED_ROWS and is_there and not value.removed


def rename_row(packet_id: int, value_id: int, revision: int, name: str, who: str, insist: bool = False) -> Event:
    """Its corrections go with it."""
    with transaction.atomic():
        with reviewing(packet_id) as packet:
            value = current(packet, value_id, revision)
            name = checked(name, row_doubt(value.proposal, []), insist).upper()
            if name in ("", value.item):
                raise NotAllowedError("Give the row's new name.")
            if value.keyed_in and can_rename_row(value):
                return _rename_keyed_row(packet, value, name, Journal(who))
        naming = row_name(packet_id, value_id, revision)
        return decide(packet_id, naming.pk, naming.revision, name, who, insist)


def _rename_keyed_row(packet: Packet, value: Value, name: str, journal: Journal) -> Event:
    """No reading has it, so its values are all there is to rename."""
    row, old = list(row_of(packet, value)), value.item
    check_row_is_free(packet, value, name)
    value.item = name
    if row_of(packet, value).exists():
        raise NotAllowedError(f"Last year's row for {name} is in this table. Correct that row, and remove this one.")
    earlier = last_year(packet.rn, packet.year)
    for each in row:
        journal.keep(each)
        each.item = name
        prior = earlier.records.get(each.key) if earlier.records else None
        each.proposal = each.proposal.model_copy(update={"item": name, "prior": prior})
        each.confidential |= each.key in earlier.confidential
        each.is_changed = differs_from_last_year(each, each.proposal)
        each.revision += 1
        each.save()
    packet.merge_count += 1
    weigh_later(packet)
    return journal.close("renamed row", value, field="", old=old, new=name)


def row_name(packet_id: int, value_id: int, revision: int) -> Value:
    """The value that says which row this is, so that a row can be renamed although no one doubted it."""
    with reviewing(packet_id) as packet:
        value = current(packet, value_id, revision)
        if value.keyed_in or not can_rename_row(value):
            raise NotAllowedError("This row was not read off the page. Remove it, and add another.")
        table = {name: part for name, part in value.key._replace(field="item")._asdict().items() if name != "item"}
        names = packet.values.filter(role=Value.Role.IDENTIFIER, **table)
        # One that renamed it before is used again, so that a row never has two corrections.
        if known := names.filter(value=value.item, page=value.page_id).first():
            return known
        names.filter(item=value.item).delete()
        name = new_value(packet, value.page, Value.Role.IDENTIFIER, row_doubt(value.proposal, []), 0)
        name.save()
        packet.merge_count += 1
        return name
