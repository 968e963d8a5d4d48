"""Checks the stored files against their checksums, and the database against itself."""

import zlib
from collections.abc import Callable, Iterator
from pathlib import Path

from django.db import connection
from django.db.models import Exists, F, OuterRef
from pydantic import ValidationError

from eiq.errors import plainly
from eiq.extract.readings import PageReading
from eiq.extract.sheet import Sheet
from eiq.workspace.models import Page, PageSheet, SourceFile, Value
from eiq.workspace.opening.setup import folder
from eiq.workspace.safekeeping.originals import checksum, original, unlocked
from eiq.workspace.safekeeping.page_account import file_accounts
from eiq.workspace.safekeeping.record_audit import faults_in_records


def faults(progress: Callable[[int, int], None] = lambda done, total: None) -> Iterator[str]:
    yield from _in_the_database()
    files, accounts = SourceFile.objects.order_by("pk"), file_accounts(SourceFile.objects.all())
    total = files.count()
    for done, file in enumerate(files.iterator(), 1):
        for path, sha256 in stored_copies(file):
            if fault := _of_a_copy(path, sha256):
                yield f"{file.name}: its stored copy {path} {fault}"
        if file.pk in accounts and accounts[file.pk].unaccounted:
            yield f"{file.name}: its pages do not balance: {accounts[file.pk]}"
        yield from _in_pages(file)
        progress(done, total)
    yield from faults_in_records()
    astray = Value.objects.filter(page=OuterRef("pk")).exclude(packet=OuterRef("packet"))
    for page in Page.objects.filter(Exists(astray), packet__isnull=False).defer("stored_reading"):
        yield f"{page}: it has values in a packet other than its own"
    for page in Page.objects.filter(index__gte=F("file__page_count")).defer("stored_reading"):
        yield f"{page}: the file has no such page"


def stored_copies(file: SourceFile) -> Iterator[tuple[Path, str]]:
    """Each with the checksum that it should have."""
    if file.sha256:
        yield original(file.sha256), file.sha256
        if file.unlocked_sha256:
            yield unlocked(file.sha256), file.unlocked_sha256


def unrecorded() -> list[Path]:
    """A run that is stopped between storing a file and recording it leaves one, until it is run again."""
    stored = sorted(folder().glob("originals/*/*"))
    known = set(SourceFile.objects.values_list("sha256", flat=True))
    return [path for path in stored if path.stem not in known]


def _of_a_copy(path: Path, sha256: str) -> str:
    try:
        return "" if checksum(path) == sha256 else "does not match its checksum"
    except FileNotFoundError:
        return "is missing"
    except OSError as error:
        return f"cannot be read: {plainly(error)}"


def _in_pages(file: SourceFile) -> Iterator[str]:
    for page in file.pages.order_by("index").iterator(100):
        try:
            page.reading  # noqa: B018
        except ValidationError:
            yield f"{page}: its stored reading is damaged"
        if file.state == SourceFile.State.READ and page.guess.get("sure") and not page.packet_id:
            yield f"{page}: it was meant for {page.guess['rn']} and is in no packet"
    for sheet in PageSheet.objects.filter(page__file=file).order_by("page__index").iterator(100):
        try:
            Sheet.unpacked(bytes(sheet.packed))
            if sheet.alone is not None:
                PageReading.model_validate(sheet.alone)
        except (ValidationError, zlib.error):
            yield f"{sheet.page}: its stored sheet is damaged; turn the page and turn it back to have it seen again"


def _in_the_database() -> Iterator[str]:
    """PostgreSQL enforces its foreign keys, and has checksums of its own."""
    if connection.vendor == "sqlite":
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA quick_check")
            yield from (f"the database is damaged: {line}" for (line,) in cursor.fetchall() if line != "ok")
            cursor.execute("PRAGMA foreign_key_check")
            for table, parent in sorted({(table, parent) for table, _, parent, _ in cursor.fetchall()}):
                yield f"the database is damaged: rows of {table} refer to rows of {parent} that are gone"
