"""Letting an error stand, and taking that back."""

from django.db.models import Q

from eiq.errors import NotAllowedError
from eiq.workspace.models import Waiver
from eiq.workspace.safekeeping.history import OvertakenError, log, reviewing
from eiq.workspace.upkeep.catching_up import up_to_date
from eiq.workspace.upkeep.findings.waived import parts_of

_CHANGED = "The findings have changed since they were shown."


def waive(packet_id: int, messages: list[str], reason: str, who: str) -> None:
    """The findings are named by their messages, as they were shown."""
    if not reason.strip():
        raise NotAllowedError("Give the reason for waiving this error.")
    findings = [each for each in up_to_date(packet_id).findings if each["message"] in messages]
    if set(messages) != {each["message"] for each in findings}:
        raise OvertakenError(_CHANGED)
    with reviewing(packet_id) as packet:
        for part in (part for each in findings if not each["waiver"] for part in parts_of(each)):
            if not packet.waivers.filter(message=part.message, mark=part.mark).exists():
                Waiver.objects.create(
                    packet=packet, message=part.message, mark=part.mark, reason=reason.strip(), who=who
                )
                log(who, "waived", packet, old=part.message, note=reason.strip())


def withdraw_waiver(packet_id: int, message: str, who: str) -> None:
    """The finding is open again. History keeps both the waiver and its end."""
    findings = [each for each in up_to_date(packet_id).findings if each["message"] == message and each["waiver"]]
    parts = [part for each in findings for part in parts_of(each)]
    holding = Q(message__in=[part.message for part in parts]) | Q(mark__in=[part.mark for part in parts if part.mark])
    with reviewing(packet_id) as packet:
        if not packet.waivers.filter(holding).delete()[0]:
            raise OvertakenError(_CHANGED)
        waiver = findings[0]["waiver"]
        log(who, "withdrew waiver", packet, old=message, note=f"{waiver['who']} had waived it: {waiver['reason']}")
