"""Reads a page again: with what a person has said of it, or with a page before it that came out of order."""

from eiq.errors import InputError, NotAllowedError
from eiq.extract.page import Hints
from eiq.extract.readings import PageReading
from eiq.extract.workers.jobs import outcome_of
from eiq.extract.workers.pool import Workers
from eiq.extract.workers.tasks import Outcome, PageTask, read_one
from eiq.workspace.intake.grouping import rearrange
from eiq.workspace.intake.page_text import keep_words
from eiq.workspace.models import Page
from eiq.workspace.safekeeping.history import changing
from eiq.workspace.safekeeping.originals import on_page, source_of


def read_again(page: Page, before: PageReading | None) -> None:
    if kind := page.hints.get("kind"):
        _save(page, Outcome(PageReading(kind=kind, rotation=page.rotation), page.refusal))
        return
    try:
        _save(page, on_page(page, read_one, _task(page, before)))
    except InputError as error:
        raise NotAllowedError(f"The page cannot be read: {error.reason}.") from error


def join_up(packet_id: int, workers: Workers | None = None) -> None:
    """Reads again each page whose page before has come in another file, or out of order."""
    pages = Page.objects.filter(packet_id=packet_id, superseded=False, stored_reading__wants_page_before=True)
    fresh: dict[Page, Outcome] = {}
    for page in pages.exclude(printed_number=None).select_related("file").order_by("position"):
        before = _page_before(page)
        if before and (before in fresh or not _were_read_together(before, page)):
            task = _task(page, fresh[before].reading if before in fresh else before.reading)
            outcome = (
                outcome_of(workers.submit(read_one, task), page.index) if workers else on_page(page, read_one, task)
            )
            if not outcome.refusal and outcome.reading.model_dump() != page.reading.model_dump():
                fresh[page] = outcome
    if fresh:
        with changing(packet_id) as packet:  # readings and values change together, or not at all
            for page, outcome in fresh.items():
                if packet.pages.filter(pk=page.pk, hints=page.hints).exists():
                    _save(page, outcome)
            rearrange(packet)


def page_before(page: Page) -> PageReading | None:
    before = _page_before(page)
    return before.reading if before else None


def _page_before(page: Page) -> Page | None:
    if not page.packet_id or not page.printed_number:
        return None
    earlier = Page.objects.filter(packet_id=page.packet_id, superseded=False, printed_number=page.printed_number - 1)
    return earlier.filter(kind="form").order_by("file", "index").first()


def _were_read_together(before: Page, page: Page) -> bool:
    if before.file_id != page.file_id or not 0 < page.index - before.index <= 2:
        return False
    return not page.file.pages.filter(index=before.index + 1, index__lt=page.index).exclude(kind="blank").exists()


def _task(page: Page, before: PageReading | None) -> PageTask:
    return PageTask(source_of(page.file), page.index, Hints(before, **page.hints))


def _save(page: Page, outcome: Outcome) -> None:
    page.reading, page.refusal = outcome
    page.save(
        update_fields=["stored_reading", "kind", "printed_number", "rotation", "confidential", "refusal", "hints"]
    )
    keep_words(page, outcome.reading)
