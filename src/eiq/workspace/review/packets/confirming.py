"""Confirming a packet writes its year's records."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import groupby, islice
from operator import itemgetter

from eiq.errors import NotAllowedError
from eiq.extract.workers.pool import Workers
from eiq.workspace.models import OPEN, Inventory, Packet, Value
from eiq.workspace.safekeeping.history import OvertakenError, log, reviewing
from eiq.workspace.upkeep.backlog import Backlog
from eiq.workspace.upkeep.catching_up import refresh_open, sparing_the_rest, up_to_date
from eiq.workspace.upkeep.filings.full_records import full_records
from eiq.workspace.upkeep.filings.inventories import filing_of
from eiq.workspace.years.succession import open_year_before, tell_later_years, write_confirmed

_CHANGED = "The packet has changed since this summary was shown. Look it over again."


def confirm(packet_id: int, revision: int, who: str, how: str = "") -> None:
    """`revision` is the packet's when the reviewer saw its summary."""
    refresh_open(Packet.objects.filter(pk__in=_confirm(packet_id, revision, who, how)).order_by("year"))


def confirm_again(packet_id: int, who: str, why: str) -> None:
    """After a correction to a packet that was confirmed. Its confirmer stays who it was."""
    packet = up_to_date(packet_id)
    confirmer = Inventory.objects.get(rn=packet.rn, year=packet.year).confirmed_by
    later = _confirm(packet_id, packet.revision, who, f", {why}", confirmer)
    refresh_open(Packet.objects.filter(pk__in=later).order_by("year"))


def _confirm(packet_id: int, revision: int, who: str, how: str, confirmer: str = "") -> list[int]:
    """Gives the open packets that are read against its records."""
    seen = up_to_date(packet_id)
    if seen.is_open and (seen.revision != revision or seen.due):
        raise OvertakenError(_CHANGED)
    if obstacle := obstacle_to(seen):
        raise NotAllowedError(obstacle)
    records = full_records(filing_of(seen))  # before the lock is taken: it is slow in a large packet
    with reviewing(packet_id) as packet:
        if packet.revision != revision:
            raise OvertakenError(_CHANGED)
        write_confirmed(packet, records, confirmer or who)
        packet.values.filter(role=Value.Role.FIELD).update(is_confirmed=True)
        packet.state, packet.read_differently = Packet.State.CONFIRMED, []
        count = sum(bool(record.value) for record in records)
        action = "closed again" if confirmer else "confirmed"
        log(who, action, packet, note=f"version {packet.version}, {count:,} values{how}")
        return tell_later_years(packet.rn, packet.year)


def obstacle_to(packet: Packet) -> str:
    obstacles = {
        f"This packet is {packet.state}. A supervisor can reopen it.": not packet.is_open,
        f"Settle every doubt first; {packet.doubt_count} still open.": packet.doubt_count,
        "Approve or decline each rename first.": packet.unruled_rename_count,
        "Say whether each path that the EIQ lacks still exists.": packet.unruled_path_count,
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
            with sparing_the_rest(), suppress(NotAllowedError):  # someone has just changed it
                if (wanted is None or packet_id in wanted) and _is_clean(packet := up_to_date(packet_id)):
                    later = _confirm(packet.pk, packet.revision, who, ", with no doubt and no error")
                    confirmed.append(packet)
                    for later_id in later:
                        backlog.add(later_id)
        backlog.finish()
    return confirmed


def _is_clean(packet: Packet) -> bool:
    return not why_not_clean(packet)


def why_not_clean(packet: Packet) -> str:
    """What keeps `confirm_clean` from confirming it."""
    if obstacle := obstacle_to(packet):
        return obstacle
    if before := open_year_before(packet):
        return f"{before.year} is still open, and comes first."
    last = packet.events.filter(action__in=("reopened", "new version")).order_by("-pk").first()
    return f"{last.who} reopened it, so it is confirmed by hand." if last and last.action == "reopened" else ""
