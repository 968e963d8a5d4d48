"""A reviewer's word on a packet as a whole: rulings, and returning, reopening or withdrawing it."""

from django.db import transaction

from eiq.errors import NotAllowedError
from eiq.workspace.models import Packet, PathRuling, RenameRuling
from eiq.workspace.review.packets.waivers import waive as waive
from eiq.workspace.safekeeping.history import OvertakenError, changing, locked, log, reviewing
from eiq.workspace.upkeep.catching_up import up_to_date
from eiq.workspace.upkeep.proposals import pair_later, refresh, weigh_later
from eiq.workspace.years.succession import take_back_confirmed, tell_later_years


def rule_on_rename(packet_id: int, what: str, existing: str, requested: str, approved: bool, who: str) -> None:
    """An approved name goes into the records when the packet is confirmed, with the old one beside it."""
    names = {"what": what, "existing": existing, "requested": requested}
    asked = next((each for each in up_to_date(packet_id).renames if each.items() >= names.items()), None)
    if asked is None:
        raise OvertakenError("The request has changed since it was shown.")
    if approved and asked["obstacle"]:
        raise NotAllowedError(asked["obstacle"])
    with reviewing(packet_id) as packet:
        ruling = {"approved": approved, "who": who}
        RenameRuling.objects.update_or_create(ruling, packet=packet, what=what, existing=existing, requested=requested)
        action = "approved rename" if approved else "declined rename"
        log(who, action, packet, old=existing, new=requested, note=what.upper())
        weigh_later(packet)  # next year's printout has the new name


def return_to_filer(packet_id: int, reason: str, who: str) -> None:
    if not reason.strip():
        raise NotAllowedError("Give the reason for returning the packet.")
    up_to_date(packet_id)
    with reviewing(packet_id) as packet:
        packet.state = Packet.State.RETURNED
        end_confirmation(packet, who, "it was returned to the filer")
        log(who, "returned", packet, note=reason.strip())


def rule_on_path(packet_id: int, fin: str, epn: str, kept: bool, who: str) -> None:
    """A path that is kept has last year's records carried forward. One that is not has ended."""
    if not any((each["fin"], each["epn"]) == (fin, epn) for each in up_to_date(packet_id).lacking_paths):
        raise OvertakenError("The packet no longer lacks that path.")
    with reviewing(packet_id) as packet:
        PathRuling.objects.update_or_create({"kept": kept, "who": who}, packet=packet, fin=fin, epn=epn)
        log(who, "kept path" if kept else "removed path", packet, note=f"{fin} / {epn}")


def withdraw(packet_id: int, reason: str, who: str) -> None:
    """Takes its records out of the year, and leaves the packet open with every decision."""
    if not reason.strip():
        raise NotAllowedError("Give the reason for withdrawing the confirmation.")
    with transaction.atomic():
        if not locked(packet_id).is_open:
            reopen(packet_id, who, reason.strip())
        with changing(packet_id) as packet:
            if not end_confirmation(packet, who, reason.strip()):
                raise NotAllowedError("This packet has no confirmed records.")


def end_confirmation(packet: Packet, who: str, why: str) -> bool:
    """The caller holds the packet's lock."""
    if count := take_back_confirmed(packet):
        log(who, "withdrew", packet, old=f"{count:,} records", note=why)
        tell_later_years(packet.rn, packet.year)
    return bool(count)


def reopen(packet_id: int, who: str, why: str = "") -> None:
    """Its confirmed records stand until it is confirmed again, returned or withdrawn."""
    with changing(packet_id) as packet:
        if packet.is_open:
            raise NotAllowedError("The packet is already open.")
        log(who, "reopened", packet, old=packet.state, note=why)
        packet.state, packet.needs_second_look = Packet.State.IN_REVIEW, False
        pair_later(packet)  # last year's records and the layouts may have changed while it was closed
        refresh(packet)
