"""The steps that actions on values share."""

from collections.abc import Collection

from django.db.models import QuerySet

from eiq.reconcile.records import Key
from eiq.workspace.models import Packet, Value
from eiq.workspace.review.journal import DECIDED, Journal
from eiq.workspace.review.values.plausibility import is_junk
from eiq.workspace.upkeep.proposals import weigh_later
from eiq.workspace.upkeep.values.merging import differs_from_last_year


def settle(value: Value, who: str, still_in_doubt: bool = False) -> None:
    value.is_doubt, value.decided_by, value.lot = still_in_doubt, who, None
    _store(value)


def has_junk(value: Value) -> bool:
    return value.is_doubt and value.role == Value.Role.FIELD and is_junk(value.value, value.proposal)


def row_of(packet: Packet, value: Value) -> QuerySet[Value]:
    return packet.values.filter(**dict(zip(Key._fields[:5], value.key, strict=False))).order_by("position")


def put_row_back(packet: Packet, value: Value, journal: Journal, but: Collection[Value] = ()) -> None:
    """As it was before it was removed, with its corrections and its doubts. `but` are left to the caller."""
    removals = packet.events.filter(action="removed row", page=value.page_id, record=value.record).order_by("pk")
    before = {each["id"]: each for event in removals for each in (event.to_undo or {}).get("values", ())}
    for each in row_of(packet, value).filter(removed=True).exclude(pk__in=[own.pk for own in but]):
        journal.keep(each)
        each.is_doubt = each.proposal.review
        for name in DECIDED if each.pk in before else ():
            setattr(each, name, before[each.pk][name])
        each.removed = False
        _store(each)
    weigh_later(packet)


def _store(value: Value) -> None:
    value.is_changed = differs_from_last_year(value, value.proposal)
    value.revision += 1
    value.save()
