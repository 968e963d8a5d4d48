"""Takes up a change in the workspace's layouts. Any step can be cut short, and done again."""

from collections import defaultdict
from collections.abc import Iterator

from django.db import transaction
from django.db.models import Exists, OuterRef, Q

from eiq.extract.workers.pool import Workers
from eiq.extract.workers.process import GaveUpError
from eiq.extract.workers.tasks import PacketTask
from eiq.reconcile.results import Reason
from eiq.workspace.intake.grouping import place, rearrange
from eiq.workspace.intake.sorting import SiteYear, sorted_pages
from eiq.workspace.models import OPEN, Packet, Page, SourceFile
from eiq.workspace.reference.layouts import forms, layout_folders, layouts_checksum
from eiq.workspace.safekeeping.history import READER, changing, log
from eiq.workspace.upkeep.backlog import bring_up_to_date
from eiq.workspace.upkeep.catching_up import pair_open_later
from eiq.workspace.upkeep.pages.pairing import stale, with_its_sheet
from eiq.workspace.upkeep.pages.pairing_task import PairingTask, pair_alone
from eiq.workspace.upkeep.pages.stored_readings import keep_alone

_PAGES_TO_A_TASK = 20
_BY_A_PERSON = ("moved page", "set aside", "sent to the tray")
_OTHER_SITE = Reason(code="other-site", message="With the new layouts, this page may be for another site or year.")


def take_up_layouts(workers: Workers) -> None:
    """Pairs the pages of open packets again, and those in no packet, if they were paired under other layouts."""
    forms()  # a bad layout is refused before any work
    layouts = layouts_checksum()
    pages = stale(Page.objects.filter(superseded=False), layouts)
    _pair_unplaced(list(pages.filter(packet=None).exclude(kind="blank").values_list("pk", flat=True)), layouts, workers)
    packets = Packet.objects.filter(OPEN, Exists(pages.filter(packet=OuterRef("pk"))))
    bring_up_to_date(pair_open_later(packets.only("pk").order_by("pk")), workers)
    for file in list(SourceFile.objects.filter(state=SourceFile.State.READ, is_sorted=False).order_by("pk")):
        bring_up_to_date(_sort_again(file), workers)


def _pair_unplaced(page_ids: list[int], layouts: str, workers: Workers) -> None:
    def tasks() -> Iterator[tuple[tuple[list[Page], PairingTask], PairingTask]]:
        for start in range(0, len(page_ids), _PAGES_TO_A_TASK):
            pages = list(Page.objects.filter(pk__in=page_ids[start : start + _PAGES_TO_A_TASK]))
            own = [with_its_sheet(page.pk, page.alone, page.hints) for page in pages]
            task = PairingTask(PacketTask(own, tuple(layout_folders()), {}), frozenset(range(len(own))))
            yield (pages, task), task

    for (pages, task), pairing in workers.each(pair_alone, tasks()):
        try:
            readings = pairing.result()
        except GaveUpError:
            readings = pair_alone(task)
        with transaction.atomic():
            for index, seen in enumerate(pages):
                page = Page.objects.select_for_update().get(pk=seen.pk)
                if page.packet_id is None and page.hints == seen.hints:
                    keep_alone(page, readings[index], layouts)


@transaction.atomic
def _sort_again(file: SourceFile) -> list[int]:
    """A page that is now recognised goes to the site that it names. Gives the packets that have changed."""
    if not SourceFile.objects.filter(pk=file.pk, is_sorted=False).update(is_sorted=True):
        return []
    found = sorted_pages(file, set())
    free = file.pages.filter(Q(packet=None) | Q(packet__in=Packet.objects.filter(OPEN)), superseded=False)
    free = free.filter(sheet__isnull=False).exclude(events__action__in=_BY_A_PERSON)
    moving: dict[SiteYear, list[Page]] = defaultdict(list)
    changed: set[int] = set()
    for page in free.defer("stored_reading").order_by("index"):
        guess, doubts = found[page.pk].guess, found[page.pk].doubts
        named = (guess["rn"], guess["year"]) if guess["sure"] else None
        here = Packet.objects.filter(pk=page.packet_id or 0).values_list("rn", "year").first()
        if named and named != here and _can_go(page, named):
            moving[named].append(page)
            page.values.all().delete()
            log(READER, "sorted again", page, new=f"{named[0]} for {named[1]}")
        elif named != here:
            guess = guess | {"sure": False}
            doubts = [_OTHER_SITE.model_dump(mode="json")] if here and page.kind in ("form", "unreadable") else []
        if page.packet_id and (named != here or doubts != page.site_doubts):
            changed.add(page.packet_id)
        page.guess, page.site_doubts = guess, doubts
        page.save(update_fields=["guess", "site_doubts"])
    arrived = [place(pages, rn, year, READER).pk for (rn, year), pages in moving.items()]
    for packet_id in sorted(changed):
        with changing(packet_id) as packet:
            rearrange(packet)
    return sorted({*changed, *arrived})


def _can_go(page: Page, site: SiteYear) -> bool:
    """It is for a person to move a page that they have worked on, and to add one to a closed packet."""
    is_closed = Packet.objects.filter(rn=site[0], year=site[1]).exclude(OPEN).exists()
    return not is_closed and not page.values.filter(Q(decided_by__gt="") | Q(keyed_in=True)).exists()
