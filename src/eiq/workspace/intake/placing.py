"""Hands the pages of files that have been read to their packets. Any step can be cut short, and done again."""

from collections import defaultdict

from django.db import transaction

from eiq.extract.workers.pool import Workers
from eiq.workspace.intake.grouping import place
from eiq.workspace.intake.sorting import SiteYear, sort_pages
from eiq.workspace.models import Packet, Page, SourceFile
from eiq.workspace.safekeeping.history import READER
from eiq.workspace.upkeep.backlog import Backlog

_ONE_SHEET = 2
_MOST_HELD = 200
_MOST_REFUSALS_NAMED = 10


class Placing:
    """Some scanners make a file of each sheet. A site's run of those is placed at once, and so paired once."""

    def __init__(self, workers: Workers) -> None:
        self._backlog = Backlog(workers)
        self._placed: list[tuple[list[SourceFile], list[int]]] = []
        self._files: list[SourceFile] = []
        self._pages: dict[SiteYear, list[int]] = defaultdict(list)
        self._numbers: set[int] = set()

    def add(self, file: SourceFile) -> None:
        if file.pages.filter(kind="form").exclude(stored_reading__header__has_key="rn").exists():
            self._backlog.finish()  # its account number may be one that an earlier packet is about to give
        sort_pages(file, set(self._pages))
        bound = file.pages.filter(guess__sure=True).order_by("index").values_list("pk", "guess", "printed_number")
        pages = [(pk, (guess["rn"], guess["year"]), number) for pk, guess, number in bound]
        numbers = {number for _, _, number in pages if number}
        # A page that comes a second time may be a revision, which needs the first to be in its packet.
        if {site for _, site, _ in pages} - set(self._pages) or numbers & self._numbers:
            self._place()
        self._files.append(file)
        self._numbers |= numbers
        for pk, site, _ in pages:
            self._pages[site].append(pk)
        if file.page_count > _ONE_SHEET or len(self._pages) != 1 or len(self._files) >= _MOST_HELD:
            self._place()

    def collect(self) -> None:
        """A file counts as read once its packets are up to date, so a run that is stopped comes back to it."""
        self._backlog.collect()
        placed, self._placed = self._placed, []
        for files, packet_ids in placed:
            if any(packet_id in self._backlog for packet_id in packet_ids):
                self._placed.append((files, packet_ids))
            else:
                _mark_read(files)

    def finish(self) -> None:
        self._place()
        self._backlog.finish()
        self.collect()

    def _place(self) -> None:
        packet_ids = []
        for (rn, year), page_ids in self._pages.items():
            known = Page.objects.filter(packet__rn=rn, packet__year=year, superseded=False)
            if self._numbers.intersection(known.values_list("printed_number", flat=True)):
                self._backlog.finish()  # a revision is shown against the values before it
            with transaction.atomic():
                list(SourceFile.objects.select_for_update().filter(pk__in=[file.pk for file in self._files]))
                unplaced = Page.objects.filter(pk__in=page_ids, packet=None).order_by("file", "index")
                if pages := list(unplaced.select_related("file").defer("stored_reading")):
                    place(pages, rn, year, READER)
            packet_ids.append(Packet.objects.get(rn=rn, year=year).pk)
            self._backlog.add(packet_ids[-1])
        if self._files:
            self._placed.append((self._files, packet_ids))
        self._files, self._pages, self._numbers = [], defaultdict(list), set()
        self.collect()


@transaction.atomic
def _mark_read(files: list[SourceFile]) -> None:
    for file in files:
        file.state, file.reason = SourceFile.State.READ, _refused_pages(file)
        file.save(update_fields=["state", "reason"])


def _refused_pages(file: SourceFile) -> str:
    refusals = list(file.pages.exclude(refusal="").order_by("index").values_list("refusal", flat=True))
    more = len(refusals) - _MOST_REFUSALS_NAMED
    return "; ".join(refusals[:_MOST_REFUSALS_NAMED]) + f"; and {more} more" * (more > 0)
