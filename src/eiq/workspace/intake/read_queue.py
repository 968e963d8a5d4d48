"""Reads the files that wait. Each page is saved as it is read, so a run that is stopped goes on where it left off."""

from collections.abc import Callable, Iterable, Iterator

from django.db import transaction

from eiq.errors import InputError
from eiq.extract.workers.jobs import Job, read_jobs
from eiq.extract.workers.pool import Workers
from eiq.extract.workers.tasks import Outcome, refused
from eiq.workspace.intake.placing import Placing
from eiq.workspace.intake.receiving import out_of_reach
from eiq.workspace.models import Page, SourceFile
from eiq.workspace.opening.setup import lies_in_the_data
from eiq.workspace.reference.layouts import layouts_checksum
from eiq.workspace.safekeeping.originals import source_of
from eiq.workspace.upkeep.pages.stored_readings import keep_sheet, keep_words


class _SavedJob(Job):
    def __init__(self, file: SourceFile, saved: Callable[[], None]) -> None:
        super().__init__(source_of(file), set(range(file.page_count)) - set(file.pages.values_list("index", flat=True)))
        self.file, self._saved, self._layouts = file, saved, layouts_checksum()

    def keep(self, index: int, outcome: Outcome) -> None:
        try:
            self._store(index, outcome)
        except Exception as error:
            if not lies_in_the_data(error):
                raise
            self._store(index, refused(index, f"what was read on it could not be stored ({type(error).__name__})"))
        self._saved()

    def _store(self, index: int, outcome: Outcome) -> None:
        page = Page(file=self.file, index=index, refusal=outcome.refusal)
        page.reading = outcome.reading
        with transaction.atomic():
            SourceFile.objects.select_for_update().get(pk=self.file.pk)  # another process may be at the same file
            if not self.file.pages.filter(index=index).exists():
                page.save()
                keep_sheet(page, outcome.sheet, self._layouts)
                keep_words(page, outcome.reading)


def read_files(files: Iterable[SourceFile], workers: Workers, page_saved: Callable[[], None] = lambda: None) -> None:
    """For files whose pages have been counted. They go into packets in the order given, whichever is read first."""

    def saved() -> None:
        page_saved()
        placing.collect()

    def jobs() -> Iterator[_SavedJob]:
        for file in files:
            file.refresh_from_db()
            if file.state == SourceFile.State.WAITING and file.page_count:
                yield _SavedJob(file, saved)

    placing = Placing(workers)
    try:
        for job in read_jobs(jobs(), workers):
            placing.add(job.file)
        placing.finish()
    except InputError as error:  # each file could be opened when it was taken in
        raise out_of_reach(error) from error
