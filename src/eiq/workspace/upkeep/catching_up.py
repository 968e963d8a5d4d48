"""Does the work that a change leaves for later: pairing, reconciling, weighing and the rules."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from eiq.workspace.models import UNCHECKED, Packet
from eiq.workspace.opening.setup import lies_in_the_data
from eiq.workspace.safekeeping.history import changing, locked
from eiq.workspace.upkeep.findings.checking import run_checks
from eiq.workspace.upkeep.proposals import do_what_is_due, pair_later, refresh

_MOST_FIELDS_WHILE_ONE_WAITS = 3000
_TIME_TO_RECONCILE = timedelta(minutes=5)
_TIME_TO_WEIGH_A_FIELD = timedelta(microseconds=100)
_MOST_UNDER_REVIEW = 100
_log = logging.getLogger(__name__)


def up_to_date(packet_id: int, rounds: int = 3) -> Packet:
    """Only someone who is changing the packet right now can leave it with work still due."""
    packet = Packet.objects.get(pk=packet_id)
    for _ in range(rounds):
        if packet.due and packet.is_open:
            do_what_is_due(packet_id)
            packet.refresh_from_db()
    return run_checks(packet)


def as_current_as_is_quick(packet: Packet) -> Packet:
    """For showing it. A large packet is left to the upkeep process."""
    is_quick = packet.due < Packet.Due.RECONCILING and packet.field_count <= _MOST_FIELDS_WHILE_ONE_WAITS
    return up_to_date(packet.pk) if packet.is_behind and is_quick else packet


def behind() -> QuerySet[Packet, int]:
    """Their ids. The packet that was touched last is the one that someone is waiting for."""
    return Packet.objects.filter(UNCHECKED).order_by("-updated_at").values_list("pk", flat=True)


def left_behind() -> QuerySet[Packet, int]:
    """Whoever asks for reconciling goes on to do it, and is given time for that."""
    return behind().exclude(due__gte=Packet.Due.RECONCILING, updated_at__gt=timezone.now() - _TIME_TO_RECONCILE)


def next_to_take_up(resting: Iterable[int]) -> int | None:
    """A packet under review waits for a pause about as long as the work on it, which the next key would outdate."""
    waiting = left_behind().exclude(pk__in=resting).values_list("pk", "updated_at", "field_count", "doubt_count")
    for packet_id, touched_at, fields, doubts in waiting[:_MOST_UNDER_REVIEW]:
        if not doubts or timezone.now() - touched_at >= fields * _TIME_TO_WEIGH_A_FIELD:
            return packet_id
    return None


@contextmanager
def sparing_the_rest() -> Iterator[list[Exception]]:
    """Around one packet among many. If it has a fault, it stays unchecked, and so cannot be confirmed."""
    faults: list[Exception] = []
    try:
        yield faults
    except Exception as error:
        if not lies_in_the_data(error):
            raise
        _log.exception("A packet could not be brought up to date")
        faults.append(error)


def catch_up_all() -> dict[int, Exception]:
    """Gives the packets that are left behind, each with its fault."""
    faulty: dict[int, Exception] = {}
    for _ in range(2):  # reconciling a year leaves work in the year before
        for packet_id in list(behind().exclude(pk__in=list(faulty))):
            with sparing_the_rest() as faults:
                up_to_date(packet_id)
            if faults:
                faulty[packet_id] = faults[0]
    return faulty


def pair_open_later(packets: Iterable[Packet]) -> list[int]:
    """Gives their ids."""
    packet_ids = [each.pk for each in packets]
    for packet_id in packet_ids:
        with transaction.atomic():
            if locked(packet_id).is_open:
                with changing(packet_id) as packet:
                    pair_later(packet)
    return packet_ids


def refresh_open(packets: Iterable[Packet]) -> None:
    for each in list(packets):
        with changing(each.pk) as packet:
            if packet.is_open:
                refresh(packet)
