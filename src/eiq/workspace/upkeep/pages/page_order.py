"""Keeps a packet's pages in the order of their printed numbers."""

from django.db.models import F

from eiq.workspace.models import Packet, Page
from eiq.workspace.upkeep.values.fresh_values import VALUES_TO_A_PAGE


def order_pages(packet: Packet) -> None:
    """A page without a number stays behind its neighbour. The caller holds the packet's lock."""
    own = packet.pages.filter(superseded=False).only("packet", "file", "index", "printed_number", "position")
    pages, number, order, moved = list(own.order_by("file", "index")), 0, {}, []
    for before, page in zip([None, *pages], pages, strict=False):
        number = page.printed_number or (number if before and before.file_id == page.file_id else 10**6)
        order[page] = (number, page.file_id, page.index)
    for position, page in enumerate(sorted(pages, key=lambda page: order[page]), 1):
        if page.position != position:
            if page.position:  # a page that is new has no values yet
                page.values.update(position=F("position") % VALUES_TO_A_PAGE + position * VALUES_TO_A_PAGE)
            page.position = position
            moved.append(page)
    Page.objects.bulk_update(moved, ["position"], batch_size=100)
