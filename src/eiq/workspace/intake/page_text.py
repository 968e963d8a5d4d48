"""The words on each page. A form's come with its reading; other pages wait for Tesseract until the forms are done."""

from collections.abc import Callable, Iterator, Sequence

from django.db.models import QuerySet

from eiq.errors import InputError, UnreachableError
from eiq.extract.workers.pool import Workers
from eiq.extract.workers.process import GaveUpError
from eiq.extract.workers.tasks import PageTask, words_on
from eiq.workspace.intake.receiving import out_of_reach
from eiq.workspace.models import Page, PageText
from eiq.workspace.safekeeping.originals import source_of


def due() -> QuerySet[PageText]:
    return PageText.objects.filter(is_due=True).order_by("page")


def read_text(page_ids: Sequence[int], workers: Workers, page_saved: Callable[[], None] = lambda: None) -> None:
    def tasks() -> Iterator[tuple[Page, PageTask]]:
        for pk in page_ids:
            if page := Page.objects.select_related("file").filter(pk=pk, text__is_due=True).first():
                yield page, PageTask(source_of(page.file), page.index, rotation=page.rotation)

    for page, reading in workers.each(words_on, tasks()):
        same = PageText.objects.filter(page=page, page__rotation=page.rotation, is_due=True)
        try:
            words = reading.result()
        except UnreachableError as error:
            raise out_of_reach(error) from error
        except (InputError, GaveUpError):
            words = []
        words = words or same.values_list("words", flat=True).first() or []
        same.update(is_due=False, words=words, text=" ".join(word for word, _ in words))
        page_saved()
