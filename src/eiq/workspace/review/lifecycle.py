"""A reviewer's word on a packet as a whole: waivers, renames, returning it and reopening it."""

from eiq.errors import NotAllowedError
from eiq.workspace.models import Packet, RenameRuling, Waiver
from eiq.workspace.safekeeping.history import OvertakenError, changing, log, reviewing
from eiq.workspace.upkeep.catching_up import up_to_date
from eiq.workspace.upkeep.proposals import pair_later, refresh, weigh_later


def waive(packet_id: int, messages: list[str], reason: str, who: str) -> None:
    if not reason.strip():
        raise NotAllowedError("Give the reason for waiving this error.")
    if not set(messages) <= {finding["message"] for finding in up_to_date(packet_id).findings}:
        raise OvertakenError("The findings have changed since they were shown.")
    with reviewing(packet_id) as packet:
        for message in dict.fromkeys(messages):
            Waiver.objects.create(packet=packet, message=message, reason=reason.strip(), who=who)
            log(who, "waived", packet, old=message, note=reason.strip())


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
        log(who, "returned", packet, note=reason.strip())


def reopen(packet_id: int, who: str, why: str = "") -> None:
    """Its confirmed records stand until it is confirmed again."""
    with changing(packet_id) as packet:
        if packet.is_open:
            raise NotAllowedError("The packet is already open.")
        log(who, "reopened", packet, old=packet.state, note=why)
        packet.state, packet.needs_second_look = Packet.State.IN_REVIEW, False
        pair_later(packet)  # last year's records and the layouts may have changed while it was closed
        refresh(packet)
