"""Every change goes through here: it is made under the packet's lock, and leaves a line of history."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction

from eiq.errors import NotAllowedError
from eiq.reconcile.records import Key
from eiq.workspace.models import Event, Packet, Page, Record, Value

READER = "eiq"
"""Who does what no person did."""
# Lines about the packet as a whole that cannot quote a value.
_PLAIN = ("received", "new version", "confirmed", "reopened", "carried anew", "closed again", "recovered year")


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


def may_quote_secrets(packet: Packet) -> bool:
    """Its findings, waivers and letters may draw on an earlier year, and on a page that has since been moved away."""
    records = Record.with_those_beneath.filter(inventory__rn=packet.rn, inventory__year__lte=packet.year)
    marked = (packet.pages.filter(confidential=True), packet.events.filter(page__confidential=True))
    return records.filter(confidential=True).exists() or any(each.exists() for each in marked)


def withholding(packet: Packet, with_confidential: bool) -> Callable[[Event], bool]:
    """Says of each line of a packet's history whether what it tells must be kept from this reader."""
    if with_confidential:
        return lambda event: False
    hidden = set(packet.values.filter(confidential=True).values_list(*Key._fields))
    has_secrets = bool(hidden) or may_quote_secrets(packet)
    return lambda event: (
        event.page.confidential or event.key in hidden if event.page else has_secrets and event.action not in _PLAIN
    )
