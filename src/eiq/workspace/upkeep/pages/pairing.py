"""Pairs a packet's stored sheets again, with its other pages, last year's records and today's layouts.

No page is seen again. Each packet starts from its pages as they read alone, so what came first makes no difference.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from django.db.models import Q, QuerySet

from eiq.extract.fields.packet import PacketPage, can_gain, expected_in
from eiq.extract.readings import PageReading
from eiq.extract.workers.tasks import PacketTask
from eiq.workspace.models import Packet, Page, PageSheet
from eiq.workspace.reference.last_year import last_year
from eiq.workspace.reference.layouts import layout_folders, layouts_checksum
from eiq.workspace.upkeep.pages.page_order import order_pages
from eiq.workspace.upkeep.pages.pairing_task import Paired, PairingTask
from eiq.workspace.upkeep.pages.stored_readings import keep_alone, keep_paired
from eiq.workspace.upkeep.steps import Step

_PAGES_TO_A_STEP = 100
GAP = PacketPage(PageReading(kind="unreadable"))
"""No page runs on from it, so only a printed number can join the pages on either side."""


def as_scanned(pages: Iterable[Page]) -> Iterator[Page | None]:
    """With None where one was not scanned straight after the other. Files go by checksum, not by when they came."""
    in_order = sorted(pages, key=lambda page: (page.file.sha256, page.index))
    for before, page in zip([None, *in_order], in_order, strict=False):
        if before and (before.file_id, before.index + 1) != (page.file_id, page.index):
            yield None
        yield page


def stale(pages: QuerySet[Page], layouts: str) -> QuerySet[Page]:
    """Those that were paired under other layouts, unless a person has said that they are no form."""
    return pages.filter(Q(sheet__layouts__lt=layouts) | Q(sheet__layouts__gt=layouts)).exclude(hints__has_key="kind")


def with_its_sheet(page_id: int, alone: PageReading, hints: dict[str, str]) -> PacketPage:
    packed = PageSheet.objects.filter(page=page_id).values_list("packed", flat=True).first()
    return PacketPage(alone, bytes(packed) if packed else None, hints.get("form", ""), hints.get("section", ""))


@dataclass
class Pairing:
    """Planned with no lock held. It is void once the packet's `merge_count` has gone up."""

    packet: Packet
    task: PairingTask
    page_ids: dict[int, int]
    """Of the pages that go with their sheets, by their place in the task."""
    layouts: str

    def steps(self, outcome: dict[int, Paired]) -> Iterator[Step]:
        own = list(outcome.items())
        for start in range(0, len(own), _PAGES_TO_A_STEP):
            yield partial(self._write, own[start : start + _PAGES_TO_A_STEP])

    def _write(self, outcome: Iterable[tuple[int, Paired]]) -> bool:
        for index, paired in outcome:
            page = Page.objects.get(pk=self.page_ids[index])
            if index in self.task.stale:
                keep_alone(page, paired.alone, self.layouts)
            keep_paired(page, *paired)
        if self.task.stale:  # other layouts may find other page numbers
            order_pages(self.packet)
        return True


def plan_pairing(packet: Packet) -> Pairing:
    layouts, own = layouts_checksum(), packet.pages.filter(superseded=False)
    stale_ids = set(stale(own, layouts).values_list("pk", flat=True))
    wanted = stale_ids | set(own.filter(sheet__alone__isnull=False).values_list("pk", flat=True))
    pages: list[PacketPage] = []
    page_ids: dict[int, int] = {}
    for page in as_scanned(own.select_related("file").defer("stored_reading")):
        pages.append(PacketPage(page.alone) if page else GAP)
        if page and "kind" not in page.hints and (can_gain(pages[-1].alone) or page.pk in wanted):
            pages[-1] = with_its_sheet(page.pk, pages[-1].alone, page.hints)
            page_ids |= {len(pages) - 1: page.pk} if pages[-1].sheet else {}
    expected = expected_in(last_year(packet.rn, packet.year).records if page_ids else None)
    task = PacketTask(pages if page_ids else [], tuple(layout_folders()), expected)
    again = frozenset(index for index, pk in page_ids.items() if pk in stale_ids)
    return Pairing(packet, PairingTask(task, again), page_ids, layouts)
