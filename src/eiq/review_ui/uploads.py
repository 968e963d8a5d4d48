"""Takes in a file that came over HTTP, from the inbox or from another system."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.template.defaultfilters import pluralize

from eiq.errors import NotAllowedError
from eiq.workspace.intake.batches import is_possible_day
from eiq.workspace.intake.receiving import Delivery, Taken, open_files, receive_path
from eiq.workspace.models import SourceFile
from eiq.workspace.safekeeping.originals import drafting, helper, storing
from eiq.workspace.years.zipped_tables import TablesInZips

MOST_PROBLEMS = 50
_FILES_TO_A_QUERY = 500


@dataclass(frozen=True)
class Receipt:
    message: str
    problems: list[str]
    taken: list[Taken]


@contextmanager
def copy_of(sent: "UploadedFile[Any]") -> Iterator[tuple[Path, str]]:
    """With its name."""
    name = sent.name or "file"
    with storing(name), drafting() as copy:
        with copy.open("wb") as stream:
            stream.writelines(sent.chunks())
        yield copy, name


def take_in(copy: Path, name: str, delivery: Delivery) -> Receipt:
    """Stores and opens it, and leaves the reading to the background. A lone file that is refused raises."""
    tables = TablesInZips(delivery.who)
    taken = list(receive_path(copy, name, delivery, tables.load))
    if not taken:
        return Receipt(" ".join(tables.told), list(map(str, tables.problems[:MOST_PROBLEMS])), [])
    open_files([each.file for each in taken], helper(), delivery.password)
    turned_away = [each for each in taken if each.file.state == SourceFile.State.REFUSED]
    if (taken[0].name == name or len(taken) == 1) and not tables.told:
        if turned_away:
            raise NotAllowedError(f"Refused: {taken[0].file.reason}.")
        if not taken[0].is_new:
            return Receipt(f"Already here, as {taken[0].file.name}.", [], taken)
    pages, known = sum(each.file.page_count for each in taken if each.is_new), sum(not each.is_new for each in taken)
    stored = f"Stored, {pages} page{pluralize(pages)}." + f" Already here: {known} of its files." * bool(known)
    unopened = SourceFile.objects.filter(within__in=[each.file.pk for each in taken[:_FILES_TO_A_QUERY]])
    problems = [f"{each.name}: {each.file.reason}" for each in turned_away]
    problems += [*(f"{each.name}: {each.reason}" for each in unopened), *map(str, tables.problems)]
    if (more := len(problems) - MOST_PROBLEMS) > 0:
        problems[MOST_PROBLEMS:] = [f"And {more:,} more."]
    return Receipt(" ".join([stored, *tables.told]), problems, taken)


def day_of_receipt(text: str | None) -> date | None:
    if not text:
        return None
    try:
        day = date.fromisoformat(text)
    except ValueError:
        day = date.min
    if not is_possible_day(day):
        raise NotAllowedError("Give the day on which the mail was received: today, or earlier.")
    return day
