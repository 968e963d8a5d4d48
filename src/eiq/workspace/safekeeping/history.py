"""Every change goes through here: it is made under the packet's lock, and leaves a line of history."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction

from eiq.errors import NotAllowedError
from eiq.workspace.models import Event, Packet, Page, Value

READER = "eiq"
"""Who does what no person did."""


class OvertakenError(NotAllowedError):
    """Someone else changed this since it was shown."""


def locked(packet_id: int) -> Packet:
    """Without what the checks store, which can be large."""
    return Packet.objects.select_for_update().defer("findings", "totals", "renames").get(pk=packet_id)


@contextmanager
def changing(packet_id: int) -> Iterator[Packet]:
    with transaction.atomic():
        packet = locked(packet_id)
        yield packet
        packet.revision += 1
        packet.count_doubts()
        packet.save()


@contextmanager
def reviewing(packet_id: int) -> Iterator[Packet]:
    """For a person's edits, which a closed packet does not take."""
    with changing(packet_id) as packet:
        if not packet.is_open:
            raise NotAllowedError(f"This packet is {packet.state}. A supervisor can reopen it.")
        packet.state = Packet.State.IN_REVIEW
        yield packet


def log(who: str, action: str, about: Packet | Page | Value | None = None, **details: Any) -> Event:
    if isinstance(about, Value):
        details = about.key._asdict() | {"box": about.stored_proposal.get("box")} | details
        about = about.page
    if isinstance(about, Page):
        details = {"page": about, "rotation": about.rotation, "packet_id": about.packet_id} | details
    elif about:
        details["packet"] = about
    return Event.objects.create(who=who, action=action, **details)
