"""Puts pages into packets by RN and year. Revised pages make a new version."""

from collections import Counter
from collections.abc import Sequence

from eiq.reconcile.records import Key
from eiq.workspace.intake.revisions import revised_by
from eiq.workspace.models import Packet, Page, Value, Version
from eiq.workspace.safekeeping.history import changing, log
from eiq.workspace.upkeep.page_order import order_pages
from eiq.workspace.upkeep.proposals import pair_later
from eiq.workspace.upkeep.stored_readings import stand_alone

_PAGES_TO_A_QUERY = 500


def place(pages: Sequence[Page], rn: str, year: int, who: str) -> Packet:
    """Leaves the packet due to be paired."""
    with changing(Packet.objects.get_or_create(rn=rn, year=year)[0].pk) as packet:
        numbers = set(packet.pages.filter(superseded=False).values_list("printed_number", flat=True))
        revised = [old for page in pages if page.printed_number in numbers for old in revised_by(page, packet)]
        if revised or (not packet.is_open and any(page.kind in ("form", "unreadable") for page in pages)):
            _new_version(packet, who)
        Page.objects.filter(pk__in=[page.pk for page in revised]).update(superseded=True)
        stand_alone(page.pk for page in revised)
        for page in pages:
            page.packet, page.version, page.set_aside, page.superseded = packet, packet.version, False, False
        for start in range(0, len(pages), _PAGES_TO_A_QUERY):
            ids = [page.pk for page in pages[start : start + _PAGES_TO_A_QUERY]]
            Page.objects.filter(pk__in=ids).update(
                packet=packet, version=packet.version, set_aside=False, superseded=False
            )
            Value.objects.filter(page__in=ids).update(packet=packet)
            stand_alone(ids)
        for file, count in Counter(page.file for page in pages).items():
            log(who, "received", packet, note=f"{count} of the pages of {file.name}")
        rearrange(packet)
    return packet


def rearrange(packet: Packet) -> None:
    """After its pages have changed. The caller holds its lock."""
    order_pages(packet)
    if packet.is_open:
        pair_later(packet)


def _new_version(packet: Packet, who: str) -> None:
    values = packet.values.filter(role=Value.Role.FIELD, removed=False).values_list(*Key._fields, "value")
    Version.objects.create(packet=packet, number=packet.version, values=list(values))
    log(who, "new version", packet, old=str(packet.version), new=str(packet.version + 1))
    packet.version += 1
    packet.state = Packet.State.RECEIVED
