"""Puts pages into packets by RN and year. Revised pages make a new version, and a packet with no page is hidden."""

from collections import Counter
from collections.abc import Sequence

from django.db import transaction

from eiq.reconcile.records import Key
from eiq.workspace.intake.revisions import replaced_by, revised_by
from eiq.workspace.models import Packet, Page, Value, Version
from eiq.workspace.safekeeping.history import changing, log
from eiq.workspace.upkeep.pages.page_order import order_pages
from eiq.workspace.upkeep.pages.stored_readings import stand_alone
from eiq.workspace.upkeep.proposals import pair_later

_PAGES_TO_A_QUERY = 500


def place(pages: Sequence[Page], rn: str, year: int, who: str) -> Packet:
    """Leaves the packet due to be paired."""
    with transaction.atomic(), changing(_packet_for(rn, year)) as packet:
        for page in pages:
            bring_back_what_it_replaced(page)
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
    packet.is_empty = not packet.pages.exists()
    if packet.is_open:
        pair_later(packet)


def bring_back_what_it_replaced(page: Page) -> None:
    """For a page that is about to leave its packet. The caller holds that packet's lock."""
    if page.packet_id and not page.superseded:
        Page.objects.filter(pk__in=[old.pk for old in replaced_by(page)]).update(superseded=False)


def _packet_for(rn: str, year: int) -> int:
    packet = Packet.with_the_empty.only("is_empty").get_or_create(rn=rn, year=year)[0]
    if packet.is_empty:
        Packet.with_the_empty.filter(pk=packet.pk).update(is_empty=False, state=Packet.State.RECEIVED)
    return packet.pk


def _new_version(packet: Packet, who: str) -> None:
    values = packet.values.filter(role=Value.Role.FIELD, removed=False).values_list(*Key._fields, "value")
    Version.objects.create(packet=packet, number=packet.version, values=list(values))
    log(who, "new version", packet, old=str(packet.version), new=str(packet.version + 1))
    packet.version += 1
    packet.state = Packet.State.RECEIVED
