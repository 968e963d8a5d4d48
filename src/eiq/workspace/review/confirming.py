"""Confirming a packet writes its year's records."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import groupby, islice
from operator import itemgetter

from eiq.errors import NotAllowedError
from eiq.extract.workers.pool import Workers
from eiq.workspace.models import OPEN, Inventory, Packet, Record
from eiq.workspace.safekeeping.history import OvertakenError, log, reviewing
from eiq.workspace.upkeep.backlog import Backlog
from eiq.workspace.upkeep.catching_up import pair_open_later, refresh_open, up_to_date
from eiq.workspace.upkeep.inventories import filing_of, full_records
from eiq.workspace.years.succession import open_year_before, tell_later_years

_CHANGED = "The packet has changed since this summary was shown. Look it over again."


def confirm(packet_id: int, revision: int, who: str, how: str = "") -> None:
    """`revision` is the packet's when the reviewer saw its summary."""
    later = _confirm(packet_id, revision, who, how)
    pair_open_later(later)
    refresh_open(later)


def _confirm(packet_id: int, revision: int, who: str, how: str) -> list[Packet]:
    """Gives the open packets that are read against its records."""
    seen = up_to_date(packet_id)
    if seen.is_open and (seen.revision != revision or seen.due):
        raise OvertakenError(_CHANGED)
    if obstacle := _obstacle(seen):
        raise NotAllowedError(obstacle)
    records = list(full_records(filing_of(seen)))  # before the lock is taken: it is slow in a large packet
    with reviewing(packet_id) as packet:
        if packet.revision != revision:
            raise OvertakenError(_CHANGED)
        inventory, _ = Inventory.objects.update_or_create(
            rn=packet.rn, year=packet.year, defaults={"confirmed_by": who}
        )
        inventory.records.all().delete()
        for record in records:
            record.inventory = inventory
        Record.objects.bulk_create(records, batch_size=2000)
        packet.state = Packet.State.CONFIRMED
        count = sum(bool(record.value) for record in records)
        log(who, "confirmed", packet, note=f"version {packet.version}, {count:,} values{how}")
        return tell_later_years(packet.rn, packet.year)


def _obstacle(packet: Packet) -> str:
    obstacles = {
        f"This packet is {packet.state}. A supervisor can reopen it.": not packet.is_open,
        f"Settle every doubt first; {packet.doubt_count} still open.": packet.doubt_count,
        "Approve or decline each rename first.": packet.unruled_rename_count,
        "Fix each error, or waive it with a reason.": packet.error_count,
        "The packet has no values to confirm.": not packet.field_count,
    }
    return next((message for message, applies in obstacles.items() if applies), "")


def clean_packets(most: int) -> list[Packet]:
    """Those that `confirm_clean` would take, as of their last check."""
    likely = Packet.objects.filter(OPEN, doubt_count=0, error_count=0).defer("findings", "totals")
    return list(islice(filter(_is_clean, likely.order_by("year", "pk")), most))


def confirm_clean(who: str, packet_ids: Iterable[int] | None = None, workers: Workers | None = None) -> list[Packet]:
    """Confirms the packets with no doubt and no error. A year goes first, as it may clear the doubts of the next."""
    wanted = None if packet_ids is None else set(packet_ids)
    packets = Packet.objects.filter(OPEN).order_by("year", "pk").values_list("year", "pk")
    confirmed, backlog = [], Backlog(workers or Workers())
    for _, own in groupby(list(packets), itemgetter(0)):
        for _, packet_id in own:
            if (wanted is None or packet_id in wanted) and _is_clean(packet := up_to_date(packet_id)):
                with suppress(NotAllowedError):  # someone has just changed it
                    later = _confirm(packet.pk, packet.revision, who, ", with no doubt and no error")
                    confirmed.append(packet)
                    for later_id in pair_open_later(later):
                        backlog.add(later_id)
        backlog.finish()
    return confirmed


def _is_clean(packet: Packet) -> bool:
    """A packet that someone reopened is theirs to confirm."""
    if _obstacle(packet) or open_year_before(packet):
        return False
    last = packet.events.filter(action__in=("reopened", "new version")).order_by("-pk").first()
    return last is None or last.action != "reopened"
