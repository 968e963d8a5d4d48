"""One run of `eiq ingest`: its steps in order, and what it says of them. Import it once a workspace is open."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from itertools import count
from pathlib import Path

import typer
from django.db.models import QuerySet

from eiq.cli.common import WHO, complain, counted, printable
from eiq.cli.progress import progress_bar
from eiq.extract.files.containers.arrivals import files_under
from eiq.extract.workers.pool import Workers
from eiq.workspace.intake.batches import close_batches
from eiq.workspace.intake.new_layouts import take_up_layouts
from eiq.workspace.intake.page_text import due, read_text
from eiq.workspace.intake.read_queue import read_files
from eiq.workspace.intake.receiving import Delivery, open_files, receive_path
from eiq.workspace.models import Batch, Packet, Page, SourceFile
from eiq.workspace.opening.runs import other_runs, this_run
from eiq.workspace.opening.setup import folder
from eiq.workspace.oversight.status import not_eiq, tray
from eiq.workspace.review.packets.confirming import confirm_clean
from eiq.workspace.safekeeping.page_account import batch_accounts
from eiq.workspace.upkeep.backlog import bring_up_to_date
from eiq.workspace.upkeep.catching_up import behind, catch_up_all
from eiq.workspace.years.zipped_tables import TablesInZips

_FILES_AT_ONCE = 500
_MOST_NAMED = 20


class Ingestion:
    def __init__(
        self, workers: Workers, label: str | None = None, received_on: date | None = None, password: str | None = None
    ) -> None:
        self._workers, self._label, self._received_on, self._password = workers, label, received_on, password
        self._names: dict[int, list[str]] = defaultdict(list)
        self._new = self._known = self._pages_read = self._refusals = 0

    def run(self, paths: list[Path], confirming: bool = False) -> bool:
        """Says whether nothing was refused."""
        take_up_layouts(self._workers)
        self._store(paths)
        with progress_bar("Opening", "files", logged=True) as progress:
            done, total = count(1), sum(some.filter(state="waiting", page_count=0).count() for some in self._in_parts())
            open_files(self._files(), self._workers, self._password, lambda: progress(next(done), total))
        self._read()
        self._refusals += finish_packets(confirming, self._workers)
        pages = list(due().exclude(page__file__claim__in=other_runs()).values_list("page", flat=True))
        with progress_bar("Reading attachments", logged=True) as progress:
            done = count(1)
            read_text(pages, self._workers, lambda: progress(next(done), len(pages)))
        self._report()
        return not self._refusals

    def _store(self, paths: list[Path]) -> None:
        tables = TablesInZips(WHO)
        with progress_bar("Storing", "files", logged=True) as progress:
            for path in paths:
                label = self._label or _label_of(path)
                delivery = Delivery(WHO, label, self._received_on, self._password, this_run().name)
                for file in files_under(path, (folder(),)):
                    name = file.relative_to(path).as_posix() if file != path else path.name or str(path)
                    for taken in receive_path(file, name, delivery, tables.load):
                        if taken.file.pk:
                            self._names[taken.file.pk].append(taken.name)
                        else:
                            self._refuse(str(file), taken.file.reason)
                        self._new += taken.is_new
                        self._known += bool(taken.file.pk) and not taken.is_new
                        progress(self._new + self._known, None)
        for line in tables.told:
            typer.echo(line)
        for problem in tables.problems:
            self._refuse(problem.file, problem.reason)
        close_batches({self._label or _label_of(path) for path in paths})

    def _read(self) -> None:
        total = before = 0
        for some in self._in_parts():
            total += sum(some.filter(state="waiting").values_list("page_count", flat=True))
            before += Page.objects.filter(file__in=some.filter(state="waiting")).count()
        with progress_bar(logged=True) as progress:

            def page_saved() -> None:
                self._pages_read += 1
                progress(before + self._pages_read, total)

            progress(before, total)
            read_files(self._files(), self._workers, page_saved)

    def _report(self) -> None:
        batches = set()
        for file in self._files():
            batches.add(file.batch_id)
            for name in self._names[file.pk] if file.reason else ():
                self._refuse(name, file.reason)
        for some in self._in_parts():
            for attached in SourceFile.objects.filter(within__in=some).order_by("pk"):
                self._refuse(attached.name, attached.reason)
        others = [file.name for some in self._in_parts() for file in not_eiq().filter(pk__in=some)]
        for name in others[:_MOST_NAMED]:
            typer.echo(printable(f"{name}: not an EIQ"))
        if others[_MOST_NAMED:]:
            typer.echo(f"{counted(len(others) - _MOST_NAMED, 'more file')}: not an EIQ; eiq status --json lists them")
        known = f" {counted(self._known, 'file')} had come before." * bool(self._known)
        in_tray = f" The tray holds {counted(waiting, 'page')} of unknown site." if (waiting := tray().count()) else ""
        typer.echo(
            f"Took in {counted(self._new, 'new file')} and read {counted(self._pages_read, 'page')}.{known}{in_tray}"
        )
        for batch in Batch.objects.order_by("pk"):
            if batch.pk in batches:
                typer.echo(f"{batch}: {batch_accounts([batch])[batch.pk]}")

    def _refuse(self, name: str, reason: str) -> None:
        self._refusals += 1
        complain(f"{name}: {reason}")

    def _in_parts(self) -> Iterator[QuerySet[SourceFile]]:
        """In the order in which they first came, which a second run does not change."""
        ids = sorted(self._names)
        for start in range(0, len(ids), _FILES_AT_ONCE):
            yield SourceFile.objects.filter(pk__in=ids[start : start + _FILES_AT_ONCE]).order_by("pk")

    def _files(self) -> Iterator[SourceFile]:
        return (file for some in self._in_parts() for file in some)


def _label_of(path: Path) -> str:
    whole = path.absolute() if path.name not in ("", "..") else path.resolve()
    return (whole.name if whole.suffix.lower() == ".zip" or whole.is_dir() else whole.parent.name) or "scans"


def finish_packets(confirming: bool, workers: Workers) -> int:
    """Gives the number that could not be reconciled."""
    bring_up_to_date(behind(), workers)
    for packet_id, fault in (faulty := catch_up_all()).items():
        complain(f"{Packet.objects.get(pk=packet_id)}: its pages are kept, but could not be reconciled: {fault!r:.200}")
    if confirming and (confirmed := confirm_clean(WHO, workers=workers)):
        catch_up_all()
        typer.echo(f"Confirmed {counted(len(confirmed), 'packet')} with no doubt and no error.")
    return len(faulty)
