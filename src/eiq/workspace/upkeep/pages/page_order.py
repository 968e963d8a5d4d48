"""Keeps a packet's pages in the order of their printed numbers."""

from collections import defaultdict

from django.db.models import F

from eiq.workspace.models import Packet, Page
from eiq.workspace.upkeep.values.fresh_values import VALUES_TO_A_PAGE

_PAGES_TO_A_QUERY = 500


def order_pages(packet: Packet) -> None:
    """A page without a number stays behind its neighbour. The caller holds the packet's lock."""
    own = packet.pages.filter(superseded=False).only("packet", "file", "index", "printed_number", "position")
    pages, number, order = list(own.order_by("file", "index")), 0, {}
    # Pages that were scanned in order have positions that follow their ids, so one query sets hundreds.
    moved: dict[int, list[int]] = defaultdict(list)
    for before, page in zip([None, *pages], pages, strict=False):
        number = page.printed_number or (number if before and before.file_id == page.file_id else 10**6)
        order[page] = (number, page.file_id, page.index)
    for position, page in enumerate(sorted(pages, key=lambda page: order[page]), 1):
        if page.position != position:
            if page.position:  # a page that is new has no values yet
                page.values.update(position=F("position") % VALUES_TO_A_PAGE + position * VALUES_TO_A_PAGE)
            moved[position - page.pk].append(page.pk)
    for offset, ids in moved.items():
        for start in range(0, len(ids), _PAGES_TO_A_QUERY):
            Page.objects.filter(pk__in=ids[start : start + _PAGES_TO_A_QUERY]).update(position=F("pk") + offset)
